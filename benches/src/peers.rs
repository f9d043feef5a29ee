//! gearley, libmarpa and Bison, each given a workload as it likes it best.

use std::path::Path;
use std::process::Command;

use cfg::Symbol;
use cfg::earley::Grammar;
use gearley::forest::Bocage;
use gearley::grammar::InternalGrammar;
use gearley::recognizer::Recognizer;

use crate::workload::Workload;

pub struct Gearley {
    grammar: InternalGrammar,
    sentences: Vec<Vec<Symbol>>,
}

impl Gearley {
    pub fn new(workload: &Workload) -> Self {
        let mut grammar = Grammar::new();
        let symbols: Vec<Symbol> = (0..workload.grammar.symbol_count()).map(|_| grammar.sym()).collect();
        let named = |numbers: &[usize]| numbers.iter().map(|&it| symbols[it]).collect::<Vec<_>>();
        for (lhs, rhs) in workload.rules() {
            grammar.rule(symbols[lhs]).rhs(named(&rhs));
        }
        grammar.set_start(symbols[workload.grammar.start().index()]);
        let sentences = workload.numbered_sentences().iter().map(|it| named(it)).collect();
        Gearley { grammar: InternalGrammar::from_grammar(&grammar), sentences }
    }

    /// Builds each sentence's bocage, and says which are accepted.
    pub fn parse_all(&self) -> Vec<bool> {
        let parse = |tokens: &Vec<Symbol>| {
            let mut recognizer = Recognizer::new(&self.grammar, Bocage::new(&self.grammar));
            let reads_all = tokens.iter().enumerate().all(|(index, &token)| {
                recognizer.begin_earleme();
                recognizer.lookahead_hint(tokens.get(index + 1).copied());
                recognizer.scan(token, index as u32);
                recognizer.end_earleme()
            });
            reads_all && recognizer.is_finished()
        };
        self.sentences.iter().map(parse).collect()
    }
}

pub fn output(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into()
}

fn joined(numbers: &[usize], prefix: &str, separator: &str) -> String {
    numbers.iter().map(|it| format!("{prefix}{it}")).collect::<Vec<_>>().join(separator)
}

/// The seconds to prepare and to build every bocage, and each sentence's trees.
pub fn marpa(workload: &Workload) -> (f64, Vec<String>) {
    let mut lines = vec![format!("{} {}", workload.grammar.symbol_count(), workload.grammar.start().index())];
    lines.extend(workload.rules().map(|(lhs, rhs)| format!("rule {lhs} {}", joined(&rhs, "", " "))));
    lines.extend(workload.numbered_sentences().iter().map(|it| format!("sentence {}", joined(it, "", " "))));
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, lines.join("\n")).unwrap();
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("peers/marpa.pl");
    let printed = output(Command::new("perl").arg(script).arg(file.path()));
    let mut words = printed.split_whitespace();
    (words.next().unwrap().parse().unwrap(), words.map(String::from).collect())
}

/// The seconds that Bison's parser takes to accept the first sentence. It builds no tree.
pub fn bison(workload: &Workload) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    let grammar = &workload.grammar;
    let mut text = String::from(include_str!("../peers/driver.y"));
    (grammar.nonterminals().len()..grammar.symbol_count())
        .for_each(|it| text += &format!("%token s{it} {it}\n"));
    text += "%%\n";
    workload.rules().for_each(|(lhs, rhs)| text += &format!("s{lhs}: {};\n", joined(&rhs, "s", " ")));
    std::fs::write(folder.path().join("g.y"), text).unwrap();
    let tokens: Vec<u8> = workload.numbered_sentences()[0].iter().map(|&it| it as u8).collect();
    std::fs::write(folder.path().join("tokens"), tokens).unwrap();
    output(Command::new("bison").args(["g.y", "-o", "g.c"]).current_dir(&folder));
    output(Command::new("cc").args(["-O2", "g.c", "-o", "g"]).current_dir(&folder));
    let run = || output(Command::new(folder.path().join("g")).current_dir(&folder)).trim().parse().unwrap();
    crate::table::race([&mut { run }])[0]
}
