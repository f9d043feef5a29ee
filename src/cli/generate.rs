//! `leftcorner generate`

use std::io::Write;
use std::path::PathBuf;

use super::input::{self, Common};
use super::{Out, Status, Stop, report};
use crate::base::phrasing::counted;
use crate::formats::directives::Sentence;
use crate::ide::generate::Generator;

#[derive(clap::Args)]
pub struct Arguments {
    grammar: PathBuf,
    /// How many sentences [default: 10, or with --cover as many as that takes]
    #[arg(long, value_name = "N")]
    count: Option<usize>,
    /// The same seed gives the same sentences
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Start from this rule
    #[arg(long, value_name = "RULE")]
    start: Option<String>,
    /// Use every alternative that a sentence can
    #[arg(long)]
    cover: bool,
    #[command(flatten)]
    common: Common,
}

pub fn run(arguments: &Arguments, out: Out<'_>) -> Result<Status, Stop> {
    let view = input::view(&arguments.grammar, &arguments.common)?;
    let start = view.start_rule(arguments.start.as_deref())?;
    let mut generator = Generator::new(&view, start, arguments.seed);
    let (mut sentences, missed) = if arguments.cover { generator.covering() } else { Default::default() };
    let count = arguments.count.unwrap_or(if arguments.cover { 1 } else { 10 });
    sentences.extend(generator.varied(count.saturating_sub(sentences.len())));
    if arguments.common.json {
        let uncovered: Vec<_> = missed.iter().map(|it| report::JsonAlternative::new(&view, it)).collect();
        report::json(out, &serde_json::json!({"sentences": sentences, "uncovered": uncovered}))?;
    } else {
        // Only a line end cannot stand on a line as it is.
        sentences.iter().try_for_each(|it| {
            writeln!(out, "{}", if it.contains(['\n', '\r']) { Sentence::written(it) } else { it.clone() })
        })?;
        if !missed.is_empty() {
            report::aside(&format!(
                "no sentence was found for {}; --json lists them",
                counted(missed.len(), "alternative")
            ));
        }
    }
    if sentences.len() < count {
        report::aside(&format!(
            "no sentence of `{}` was found; it may derive none, or only very long ones, or need tokens that have no text",
            view.grammar.rule_name(start)
        ));
    }
    Ok(Status::finding_if(sentences.len() < count))
}
