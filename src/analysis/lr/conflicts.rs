//! Settles conflicts by precedence, and counts and lists those that remain, all as Bison does.

use std::cmp::Ordering;

use fixedbitset::FixedBitSet;

use super::{Lalr, StateId};
use crate::formats::model::Associativity;
use crate::grammar::ProductionId;
use crate::grammar::precedence::{Declared, Precedence};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ConflictCounts {
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
}

impl ConflictCounts {
    pub fn is_zero(self) -> bool {
        self == ConflictCounts::default()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Action {
    Shift,
    Reduce(ProductionId),
}

/// Two things that one state can do on the same terminals. Yacc does the `preferred` one.
#[derive(Clone, Debug)]
pub struct Conflict {
    pub state: StateId,
    pub preferred: Action,
    pub reduction: ProductionId,
    pub terminals: FixedBitSet,
}

impl Lalr {
    pub(super) fn settle_conflicts(&mut self) {
        self.live = FixedBitSet::with_capacity(self.automaton.states().len());
        self.live.insert_range(..);
        self.before_precedence = self.count_conflicts();
        self.conflicts = self.before_precedence;
        let Precedence::Declared(declared) = self.grammar().precedence().clone() else { return };
        let errors: Vec<_> = self
            .automaton
            .states()
            .filter_map(|state| Some((state, self.settle(state, &declared)?)))
            .collect();
        self.live.clear();
        let mut open: Vec<StateId> = (0..self.automaton.entries.len()).map(StateId::from).collect();
        let mut live = std::mem::take(&mut self.live);
        live.insert_range(..open.len());
        while let Some(state) = open.pop() {
            open.extend(self.transitions(state).map(|(_, next)| next).filter(|next| !live.put(next.index())));
        }
        self.live = live;
        self.conflicts = self.count_conflicts();
        // An error from `%nonassoc` overrides even a reduction that had no part in the conflict.
        for (state, terminals) in errors {
            self.reductions[state]
                .iter_mut()
                .for_each(|(_, lookahead)| lookahead.difference_with(&terminals));
        }
    }

    /// Returns the terminals that become errors, if any do.
    fn settle(&mut self, state: StateId, declared: &Declared) -> Option<FixedBitSet> {
        if self.reductions[state].iter().all(|(production, _)| !declared.productions.contains_key(production))
        {
            return None;
        }
        let shifts = self.shifts(state);
        let mut lost = FixedBitSet::with_capacity(shifts.len());
        let mut errors = lost.clone();
        for (production, lookahead) in &mut self.reductions[state] {
            let Some(level) = declared.productions.get(production) else { continue };
            for terminal in
                lookahead.intersection(&shifts).filter(|&it| !lost.contains(it)).collect::<Vec<_>>()
            {
                let Some((own, associativity)) = declared.terminals.get(&terminal.into()) else { continue };
                let (may_shift, may_reduce) = match (own.cmp(level), associativity) {
                    (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => (false, true),
                    (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => (true, false),
                    (Ordering::Equal, Associativity::Neither) => (false, false),
                    (Ordering::Equal, Associativity::Unstated) => (true, true),
                };
                lost.set(terminal, !may_shift);
                lookahead.set(terminal, may_reduce);
                errors.set(terminal, !may_shift && !may_reduce);
            }
        }
        if !lost.is_clear() {
            self.lost_shifts.insert(state, lost);
        }
        Some(errors).filter(|it| !it.is_clear())
    }

    fn count_conflicts(&self) -> ConflictCounts {
        let mut counts = ConflictCounts::default();
        for state in self.live_states() {
            let Some(((_, first), others)) = self.reductions[state].split_first() else { continue };
            let mut reduced = first.clone();
            for (_, lookahead) in others {
                counts.reduce_reduce += reduced.intersection_count(lookahead);
                reduced.union_with(lookahead);
            }
            counts.shift_reduce += reduced.intersection_count(&self.shifts(state));
        }
        counts
    }

    /// Each pair of actions in each state, lazily: a grammar of a natural language has millions.
    pub fn each_conflict(&self) -> impl Iterator<Item = Conflict> {
        self.live_states().filter(|&state| !self.reductions[state].is_empty()).flat_map(move |state| {
            let (reductions, shifts) = (&self.reductions[state], self.shifts(state));
            let rivals = (0..reductions.len())
                .flat_map(|index| (0..=index).map(move |rival| (index, rival.checked_sub(1))));
            rivals.filter_map(move |(index, rival)| {
                let (reduction, lookahead) = &reductions[index];
                let (preferred, theirs) = rival.map_or((Action::Shift, &shifts), |it| {
                    (Action::Reduce(reductions[it].0), &reductions[it].1)
                });
                (!lookahead.is_disjoint(theirs)).then(|| Conflict {
                    state,
                    preferred,
                    reduction: *reduction,
                    terminals: lookahead & theirs,
                })
            })
        })
    }
}
