//! Whether a grammar is LR(k), by Knuth's canonical construction.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Action, Automaton, Item};
use crate::base::Poll;
use crate::grammar::{NonterminalId, Symbol};

pub const MOST_LOOKAHEAD: u32 = 4;

/// Up to four terminals, each as its id plus one in 32 bits, the first lowest.
type Word = u128;
type Words = BTreeSet<Word>;
type State = BTreeMap<Item, Words>;

fn length(word: Word) -> u32 {
    (Word::BITS - word.leading_zeros()).div_ceil(32)
}

struct Test<'a> {
    automaton: &'a Automaton,
    k: u32,
    first: IndexVec<NonterminalId, Words>,
    work_left: usize,
    poll: Poll<'a>,
}

/// `None` if that takes more than about `work` steps to tell.
pub fn is_lr(automaton: &Automaton, k: u32, work: usize, poll: Poll<'_>) -> Option<bool> {
    let grammar = &automaton.grammar;
    let mut test = Test {
        automaton,
        k,
        first: index_vec![Words::new(); grammar.nonterminals().len()],
        work_left: work,
        poll,
    };
    test.find_first_sets()?;
    let start = |state| automaton.kernel(state).map(|item| (item, Words::from([0]))).collect();
    let mut states: IndexSet<State, FxBuildHasher> =
        automaton.states().take(automaton.entries.len()).map(start).collect();
    let mut next = 0;
    while let Some(kernel) = states.get_index(next) {
        next += 1;
        let closure = test.closure(kernel.clone())?;
        if test.has_conflict(&closure)? {
            return Some(false);
        }
        let mut successors = BTreeMap::<Symbol, State>::new();
        for (item, words) in closure {
            if let Some(&symbol) = grammar.rhs(item.production).get(item.position as usize) {
                successors
                    .entry(symbol)
                    .or_default()
                    .insert(Item { position: item.position + 1, ..item }, words);
            }
        }
        states.extend(successors.into_values());
    }
    Some(true)
}

impl Test<'_> {
    /// The first k terminals of what the symbols derive, followed by one of `after`.
    fn beginnings(&mut self, symbols: &[Symbol], after: &Words) -> Option<Words> {
        (self.poll)();
        let mask = Word::MAX >> (Word::BITS - 32 * self.k);
        let mut words = Words::from([0]);
        for symbol in symbols.iter().map(Some).chain([None]) {
            let terminal;
            let endings = match symbol {
                Some(Symbol::Nonterminal(nonterminal)) => &self.first[*nonterminal],
                Some(Symbol::Terminal(id)) => {
                    terminal = Words::from([Word::from(id.raw()) + 1]);
                    &terminal
                }
                None => after,
            };
            let short: Vec<Word> = words.extract_if(.., |&word| length(word) < self.k).collect();
            self.work_left = self.work_left.checked_sub(1 + short.len() * endings.len())?;
            if short.is_empty() {
                break;
            }
            words.extend(short.iter().flat_map(|&word| {
                endings.iter().map(move |ending| (word | ending << (32 * length(word))) & mask)
            }));
        }
        Some(words)
    }

    fn find_first_sets(&mut self) -> Option<()> {
        let Automaton { grammar, usable, .. } = self.automaton;
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for lhs in grammar.nonterminals().indices().rev() {
                for &production in &usable[lhs.index()] {
                    let words = self.beginnings(grammar.rhs(production), &Words::from([0]))?;
                    words.into_iter().for_each(|word| grew |= self.first[lhs].insert(word));
                }
            }
        }
        Some(())
    }

    fn closure(&mut self, mut items: State) -> Option<State> {
        let Automaton { grammar, usable, .. } = self.automaton;
        let mut open: Vec<(Item, Words)> = items.clone().into_iter().collect();
        while let Some((item, words)) = open.pop() {
            let [Symbol::Nonterminal(next), rest @ ..] =
                &grammar.rhs(item.production)[item.position as usize..]
            else {
                continue;
            };
            let following = self.beginnings(rest, &words)?;
            for &production in &usable[next.index()] {
                self.work_left = self.work_left.checked_sub(following.len())?;
                let known = items.entry(Item { production, position: 0 }).or_default();
                let new: Words = following.iter().copied().filter(|&word| known.insert(word)).collect();
                open.extend((!new.is_empty()).then_some((Item { production, position: 0 }, new)));
            }
        }
        Some(items)
    }

    fn has_conflict(&mut self, closure: &State) -> Option<bool> {
        let mut actions = FxHashMap::default();
        for (item, words) in closure {
            let rest = &self.automaton.grammar.rhs(item.production)[item.position as usize..];
            let action = match rest.first() {
                None => Action::Reduce(item.production),
                Some(Symbol::Terminal(_)) => Action::Shift,
                Some(Symbol::Nonterminal(_)) => continue,
            };
            if self
                .beginnings(rest, words)?
                .into_iter()
                .any(|word| *actions.entry(word).or_insert(action) != action)
            {
                return Some(true);
            }
        }
        Some(false)
    }
}
