//! Quick fixes, refactorings and formatting, in every notation.

use serde_json::{Value, json};

use super::notations::{Opened, applied, covered, list};
use crate::support::{files, position};

#[test]
fn quick_fixes_clear_their_diagnostics() {
    let undefined = "top := '🦉' wingg | wing ;\nwing := 'w' ;";
    let unused = "top := '🦉' ;\nidle := 'i' ;";
    for (template, code, title) in [
        (undefined, "undefined", "Change to `wing`"),
        (undefined, "undefined", "Create the rule `wingg`"),
        (undefined, "undefined", "Allow `undefined` in `top`"),
        ("top := '🦉' ;\nidle := idle 'i' | 'i' ;", "unreachable", "Remove the unused rule"),
        ("top := '🦉' | 'a' | '🦉' ;", "duplicate", "Remove the duplicate"),
        (&unused.replace("'i'", "'i' | 'i'"), "duplicate", "Allow `duplicate` in this file"),
    ] {
        for mut it in Opened::in_every_notation(template) {
            if code == "unreachable" && !it.codes().contains(&code.into()) {
                // Where any rule may be an entry point, only a declared start leaves one unused.
                let comment = super::notations::NOTATIONS.iter().find(|n| it.uri.ends_with(n.file)).unwrap();
                it.replace_all(comment.write(&format!("# @start top\n{template}")));
            } else {
                it.replace_all(it.text.clone());
            }
            let diagnostic = it.await_code(code);
            it.act_on(diagnostic["range"].clone(), title);
            let left = it.codes();
            assert!(
                !left.contains(&code.into()) && !left.contains(&"syntax".into()),
                "{title}: {left:?}\n{}",
                it.text
            );
        }
    }
}

#[test]
fn a_nullable_repetition_is_mended() {
    for (name, text) in [
        ("G.g4", "grammar G;\r\ntop: '🦉' ('a'? 'b'?)* ;\r\n"),
        ("g.lark", "start: \"🦉\" (\"a\"? \"b\"?)*\r\n"),
        ("g.abnf", "; 🦉\r\ntop = %x1F989 *([\"a\"] [\"b\"])\r\n"),
        ("g.gbnf", "root ::= \"🦉\" (\"a\"? \"b\"?)*\r\n"),
        ("g.ebnf", "top = \"🦉\", {[\"a\"], [\"b\"]} ;\r\n"),
    ] {
        let mut it = Opened::new(name, text, &[]);
        let diagnostic = it.await_code("nullable-repetition");
        it.act_on(diagnostic["range"].clone(), "Repeat only");
        assert_eq!([it.trees("🦉"), it.trees("🦉ba"), it.trees("🦉c")], ["1", "1", "0"], "{}", it.text);
    }
}

#[test]
fn a_witness_is_kept_as_a_sample_and_precedence_settles_it() {
    for mut it in Opened::in_every_notation("top := sum ;\nsum := part '+' part | '🦉' ;\npart := sum ;") {
        let diagnostic = it.await_code("ambiguous");
        it.act_on(diagnostic["range"].clone(), "Keep the witness");
        assert!(it.text.contains("@trees") && !it.codes().contains(&"sample-failed".into()), "{}", it.text);
    }
    let mut it = Opened::new("g.y", "/* 🦉 */\r\n%%\r\ne: e '+' e | 'n' ;\r\n", &[]);
    let diagnostic = it.await_code("ambiguous");
    it.act_on(diagnostic["range"].clone(), "Declare %left");
    assert_eq!(it.trees("n + n + n"), "1");
}

#[test]
fn refactorings_write_each_notation_and_keep_its_sentences() {
    let template = "# 🦉 stays\ntop := list 'z' | '🦉' pair one | '🦉' pair one 'b' | '🦉' 'c' ;
list := list one | 'l' ;\npair := maybe pair 'p' | 'q' ;\nmaybe := 'm' | ε ;\none := 'o' ;";
    for (needle, title) in [
        ("pair one", "Extract"),
        ("one", "Inline"),
        ("list", "Left-factor `top`"),
        ("list", "Left-factor `top` partly"),
        ("one", "Merge"),
        ("\nlist", "Remove the left recursion"),
        ("\npair", "Expose"),
    ] {
        for mut it in Opened::in_every_notation(template) {
            let before = it.text.clone();
            match needle.strip_prefix('\n') {
                Some(_) => {
                    let start = json!({"line": position(&before, needle)["line"].as_u64().unwrap() + 1, "character": 0});
                    it.act_on(json!({"start": start, "end": start}), title);
                }
                None if title == "Extract" => it.act(needle, title),
                None => it.act_on(
                    json!({"start": position(&before, needle), "end": position(&before, needle)}),
                    title,
                ),
            }
            assert!(it.text != before && it.text.contains("🦉 stays"));
            let found =
                ["l~o~o~z", "🦉~m~q~p~o~b", "🦉~q~p~o", "🦉~c", "🦉~q", "o~z"].map(|text| it.trees(text));
            assert_eq!(found, ["1", "1", "1", "1", "0", "0"], "{title}:\n{}", it.text);
        }
    }
}

