//! A language server and command-line tool for people who write context-free grammars.
//!
//! The interface is the `leftcorner` program: its commands, its JSON and the protocol.
//! `docs/architecture.md` maps the inside.

mod ambiguity;
mod analysis;
mod base;
mod cli;
mod db;
mod disk;
mod engine;
mod forest;
mod formats;
mod glc;
mod grammar;
mod ide;
mod lsp;
mod render;
mod scan;
mod strategies;
#[cfg(test)]
mod testing;

/// Runs the `leftcorner` program on the arguments of this process.
pub fn run() -> std::process::ExitCode {
    cli::run()
}
