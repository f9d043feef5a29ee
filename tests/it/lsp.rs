//! The editing loop and the life cycle, through the real protocol.

mod changes;
mod endurance;
mod everywhere;
mod features;
mod notations;

use serde_json::{Value, json};

use crate::support::{Client, Folder, position, range};

const URI: &str = "file:///nowhere/g.cfg";

fn codes(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics.iter().map(|it| it["code"].as_str().unwrap()).collect()
}

/// Infinitely ambiguous, and far too long to parse before the test goes on.
fn ask_something_slow(client: &mut Client) -> i64 {
    client.open(URI, "S -> S S S | S S | 'a'");
    let argument = json!({"grammar": URI, "text": "a ".repeat(3000)});
    client.ask("workspace/executeCommand", json!({"command": "leftcorner.parse", "arguments": [argument]}))
}

#[test]
fn an_unsaved_edit_changes_diagnostics_hover_and_parse() {
    let text = "# @accept 😀 b\r\nS -> '😀' Tial\r\nTail -> 'b'\r\n";
    let mut client = Client::start();
    client.open(URI, text);
    let found = client.diagnostics(URI, 1);
    assert_eq!(codes(&found), ["sample-failed", "undefined"]);
    assert_eq!(found[1]["range"], range(text, "Tial"));
    assert_eq!(
        found[1]["relatedInformation"][0]["location"],
        json!({"uri": URI, "range": range(text, "Tail")})
    );
    client.edit(URI, 2, range(text, "Tial"), "Tail");
    assert_eq!(client.diagnostics(URI, 2), [] as [Value; 0]);
    let hover = client.at("textDocument/hover", URI, position(text, "Tial"));
    assert_eq!(hover["range"], range(text, "Tial"));
    assert!(hover["contents"]["value"].as_str().unwrap().contains("**FIRST**: `'b'`"));
    assert_eq!(client.parse(URI, "😀 b")["trees"], "1");
}

#[test]
fn positions_are_bytes_if_the_client_offers_that() {
    let mut client =
        Client::start_with(json!({"capabilities": {"general": {"positionEncodings": ["utf-16", "utf-8"]}}}));
    assert_eq!(client.capabilities["positionEncoding"], "utf-8");
    client.open(URI, "S -> '😀' X");
    let marked = client.diagnostics(URI, 1)[0]["range"].take();
    assert_eq!(marked["start"]["character"], 12);
    client.edit(URI, 2, marked, "'x'");
    assert_eq!(client.parse(URI, "😀 x")["accepted"], true);
}

#[test]
fn only_the_protocols_line_ends_count() {
    let mut client = Client::start();
    client.open(URI, "# a\u{c}b\u{85}c\u{2028}d\rS -> X");
    assert_eq!(client.diagnostics(URI, 1)[0]["range"]["start"], json!({"line": 1, "character": 5}));
}

#[test]
fn the_parse_command_returns_what_the_command_line_prints() {
    let folder = Folder::with(&[("g.cfg", "E -> E '+' E | 'k'")]);
    for sentence in ["k + k + k", "k k"] {
        assert_eq!(
            Client::start().parse(&folder.uri("g.cfg"), sentence),
            folder.run(&["parse", "g.cfg", sentence, "--json"]).json()
        );
    }
}

#[test]
fn parse_selection_shows_its_result_in_any_client() {
    let text = "# try k + k + k\nE -> E '+' E | 'k'";
    let mut client = Client::start();
    client.open(URI, text);
    let params = json!({"textDocument": {"uri": URI}, "range": range(text, "k + k + k"), "context": {"diagnostics": []}});
    let actions = client.request("textDocument/codeAction", params);
    let action = actions.as_array().unwrap().iter().find(|it| it["title"] == "Parse selection").unwrap();
    assert_eq!(client.request("workspace/executeCommand", action["command"].clone())["trees"], "2");
    let shown = client.wait_for(|it| it["method"] == "window/showMessage");
    assert!(shown["params"]["message"].as_str().unwrap().contains("[k + k] + k"));
}

#[test]
fn edits_apply_in_order_and_requests_see_those_before_them() {
    let mut client = Client::start();
    client.open(URI, "S ->");
    let mut requests = Vec::new();
    for words in 1..=200 {
        let end = json!({"line": 0, "character": 4 * words});
        client.edit(URI, words + 1, json!({"start": end, "end": end}), " 'a'");
        requests.push(client.ask(
            "textDocument/hover",
            json!({"textDocument": {"uri": URI}, "position": position("S", "S")}),
        ));
    }
    for (words, id) in (1..).zip(requests) {
        let response = client.response(id);
        match response["result"]["contents"]["value"].as_str() {
            Some(hover) => assert!(hover.contains(&format!("`{}`", vec!["a"; words].join(" "))), "{hover}"),
            None => assert!(response["error"]["code"] == -32801 && words < 200, "{response}"),
        }
    }
    assert_eq!(client.parse(URI, &"a ".repeat(200))["trees"], "1");
}

#[test]
fn a_long_parse_blocks_nothing_and_can_be_cancelled() {
    let mut client = Client::start();
    let slow = ask_something_slow(&mut client);
    assert!(client.at("textDocument/hover", URI, position("S", "S")).is_object());
    client.notify("$/cancelRequest", json!({"id": slow}));
    assert_eq!(client.response(slow)["error"]["code"], -32800);
}

