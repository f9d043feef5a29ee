//! Proofs that no sentence has two trees. Each is sound, and none is complete.

mod finite;
mod local;
mod noncanonical;
mod scanning;

use fixedbitset::FixedBitSet;

use crate::analysis::classes::{Classes, is_ll1};
use crate::analysis::derivable::{self, Derivable};
use crate::analysis::lr::{Construction, Lalr, Paths, canonical};
use crate::analysis::{corners, first_follow};
use crate::base::Poll;
use crate::base::bit_rows::BitRows;
use crate::engine::Prepared;
use crate::grammar::{Grammar, Symbol};
use crate::scan::Rivalry;

pub fn is_empty_language(grammar: &Grammar) -> bool {
    let productive = derivable::productive(grammar);
    !grammar.entries().iter().any(|&entry| productive.contains(entry))
}

/// What each symbol can begin with.
pub struct Beginnings {
    nullable: Derivable,
    /// Without these, which may be too large, a rule is taken to begin with anything.
    first: Option<BitRows>,
}

impl Beginnings {
    pub fn new(grammar: &Grammar) -> Self {
        let nullable = derivable::nullable(grammar);
        let corners = corners::left_corners(grammar, &nullable);
        Beginnings { first: first_follow::first(grammar, &nullable, &corners.graph).ok(), nullable }
    }

    /// Whether the symbol can come next when one of the terminals must.
    pub fn may_begin(&self, symbol: Symbol, terminals: &FixedBitSet) -> bool {
        match symbol {
            Symbol::Terminal(terminal) => terminals.contains(terminal.index()),
            Symbol::Nonterminal(it) => {
                self.nullable.contains(it)
                    || self
                        .first
                        .as_ref()
                        .is_none_or(|first| first.row(it.index()).ones().any(|it| terminals.contains(it)))
            }
        }
    }
}

/// The costlier proofs, in the order in which they are named.
#[derive(Clone, Copy)]
enum Attempt {
    Lookahead(u32),
    Finite,
    Local,
    Noncanonical(usize),
    Mirrored,
}

pub struct Prover<'a> {
    prepared: &'a Prepared,
    lalr: &'a Lalr,
    /// Why no proof about tokens would hold for text.
    obstacle: Option<String>,
    /// Those that have not failed yet.
    open: Vec<Attempt>,
}

impl<'a> Prover<'a> {
    pub fn new(prepared: &'a Prepared, lalr: &'a Lalr, rivalry: Option<&Rivalry>) -> Self {
        let mut open: Vec<Attempt> = (1..=canonical::MOST_LOOKAHEAD).map(Attempt::Lookahead).collect();
        open.extend(
            [Attempt::Finite, Attempt::Local]
                .into_iter()
                .chain((1..=4).map(Attempt::Noncanonical))
                .chain([Attempt::Mirrored]),
        );
        Prover { prepared, lalr, obstacle: rivalry.and_then(|it| scanning::obstacle(lalr, it)), open }
    }

    /// What the LALR(1) parser alone shows.
    pub fn quick(&mut self, tried: &mut Vec<String>, poll: Poll<'_>) -> Option<String> {
        if let Some(obstacle) = &self.obstacle {
            tried.push(format!("no proof was tried, since {obstacle}"));
            self.open.clear();
            return None;
        }
        let grammar = self.prepared.parsed();
        if !self.lalr.conflicts.is_zero() {
            tried.push("it is not LALR(1)".into());
            return (is_ll1(grammar) == Ok(true)).then(|| "LL(1)".into());
        }
        let classes = Classes::with(grammar, self.lalr, 0, poll);
        Some(match classes.lr_name() {
            _ if classes.ll1 == Some(true) => "LL(1)".into(),
            Some(name) if self.prepared.is_layered() => format!("{name} with the order of its operators"),
            name => name?.into(),
        })
    }

    /// Gives each open attempt this much work, from the beginning.
    pub fn advance(
        &mut self,
        paths: &Paths<'_>,
        work: usize,
        tried: &mut Vec<String>,
        poll: Poll<'_>,
    ) -> Option<String> {
        let grammar = self.prepared.parsed();
        // More lookahead or more stack only costs more, so each waits until the one before has failed.
        let (mut lookahead_waits, mut stack_waits) = (false, false);
        for attempt in std::mem::take(&mut self.open) {
            let (outcome, proof, failure) = match attempt {
                Attempt::Lookahead(k) => {
                    let outcome = (!lookahead_waits)
                        .then(|| canonical::is_lr(&self.lalr.automaton, k, work / 2, poll))
                        .flatten();
                    lookahead_waits = outcome.is_none();
                    (outcome, format!("LR({k})"), format!("it is not LR({k})"))
                }
                Attempt::Finite => (
                    finite::prove(grammar, work, poll),
                    "a finite language, listed in full".into(),
                    String::new(),
                ),
                Attempt::Local => (
                    Some(local::prove(grammar, poll)),
                    "alternatives differ, and each divides its text in one way".into(),
                    "comparing first and last terminals and lengths proves nothing".into(),
                ),
                Attempt::Noncanonical(depth) => {
                    let outcome = (!stack_waits)
                        .then(|| noncanonical::prove(self.lalr, paths, depth, work, poll))
                        .flatten();
                    stack_waits = outcome.is_none();
                    (
                        outcome,
                        "the noncanonical test".into(),
                        format!("the noncanonical test fails with a stack of {depth}"),
                    )
                }
                Attempt::Mirrored => (
                    is_lalr_backwards(grammar, work, poll),
                    "LALR(1) when read from right to left".into(),
                    String::new(),
                ),
            };
            match outcome {
                Some(true) => return Some(proof),
                Some(false) if failure.is_empty() => {}
                Some(false) => {
                    // It supersedes what was said of less lookahead or less stack.
                    tried.retain(|earlier| earlier.get(..11) != failure.get(..11));
                    tried.push(failure);
                }
                None => self.open.push(attempt),
            }
        }
        None
    }
}

fn mirrored(grammar: &Grammar) -> Grammar {
    let mut builder = grammar.symbols_only();
    for production in grammar.productions().indices() {
        builder.production(grammar.lhs(production), grammar.rhs(production).iter().rev().copied());
    }
    builder.finish(grammar.entries().to_vec())
}

fn is_lalr_backwards(grammar: &Grammar, work: usize, poll: Poll<'_>) -> Option<bool> {
    let mut construction = Construction::new(&mirrored(grammar), grammar.entries(), true);
    match construction.advance(work, poll) {
        Ok(progress) => progress
            .is_break()
            .then(|| Lalr::new(construction.finish(), poll).is_ok_and(|it| it.conflicts.is_zero())),
        Err(_) => Some(false),
    }
}

/// The name of each proof that holds, and not only of the first.
#[cfg(test)]
pub fn every_proof(question: &super::Question) -> Vec<String> {
    let (prepared, poll) = (Prepared::new(question.grammar.clone()), &|| {});
    let (lalr, _) = prepared.lalr(question.grammar.start(), poll).unwrap();
    let paths = Paths::new(&lalr, |_| Some(1));
    let mut prover = Prover::new(&prepared, &lalr, Rivalry::new(&question.lexicon).as_ref());
    let mut proofs = Vec::from_iter(prover.quick(&mut Vec::new(), poll));
    for attempt in std::mem::take(&mut prover.open) {
        prover.open = vec![attempt];
        proofs.extend(prover.advance(&paths, 20_000, &mut Vec::new(), poll));
    }
    proofs
}
