//! FIRST and FOLLOW turned on their side: for one terminal, the nonterminals that it can begin
//! and those that it can follow. They are worked out when a sentence first uses the terminal.

use std::borrow::Cow;
use std::sync::OnceLock;

use fixedbitset::FixedBitSet;

use super::Tables;
use crate::analysis::derivable::Derivable;
use crate::base::graph::Graph;
use crate::base::groups::Groups;
use crate::grammar::{Grammar, Occurrence, ProductionId, Symbol, TerminalId};

#[derive(Clone)]
pub(super) struct Lookahead {
    /// For the bottom-up check.
    pub begins: FixedBitSet,
    /// For the follow check.
    pub follows: FixedBitSet,
}

pub(super) struct Lookaheads {
    /// From each symbol to the nonterminals that have it as a direct left corner.
    upward: Graph,
    /// From each nonterminal to those that it can end with.
    endings: Graph,
    /// By symbol, where it comes straight after a nonterminal.
    after_nonterminal: Groups<Occurrence>,
    by_terminal: Vec<OnceLock<Lookahead>>,
    anything: Lookahead,
    end: Lookahead,
}

impl Lookaheads {
    pub fn new(grammar: &Grammar, nullable: &Derivable, productions: &[ProductionId]) -> Self {
        let (mut upward, mut endings, mut after_nonterminal) = (Vec::new(), Vec::new(), Vec::new());
        for &production in productions {
            let lhs = grammar.lhs(production).raw();
            upward.extend(
                nullable.leading(grammar, production).map(|(_, it)| (grammar.number(it) as u32, lhs)),
            );
            let last = nullable.trailing(grammar, production).iter().filter_map(|it| it.nonterminal());
            endings.extend(last.map(|it| (lhs, it.raw())));
            for (before, (occurrence, symbol)) in
                grammar.rhs(production).iter().zip(grammar.occurrences(production).skip(1))
            {
                if before.nonterminal().is_some() {
                    after_nonterminal.push((grammar.number(symbol) as u32, occurrence));
                }
            }
        }
        let none = FixedBitSet::with_capacity(grammar.symbol_count());
        let mut all = none.clone();
        all.insert_range(..);
        Lookaheads {
            upward: Graph::new(grammar.symbol_count(), &upward),
            endings: Graph::new(grammar.nonterminals().len(), &endings),
            after_nonterminal: Groups::new(grammar.symbol_count(), &after_nonterminal),
            by_terminal: vec![OnceLock::new(); grammar.terminals().len()],
            anything: Lookahead { begins: all.clone(), follows: all.clone() },
            // Any rule may be the start, so at the end of the input every reduction is tried.
            end: Lookahead { begins: none, follows: all },
        }
    }
}

impl Tables {
    #[inline]
    pub(super) fn lookahead(&self, terminal: TerminalId) -> &Lookahead {
        self.lookaheads.by_terminal[terminal.index()].get_or_init(|| self.work_out_lookahead(terminal))
    }

    /// Lets everything pass.
    pub(super) fn open_lookahead(&self) -> &Lookahead {
        &self.lookaheads.anything
    }

    /// Lets pass what any of the terminals does.
    #[inline]
    pub(super) fn joint_lookahead(
        &self,
        terminals: impl Iterator<Item = TerminalId>,
        may_end: bool,
    ) -> Cow<'_, Lookahead> {
        let mut all = terminals.map(|it| self.lookahead(it)).chain(may_end.then_some(&self.lookaheads.end));
        let mut joint = Cow::Borrowed(all.next().unwrap_or(&self.lookaheads.end));
        for other in all {
            joint.to_mut().begins.union_with(&other.begins);
            joint.to_mut().follows.union_with(&other.follows);
        }
        joint
    }

    fn work_out_lookahead(&self, terminal: TerminalId) -> Lookahead {
        let Lookaheads { upward, endings, after_nonterminal, .. } = &self.lookaheads;
        let begins = upward.reach([self.grammar.number(Symbol::Terminal(terminal))]);
        let mut before = Vec::new();
        for occurrence in begins.ones().flat_map(|symbol| &after_nonterminal[symbol]) {
            let earlier = &self.grammar.rhs(occurrence.production)[..occurrence.position as usize];
            for nonterminal in earlier.iter().rev().map_while(|it| it.nonterminal()) {
                before.push(nonterminal.index());
                // One that begins with the terminal walks on from its own occurrence.
                if !self.nullable.contains(nonterminal) || begins.contains(nonterminal.index()) {
                    break;
                }
            }
        }
        Lookahead { follows: endings.reach(before), begins }
    }
}
