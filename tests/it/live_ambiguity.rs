//! The background search, through the real protocol.

use serde_json::{Value, json};

use crate::support::{Client, position, range};

const URI: &str = "file:///nowhere/g.cfg";

/// Unambiguous, by an argument that no proof here makes, so its search uses all of any budget.
const UNDECIDABLE: &str = "S -> A B B B\nA -> 'a' S |\nB -> 'b' | 'a' B\n";

fn verdict(client: &mut Client) -> Value {
    client.wait_for(|it| it["method"] == "leftcorner/verdict")["params"]["verdict"].take()
}

fn with_budget(seconds: u32) -> Client {
    let capabilities = json!({"window": {"workDoneProgress": true}});
    Client::start_with(
        json!({"capabilities": capabilities, "initializationOptions": {"ambiguity": {"budget": seconds}}}),
    )
}

fn top() -> Value {
    json!({"start": {"line": 0, "character": 0}, "end": {"line": 0, "character": 0}})
}

#[test]
fn a_warning_comes_after_the_quick_ones_stays_put_while_typing_and_goes_when_mended() {
    let text = "E -> E '😀' E | 'k'\n";
    let mut client = with_budget(1000);
    client.open(URI, text);
    assert_eq!(client.diagnostics(URI, 1), [] as [Value; 0]);
    let warning = client.diagnostics(URI, 1).remove(0);
    assert_eq!((&warning["code"], &warning["range"]), (&json!("ambiguous"), &range(text, "E '😀' E")));
    let mut typed = String::new();
    for (version, key) in (2..).zip("\nS -> E '!'".chars()) {
        let end = json!({"line": 0, "character": typed.len().saturating_sub(1)});
        client.edit(URI, version, json!({"start": end, "end": end}), &key.to_string());
        typed.push(key);
        let shown = client.diagnostics(URI, version);
        let kept = shown.iter().find(|it| it["code"] == "ambiguous").expect("the warning stays");
        assert_eq!(kept["range"], range(&format!("\n{text}"), "E '😀' E"));
    }
    client.edit(URI, 20, Value::Null, "E -> E '😀' 'k' | 'k'\n");
    client.diagnostics_when(URI, Some(20), <[Value]>::is_empty);
    let hover = client.at("textDocument/hover", URI, position(text, "E"));
    assert!(
        hover["contents"]["value"].as_str().unwrap().contains("**Verdict**: unambiguous: SLR(1)"),
        "{hover}"
    );
}

#[test]
fn a_search_shows_progress_blocks_nothing_and_restarts_only_for_another_grammar() {
    let mut client = with_budget(1000);
    client.open(URI, UNDECIDABLE);
    assert_eq!(verdict(&mut client), "searching");
    let create = client.wait_for(|it| it["method"] == "window/workDoneProgress/create");
    client.reply(&create, Value::Null);
    let progress = |kind: &'static str| {
        move |it: &Value| it["method"] == "$/progress" && it["params"]["value"]["kind"] == kind
    };
    client.wait_for(progress("begin"));
    client.edit(URI, 2, top(), "# @accept z\n");
    assert_eq!(client.diagnostics(URI, 2)[0]["code"], "sample-failed");
    assert!(client.at("textDocument/hover", URI, json!({"line": 1, "character": 0})).is_object());
    client.passed.retain(|it| !progress("report")(it));
    (0..2).for_each(|_| drop(client.wait_for(progress("report"))));
    assert!(client.passed.iter().all(|it| it["method"] != "leftcorner/verdict" && !progress("end")(it)));
    client.edit(URI, 3, Value::Null, "S -> 'a'");
    client.wait_for(progress("end"));
    assert_eq!([verdict(&mut client), verdict(&mut client)], ["searching", "unambiguous"]);
}

#[test]
fn the_budget_takes_effect_live() {
    let mut client = with_budget(0);
    client.open(URI, "S -> S S | 'a'");
    assert_eq!([verdict(&mut client), verdict(&mut client)], ["searching", "undecided"]);
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"leftcorner": {"ambiguity": {"budget": 1000}}}}),
    );
    assert_eq!(client.diagnostics_when(URI, Some(1), |it| !it.is_empty())[0]["code"], "ambiguous");
}
