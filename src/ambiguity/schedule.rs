//! Gives each search and proof a turn, with twice the work in each round.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::proofs::{self, Prover};
use super::random::RandomSearch;
use super::short::ShortSearch;
use super::unify::UnifyingSearch;
use super::witnesses::Witnesses;
use super::{Conflicts, Question, Report, Verdict};
use crate::analysis::classes::is_ll1;
use crate::analysis::lr::{Construction, Lalr, Paths};
use crate::base::Poll;
use crate::base::phrasing::counted;
use crate::engine::Prepared;
use crate::grammar::precedence::Precedence;
use crate::scan::Scanner;

/// A unit of work is meant to take a few tens of nanoseconds.
const FIRST_ROUND: usize = 50_000;
const ROUNDS: u32 = 16;
/// With a witness in hand, the search ends after this round unless the latest one found more.
const LEAST_ROUNDS: u32 = 3;
/// It goes on until this round while a conflict has no witness.
const ROUNDS_FOR_CONFLICTS: u32 = 5;

struct OutOfTime;

/// Searches for at most `budget`. A Yacc grammar's conflicts are found whatever the budget.
pub fn investigate(question: &Question, budget: Duration, poll: Poll<'_>) -> Report {
    let began = Instant::now();
    let (prepared, scanner) =
        (Prepared::new(question.grammar.clone()), Scanner::new(question.lexicon.clone()));
    let mut witnesses = Witnesses::new(&prepared, &scanner, &question.allowed);
    let mut notes = Notes::default();
    let timed_poll = || {
        poll();
        if began.elapsed() >= budget {
            resume_unwind(Box::new(OutOfTime));
        }
    };
    let ended = catch_unwind(AssertUnwindSafe(|| {
        timed_poll();
        search(&prepared, &scanner, &mut witnesses, &mut notes, &timed_poll)
    }));
    let is_complete = ended.is_ok();
    let proof =
        ended.unwrap_or_else(|panic| if panic.is::<OutOfTime>() { None } else { resume_unwind(panic) });
    let (is_capped, sentences) = (witnesses.is_full(), witnesses.tried);
    let witnesses = witnesses.into_sorted();
    let verdict = match proof {
        _ if !witnesses.is_empty() => Verdict::Ambiguous,
        Some(_) if question.is_incomplete && proofs::is_empty_language(&question.grammar) => {
            Verdict::Undecided(vec!["some rules are missing or broken".into()])
        }
        Some(proof) if question.is_incomplete => Verdict::Undecided(vec![format!(
            "the rules so far are unambiguous ({proof}), but some are missing or broken"
        )]),
        Some(proof) => Verdict::Unambiguous(proof),
        None if budget.is_zero() => Verdict::Undecided(vec!["no search was asked for".into()]),
        None => Verdict::Undecided(notes.tried(sentences)),
    };
    let is_yacc = matches!(question.grammar.precedence(), Precedence::Declared(_));
    let conflicts = is_yacc.then(|| {
        prepared.lalr(question.grammar.start(), poll).map(|(lalr, _)| Conflicts::of(&lalr, &question.grammar))
    });
    Report { verdict, witnesses, is_capped, is_complete, conflicts }
}

/// What has been tried, kept where it outlives the time running out.
#[derive(Default)]
struct Notes {
    proofs: Vec<String>,
    pairs: Option<usize>,
}

impl Notes {
    fn tried(self, sentences: usize) -> Vec<String> {
        let mut tried = vec![format!("{} gave no witness", counted(sentences, "short and random phrase"))];
        tried.push(match self.pairs {
            Some(pairs) => format!("nor did {} from the LR conflicts", counted(pairs, "step")),
            None => "the LR automaton was too large to finish".into(),
        });
        tried.extend(self.proofs);
        tried
    }
}

/// Returns the name of a proof, if it finds one.
fn search(
    prepared: &Prepared,
    scanner: &Scanner,
    witnesses: &mut Witnesses<'_>,
    notes: &mut Notes,
    poll: Poll<'_>,
) -> Option<String> {
    let grammar = prepared.parsed();
    if proofs::is_empty_language(grammar) {
        return Some("the language is empty".into());
    }
    let rivalry = crate::scan::Rivalry::new(scanner.lexicon());
    if rivalry.is_none() && is_ll1(grammar) == Ok(true) {
        return Some("LL(1)".into());
    }
    let mut blind = BlindSearches {
        short: ShortSearch::default(),
        random: RandomSearch::default(),
        round: 0,
        last_find: 0,
    };
    let mut construction = Construction::new(grammar, grammar.entries(), true);
    let lalr = loop {
        // No witness can be checked before declared precedence is known.
        let items = if prepared.has_declared_precedence() { usize::MAX } else { 4 * blind.work() };
        match construction.advance(items, poll) {
            Ok(ControlFlow::Break(())) => break Lalr::new(construction.finish(), poll).map(Arc::new),
            Ok(ControlFlow::Continue(())) => blind.take_turn(witnesses, false, poll).continue_value()?,
            Err(exceeded) => break Err(exceeded),
        }
    };
    prepared.keep_lalr(lalr.clone());
    let Ok(lalr) = lalr else {
        while blind.take_turn(witnesses, false, poll).is_continue() {}
        return None;
    };
    notes.pairs = Some(0);
    let mut prover = Prover::new(prepared, &lalr, rivalry.as_ref());
    if let Some(proof) = prover.quick(&mut notes.proofs, poll) {
        return Some(proof);
    }
    let paths = Paths::new(&lalr, |symbol| witnesses.sentences.shortest.length(symbol));
    let mut unifying = UnifyingSearch::new(&lalr, &paths);
    loop {
        let work = blind.work();
        unifying.run(witnesses, work, poll);
        notes.pairs = Some(unifying.steps);
        blind.take_turn(witnesses, unifying.has_open_conflicts(witnesses), poll).continue_value()?;
        if witnesses.is_empty()
            && let Some(proof) = prover.advance(&paths, work, &mut notes.proofs, poll)
        {
            return Some(proof);
        }
    }
}

/// The searches that need no automaton.
struct BlindSearches {
    short: ShortSearch,
    random: RandomSearch,
    round: u32,
    /// The number of witnesses after the round before.
    last_find: usize,
}

impl BlindSearches {
    fn work(&self) -> usize {
        FIRST_ROUND << self.round
    }

    /// Breaks if that was the last round.
    fn take_turn(
        &mut self,
        witnesses: &mut Witnesses<'_>,
        has_open_conflicts: bool,
        poll: Poll<'_>,
    ) -> ControlFlow<()> {
        let work = self.work();
        self.short.run(witnesses, work, poll);
        self.random.run(witnesses, work, poll);
        self.round += 1;
        let found_more = std::mem::replace(&mut self.last_find, witnesses.len()) < witnesses.len();
        let enough = self.round >= if has_open_conflicts { ROUNDS_FOR_CONFLICTS } else { LEAST_ROUNDS };
        let is_over = witnesses.is_full()
            || self.round == ROUNDS
            || !witnesses.is_empty() && enough && (!found_more || self.round > ROUNDS_FOR_CONFLICTS);
        if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
