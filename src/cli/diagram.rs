//! `leftcorner diagram`

use std::io::Write;
use std::path::PathBuf;

use serde_json::json;

use super::input::{self, Common};
use super::{Out, Status, Stop, report};
use crate::ide::pictures::{self, Targets, corners, rules};
use crate::render::picture::dot;

#[derive(clap::Args)]
pub struct Arguments {
    grammar: PathBuf,
    /// Draw only this rule, or with --left-corners the rules near it
    rule: Option<String>,
    /// Draw the left-corner graph, with its classes and loops
    #[arg(long)]
    left_corners: bool,
    /// Write the left-corner graph for Graphviz
    #[arg(long, requires = "left_corners")]
    dot: bool,
    /// Draw every rule of a large class
    #[arg(long, requires = "left_corners")]
    unfold: bool,
    #[command(flatten)]
    common: Common,
}

pub fn run(arguments: &Arguments, out: Out<'_>) -> Result<Status, Stop> {
    let view = &input::view(&arguments.grammar, &arguments.common)?;
    let chosen = arguments.rule.as_deref().map(|name| rules::named(view, name)).transpose()?;
    let definitions = chosen.map_or_else(|| rules::all(view), |it| vec![it]);
    if definitions.is_empty() {
        return Err(Stop::Because("the grammar has no rules to draw".into()));
    }
    let targets = &mut Targets::default();
    let picture = if arguments.left_corners {
        let chosen = chosen.and_then(|it| view.map.symbols[it]?.nonterminal());
        let scenes = corners::classes(view, chosen, arguments.unfold, targets);
        if arguments.dot { dot::graph(&scenes) } else { pictures::drawn("Left-corner graph", &scenes)? }
    } else {
        rules::drawn(view, &definitions, targets)
    };
    if arguments.common.json {
        let names: Vec<_> = definitions.iter().map(|&it| rules::name(view, it)).collect();
        let language = if arguments.dot { "dot" } else { "svg" };
        report::json(out, &json!({"rules": names, language: picture}))?;
    } else {
        write!(out, "{picture}")?;
    }
    Ok(Status::Fine)
}
