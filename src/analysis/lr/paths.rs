//! Short ways into a state of an LR parser, and out of a stack to the end.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use super::{Lalr, StateId};
use crate::base::groups::Groups;
use crate::grammar::Symbol;

/// From a state, over a symbol.
type Step = (StateId, Symbol);

pub struct Paths<'a> {
    lalr: &'a Lalr,
    /// By symbol's number. `None` for one that is not to be used.
    lengths: Vec<Option<u64>>,
    /// By state, the length of the shortest way to it, and its last step.
    ways: IndexVec<StateId, Option<(u64, Option<Step>)>>,
    predecessors: Groups<StateId>,
}

impl<'a> Paths<'a> {
    /// `length` is asked only of the symbols of the grammar that the parser was built from.
    pub fn new(lalr: &'a Lalr, length: impl Fn(Symbol) -> Option<u64>) -> Self {
        /// Ways from the start rule come before those from any other entry point.
        const OTHER_ENTRY: u64 = 1 << 32;
        let grammar = lalr.grammar();
        let is_added = |symbol| {
            symbol == Symbol::Terminal(lalr.automaton.end) || symbol == Symbol::Nonterminal(grammar.start())
        };
        let lengths: Vec<_> = (0..grammar.symbol_count())
            .map(|it| grammar.numbered(it))
            .map(|it| if is_added(it) { Some(0) } else { length(it) })
            .collect();
        let mut ways = index_vec![None; lalr.automaton.states().len()];
        let mut open = BinaryHeap::new();
        for entry in 0..lalr.automaton.entries.len() {
            let head_start = OTHER_ENTRY * u64::from(entry > 0);
            ways[entry] = Some((head_start, None));
            open.push(Reverse((head_start, StateId::from(entry))));
        }
        while let Some(Reverse((so_far, state))) = open.pop() {
            for (symbol, next) in lalr
                .transitions(state)
                .filter(|_| ways[state].is_some_and(|it| it.0 == so_far))
                .collect::<Vec<_>>()
            {
                let total = lengths[grammar.number(symbol)].map(|it| so_far.saturating_add(it));
                if let Some(total) = total.filter(|&total| ways[next].is_none_or(|(best, _)| total < best)) {
                    ways[next] = Some((total, Some((state, symbol))));
                    open.push(Reverse((total, next)));
                }
            }
        }
        let backwards: Vec<_> = lalr
            .live_states()
            .flat_map(|from| lalr.transitions(from).map(move |(_, to)| (to.raw(), from)))
            .collect();
        Paths { lalr, lengths, predecessors: Groups::new(ways.len(), &backwards), ways }
    }

    pub fn length(&self, symbol: Symbol) -> Option<u64> {
        self.lengths[self.lalr.grammar().number(symbol)]
    }

    pub fn distance(&self, state: StateId) -> Option<u64> {
        self.ways[state].map(|(length, _)| length)
    }

    /// The states from which this many steps lead to one of the `states`.
    pub fn before(&self, states: &[StateId], steps: usize) -> Vec<StateId> {
        (0..steps).fold(states.to_vec(), |states, _| {
            let mut earlier: Vec<_> =
                states.iter().flat_map(|it| &self.predecessors[it.index()]).copied().collect();
            earlier.sort_unstable();
            earlier.dedup();
            earlier
        })
    }

    /// The first state of a shortest way to this one, and the symbols along it.
    pub fn prefix(&self, mut state: StateId) -> Option<(StateId, Vec<Symbol>)> {
        let mut symbols = Vec::new();
        while let Some((previous, symbol)) = self.ways[state]?.1 {
            symbols.push(symbol);
            state = previous;
        }
        symbols.reverse();
        Some((state, symbols))
    }

    /// The shortest symbols that make a sentence of those on the stack, without `$end`.
    pub fn completion(&self, first: StateId, stacked: &[Symbol]) -> Option<Vec<Symbol>> {
        let (automaton, grammar) = (&self.lalr.automaton, self.lalr.grammar());
        let mut states = vec![first];
        for &symbol in stacked {
            states.push(automaton.next(*states.last()?, symbol)?);
        }
        let mut seen = FxHashSet::default();
        let mut open =
            BinaryHeap::from([Reverse((0u64, Some((stacked.len(), *states.last()?)), Vec::new()))]);
        while let Some(Reverse((length, top, mut added))) = open.pop() {
            let Some((depth, state)) = top else {
                added.pop();
                return Some(added);
            };
            for item in automaton.kernel(state).filter(|_| !seen.contains(&top)) {
                let rest = &grammar.rhs(item.production)[item.position as usize..];
                let Some(total) =
                    rest.iter().try_fold(length, |sum, &it| Some(sum.saturating_add(self.length(it)?)))
                else {
                    continue;
                };
                let below = depth - item.position as usize;
                let after = automaton.next(states[below], Symbol::Nonterminal(grammar.lhs(item.production)));
                open.push(Reverse((total, after.map(|it| (below + 1, it)), [&added, rest].concat())));
            }
            seen.insert(top);
        }
        None
    }
}
