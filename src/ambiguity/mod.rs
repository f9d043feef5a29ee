//! Decides whether a grammar is ambiguous, as far as that can be done.
//!
//! `ambiguous` always comes with a sentence that the engine has parsed into two trees, and
//! `unambiguous` with the name of a proof. The searches and proofs take turns by amounts of work,
//! never by time, so a grammar gives the same witnesses whenever the search runs to its end.

mod conflicts;
mod proofs;
mod random;
mod schedule;
mod short;
#[cfg(test)]
mod tests;
mod unify;
mod witnesses;

use std::sync::Arc;

pub use conflicts::{ConflictGroup, Conflicts};
use fixedbitset::FixedBitSet;
pub use schedule::investigate;
pub use witnesses::Witness;

use crate::base::limits::Exceeded;
use crate::grammar::Grammar;
use crate::grammar::lexicon::Lexicon;

/// All that the answer depends on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Question {
    pub grammar: Arc<Grammar>,
    pub lexicon: Arc<Lexicon>,
    /// The rules whose ambiguity the author allows. One witness will do for them all.
    pub allowed: FixedBitSet,
    /// Whether parts of the grammar are missing, so that a proof would not be about what its author means.
    pub is_incomplete: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Ambiguous,
    /// With the name of the proof.
    Unambiguous(String),
    /// With what was tried.
    Undecided(Vec<String>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    pub verdict: Verdict,
    /// One for each cause.
    pub witnesses: Vec<Witness>,
    /// Whether the search stopped at the most witnesses that it reports.
    pub is_capped: bool,
    /// Whether it ended by itself, before its time was up.
    pub is_complete: bool,
    /// For a grammar whose tool builds an LALR(1) parser.
    pub conflicts: Option<Result<Conflicts, Exceeded>>,
}

impl Verdict {
    pub fn name(&self) -> &'static str {
        match self {
            Verdict::Ambiguous => "ambiguous",
            Verdict::Unambiguous(_) => "unambiguous",
            Verdict::Undecided(_) => "undecided",
        }
    }

    pub fn in_words(&self) -> String {
        match self {
            Verdict::Ambiguous => self.name().into(),
            Verdict::Unambiguous(proof) => format!("unambiguous: {proof}"),
            Verdict::Undecided(tried) => format!("undecided: {}", tried.join("; ")),
        }
    }
}
