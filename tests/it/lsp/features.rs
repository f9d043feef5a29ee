//! Navigation, colours, hints and completion, in every notation.

use serde_json::{Value, json};

use super::notations::{Opened, applied, covered, list};
use crate::support::{position, range};

const GRAMMAR: &str = "# 🦉 Owls
# @accept[items] 🦉~x~y
# @trees 1 🦉~x~z
top := items 'z' ;
items := '🦉' item | maybe items 'y' ;
item := 'x' | 'w' ;
maybe := 'm' | ε ;";

fn texts(text: &str, found: &Value, field: &str) -> Vec<String> {
    list(found).iter().map(|it| covered(text, &it[field]).into()).collect()
}

#[test]
fn names_lead_to_their_rules_and_back() {
    for mut it in Opened::in_every_notation(GRAMMAR) {
        let (text, uri) = (it.text.clone(), it.uri.clone());
        let definition = it.at("definition", "item ")[0]["range"].take();
        assert_eq!(covered(&text, &definition), "item", "{uri}");
        assert_eq!(definition["start"]["character"], 0);
        assert_eq!(texts(&text, &it.at("references", "item "), "range"), ["item"; 2], "{uri}");
        assert_eq!(texts(&text, &it.at("documentHighlight", "items]"), "range"), ["items"; 4], "{uri}");
        let symbols = it.ask("documentSymbol", json!({}));
        assert!(
            list(&symbols).iter().map(|it| &it["name"]).rev().take(4).eq(["maybe", "item", "items", "top"])
        );
        assert_eq!(it.client.request("workspace/symbol", json!({"query": "mayb"}))[0]["name"], "maybe");

        let item = it.at("prepareCallHierarchy", "items]")[0].take();
        let mut calls = |method: &str, end: &str| {
            let found = it.client.request(&format!("callHierarchy/{method}"), json!({"item": item}));
            list(&found).iter().map(|it| it[end]["name"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
        };
        assert_eq!(calls("incomingCalls", "from"), ["top", "items"], "{uri}");
        assert_eq!(calls("outgoingCalls", "to"), ["item", "maybe", "items"], "{uri}");

        let nested = it.ask("selectionRange", json!({"positions": [position(&text, "item ")]}));
        assert_eq!(covered(&text, &nested[0]["range"]), "item");
        assert!(covered(&text, &nested[0]["parent"]["range"]).ends_with(" item"), "{uri}");
        let folds = it.ask("foldingRange", json!({}));
        let first = position(&text, "Owls")["line"].as_u64().unwrap();
        assert!(
            list(&folds).iter().any(|it| it["startLine"] == first && it["endLine"] == first + 2),
            "{folds}"
        );
    }
}

#[test]
fn rename_reaches_directives_and_refuses_bad_names() {
    for mut it in Opened::in_every_notation(GRAMMAR) {
        let at = position(&it.text, "items]");
        assert_eq!(it.at("prepareRename", "items]"), range(&it.text, "items"));
        let edit = it.ask("rename", json!({"position": at, "newName": "birds"}));
        assert_eq!(applied(&it.text, &edit["changes"][&it.uri]), it.text.replace("items", "birds"));
        for bad in ["maybe", "a|b", ""] {
            let id = it.client.ask(
                "textDocument/rename",
                json!({"textDocument": {"uri": it.uri}, "position": at, "newName": bad}),
            );
            assert!(it.client.response(id)["error"]["message"].is_string(), "{bad} in {}", it.uri);
        }
    }
}

#[test]
fn navigation_crosses_imports_and_side_files() {
    for (name, text, other, other_text) in [
        (
            "G.g4",
            "grammar G;\r\nimport H;\r\ntop: '🦉' wing ;\r\n",
            "H.g4",
            "parser grammar H;\r\n/* 🦉 */ wing: 'w' ;\r\n",
        ),
        ("g.lark", "%import .h.wing\r\nstart: \"🦉\" wing\r\n", "h.lark", "// 🦉\r\nwing: \"w\"\r\n"),
    ] {
        let (side, side_text) = (format!("{name}.samples"), "# 🦉\r\n@accept[wing] w\r\n");
        let mut it = Opened::new(name, text, &[(other, other_text), (&side, side_text)]);
        let found = it.at("definition", "wing");
        assert_eq!(found, json!([{"uri": it.folder.uri(other), "range": range(other_text, "wing")}]));
        let edit = it.ask("rename", json!({"position": position(text, "wing"), "newName": "arm"}));
        for (name, text) in [(name, text), (other, other_text), (&side, side_text)] {
            assert_eq!(applied(text, &edit["changes"][it.folder.uri(name)]), text.replace("wing", "arm"));
        }
    }
}

/// Each token's text, type and modifiers.
fn colours(it: &mut Opened) -> Vec<(String, String, Vec<String>)> {
    let legend = it.client.capabilities["semanticTokensProvider"]["legend"].clone();
    let data: Vec<usize> =
        serde_json::from_value(it.ask("semanticTokens/full", json!({}))["data"].take()).unwrap_or_default();
    let (mut line, mut column) = (0, 0);
    let token = |token: &[usize]| {
        (line, column) = (line + token[0], if token[0] == 0 { column + token[1] } else { token[1] });
        let range = json!({"start": {"line": line, "character": column}, "end": {"line": line, "character": column + token[2]}});
        let modifiers =
            list(&legend["tokenModifiers"]).iter().enumerate().filter(|(bit, _)| token[4] >> bit & 1 == 1);
        let name = |it: &Value| it.as_str().unwrap().to_owned();
        (
            covered(&it.text, &range).into(),
            name(&legend["tokenTypes"][token[3]]),
            modifiers.map(|it| name(it.1)).collect(),
        )
    };
    data.chunks(5).map(token).collect()
}

#[test]
fn colours_cover_all_the_text_and_mark_nullable_and_recursive_rules() {
    for mut it in Opened::in_every_notation(GRAMMAR) {
        let all = colours(&mut it);
        let bare = |text: &str| text.split_whitespace().collect::<String>();
        assert_eq!(all.iter().map(|it| bare(&it.0)).collect::<String>(), bare(&it.text));
        let has = |name: &str, modifier: &str| {
            all.iter().rfind(|it| it.0 == name).unwrap().2.iter().any(|it| it == modifier)
        };
        assert!(has("maybe", "nullable") && has("items", "recursive"), "{all:?}");
        assert!(!has("item", "nullable") && !has("item", "recursive"));
    }
}

#[test]
fn a_group_has_a_hover_wherever_there_are_groups() {
    let has_groups = |it: &Opened| !it.uri.ends_with(".cfg") && !it.uri.ends_with(".y");
    for mut it in Opened::in_every_notation("top := '🦉' ('7' | '8' '9') ;").filter(has_groups) {
        let quote = if it.uri.ends_with(".g4") { '\'' } else { '"' };
        let hover = it.at("hover", &format!("({quote}7"));
        assert!(covered(&it.text, &hover["range"]).ends_with(&format!("9{quote})")), "{hover}");
        let shown = hover["contents"]["value"].as_str().unwrap();
        assert!(shown.contains("**FIRST**: `'7'`, `'8'`") && shown.contains("example**: `7`"), "{shown}");
    }
}

#[test]
fn hovers_hints_and_lenses_show_and_can_be_switched_off() {
    for mut it in Opened::in_every_notation(GRAMMAR) {
        let whole = json!({"range": it.whole()});
        let hints = it.ask("inlayHint", whole.clone());
        let labels: Vec<&str> = list(&hints).iter().map(|it| it["label"].as_str().unwrap()).collect();
        for wanted in ["nullable", "hidden left recursion", "1 tree", "no sample"] {
            assert!(labels.iter().any(|it| it.contains(wanted)), "{wanted} in {labels:?} for {}", it.uri);
        }
        assert!(it.ask("codeLens", json!({})).to_string().contains("2 samples"));
        let terminal = it.text.rfind('w').unwrap();
        let needle = it.text[terminal..].to_owned();
        assert!(it.at("hover", &needle)["contents"]["value"].as_str().unwrap().contains('w'));

        let off = json!({"hover": false, "semanticTokens": false, "codeLens": {"verdict": false, "samples": false},
            "inlayHints": {"nullable": false, "hiddenLeftRecursion": false, "treeCounts": false, "coverage": false}});
        it.client.notify("workspace/didChangeConfiguration", json!({"settings": {"leftcorner": off}}));
        assert_eq!(it.ask("inlayHint", whole), json!([]));
        assert_eq!(it.ask("codeLens", json!({})), json!([]));
        assert_eq!(it.at("hover", "item "), Value::Null);
        assert_eq!(colours(&mut it), []);
    }
}

fn offered(it: &mut Opened, needle: &str) -> Vec<String> {
    let found = it.at("completion", needle);
    list(found.get("items").unwrap_or(&found)).iter().map(|it| it["label"].as_str().unwrap().into()).collect()
}

#[test]
fn completion_offers_names_directives_and_what_can_come_next() {
    for mut it in Opened::in_every_notation(GRAMMAR) {
        assert!(offered(&mut it, "tem ").contains(&"maybe".into()), "{}", it.uri);
        assert!(offered(&mut it, "ccept").iter().any(|it| it.ends_with("reject")), "{}", it.uri);
        let before = it.text.split_once("@trees 1 🦉").unwrap().1.trim_start().to_owned();
        let mut next = offered(&mut it, &before);
        next.sort();
        assert_eq!(next, ["w", "x"], "{}", it.uri);
    }
    assert!(offered(&mut Opened::new("g.y", "%le\r\n%%\r\na: 'b';", &[]), "e\r").contains(&"%left".into()));
}

#[test]
fn a_side_file_is_rechecked_as_the_grammar_changes() {
    for mut it in Opened::in_every_notation("top := '🦉' 'x' ;") {
        let (side, text) = (
            format!("{}.samples", it.uri),
            if it.trees("🦉x") == "1" && !it.uri.ends_with(".y") {
                "# 🦉\r\n🦉y\r\n"
            } else {
                "# 🦉\r\n🦉 y\r\n"
            },
        );
        it.client.open(&side, text);
        let failed = it.client.diagnostics_when(&side, Some(1), |all| !all.is_empty());
        assert_eq!(failed[0]["range"], range(text, "y"), "{side}");
        it.client.passed.clear();
        it.replace_all(it.text.replace("x\"", "y\"").replace("x'", "y'"));
        it.client.diagnostics_when(&side, Some(1), <[Value]>::is_empty);
    }
}
