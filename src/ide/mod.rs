//! What users see, one feature a file: from the database, a file and a position to plain data.

pub mod actions;
pub mod ambiguity;
pub mod compare;
pub mod completion;
pub mod coverage;
pub mod diagnostics;
pub mod edit;
pub mod facts;
pub mod formatting;
pub mod generate;
pub mod highlighting;
pub mod hints;
pub mod holes;
pub mod hover;
pub mod navigation;
pub mod parse;
pub mod pictures;
pub mod rename;
pub mod samples;
pub mod selection;
pub mod structure;
mod symbols;
pub mod trace;
mod view;

pub use view::{View, line_and_column};