#[test]
fn an_edit_interrupts_a_long_parse_which_then_uses_the_new_text() {
    let mut client = Client::start();
    let slow = ask_something_slow(&mut client);
    client.diagnostics(URI, 1);
    client.edit(URI, 2, Value::Null, "S -> S 'a' |");
    assert_eq!(client.response(slow)["result"]["trees"], "1");
}

#[test]
fn exit_ends_the_process_with_0_only_after_shutdown() {
    let mut client = Client::start();
    assert_eq!(client.request("shutdown", Value::Null), Value::Null);
    assert_eq!(client.exit(), Some(0));
    let mut busy = Client::start();
    ask_something_slow(&mut busy);
    assert_eq!(busy.exit(), Some(1));
}

#[test]
fn diagnostics_are_pushed_even_to_a_client_that_could_pull() {
    let capabilities =
        json!({"textDocument": {"diagnostic": {}}, "workspace": {"diagnostics": {"refreshSupport": true}}});
    let mut client = Client::start_with(json!({"capabilities": capabilities}));
    assert!(client.capabilities.get("diagnosticProvider").is_none());
    client.open(URI, "S -> X");
    assert_eq!(codes(&client.diagnostics(URI, 1)), ["undefined"]);
}

#[test]
fn a_late_reply_after_cancellations_does_no_harm() {
    let mut client = Client::start_with(
        json!({"capabilities": {"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": true}}}}),
    );
    let registration = client.wait_for(|it| it["method"] == "client/registerCapability");
    let slow = ask_something_slow(&mut client);
    (0..=slow).for_each(|id| client.notify("$/cancelRequest", json!({"id": id})));
    client.response(slow);
    client.reply(&registration, Value::Null);
    assert_eq!(client.parse(URI, "a")["trees"], "1");
}

#[test]
fn bad_messages_cost_only_themselves() {
    let mut client = Client::start();
    client.send_text("{not json");
    assert_eq!(client.wait_for(|it| it.get("error").is_some())["error"]["code"], -32700);
    client.send_text(r#"{"jsonrpc": "2.0", "id": 900, "method": 7}"#);
    assert_eq!(client.response(900)["error"]["code"], -32600);
    for (method, params) in [
        ("textDocument/hover", json!({"position": 1})),
        ("no/such/method", json!({})),
        ("workspace/executeCommand", json!({"command": "leftcorner.parse"})),
        (
            "workspace/executeCommand",
            json!({"command": "leftcorner.parse", "arguments": [{"grammar": URI, "text": "a"}]}),
        ),
    ] {
        let id = client.ask(method, params);
        assert!(client.response(id)["error"]["message"].is_string(), "{method}");
    }
    assert_eq!(client.at("textDocument/hover", "file:///nowhere/other.cfg", position("S", "S")), Value::Null);
    let document = r#"{"uri": "untitled:one", "languageId": "cfg", "version": 1, "text": "S -> '\ud83d' X"}"#;
    client.send_text(&format!(
        r#"{{"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": {{"textDocument": {document}}}}}"#
    ));
    assert_eq!(client.diagnostics("untitled:one", 1)[0]["range"]["start"]["character"], 9);
    let backwards = json!({"start": {"line": 70, "character": 70}, "end": {"line": 0, "character": 5}});
    client.edit("untitled:one", 2, backwards, "'a'");
    assert_eq!(client.parse("untitled:one", "a")["trees"], "1");
}

#[test]
fn a_side_file_is_checked_as_it_and_its_grammar_change() {
    let folder = Folder::with(&[("g.cfg", "S -> 'a'"), ("g.cfg.samples", "a\nb\n")]);
    let (grammar, side) = (folder.uri("g.cfg"), folder.uri("g.cfg.samples"));
    let mut client = Client::start();
    client.open(&grammar, "S -> 'a'");
    assert_eq!(client.diagnostics_when(&side, None, |_| true)[0]["range"], range("a\nb\n", "b"));
    client.edit(&grammar, 2, Value::Null, "S -> 'a' | 'b'");
    client.diagnostics_when(&side, None, <[Value]>::is_empty);
    folder.write("g.cfg.samples", "@reject a\n");
    assert_eq!(codes(&client.diagnostics_when(&side, None, |it| !it.is_empty())), ["sample-failed"]);
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": grammar}}));
    client.diagnostics_when(&side, None, <[Value]>::is_empty);
}

#[test]
fn an_import_follows_its_buffer_while_open_and_the_disk_otherwise() {
    let folder = Folder::with(&[]);
    let (main, part) = (folder.uri("main.lark"), folder.uri("part.lark"));
    let mut client = Client::start();
    client.open(&main, "// @accept a\nstart: word\n%import .part.word");
    assert_eq!(codes(&client.diagnostics(&main, 1)), ["import"]);
    folder.write("part.lark", "word: \"a\"");
    client.diagnostics_when(&main, Some(1), <[Value]>::is_empty);
    client.open(&part, "word: \"b\"");
    client.diagnostics_when(&main, Some(1), |found| codes(found) == ["sample-failed"]);
    assert_eq!(client.parse(&main, "b")["trees"], "1");
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": part}}));
    client.diagnostics_when(&main, Some(1), <[Value]>::is_empty);
}
