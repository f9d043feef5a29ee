//! Long use, and the memory that it takes.

use serde_json::{Value, json};

use super::{URI, codes};
use crate::support::Client;

fn line(number: usize) -> Value {
    json!({"start": {"line": number, "character": 0}, "end": {"line": number + 1, "character": 0}})
}

/// Each edit brings a new name and a new sample, which must not pile up.
fn edit_rapidly(client: &mut Client, versions: std::ops::Range<i64>) {
    let mut asked = Vec::new();
    let at = json!({"textDocument": {"uri": URI}, "position": {"line": 1, "character": 0}, "range": line(1), "context": {"diagnostics": []}});
    for version in versions.clone() {
        match version % 2 {
            0 => client.edit(URI, version, line(0), &format!("# @accept w{version}\n")),
            _ => client.edit(URI, version, line(2), &format!("T -> 'w{}' | Missing{version}\n", version - 1)),
        }
        let method =
            ["hover", "codeAction", "inlayHint", "semanticTokens/full", "references"][version as usize % 5];
        let mut params = at.clone();
        params["context"]["includeDeclaration"] = true.into();
        asked.push(client.ask(&format!("textDocument/{method}"), params));
        if version % 3 == 0 {
            client.notify("$/cancelRequest", json!({"id": asked.last()}));
        }
        if asked.len() == 50 || version + 1 == versions.end {
            for id in asked.drain(..) {
                let response = client.response(id);
                let code = &response["error"]["code"];
                assert!(code.is_null() || code == -32800 || code == -32801, "{response}");
            }
        }
        client.passed.retain(|it| it.get("id").is_some() || it["params"]["version"] == versions.end - 1);
    }
    let last = versions.end - 1;
    let found = client.diagnostics_when(URI, Some(last), |all| codes(all) == ["undefined", "ambiguous"]);
    assert!(found[0]["message"].as_str().unwrap().contains(&format!("Missing{last}")));
}

#[test]
#[cfg(target_os = "linux")]
fn ten_thousand_edits_end_with_the_right_diagnostics_and_flat_memory() {
    let mut client = Client::start();
    client.open(URI, "# @accept w\nS -> S S | T\nT -> 'w'\n");
    edit_rapidly(&mut client, 2..2_002);
    let early = client.resident_megabytes();
    edit_rapidly(&mut client, 2_002..10_002);
    let late = client.resident_megabytes();
    println!("{early} MB after 2,000 edits, {late} MB after 10,000");
    assert!(late < early * 3 / 2 + 8, "{early} MB grew to {late} MB");
}

#[test]
#[cfg(target_os = "linux")]
fn closing_a_file_frees_it() {
    let mut client = Client::start();
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"leftcorner": {"ambiguity": {"budget": 0}}}}),
    );
    let text: String = (0..10_000).map(|it| format!("S -> 'a{it}' S | 'b{it}'\n")).collect();
    let (idle, mut resident) = (client.resident_megabytes(), Vec::new());
    for number in 0..24 {
        let uri = format!("file:///nowhere/{number}.cfg");
        client.open(&uri, &text);
        client.diagnostics(&uri, 1);
        resident.push(client.resident_megabytes() - idle);
        client.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
    }
    println!("{resident:?}");
    // Kept, they would take 24 times what the first does. The allocator holds some back for each thread.
    assert!(resident[23] < 8 * resident[0], "{resident:?}");
}
