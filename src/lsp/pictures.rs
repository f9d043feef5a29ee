//! The commands that draw. Each SVG comes with the locations that its `data-target`s number.

use lsp_types::Position;
use serde::Deserialize;
use serde_json::{Value, json};

use super::workspace::Snapshot;
use crate::db::parsing::engine;
use crate::grammar::names::DefinitionId;
use crate::ide::View;
use crate::ide::parse::{Request, parse_and};
use crate::ide::pictures::folding::Folds;
use crate::ide::pictures::trees::{Wanted, trees};
use crate::ide::pictures::{Targets, corners, drawn, forest::forest, rules};
use crate::ide::trace::LAST_READING;

const MOST_BYTES: usize = 8 << 20;

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Argument {
    readings: Vec<Wanted>,
    forest: Option<Folds>,
    rule: Option<String>,
    position: Option<Position>,
    #[serde(rename = "leftCorners")]
    left_corners: bool,
}

fn bounded(svg: String) -> Result<String, String> {
    if svg.len() > MOST_BYTES {
        return Err("limit: this picture is too large for an editor; the command line can draw it".into());
    }
    Ok(svg)
}

fn locations(snapshot: &Snapshot, view: &View<'_>, targets: &Targets) -> Value {
    targets.locations(view).map(|it| json!(snapshot.location(it))).collect()
}

/// What `parse` says of the sentence, with pictures of the wanted readings or of the forest.
pub fn sentence(
    snapshot: &Snapshot,
    view: &View<'_>,
    request: &Request<'_>,
    argument: &Argument,
) -> Result<Value, String> {
    if argument.readings.iter().any(|it| !(1..=LAST_READING).contains(&it.reading)) {
        return Err(format!("only the readings from 1 to {LAST_READING} can be drawn"));
    }
    let mut targets = Targets::default();
    let (parsed, scenes) = parse_and(view, &mut engine(view.db, view.file), request, |accepted, count| {
        let found = trees(view, accepted, count, request.text, &argument.readings, &mut targets)?;
        Ok((found, argument.forest.as_ref().map(|it| forest(view, accepted, request.text, it, &mut targets))))
    })
    .map_err(|it| format!("limit: this is {it}"))?;
    let (found, forest) = scenes.unwrap_or_default();
    let mut pictures = Vec::new();
    for tree in found {
        let svg = bounded(drawn(&format!("Reading {}", tree.reading), &[tree.scene])?)?;
        pictures.push(json!({"reading": tree.reading, "probability": tree.probability, "svg": svg}));
    }
    if let Some(scene) = forest {
        pictures.push(json!({"svg": bounded(drawn("Shared forest", &[scene])?)?}));
    }
    let mut answer = json!(parsed);
    answer["pictures"] = pictures.into();
    answer["targets"] = locations(snapshot, view, &targets);
    answer["rules"] = view.rules().map(|it| view.grammar.rule_name(it)).collect();
    Ok(answer)
}

/// The railroad diagram of a rule, or the left-corner graph around it.
pub fn diagram(snapshot: &Snapshot, view: &View<'_>, argument: &Argument) -> Result<Value, String> {
    let offset = |at| snapshot.span(view.file, lsp_types::Range::new(at, at)).start as usize;
    let rule = match &argument.rule {
        Some(name) => rules::named(view, name)?,
        None => rules::near(view, argument.position.map_or(0, offset))
            .ok_or("the grammar has no rules to draw")?,
    };
    let mut targets = Targets::default();
    let svg = if argument.left_corners {
        let chosen = view.map.symbols[rule].and_then(|it| it.nonterminal());
        drawn("Left-corner graph", &corners::classes(view, chosen, false, &mut targets))?
    } else {
        rules::drawn(view, &[rule], &mut targets)
    };
    let user = |user: DefinitionId| json!({"name": rules::name(view, user), "target": targets.number(view.names.definitions[user].place)});
    let users: Vec<Value> = rules::users(view, rule).into_iter().map(user).collect();
    let targets = locations(snapshot, view, &targets);
    Ok(json!({"rule": rules::name(view, rule), "svg": bounded(svg)?, "users": users, "targets": targets}))
}
