//! LR automata. Nothing on the way from an edit to a parse waits for one unless the grammar
//! declares precedence.

mod automaton;
pub mod canonical;
mod conflicts;
mod lookaheads;
mod paths;
mod run;

use std::ops::ControlFlow;

pub use automaton::{Automaton, Construction, Item, StateId};
pub use conflicts::{Action, Conflict, ConflictCounts};
use fixedbitset::FixedBitSet;
use index_vec::IndexVec;
pub use paths::Paths;
pub use run::Run;
use rustc_hash::FxHashMap;

use crate::base::Poll;
use crate::base::limits::Exceeded;
use crate::grammar::{Grammar, NonterminalId, ProductionId, Symbol, TerminalId};

/// An LALR(1) parser after precedence has settled what it can, with the conflicts that remain.
pub struct Lalr {
    pub automaton: Automaton,
    /// By state, each production that it may reduce with the terminals on which it does.
    reductions: IndexVec<StateId, Vec<(ProductionId, FixedBitSet)>>,
    /// The shifts that precedence took away.
    lost_shifts: FxHashMap<StateId, FixedBitSet>,
    /// The states that can still be entered.
    live: FixedBitSet,
    pub before_precedence: ConflictCounts,
    pub conflicts: ConflictCounts,
}

impl Lalr {
    /// As Bison builds it, from the productions that can take part in a sentence.
    pub fn build(grammar: &Grammar, entries: &[NonterminalId], poll: Poll<'_>) -> Result<Lalr, Exceeded> {
        let mut construction = Construction::new(grammar, entries, true);
        while let ControlFlow::Continue(()) = construction.advance(usize::MAX, poll)? {}
        Lalr::new(construction.finish(), poll)
    }

    pub fn new(automaton: Automaton, poll: Poll<'_>) -> Result<Lalr, Exceeded> {
        let mut lalr = Lalr {
            reductions: lookaheads::lookaheads(&automaton, poll)?,
            lost_shifts: FxHashMap::default(),
            live: FixedBitSet::new(),
            before_precedence: ConflictCounts::default(),
            conflicts: ConflictCounts::default(),
            automaton,
        };
        lalr.settle_conflicts();
        Ok(lalr)
    }

    /// With `$accept` rules and `$end` added. The other ids are those of the grammar that it was built from.
    pub fn grammar(&self) -> &Grammar {
        &self.automaton.grammar
    }

    pub fn live_states(&self) -> impl Iterator<Item = StateId> {
        self.live.ones().map(StateId::from)
    }

    pub fn reductions(&self, state: StateId) -> &[(ProductionId, FixedBitSet)] {
        &self.reductions[state]
    }

    pub fn reduces(&self, state: StateId, production: ProductionId, next: TerminalId) -> bool {
        self.reductions[state]
            .iter()
            .any(|(it, lookahead)| *it == production && lookahead.contains(next.index()))
    }

    fn keeps(&self, state: StateId, symbol: Symbol) -> bool {
        symbol.terminal().is_none_or(|terminal| {
            self.lost_shifts.get(&state).is_none_or(|lost| !lost.contains(terminal.index()))
        })
    }

    pub fn next(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        self.automaton.next(state, symbol).filter(|_| self.keeps(state, symbol))
    }

    pub fn walk(&self, state: StateId, symbols: &[Symbol]) -> Option<StateId> {
        symbols.iter().try_fold(state, |state, &symbol| self.next(state, symbol))
    }

    /// The nonterminals first, each kind in order.
    pub fn transitions(&self, state: StateId) -> impl Iterator<Item = (Symbol, StateId)> {
        self.automaton.transitions(state).filter(move |&(symbol, _)| self.keeps(state, symbol))
    }

    /// The terminals on which the state does anything.
    pub fn acceptable(&self, state: StateId) -> FixedBitSet {
        let mut terminals = self.shifts(state);
        self.reductions[state].iter().for_each(|(_, lookahead)| terminals.union_with(lookahead));
        terminals
    }

    /// Whether the state can do anything while one of the terminals comes next.
    pub fn acts_on_any(&self, state: StateId, terminals: &FixedBitSet) -> bool {
        self.reductions[state].iter().any(|(_, lookahead)| !lookahead.is_disjoint(terminals))
            || self
                .transitions(state)
                .any(|(symbol, _)| symbol.terminal().is_some_and(|it| terminals.contains(it.index())))
    }

    pub fn shifts(&self, state: StateId) -> FixedBitSet {
        let mut terminals = FixedBitSet::with_capacity(self.grammar().terminals().len());
        terminals.extend(
            self.automaton.transitions(state).filter_map(|(symbol, _)| Some(symbol.terminal()?.index())),
        );
        self.lost_shifts.get(&state).inspect(|lost| terminals.difference_with(lost));
        terminals
    }
}
