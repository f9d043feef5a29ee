//! From scanned tokens to the complete forest.

use std::path::Path;
use std::process::Command;

use internals::glc::{Parser, Tables};

use crate::peers::{self, Gearley};
use crate::table::{Table, race, seconds};
use crate::workload::{BINARY, EXPRESSIONS, RIGHT_RECURSION, TERNARY, Workload};

fn parse_all<T>(tables: &Tables, workload: &Workload, read: impl Fn(bool, &Parser<'_>) -> T) -> Vec<T> {
    let (mut parser, start) = (Parser::new(tables), workload.grammar.start());
    let parse = |tokens: &Vec<_>| read(parser.parse(start, &mut &tokens[..], &|| ()).unwrap(), &parser);
    workload.sentences.iter().map(parse).collect()
}

fn accepted(tables: &Tables, workload: &Workload) -> Vec<bool> {
    parse_all(tables, workload, |accepted, _| accepted)
}

fn beside_gearley(table: &Table, work: &str, workload: &Workload) -> f64 {
    let (tables, gearley) = (Tables::new(workload.grammar.clone()), Gearley::new(workload));
    assert_eq!(accepted(&tables, workload), gearley.parse_all(), "{work}");
    let [ours, theirs] =
        race([&mut || seconds(|| accepted(&tables, workload)), &mut || seconds(|| gearley.parse_all())]);
    table.times(work, ours, "gearley", theirs);
    ours
}

fn beside_marpa(table: &Table, work: &str, workload: &Workload) {
    let prepared = || Tables::new(workload.grammar.clone());
    let count = |accepted, parser: &Parser<'_>| {
        if accepted { parser.forest().count(&|| ()).unwrap().to_string() } else { "0".into() }
    };
    let (theirs, trees) = peers::marpa(workload);
    assert_eq!(parse_all(&prepared(), workload, count), trees, "{work}");
    let [ours] = race([&mut || seconds(|| accepted(&prepared(), workload))]);
    table.times(work, ours, "libmarpa", theirs.min(peers::marpa(workload).0));
}

pub fn run(corpus: &Path, table: &Table) {
    for (name, file) in [("ATIS", "atis"), ("CommandTalk", "commandtalk")] {
        let (whole, only) = (format!("{name}, prepare and parse all"), format!("{name}, parse only"));
        if table.wants(&whole) {
            beside_marpa(table, &whole, &Workload::natural(corpus, file));
        }
        if table.wants(&only) {
            beside_gearley(table, &only, &Workload::natural(corpus, file));
        }
    }
    // This grammar is cyclic: its trees cannot be counted by libmarpa, and gearley runs out of memory on it.
    if table.wants("Treebank") {
        let workload = Workload::natural(corpus, "ptb_sample");
        let prepared = || Tables::new(workload.grammar.clone());
        let tables = prepared();
        let [only, whole] = race([&mut || seconds(|| accepted(&tables, &workload)), &mut || {
            seconds(|| accepted(&prepared(), &workload))
        }]);
        table.times("Treebank sample, parse only", only, "prepare and parse all", whole);
    }
    for work in [BINARY, TERNARY].into_iter().filter(|it| table.wants(it)) {
        beside_gearley(table, work, &Workload::synthetic(work, 1));
        let [ours, theirs] = ["leftcorner", "gearley"].map(|parser| {
            let mut again = Command::new(std::env::current_exe().unwrap());
            peers::output(again.args(["--memory", work, parser])).trim().parse().unwrap()
        });
        table.amounts("… peak memory", ours, "gearley", theirs, "MB");
    }
    for work in [EXPRESSIONS, RIGHT_RECURSION].into_iter().filter(|it| table.wants(it)) {
        let (whole, tenth) = (Workload::synthetic(work, 1), Workload::synthetic(work, 10));
        let ours = beside_gearley(table, work, &whole);
        table.times("… the same", ours, "Bison, no tree", peers::bison(&whole));
        let tables = Tables::new(whole.grammar.clone());
        let [mut all, mut part] = [&whole, &tenth].map(|workload| {
            let (mut parser, start) = (Parser::new(&tables), workload.grammar.start());
            move || seconds(|| parser.parse(start, &mut &workload.sentences[0][..], &|| ()))
        });
        let [all, part] = race([&mut all, &mut part]);
        table.times("… a tenth of it, in memory used before", part, "the whole", all);
    }
}

/// In a process of its own, so that the peak is this parser's alone.
pub fn print_peak_memory(work: &str, parser: &str) {
    let workload = Workload::synthetic(work, 1);
    let answers = match parser {
        "gearley" => Gearley::new(&workload).parse_all(),
        _ => accepted(&Tables::new(workload.grammar.clone()), &workload),
    };
    assert_eq!(answers, [true]);
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    println!("{}", peak.trim().trim_end_matches(" kB").parse::<f64>().unwrap() / 1024.0);
}
