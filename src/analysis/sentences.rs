//! Makes sentences: at random, and as short as can be around a given phrase.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use index_vec::{IndexVec, index_vec};

use super::shortest::Shortest;
use crate::grammar::{Grammar, NonterminalId, Occurrence, ProductionId, Symbol, TerminalId};

/// A sentence that would be longer than this, by the weights of its terminals, is not made.
const LONGEST: u64 = 100_000;

pub struct Sentences<'a> {
    pub grammar: &'a Grammar,
    pub shortest: Shortest,
    /// By nonterminal: the length of the least that must stand around it, and where it then stands.
    contexts: IndexVec<NonterminalId, Option<(u64, Option<Occurrence>)>>,
    /// By nonterminal, the productions that derive a sentence.
    usable: IndexVec<NonterminalId, Vec<ProductionId>>,
}

impl<'a> Sentences<'a> {
    /// Sentences are made from the first of the `entries` where they can be.
    pub fn new(grammar: &'a Grammar, shortest: Shortest, entries: &[NonterminalId]) -> Self {
        let is_usable = |&it: &ProductionId| {
            shortest.length_of_all(grammar.rhs(it)).is_some_and(|length| length <= LONGEST)
        };
        let usable: IndexVec<_, Vec<_>> = grammar
            .nonterminals()
            .indices()
            .map(|it| grammar.productions_of(it).iter().copied().filter(is_usable).collect())
            .collect();
        let mut contexts = index_vec![None; grammar.nonterminals().len()];
        for &entry in entries {
            let mut open = BinaryHeap::from([Reverse((0u64, entry, None))]);
            while let Some(Reverse((length, nonterminal, place))) = open.pop() {
                if contexts[nonterminal].is_some() || usable[nonterminal].is_empty() || length > LONGEST {
                    continue;
                }
                contexts[nonterminal] = Some((length, place));
                for &production in &usable[nonterminal] {
                    let whole = length + shortest.length_of_all(grammar.rhs(production)).unwrap_or(0);
                    for (occurrence, symbol) in grammar.occurrences(production) {
                        let child = symbol.nonterminal().filter(|&it| contexts[it].is_none());
                        open.extend(child.map(|child| {
                            Reverse((whole - shortest.length(symbol).unwrap_or(0), child, Some(occurrence)))
                        }));
                    }
                }
            }
        }
        Sentences { grammar, shortest, contexts, usable }
    }

    /// Whether some sentence uses the nonterminal.
    pub fn uses(&self, nonterminal: NonterminalId) -> bool {
        self.contexts[nonterminal].is_some()
    }

    pub fn productions(&self, nonterminal: NonterminalId) -> &[ProductionId] {
        &self.usable[nonterminal]
    }

    pub fn expand(&self, symbols: &[Symbol]) -> Vec<TerminalId> {
        self.shortest.expand(self.grammar, symbols).take(LONGEST as usize).collect()
    }

    /// An entry point, and its shortest sentence in which the nonterminal derives the phrase.
    pub fn around(
        &self,
        mut nonterminal: NonterminalId,
        phrase: &[TerminalId],
    ) -> Option<(NonterminalId, Vec<TerminalId>)> {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        while let Some(Occurrence { production, position }) = self.contexts[nonterminal]?.1 {
            let rhs = self.grammar.rhs(production);
            before.extend(rhs[..position as usize].iter().rev());
            after.extend(&rhs[position as usize + 1..]);
            nonterminal = self.grammar.lhs(production);
        }
        before.reverse();
        Some((nonterminal, [&self.expand(&before), phrase, &self.expand(&after)].concat()))
    }

    /// A phrase in which `choose` picks up to `choices` productions, at places taken at random.
    /// The rest is as short as can be, so it always ends.
    pub fn grow(
        &self,
        from: &[Symbol],
        choices: usize,
        random: &mut Rng,
        mut choose: impl FnMut(&[ProductionId], &mut Rng) -> ProductionId,
    ) -> Vec<TerminalId> {
        let mut form = from.to_vec();
        let mut open: Vec<usize> = (0..form.len()).filter(|&at| form[at].nonterminal().is_some()).collect();
        let mut left = choices;
        // Rules that leave no choice are not counted, but a cycle of them must still end.
        for _ in 0..choices.saturating_mul(8) {
            if open.is_empty() || left == 0 {
                break;
            }
            let at = open.swap_remove(random.usize(..open.len()));
            let Some(productions) =
                form[at].nonterminal().map(|it| self.productions(it)).filter(|it| !it.is_empty())
            else {
                continue;
            };
            left -= usize::from(productions.len() > 1);
            let rhs = self.grammar.rhs(choose(productions, random));
            form.splice(at..=at, rhs.iter().copied());
            open.iter_mut().filter(|later| **later > at).for_each(|later| *later = *later + rhs.len() - 1);
            open.extend((at..at + rhs.len()).filter(|&at| form[at].nonterminal().is_some()));
        }
        self.expand(&form)
    }
}
