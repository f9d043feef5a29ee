//! Tests of the built program, as users run it.

mod cli;
mod corpus;
mod lsp;
mod support;
