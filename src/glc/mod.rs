//! Generalized left-corner parsing for every context-free grammar (Nederhof 1993), with the
//! refinements of Moore 2000.
//!
//! The input is read left to right, one column of the graph-structured stack a position.
//!
//! - An *item* is a prefix of right-hand sides, shared by all productions that begin with it,
//!   together with the column where it began. Its derivations are subpacked in one forest node.
//! - A column's *goals* are the symbols that its items wait for.
//! - A symbol, once found, moves on the items that waited for it, and begins new items as a left
//!   corner. These must lead up to a goal of the column: that is the top-down filter.
//! - Before the filter come two cheaper tests on the next token: an item waits only for a symbol
//!   that can begin with it, and reduces only to a symbol that it can follow.
//! - Nothing empty is ever parsed. Items step over nullable symbols, whose forests are made once.
//!
//! A plain stack is tried first, and serves for as long as there is one thing to do at each step.

mod expected;
mod lookahead;
mod parser;
mod single_stack;
mod stack;
mod tables;

pub use expected::Expected;
pub use parser::Parser;
pub use tables::Tables;

#[cfg(test)]
mod tests;