#[test]
fn the_generate_action_adds_samples_that_pass() {
    for mut it in Opened::in_every_notation("top := '🦉' top | 'x' ;") {
        let at = position(&it.text, "top ");
        let actions =
            it.ask("codeAction", json!({"range": {"start": at, "end": at}, "context": {"diagnostics": []}}));
        let command =
            &list(&actions).iter().find(|it| it["title"] == "Generate samples of `top`").unwrap()["command"];
        let id = it.client.ask("workspace/executeCommand", command.clone());
        let request = it.client.wait_for(|it| it["method"] == "workspace/applyEdit");
        it.client.reply(&request, json!({"applied": true}));
        it.client.response(id);
        it.replace_all(applied(&it.text, &request["params"]["edit"]["changes"][&it.uri]));
        assert_eq!((it.text.matches("@accept").count(), it.codes()), (3, Vec::new()), "{}", it.text);
    }
}

fn formatted(it: &mut Opened) -> String {
    let edits = it.ask("formatting", json!({"options": {"tabSize": 4, "insertSpaces": true}}));
    if edits.is_null() { it.text.clone() } else { applied(&it.text, &edits) }
}

#[test]
fn formatting_tidies_and_leaves_a_broken_file_alone() {
    for mut it in Opened::in_every_notation("#  🦉  stays\ntop   :=   '🦉'    wings|'a  b' ;\nwings := 'w' ;")
    {
        let tidy = formatted(&mut it);
        assert!(tidy.contains(" 🦉  stays") && tidy.contains("a  b") && !tidy.contains("  wings"), "{tidy}");
        it.replace_all(it.text.clone() + "@ ) \"\r\n");
        assert_eq!(formatted(&mut it), it.text);
    }
}

/// What must outlive formatting: the text but for its white space, the comments exactly, and the facts.
fn essence(it: &mut Opened, name: &str) -> (String, Vec<String>, Value) {
    let legend = it.client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"].clone();
    let data: Vec<usize> =
        serde_json::from_value(it.ask("semanticTokens/full", json!({}))["data"].take()).unwrap();
    let (lines, mut line, mut column, mut comments) = (it.text.lines().collect::<Vec<_>>(), 0, 0, Vec::new());
    for token in data.chunks(5) {
        (line, column) = (line + token[0], if token[0] == 0 { column + token[1] } else { token[1] });
        if legend[token[3]] == "comment" {
            let range = json!({"start": {"line": 0, "character": column}, "end": {"line": 0, "character": column + token[2]}});
            comments.push(covered(lines[line], &range).to_owned());
        }
    }
    it.folder.write(name, &it.text);
    let facts = it.folder.run(&["analyze", "--json", name]).out;
    (it.text.split_whitespace().collect(), comments, facts.into())
}

#[test]
#[ignore = "needs LEFTCORNER_CORPUS"]
fn formatting_the_corpus_is_stable_and_changes_only_white_space() {
    let corpus = crate::corpus::corpus();
    let kinds = ["cfg", "pcfg", "y", "g4", "lark", "abnf", "gbnf", "bnf", "ebnf", "wsn", "isoebnf"];
    let is_grammar =
        |name: &String| name.starts_with("ebnf/") || kinds.contains(&name.rsplit('.').next().unwrap());
    let (mut all, mut changed) = (0, 0);
    for path in files(&corpus, "*/**/*").into_iter().filter(is_grammar).map(|name| corpus.join(name)) {
        let read =
            |path: &std::path::Path| String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned();
        let name = path.file_name().unwrap().to_str().unwrap();
        let mut it = Opened::new(name, &read(&path), &[]);
        it.client.notify(
            "workspace/didChangeConfiguration",
            json!({"settings": {"leftcorner": {"ambiguity": {"budget": 0}}}}),
        );
        if let Some(kind @ ("g4" | "lark")) = name.rsplit('.').next() {
            let folder = path.parent().unwrap();
            files(folder, &format!("*.{kind}"))
                .iter()
                .for_each(|other| it.folder.write(other, read(&folder.join(other))));
        }
        let (before, once) = (essence(&mut it, name), formatted(&mut it));
        (all, changed) = (all + 1, changed + usize::from(once != it.text));
        it.replace_all(once);
        assert!(essence(&mut it, name) == before, "{}", path.display());
        assert!(formatted(&mut it) == it.text, "{} is not stable", path.display());
    }
    println!("{changed} of {all} grammars changed");
    assert!(changed > all / 2);
}
