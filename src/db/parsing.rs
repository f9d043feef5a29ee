//! What parsing needs, and the outcome of each sample.

use super::sources::{grammar, lexicon};
use super::{Db, File, polling};
use crate::base::limits::Exceeded;
use crate::engine::{Engine, Prepared, Rejection, Tally};
use crate::grammar::{NonterminalId, TerminalId};
use crate::scan::Scanner;

#[salsa::tracked(no_eq)]
pub fn prepared(db: &dyn Db, file: File) -> Prepared {
    Prepared::new(grammar(db, file).clone())
}

#[salsa::tracked(no_eq)]
pub fn scanner(db: &dyn Db, file: File) -> Scanner {
    Scanner::new(lexicon(db, file).clone())
}

#[salsa::tracked(returns(deref))]
pub fn shadowed_terminals(db: &dyn Db, file: File) -> Vec<(TerminalId, Option<TerminalId>)> {
    scanner(db, file).shadowed()
}

pub fn engine(db: &dyn Db, file: File) -> Engine<'_> {
    Engine::new(prepared(db, file), scanner(db, file))
}

/// A sentence to try. Intern it only inside a query, or it is never freed.
#[salsa::interned]
pub struct Trial<'db> {
    #[returns(copy)]
    pub file: File,
    #[returns(copy)]
    pub start: NonterminalId,
    #[returns(deref)]
    pub text: String,
}

/// One query a sentence, so that editing one sample parses no other.
#[salsa::tracked]
pub fn trial_outcome<'db>(db: &'db dyn Db, trial: Trial<'db>) -> Result<Result<Tally, Rejection>, Exceeded> {
    polling(db, |poll| engine(db, trial.file(db)).tally(trial.start(db), trial.text(db), poll))
}
