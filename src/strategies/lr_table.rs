//! The LR tables that GLR parsing and the bottom-up transducers are made from. They keep every conflict.

use fixedbitset::FixedBitSet;

use super::Meter;
use crate::analysis::lr::{Automaton, Construction, Lalr, StateId};
use crate::base::limits::Exceeded;
use crate::grammar::{Grammar, NonterminalId, ProductionId};

pub enum LrTable {
    Lr0(Automaton),
    Lalr1(Lalr),
}

impl LrTable {
    /// The grammar must declare no precedence.
    pub fn new(grammar: &Grammar, lookahead: bool, meter: &Meter<'_>) -> Result<Self, Exceeded> {
        let poll = &|| meter.poll();
        let mut construction = Construction::new(grammar, grammar.entries(), true);
        while construction.advance(usize::MAX, poll)?.is_continue() {}
        let automaton = construction.finish();
        Ok(if lookahead { LrTable::Lalr1(Lalr::new(automaton, poll)?) } else { LrTable::Lr0(automaton) })
    }

    pub fn automaton(&self) -> &Automaton {
        match self {
            LrTable::Lr0(automaton) | LrTable::Lalr1(Lalr { automaton, .. }) => automaton,
        }
    }

    pub fn first_state(&self, start: NonterminalId) -> StateId {
        self.automaton().entries.iter().position(|&it| it == start).expect("it is an entry").into()
    }

    /// Each production that the state reduces, with the terminals on which it does, or `None` for all.
    pub fn reductions(&self, state: StateId) -> impl Iterator<Item = (ProductionId, Option<&FixedBitSet>)> {
        let (always, on_lookahead) = match self {
            LrTable::Lr0(automaton) => (automaton.completed(state), &[][..]),
            LrTable::Lalr1(lalr) => (&[][..], lalr.reductions(state)),
        };
        let always = always.iter().filter(|&&it| !self.automaton().accepts(it)).map(|&it| (it, None));
        always.chain(on_lookahead.iter().map(|(production, terminals)| (*production, Some(terminals))))
    }

    /// Its shifts, gotos and reductions, the last once for each lookahead.
    pub fn size(&self) -> usize {
        let entries = |state| {
            let reductions = self.reductions(state).map(|(_, on)| on.map_or(1, |it| it.count_ones(..)));
            self.automaton().transitions(state).count() + reductions.sum::<usize>()
        };
        self.automaton().states().map(entries).sum()
    }
}
