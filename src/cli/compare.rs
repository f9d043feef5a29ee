//! `leftcorner compare`

use std::io::{IsTerminal, Write};
use std::path::PathBuf;
use std::time::Duration;

use super::input::{self, Common};
use super::{Out, Status, Stop, report, test};
use crate::ide::View;
use crate::ide::compare::{compare, strategies};
use crate::strategies::Budget;

const NAMES: &str = "Strategies: glc, lc1, lc2, lc3, lc4, cky, earley, plr, elr, pseudo-elr, cp, glr, \
    glr+follow, glr+lalr, pdt-ll0, pdt-lr0 and pdt-lalr1. Each of lc1 to lc4 takes +flf, +plf or +bupm, \
    and then +follow, as in lc2+bupm+follow.";

#[derive(clap::Args)]
#[command(after_help = NAMES)]
pub struct Arguments {
    grammar: PathBuf,
    /// Samples files to run besides the grammar's own samples and its side file
    samples: Vec<PathBuf>,
    /// Run only these strategies, with commas between them
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    only: Vec<String>,
    /// How long each strategy may take [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = input::seconds)]
    budget: Option<Duration>,
    /// How large its table for one sentence may grow [default: 768]
    #[arg(long, value_name = "MEGABYTES", value_parser = clap::value_parser!(u16).range(1..=16_000))]
    memory: Option<u16>,
    #[command(flatten)]
    common: Common,
}

pub fn run(arguments: &Arguments, out: Out<'_>) -> Result<Status, Stop> {
    let strategies = strategies(&arguments.only)?;
    let mut budget = Budget::seconds(arguments.budget.map_or(Budget::USUAL_SECONDS, |it| it.as_secs_f64()));
    budget.megabytes = arguments.memory.map_or(budget.megabytes, usize::from);
    let db = input::database();
    let file = test::open(db, &arguments.grammar, &arguments.samples, &arguments.common)?;
    let show = |line: &str| {
        if std::io::stderr().is_terminal() {
            eprint!("\r{line:40}\r");
        }
    };
    let progress = |index: usize, name: &str| show(&format!("{} of {}: {name}", index + 1, strategies.len()));
    let comparison = compare(&View::new(db, file), &strategies, budget, &progress)?;
    show("");
    if arguments.common.json {
        report::json(out, &comparison)?;
    } else {
        write!(out, "{}", comparison.table())?;
    }
    Ok(Status::finding_if(comparison.strategies.iter().any(|it| it.disagreement.is_some())))
}
