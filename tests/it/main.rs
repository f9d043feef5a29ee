//! Tests of the built program, as users run it.

mod cli;
mod corpus;
mod live_ambiguity;
mod lsp;
mod pictures;
mod strategies;
mod support;
