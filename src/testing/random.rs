//! Small random grammars, rich in empty rules and cycles.

use std::fmt;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

pub const WORDS: [&str; 3] = ["a", "b", "c"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Rule(usize),
    Word(usize),
}

/// By rule, its alternatives. Rule 0 is the start. A rule without any is undefined.
#[derive(Clone)]
pub struct Plain(pub Vec<Vec<Vec<Part>>>);

/// The same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1993), failure_persistence: None, ..Config::default() }
}

pub fn grammars() -> impl Strategy<Value = Plain> {
    (1..=4usize, 2..=3usize, 1..=3u32).prop_flat_map(|(rules, words, wordiness)| {
        let part =
            prop_oneof![2 => (0..rules).prop_map(Part::Rule), wordiness => (0..words).prop_map(Part::Word)];
        let alternatives = prop::collection::vec(prop::collection::vec(part, 0..=3), 1..=3);
        prop::collection::vec(alternatives, rules).prop_map(Plain)
    })
}

/// Every string of up to `most` words, shortest first.
pub fn strings(most: usize) -> Vec<Vec<usize>> {
    let mut all = vec![Vec::new()];
    let mut next = 0;
    while all[next].len() < most {
        all.extend((0..WORDS.len()).map(|word| [&all[next][..], &[word]].concat()).collect::<Vec<_>>());
        next += 1;
    }
    all
}

pub fn text(words: &[usize]) -> String {
    words.iter().map(|&word| WORDS[word]).collect::<Vec<_>>().join(" ")
}

impl Plain {
    /// The rules in a notation with this sign, bar, quote and ending. They are `r0`, `r1` and so on.
    pub fn written(&self, sign: &str, bar: &str, quote: char, ending: &str) -> String {
        let part = |part: &Part| match *part {
            Part::Rule(rule) => format!(" r{rule}"),
            Part::Word(word) => format!(" {quote}{}{quote}", WORDS[word]),
        };
        let rule = |(rule, alternatives): (usize, &Vec<Vec<Part>>)| {
            let alternatives: Vec<String> =
                alternatives.iter().map(|it| it.iter().map(part).collect()).collect();
            format!("r{rule} {sign}{}{ending}\n", alternatives.join(&format!(" {bar}")))
        };
        self.0.iter().enumerate().map(rule).collect()
    }

    pub fn cfg(&self) -> String {
        self.written("->", "|", '\'', "")
    }
}

impl fmt::Debug for Plain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{}", self.cfg())
    }
}
