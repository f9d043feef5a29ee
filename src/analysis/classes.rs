//! Which of the classic classes of deterministic grammars a grammar is in, without its precedence.

use serde::Serialize;

use super::derivable::Derivable;
use super::lr::{Automaton, Construction, Lalr, canonical};
use super::{corners, derivable, first_follow, usefulness};
use crate::base::Poll;
use crate::base::bit_rows::{BitRows, RowBuilder};
use crate::base::graph::Graph;
use crate::base::limits::Exceeded;
use crate::grammar::{Grammar, Role, Symbol};

/// `None` where the grammar is too large to tell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Classes {
    pub ll1: Option<bool>,
    pub lr0: Option<bool>,
    pub slr1: Option<bool>,
    pub lalr1: Option<bool>,
    pub lr1: Option<bool>,
    /// Whether declared precedence leaves the LALR(1) parser no conflict.
    #[serde(skip)]
    pub settled: bool,
}

impl Classes {
    /// Enough for the largest SQL grammars, and little enough for a hover.
    pub const ITEMS: usize = 4_000_000;

    pub fn of(grammar: &Grammar, poll: Poll<'_>) -> Classes {
        let mut construction = Construction::new(grammar, grammar.entries(), false);
        let is_built = construction.advance(Self::ITEMS, poll).is_ok_and(|it| it.is_break());
        match is_built.then(|| Lalr::new(construction.finish(), poll)) {
            Some(Ok(lalr)) => Classes::with(grammar, &lalr, Self::ITEMS, poll),
            _ => Classes { ll1: is_ll1(grammar).ok(), ..Classes::default() },
        }
    }

    /// `work` bounds the canonical construction, which few grammars need.
    pub fn with(grammar: &Grammar, lalr: &Lalr, work: usize, poll: Poll<'_>) -> Classes {
        let lalr1 = lalr.before_precedence.is_zero();
        Classes {
            ll1: is_ll1(grammar).ok(),
            lr0: Some(lalr1 && is_lr0(&lalr.automaton)),
            slr1: if lalr1 { is_slr1(lalr).ok() } else { Some(false) },
            lalr1: Some(lalr1),
            // Merging states never makes a shift/reduce conflict.
            lr1: if lalr1 || lalr.before_precedence.shift_reduce > 0 {
                Some(lalr1)
            } else {
                canonical::is_lr(&lalr.automaton, 1, work, poll)
            },
            settled: lalr.conflicts.is_zero(),
        }
    }

    /// The narrowest LR class.
    pub fn lr_name(self) -> Option<&'static str> {
        let named =
            [(self.lr0, "LR(0)"), (self.slr1, "SLR(1)"), (self.lalr1, "LALR(1)"), (self.lr1, "LR(1)")];
        let narrowest = named.into_iter().find(|(holds, _)| *holds == Some(true)).map(|(_, name)| name);
        narrowest.or(self.settled.then_some("LALR(1) with precedence"))
    }

    pub fn in_words(self) -> String {
        match (self.ll1, self.lr_name(), self.lalr1, self.lr1) {
            (Some(true), Some(lr), ..) => format!("LL(1) and {lr}"),
            (Some(true), None, ..) => "LL(1)".into(),
            (_, Some(lr), ..) => lr.into(),
            (None, ..) => "too large to test".into(),
            (_, _, _, Some(_)) => "neither LL(1) nor LR(1)".into(),
            (_, _, Some(_), None) => "neither LL(1) nor LALR(1), and too large to test for LR(1)".into(),
            (_, _, None, None) => "not LL(1), and too large to test for LR".into(),
        }
    }
}

fn is_lr0(automaton: &Automaton) -> bool {
    automaton.states().all(|state| match automaton.completed(state) {
        // Accepting counts as a reduction.
        [] => {
            automaton.next(state, Symbol::Terminal(automaton.end)).is_none()
                || automaton.transitions(state).filter(|it| it.0.terminal().is_some()).count() == 1
        }
        [_] => automaton.transitions(state).all(|(symbol, _)| symbol.nonterminal().is_some()),
        _ => false,
    })
}

fn is_slr1(lalr: &Lalr) -> Result<bool, Exceeded> {
    let grammar = lalr.grammar();
    let nullable = derivable::nullable(grammar);
    let (_, follow) = first_and_follow(grammar, &nullable, &corners::left_corners(grammar, &nullable).graph)?;
    Ok(lalr.automaton.states().all(|state| {
        let mut taken = lalr.shifts(state);
        let reduced = lalr.reductions(state).iter().map(|&(production, _)| grammar.lhs(production));
        reduced.flat_map(|lhs| follow.row(lhs.index()).ones()).all(|terminal| !taken.put(terminal))
    }))
}

fn first_and_follow(
    grammar: &Grammar,
    nullable: &Derivable,
    corners: &Graph,
) -> Result<(BitRows, BitRows), Exceeded> {
    let first = first_follow::first(grammar, nullable, corners)?;
    let reachable = usefulness::reachable(grammar, &usefulness::uses(grammar, |_| true));
    let follow = first_follow::follow(grammar, nullable, &reachable, &first)?;
    Ok((first, follow))
}

pub fn is_ll1(written: &Grammar) -> Result<bool, Exceeded> {
    let grammar = &with_loops_turned_right(written);
    let nullable = derivable::nullable(grammar);
    let corners = corners::left_corners(grammar, &nullable);
    if grammar.nonterminals().indices().any(|it| corners.is_looped(it)) {
        return Ok(false);
    }
    let (first, follow) = first_and_follow(grammar, &nullable, &corners.graph)?;
    let empty_bit = first_follow::end_bit(grammar) + 1;
    let (mut row, mut taken) = (RowBuilder::default(), RowBuilder::default());
    Ok(grammar.nonterminals().indices().filter(|&it| grammar.productions_of(it).len() > 1).all(|lhs| {
        taken.clear();
        grammar.productions_of(lhs).iter().all(|&production| {
            for (_, symbol) in nullable.leading(grammar, production) {
                match symbol {
                    Symbol::Terminal(terminal) => row.insert(terminal.index()),
                    Symbol::Nonterminal(nonterminal) => row.union(first.row(nonterminal.index())),
                }
            }
            if grammar.rhs(production).iter().all(|&it| nullable.contains_symbol(it)) {
                row.union(follow.row(lhs.index()));
                // Two ways to be empty clash even where nothing follows.
                row.insert(empty_bit);
            }
            taken.absorb(&mut row)
        })
    }))
}

/// A top-down parser runs a repetition as a loop, so its left recursion must not count.
fn with_loops_turned_right(grammar: &Grammar) -> Grammar {
    let mut builder = grammar.symbols_only();
    for lhs in grammar.nonterminals().indices() {
        let productions = grammar.productions_of(lhs).iter().map(|&it| grammar.rhs(it));
        let tail =
            matches!(grammar.role(lhs), Role::Loop { .. }).then(|| builder.nonterminal("", Role::Silent));
        tail.inspect(|&tail| _ = builder.production(tail, []));
        for rhs in productions {
            let (lhs, rhs) = tail
                .filter(|_| rhs.first() == Some(&Symbol::Nonterminal(lhs)))
                .map_or((lhs, rhs), |tail| (tail, &rhs[1..]));
            builder.production(lhs, rhs.iter().copied().chain(tail.map(Symbol::Nonterminal)));
        }
    }
    builder.finish(grammar.entries().to_vec())
}
