//! Real text through the scanners, by the built program.

use std::path::Path;
use std::process::Command;

use crate::PROGRAM;
use crate::peers::output;
use crate::table::{Table, race, seconds};

/// No white space stands between two brackets, where RFC 8259's grammar could read it in two ways.
fn json(bytes: usize) -> String {
    let record = |id: usize| {
        format!(
            r#"{{"id": {id}, "name": "owl n\u00b0{id}", "tags":["barn", "night"],"span": -{id}.5e-1, "seen": true}}"#
        )
    };
    format!("[{}]", (0..bytes / record(1000).len()).map(record).collect::<Vec<_>>().join(","))
}

pub fn run(corpus: &Path, table: &Table) {
    let scratch = tempfile::tempdir().unwrap();
    for grammar in ["abnf/json.abnf", "antlr/json/JSON.g4"] {
        let work = format!("A megabyte of JSON by {}", grammar.rsplit('/').next().unwrap());
        if table.wants(&work) {
            let [mut one, mut two] = [1_000_000, 2_000_000].map(|bytes| {
                let (input, mut parse) =
                    (scratch.path().join(format!("{bytes}.json")), Command::new(PROGRAM));
                std::fs::write(&input, json(bytes)).unwrap();
                parse.arg("parse").arg(corpus.join(grammar)).arg("--file").arg(input);
                move || seconds(|| output(&mut parse))
            });
            let [one, two] = race([&mut one, &mut two]);
            table.times(&work, one, "two megabytes", two);
        }
    }
}
