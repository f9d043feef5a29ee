//! Inputs that could hang a tool or exhaust its memory. The benchmarks time the same ones.

use std::process::{Command, Output};

pub struct Trial {
    pub name: &'static str,
    file: &'static str,
    grammar: String,
    sentence: String,
    /// What `parse` must print: the count, or the variable that raises the limit.
    pub answer: &'static str,
}

pub fn all() -> Vec<Trial> {
    let trial = |name, file, grammar: &str, sentence: &str, answer| Trial {
        name,
        file,
        grammar: grammar.into(),
        sentence: sentence.into(),
        answer,
    };
    let chain = |rule: fn(usize) -> String| (0..100_000).map(rule).collect::<String>() + "R100000 -> 'a'";
    let nested = format!("root ::= {}\"a\"{}", "(".repeat(100_000), ")".repeat(100_000));
    let nullables = (0..200).map(|it| format!("N{it} -> 'a' |\n")).collect::<String>();
    let nullables = format!("S ->{}\n{nullables}", (0..200).map(|it| format!(" N{it}")).collect::<String>());
    let deep = "( ".repeat(200_000) + "a" + &" )".repeat(200_000);
    vec![
        trial("100,000 nested groups", "g.gbnf", &nested, "a", "LEFTCORNER_MAX_NESTING"),
        trial(
            "a repeat count of four billion",
            "g.abnf",
            "s = 4000000000\"a\"",
            "a",
            "LEFTCORNER_MAX_REPETITIONS",
        ),
        trial(
            "a chain of 100,000 rules",
            "g.cfg",
            &chain(|it| format!("R{it} -> R{}\n", it + 1)),
            "a",
            "1 tree",
        ),
        trial(
            "a chain of 100,000 rules, each with its word",
            "g.cfg",
            &chain(|it| format!("R{it} -> R{} | 'w{it}'\n", it + 1)),
            "a",
            "1 tree",
        ),
        trial("a rule of 200 nullable symbols", "g.cfg", &nullables, "a a a", "1313400 trees"),
        trial("a tree 200,000 deep", "g.cfg", "S -> '(' S ')' | 'a'", &deep, "1 tree"),
        trial(
            "20,000 tokens of S → S S",
            "g.cfg",
            "S -> S S | 'a'",
            &"a ".repeat(20_000),
            "LEFTCORNER_MAX_FOREST_MEGABYTES",
        ),
        trial(
            "a count of trees that squares 40 times",
            "g.cfg",
            &((0..40).map(|it| format!("A{it} -> A{0} A{0}\n", it + 1)).collect::<String>()
                + "A40 -> | E\nE ->"),
            "",
            "LEFTCORNER_MAX_COUNT_DIGITS",
        ),
        trial(
            "a regex that backtracks badly",
            "g.lark",
            "start: /(a|aa)+\\1(?=b)/",
            &"a".repeat(200),
            "LEFTCORNER_MAX_BACKTRACKING",
        ),
    ]
}

impl Trial {
    /// Runs `check` or `parse` with 2 GB of address space.
    pub fn run(&self, program: &str, command: &str) -> Output {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(self.file), &self.grammar).unwrap();
        std::fs::write(folder.path().join("sentence"), &self.sentence).unwrap();
        let more: &[&str] =
            if command == "parse" { &["--file", "sentence", "--trees", "1", "--emit", "text"] } else { &[] };
        let mut shell = Command::new("sh");
        shell.args(["-c", "ulimit -v 2097152; exec \"$@\"", "sh", program, command, self.file]).args(more);
        shell.current_dir(&folder).output().unwrap()
    }
}
