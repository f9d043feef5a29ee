//! Grammars with their sentences, already scanned.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use internals::formats::FORMATS;
use internals::grammar::lexicon::Method;
use internals::grammar::{Grammar, TerminalId};

pub struct Workload {
    pub grammar: Arc<Grammar>,
    pub sentences: Vec<Vec<TerminalId>>,
}

pub const EXPRESSIONS: &str = "Expressions, a million tokens";
pub const RIGHT_RECURSION: &str = "Right recursion, 100,000 tokens";
pub const BINARY: &str = "S → S S \\| a, 400 tokens";
pub const TERNARY: &str = "S → S S S \\| S S \\| a, 200 tokens";

impl Workload {
    /// A sentence with a word that the grammar lacks cannot be scanned, and is left out.
    fn new<'a>(grammar: &str, sentences: impl IntoIterator<Item = &'a str>) -> Self {
        let lowered = internals::lowered(&(FORMATS[0].read)(grammar));
        let Method::Words(words) = &lowered.lexicon.method else {
            unreachable!("NLTK's terminals are words")
        };
        let words: HashMap<&str, TerminalId> = words.iter().map(|(id, word)| (word.as_str(), *id)).collect();
        let scanned = |text: &str| text.split_whitespace().map(|word| words.get(word).copied()).collect();
        Workload { sentences: sentences.into_iter().filter_map(scanned).collect(), grammar: lowered.grammar }
    }

    pub fn natural(corpus: &Path, name: &str) -> Self {
        let sentences = read(corpus, &format!("nltk/{name}_sentences.txt"));
        let lines = sentences.lines().filter(|line| !line.starts_with('#') && !line.is_empty());
        let bare = lines.map(|line| {
            let counted = line.split_once(" : ").filter(|(count, _)| count.parse::<u64>().is_ok());
            counted.map_or(line, |(_, sentence)| sentence)
        });
        Self::new(&read(corpus, &format!("nltk/{name}.cfg")), bare)
    }

    /// At a fraction of its size, to see how the time grows.
    pub fn synthetic(name: &str, divisor: usize) -> Self {
        let (grammar, text) = match name {
            EXPRESSIONS => (
                "E -> E '+' T | T\nT -> T '*' F | F\nF -> '(' E ')' | 'n'",
                "n * ( n + n ) * n + ".repeat(100_000 / divisor) + "n",
            ),
            RIGHT_RECURSION => ("S -> 'a' S | 'a'", "a ".repeat(100_000 / divisor)),
            BINARY => ("S -> S S | 'a'", "a ".repeat(400 / divisor)),
            _ => ("S -> S S S | S S | 'a'", "a ".repeat(200 / divisor)),
        };
        Self::new(grammar, [text.as_str()])
    }

    /// Each production's left side and right side, as symbol numbers.
    pub fn rules(&self) -> impl Iterator<Item = (usize, Vec<usize>)> {
        let grammar = &self.grammar;
        let numbers = |it| grammar.rhs(it).iter().map(|&symbol| grammar.number(symbol)).collect();
        grammar.productions().indices().map(move |it| (grammar.lhs(it).index(), numbers(it)))
    }

    pub fn numbered_sentences(&self) -> Vec<Vec<usize>> {
        let first = self.grammar.nonterminals().len();
        self.sentences.iter().map(|tokens| tokens.iter().map(|it| first + it.index()).collect()).collect()
    }
}

pub fn read(corpus: &Path, name: &str) -> String {
    let bytes = std::fs::read(corpus.join(name)).unwrap_or_else(|error| panic!("{name}: {error}"));
    String::from_utf8_lossy(&bytes).into()
}
