//! Every request at every position of the bundled grammars, whole and half-typed.

use serde_json::{Value, json};

use super::notations::Opened;
use crate::support::{files, project};

fn end_of(text: &str) -> Value {
    json!({"line": text.matches('\n').count(), "character": text.rsplit('\n').next().unwrap().encode_utf16().count()})
}

/// A panic in a feature comes back as an internal error.
fn ask_all(it: &mut Opened, methods: &[&str], from: &Value, at: &Value) {
    let params = json!({
        "textDocument": {"uri": it.uri}, "position": at, "positions": [at], "range": {"start": from, "end": at},
        "newName": "renamed", "options": {"tabSize": 4, "insertSpaces": true},
        "context": {"includeDeclaration": true, "diagnostics": [], "triggerKind": 1},
    });
    let asked: Vec<i64> = methods
        .iter()
        .map(|method| it.client.ask(&format!("textDocument/{method}"), params.clone()))
        .collect();
    for (id, method) in asked.into_iter().zip(methods) {
        let response = it.client.response(id);
        let is_refusal = method.ends_with("ename") && response["error"]["code"] != -32603;
        assert!(response.get("result").is_some() || is_refusal, "{method} at {at}: {response}\n{}", it.text);
    }
    it.client.passed.clear();
}

#[test]
fn no_request_panics() {
    let pointed = [
        "hover",
        "definition",
        "references",
        "documentHighlight",
        "prepareRename",
        "rename",
        "prepareCallHierarchy",
        "selectionRange",
        "completion",
        "codeAction",
    ];
    let whole =
        ["documentSymbol", "foldingRange", "semanticTokens/full", "inlayHint", "codeLens", "formatting"];
    let folder = project().join("grammars");
    let texts: Vec<(String, String)> = files(&folder, "*")
        .into_iter()
        .map(|name| (name.clone(), std::fs::read_to_string(folder.join(name)).unwrap()))
        .collect();
    let all: Vec<(&str, &str)> = texts.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
    for (name, text) in &all {
        let mut it = Opened::new(name, text, &all);
        let offsets: Vec<usize> = text.char_indices().map(|it| it.0).chain([text.len()]).collect();
        for at in offsets.iter().map(|&offset| end_of(&text[..offset])) {
            ask_all(&mut it, &pointed, &at, &at);
        }
        it.client.notify(
            "workspace/didChangeConfiguration",
            json!({"settings": {"leftcorner": {"ambiguity": {"budget": 0}}}}),
        );
        for &offset in &offsets {
            // Typed up to here: at the end of the file, or with the later lines already there.
            let rest =
                text[offset..].find('\n').filter(|_| offset % 2 == 0).map_or("", |end| &text[offset + end..]);
            it.replace_all(format!("{}{rest}", &text[..offset]));
            let at = end_of(&text[..offset]);
            ask_all(&mut it, &pointed, &at, &at);
            ask_all(&mut it, &whole, &end_of(""), &at);
        }
    }
}
