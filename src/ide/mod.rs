//! What users see, one feature a file: from the database, a file and a position to plain data.

pub mod ambiguity;
pub mod diagnostics;
pub mod facts;
pub mod hover;
pub mod parse;
pub mod samples;
pub mod selection;
mod view;

pub use view::{View, line_and_column};
