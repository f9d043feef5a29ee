//! The command line: each command converts its arguments, calls `ide`, and prints.

mod analyze;
mod check;
mod compare;
mod diagram;
mod generate;
mod holes;
mod input;
mod output;
mod parse;
mod picture;
mod report;
mod test;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

#[derive(Parser)]
#[command(version, about, max_term_width = 100)]
#[command(
    after_help = "Exit status: 0 fine, 1 a finding (an error, a rejected sentence, a failed sample), 2 could not run."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Serve the Language Server Protocol
    Lsp {
        /// Talk over standard input and output, which is the only way
        #[arg(long)]
        stdio: bool,
    },
    /// Print the diagnostics that the editor shows
    Check(check::Arguments),
    /// Print a grammar's facts
    Analyze(analyze::Arguments),
    /// Parse a sentence, and print its count and trees
    Parse(parse::Arguments),
    /// Run a grammar's samples
    Test(test::Arguments),
    /// Print sentences of a grammar, one a line
    Generate(generate::Arguments),
    /// Draw railroad diagrams or the left-corner graph, as SVG
    Diagram(diagram::Arguments),
    /// Run every parsing strategy on a grammar's samples
    Compare(compare::Arguments),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Fine = 0,
    Finding = 1,
    CouldNotRun = 2,
}

impl Status {
    fn finding_if(found: bool) -> Status {
        if found { Status::Finding } else { Status::Fine }
    }
}

/// Why a command stopped.
enum Stop {
    Because(String),
    Output(std::io::Error),
}

impl From<String> for Stop {
    fn from(reason: String) -> Self {
        Stop::Because(reason)
    }
}

impl From<std::io::Error> for Stop {
    fn from(error: std::io::Error) -> Self {
        Stop::Output(error)
    }
}

impl From<crate::base::limits::Exceeded> for Stop {
    fn from(exceeded: crate::base::limits::Exceeded) -> Self {
        Stop::Because(format!("limit: this is {exceeded}"))
    }
}

type Out<'a> = &'a mut output::Output;

pub fn run() -> ExitCode {
    let command = Arguments::parse().command;
    let worker =
        std::thread::Builder::new().stack_size(crate::base::limits::STACK_BYTES).spawn(|| execute(command));
    ExitCode::from(worker.ok().and_then(|worker| worker.join().ok()).unwrap_or(Status::CouldNotRun) as u8)
}

fn execute(command: Command) -> Status {
    if let Some(variable) = crate::base::limits::malformed() {
        report::aside(&format!("{variable} must be a whole number"));
        return Status::CouldNotRun;
    }
    let out = &mut output::Output::new(std::io::stdout());
    let done = match command {
        Command::Lsp { .. } => {
            crate::lsp::serve().map(|orderly| Status::finding_if(!orderly)).map_err(Stop::from)
        }
        Command::Check(arguments) => check::run(&arguments, out),
        Command::Analyze(arguments) => analyze::run(&arguments, out),
        Command::Parse(arguments) => parse::run(&arguments, out),
        Command::Test(arguments) => test::run(&arguments, out),
        Command::Generate(arguments) => generate::run(&arguments, out),
        Command::Diagram(arguments) => diagram::run(&arguments, out),
        Command::Compare(arguments) => compare::run(&arguments, out),
    };
    let flushed = out.flush();
    match done.and_then(|status| Ok(flushed.map(|()| status)?)) {
        Ok(status) => return status,
        // The reader has all that it wanted, as with `| head`.
        Err(Stop::Output(error)) if error.kind() == ErrorKind::BrokenPipe => return Status::Fine,
        Err(Stop::Output(error)) => report::aside(&error.to_string()),
        Err(Stop::Because(reason)) => report::aside(&reason),
    }
    Status::CouldNotRun
}
