//! The analyses as queries. Each depends on the grammar alone, never on its text.

use fixedbitset::FixedBitSet;

use super::sources::grammar;
use super::{Db, File, polling};
use crate::analysis::classes::Classes;
use crate::analysis::cycles::Loops;
use crate::analysis::derivable::Derivable;
use crate::analysis::shortest::Shortest;
use crate::analysis::{self, corners, derivable, first_follow, usefulness};
use crate::base::bit_rows::BitRows;
use crate::base::graph::{Components, Graph};
use crate::base::limits::Exceeded;
use crate::grammar::{NonterminalId, Occurrence};

#[salsa::tracked]
pub fn nullable(db: &dyn Db, file: File) -> Derivable {
    derivable::nullable(grammar(db, file))
}

#[salsa::tracked]
pub fn productive(db: &dyn Db, file: File) -> Derivable {
    derivable::productive(grammar(db, file))
}

#[salsa::tracked]
pub fn uses(db: &dyn Db, file: File) -> Graph {
    usefulness::uses(grammar(db, file), |_| true)
}

#[salsa::tracked]
pub fn reachable(db: &dyn Db, file: File) -> FixedBitSet {
    usefulness::reachable(grammar(db, file), uses(db, file))
}

#[salsa::tracked]
pub fn cycles(db: &dyn Db, file: File) -> Loops {
    analysis::cycles::cycles(grammar(db, file), nullable(db, file))
}

#[salsa::tracked]
pub fn left_corners(db: &dyn Db, file: File) -> Loops {
    corners::left_corners(grammar(db, file), nullable(db, file))
}

#[salsa::tracked]
pub fn right_corners(db: &dyn Db, file: File) -> Loops {
    analysis::cycles::right_corners(grammar(db, file), nullable(db, file))
}

#[salsa::tracked(returns(deref))]
pub fn hidden_left_recursion(db: &dyn Db, file: File) -> Vec<Occurrence> {
    corners::hidden_left_recursion(grammar(db, file), left_corners(db, file))
}

#[salsa::tracked]
pub fn goals(db: &dyn Db, file: File) -> FixedBitSet {
    corners::goals(grammar(db, file))
}

#[salsa::tracked(returns(deref))]
pub fn classes(db: &dyn Db, file: File) -> Vec<Vec<NonterminalId>> {
    corners::classes(grammar(db, file), left_corners(db, file))
}

#[salsa::tracked(returns(as_ref))]
pub fn first(db: &dyn Db, file: File) -> Result<BitRows, Exceeded> {
    first_follow::first(grammar(db, file), nullable(db, file), &left_corners(db, file).graph)
}

#[salsa::tracked(returns(as_ref))]
pub fn follow(db: &dyn Db, file: File) -> Result<BitRows, Exceeded> {
    first_follow::follow(
        grammar(db, file),
        nullable(db, file),
        reachable(db, file),
        first(db, file).map_err(|&exceeded| exceeded)?,
    )
}

#[salsa::tracked]
pub fn shortest(db: &dyn Db, file: File) -> Shortest {
    Shortest::new(grammar(db, file))
}

#[salsa::tracked(returns(copy))]
pub fn grammar_classes(db: &dyn Db, file: File) -> Classes {
    polling(db, |poll| Classes::of(grammar(db, file), poll))
}

/// A rule on one of their loops is recursive in some way.
#[salsa::tracked]
pub fn recursion(db: &dyn Db, file: File) -> Components {
    uses(db, file).components()
}
