//! What every layer shares. Nothing here knows what a grammar is.

pub mod bit_rows;
pub mod charset;
pub mod decode;
pub mod graph;
pub mod groups;
pub mod limits;
pub mod lines;
pub mod phrasing;
pub mod problem;
pub mod regex;
mod span;

pub use span::{DocumentId, Place, Span};

/// Called now and then by every long loop. It unwinds when the answer is no longer wanted.
pub type Poll<'a> = &'a dyn Fn();
