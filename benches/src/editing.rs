//! The built program on large grammars: as a command, and through the protocol.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use serde_json::{Value, json};

use crate::PROGRAM;
use crate::client::{Client, position};
use crate::peers::output;
use crate::table::{Table, race, seconds};
use crate::workload::read;

const EDITS: usize = 100;

fn percentile_95(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() * 95 / 100 - 1]
}

/// A new server, and the seconds from opening the text to its first diagnostics.
fn open(uri: &str, text: &str) -> (Client, f64) {
    let mut client = Client::start();
    let taken = seconds(|| {
        client.open(uri, text);
        client.diagnostics(uri, 1)
    });
    (client, taken)
}

/// Types a symbol after each of many `sign`s and takes it out again, so that every edit changes a rule.
fn edits(client: &mut Client, uri: &str, text: &str, sign: &str, symbol: &str) -> f64 {
    let places: Vec<Value> = (0..)
        .zip(text.lines())
        .filter(|(_, line)| line.starts_with(char::is_alphabetic) && line.is_ascii())
        .filter_map(|(number, line)| {
            let (name, _) = line.split_once(sign).filter(|(name, _)| !name.contains(' '))?;
            Some(json!({"line": number, "character": name.len() + sign.len()}))
        })
        .collect();
    let mut times = Vec::new();
    for start in places.iter().step_by(places.len() / (EDITS / 2)).take(EDITS / 2) {
        let end = json!({"line": start["line"], "character": start["character"].as_u64().unwrap() + symbol.len() as u64});
        for (end, typed) in [(start, symbol), (&end, "")] {
            let version = times.len() as i64 + 2;
            times.push(seconds(|| {
                client.edit(uri, version, json!({"start": start, "end": end}), typed);
                client.diagnostics(uri, version)
            }));
            client.passed.clear();
            // As between two keys of a quick typist.
            std::thread::sleep(Duration::from_millis(60));
        }
    }
    percentile_95(times)
}

fn postgresql(corpus: &Path, table: &Table) {
    let (path, scratch) = (corpus.join("yacc/postgresql.y"), tempfile::tempdir().unwrap());
    let mut analyze = Command::new(PROGRAM);
    analyze.args(["analyze", "--lalr", "--json"]).arg(&path);
    let mut bison = Command::new("bison");
    bison.arg(&path).arg("-o").arg(scratch.path().join("parser.c"));
    let [ours, theirs] =
        race([&mut || seconds(|| output(&mut analyze)), &mut || seconds(|| output(&mut bison))]);
    table.times("postgresql.y, from text to LALR conflicts", ours, "a Bison run", theirs);
    let (uri, text) = ("file:///postgresql.y", read(corpus, "yacc/postgresql.y"));
    let ours = edits(&mut open(uri, &text).0, uri, &text, ":", " SELECT ");
    table.times("postgresql.y, from an edit to diagnostics", ours, "a Bison run", theirs);
}

fn commandtalk(corpus: &Path, table: &Table) {
    let (uri, text) = ("file:///commandtalk.cfg", read(corpus, "nltk/commandtalk.cfg"));
    let mut opens: Vec<f64> = (0..9).map(|_| open(uri, &text).1).collect();
    opens.sort_by(f64::total_cmp);
    let ours = edits(&mut open(uri, &text).0, uri, &text, " ->", " \"move\" ");
    table.times("commandtalk.cfg, from an edit to diagnostics", ours, "its first open", opens[4]);
}

fn hover(table: &Table) {
    // Palindromes, each half ending alike: no proof applies and no witness exists, so the search goes on.
    let text = "S -> A 'x' | B 'x'\nA -> 'a' A 'a' | 'b' A 'b' | 'a' 'a'\nB -> 'a' B 'a' | 'b' B 'b' | 'a' 'b' | 'b' 'b'\n";
    let [searching, idle] = [60, 0].map(|budget| {
        let (uri, mut client) = ("file:///g.cfg", Client::start());
        client.notify(
            "workspace/didChangeConfiguration",
            json!({"settings": {"leftcorner": {"ambiguity": {"budget": budget}}}}),
        );
        client.open(uri, text);
        client.diagnostics(uri, 1);
        let times = (0..200).map(|_| {
            std::thread::sleep(Duration::from_millis(3));
            seconds(|| client.at("textDocument/hover", uri, position(text, "A")))
        });
        let taken = percentile_95(times.collect());
        let verdict = client.passed.iter().rfind(|it| it["method"] == "leftcorner/verdict");
        assert_eq!(
            verdict.is_some_and(|it| it["params"]["verdict"] == "searching"),
            budget > 0,
            "{verdict:?}"
        );
        taken
    });
    table.times("Hover during an ambiguity search", searching, "with no search", idle);
}

pub fn run(corpus: &Path, table: &Table) {
    if table.wants("postgresql.y, from an edit") {
        postgresql(corpus, table);
    }
    if table.wants("commandtalk.cfg, from an edit") {
        commandtalk(corpus, table);
    }
    if table.wants("Hover") {
        hover(table);
    }
}
