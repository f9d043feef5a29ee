//! Counts trees straight from the definition of a derivation. It shares no code with the engine.

use std::collections::{HashMap, HashSet};

use super::random::{Part, Plain};

/// A rule over the words from one index to another.
type Phrase = (usize, usize, usize);

pub struct Naive<'a> {
    grammar: &'a Plain,
    words: &'a [usize],
    derivable: HashSet<Phrase>,
    /// `None` while it is being counted, and if it is infinite.
    counts: HashMap<Phrase, Option<u128>>,
}

impl<'a> Naive<'a> {
    pub fn new(grammar: &'a Plain, words: &'a [usize]) -> Self {
        let mut naive = Naive { grammar, words, derivable: HashSet::new(), counts: HashMap::new() };
        for length in 0..=words.len() {
            for start in 0..=words.len() - length {
                let phrases = || (0..grammar.0.len()).map(|rule| (rule, start, start + length));
                while let Some(new) =
                    phrases().find(|&it| !naive.derivable.contains(&it) && !naive.ways(it).is_empty())
                {
                    naive.derivable.insert(new);
                }
            }
        }
        naive
    }

    /// The child phrases of each way to derive the phrase in one step.
    fn ways(&self, (rule, start, end): Phrase) -> Vec<Vec<Phrase>> {
        self.grammar.0[rule].iter().flat_map(|parts| self.divisions(parts, start, end)).collect()
    }

    fn divisions(&self, parts: &[Part], start: usize, end: usize) -> Vec<Vec<Phrase>> {
        match parts.split_first() {
            None if start == end => vec![Vec::new()],
            Some((&Part::Word(word), rest)) if start < end && self.words[start] == word => {
                self.divisions(rest, start + 1, end)
            }
            Some((&Part::Rule(rule), rest)) => (start..=end)
                .filter(|&middle| self.derivable.contains(&(rule, start, middle)))
                .flat_map(|middle| {
                    self.divisions(rest, middle, end)
                        .into_iter()
                        .map(move |later| [vec![(rule, start, middle)], later].concat())
                })
                .collect(),
            _ => Vec::new(),
        }
    }

    fn trees(&mut self, phrase: Phrase) -> Option<u128> {
        if let Some(&known) = self.counts.get(&phrase) {
            return known;
        }
        self.counts.insert(phrase, None);
        let mut sum = 0;
        for children in self.ways(phrase) {
            sum += children.into_iter().map(|child| self.trees(child)).product::<Option<u128>>()?;
        }
        self.counts.insert(phrase, Some(sum));
        Some(sum)
    }

    /// The number of trees of all the words from a rule, or `infinite`.
    pub fn count(&mut self, rule: usize) -> String {
        self.trees((rule, 0, self.words.len())).map_or("infinite".into(), |count| count.to_string())
    }

    /// Whether some sentence of the start rule begins with the words.
    pub fn is_prefix(&self) -> bool {
        let last = self.words.len();
        // The pairs of a rule and an index such that the rule derives the words from there and then anything.
        let mut open = HashSet::new();
        let mut known = usize::MAX;
        while std::mem::replace(&mut known, open.len()) != open.len() {
            for (rule, start) in
                (0..self.grammar.0.len()).flat_map(|rule| (0..=last).map(move |start| (rule, start)))
            {
                let runs_over = |part: &Part, from: usize| match *part {
                    Part::Rule(rule) => open.contains(&(rule, from)),
                    Part::Word(word) => from == last || self.words[from..] == [word],
                };
                let begins = |parts: &Vec<Part>| {
                    let from_here = |(index, part): (usize, &Part)| {
                        (start..=last).any(|middle| {
                            runs_over(part, middle)
                                && !self.divisions(&parts[..index], start, middle).is_empty()
                        })
                    };
                    parts.iter().all(|part| runs_over(part, last))
                        && (start == last || parts.iter().enumerate().any(from_here))
                };
                if self.grammar.0[rule].iter().any(begins) {
                    open.insert((rule, start));
                }
            }
        }
        open.contains(&(0, 0))
    }
}
