//! `leftcorner parse --emit svg` and `--emit dot`

use super::Stop;
use crate::engine::Engine;
use crate::forest::Count;
use crate::ide::View;
use crate::ide::parse::{Parsed, Request, USUAL_TREES, parse_and};
use crate::ide::pictures::folding::Folds;
use crate::ide::pictures::trees::{Drawn, Wanted, trees};
use crate::ide::pictures::{self, Targets, forest::forest};
use crate::render::picture::dot;
use crate::render::picture::scene::Scene;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// With --emit svg or dot, draw the shared forest in place of trees
    #[arg(long, requires = "emit")]
    pub forest: bool,
    /// With --emit svg or dot, fold no part of a large picture
    #[arg(long, requires = "emit")]
    pub unfold: bool,
}

/// Parses, and puts the picture of an accepted sentence in the result.
pub fn parse(
    view: &View<'_>,
    engine: &mut Engine<'_>,
    request: &Request<'_>,
    arguments: &Arguments,
    as_dot: bool,
) -> Result<Parsed, Stop> {
    let folds = Folds { unfold: arguments.unfold, ..Folds::default() };
    let targets = &mut Targets::default();
    let (mut parsed, scenes) =
        parse_and(view, engine, &Request { trees: Some(0), ..*request }, |accepted, count| {
            if arguments.forest {
                return Ok(vec![forest(view, accepted, request.text, &folds, targets)]);
            }
            let numbers = 1..=count.at_most(request.trees.unwrap_or(USUAL_TREES));
            let wanted: Vec<_> = numbers.map(|reading| Wanted { reading, folds: folds.clone() }).collect();
            let captioned = |Drawn { reading, scene, .. }| Scene {
                caption: if *count > Count::of(1) {
                    format!("tree {reading} of {}", count.briefly())
                } else {
                    String::new()
                },
                ..scene
            };
            Ok(trees(view, accepted, count, request.text, &wanted, targets)?
                .into_iter()
                .map(captioned)
                .collect())
        })?;
    match scenes {
        Some(scenes) if as_dot => parsed.dot = Some(dot::graph(&scenes)),
        Some(scenes) => parsed.svg = Some(pictures::drawn(&parsed.trees.in_words(), &scenes)?),
        None => {}
    }
    Ok(parsed)
}
