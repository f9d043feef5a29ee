//! `leftcorner analyze`

use std::io::Write;
use std::path::PathBuf;

use super::input::{self, Common};
use super::{Out, Status, Stop, report};
use crate::ide::facts::{Facts, LalrFacts, facts, facts_with_lalr};

#[derive(clap::Args)]
pub struct Arguments {
    grammar: PathBuf,
    /// Also build the LALR(1) parser, and count its states and conflicts
    #[arg(long)]
    lalr: bool,
    #[command(flatten)]
    common: Common,
}

pub fn run(arguments: &Arguments, out: Out<'_>) -> Result<Status, Stop> {
    let view = input::view(&arguments.grammar, &arguments.common)?;
    let facts = if arguments.lalr { facts_with_lalr(&view) } else { facts(&view) }?;
    if arguments.common.json { report::json(out, &facts) } else { print(&facts, out) }?;
    Ok(Status::Fine)
}

fn print(facts: &Facts<'_>, out: Out<'_>) -> std::io::Result<()> {
    let joined = |names: &[&str]| if names.is_empty() { "none".into() } else { names.join(", ") };
    for (label, names) in [
        ("start", facts.start.as_slice()),
        ("other entry points", facts.entry_points.get(1..).unwrap_or_default()),
        ("nullable", &facts.nullable),
        ("cyclic", &facts.cyclic),
        ("left recursive", &facts.left_recursive),
        ("hidden left recursive", &facts.hidden_left_recursive),
        ("goals", &facts.goals),
        ("unreachable", &facts.unreachable),
        ("unproductive", &facts.unproductive),
        ("undefined", &facts.undefined),
    ] {
        writeln!(out, "{label:<22} {}", joined(names))?;
    }
    writeln!(out, "{:<22} {}", "class", facts.class)?;
    if let Some(LalrFacts { states, shift_reduce, reduce_reduce }) = facts.lalr {
        writeln!(
            out,
            "{:<22} {states} states, {shift_reduce} shift/reduce and {reduce_reduce} reduce/reduce conflicts",
            "LALR(1)"
        )?;
    }
    writeln!(out, "\nleft-corner classes")?;
    facts.left_corner_classes.iter().try_for_each(|class| writeln!(out, "  {}", joined(class)))?;
    let width = facts.first.keys().map(|name| name.chars().count()).max().unwrap_or(0).min(30);
    for (label, sets) in [("FIRST", &facts.first), ("FOLLOW", &facts.follow)] {
        writeln!(out, "\n{label}")?;
        sets.iter().try_for_each(|(name, set)| writeln!(out, "  {name:<width$}  {}", joined(set)))?;
    }
    Ok(())
}
