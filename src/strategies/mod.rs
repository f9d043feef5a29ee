//! The other parsing algorithms of the papers behind the engine, to measure it and to check it.
//!
//! Each reads a [`Lattice`] and fills a table of its own kind. The table becomes a
//! [draft](draft::Draft) in the shape that the algorithm gives it, and the draft becomes a forest
//! of the grammar as written. None uses the engine's tables or its parser.

mod budget;
mod catalog;
mod draft;
mod filters;
mod glr;
pub mod holes;
mod lattice;
mod lr_table;
mod measure;
mod moore;
mod pdt;
mod prefixes;
mod rechain;
mod tabular;
#[cfg(test)]
mod tests;
pub mod trace;

pub use budget::Budget;
use budget::Meter;
pub use catalog::Strategy;
use draft::Draft;
pub use lattice::Lattice;
pub use measure::{Measurement, Sample, measure};

use crate::grammar::NonterminalId;

/// An algorithm made ready for one grammar.
trait Parser {
    /// How many dotted rules, prefixes, table entries or transitions it has.
    fn size(&self) -> usize;

    /// `start` is one of the grammar's entries.
    fn parse<'a>(
        &'a self,
        start: NonterminalId,
        lattice: &'a Lattice<'_>,
        meter: &'a Meter<'_>,
    ) -> Box<dyn Table + 'a>;
}

/// What a parser leaves behind: enough to recover every tree without searching.
trait Table {
    fn items(&self) -> usize;

    fn into_draft(self: Box<Self>) -> Draft;
}
