//! Measures leftcorner beside its peers and prints a table. `scripts/bench` runs it.
//!
//! Usage: leftcorner-benches CORPUS [PART], where PART picks the rows whose name holds it.

#[allow(dead_code, reason = "the tests use more of it")]
#[path = "../../tests/it/support/client.rs"]
mod client;
mod editing;
mod limits;
mod parsing;
mod peers;
mod scanning;
mod table;
mod workload;

use std::path::Path;

/// Found on PATH.
const PROGRAM: &str = "leftcorner";

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["--memory", workload, parser] => parsing::print_peak_memory(workload, parser),
        [corpus, part @ ..] => {
            let (corpus, table) = (Path::new(corpus), table::Table::new(part.concat()));
            parsing::run(corpus, &table);
            editing::run(corpus, &table);
            scanning::run(corpus, &table);
            limits::run(&table);
        }
        [] => eprintln!("usage: leftcorner-benches CORPUS [PART]"),
    }
}
