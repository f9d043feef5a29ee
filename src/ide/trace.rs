//! The left-corner parser's steps for one tree, as in figure 1 of Nederhof 1993.
//!
//! They follow the tree that the user sees, so an item has the children that a repetition or an
//! option came to, and no helper rules.

use std::ops::RangeInclusive;

use super::View;
use super::parse::{Parsed, Request, parse_and};
use crate::base::limits::{Exceeded, TRACE_STEPS};
use crate::base::phrasing::visible;
use crate::db::polling;
use crate::engine::Engine;
use crate::forest::Tree;
use crate::render::outline::{Outline, OutlineNode, text_spans};
use crate::render::steps::{Step, Trace};
use crate::strategies::trace::{Element, Shape, trace};

/// To reach a reading, all before it are built.
pub const LAST_READING: usize = 10_000;
/// Of a stack, and of an item on either side of its dot. Without a bound a trace would be quadratic.
const MOST_ELEMENTS: usize = 24;
const MOST_SYMBOLS: usize = 12;

/// What `parse` says of the sentence, with the traces of those of the readings that it has.
pub fn traces(
    view: &View<'_>,
    engine: &mut Engine<'_>,
    request: &Request<'_>,
    readings: RangeInclusive<usize>,
) -> Result<(Parsed, Vec<Trace>), Exceeded> {
    let (parsed, traces) = parse_and(view, engine, request, |accepted, count| {
        let trees = polling(view.db, |poll| {
            accepted.readings(count, *readings.end(), |it| readings.contains(&it), poll)
        })?;
        let mut steps = 0;
        let one = |(reading, tree): (usize, Tree)| {
            let spans = text_spans(&tree, view.grammar, &accepted.sentence);
            traced(reading, &Outline::new(&tree, &spans, view.grammar, request.text), &mut steps)
        };
        trees.into_iter().map(one).collect()
    })?;
    Ok((parsed, traces.unwrap_or_default()))
}

pub fn no_such_reading(reading: usize, parsed: &Parsed) -> String {
    format!("there is no reading {reading}: the sentence has {}", parsed.trees.in_words())
}

fn traced(reading: usize, outline: &Outline<'_>, steps_so_far: &mut usize) -> Result<Trace, Exceeded> {
    let nodes = &outline.nodes;
    let shape = Shape::new(nodes.iter().map(|node| (node.depth, node.production.is_none())));
    trace(&shape, |_, _, _| *steps_so_far += 1);
    TRACE_STEPS.check(*steps_so_far)?;
    let mut steps = Vec::new();
    trace(&shape, |clause, stack, read| {
        let hidden = stack.len().saturating_sub(MOST_ELEMENTS);
        let top = stack[hidden..].iter().map(|&element| shown(element, &shape, nodes));
        steps.push(Step {
            clause,
            stack: (hidden > 0).then(|| format!("⋯{hidden}")).into_iter().chain(top).collect(),
            read: read.map(|token| nodes[token].span.of(outline.sentence).into()),
        });
    });
    Ok(Trace { reading, steps })
}

fn shown(element: Element, shape: &Shape, nodes: &[OutlineNode<'_>]) -> String {
    let (node, dot) = match element {
        Element::Goal(node) => return visible(nodes[node].name),
        Element::Item(node, dot) => (node, dot),
    };
    let children = shape.children(node);
    let (first, end) = (dot.saturating_sub(MOST_SYMBOLS), children.len().min(dot + MOST_SYMBOLS));
    let name = |&child: &usize| nodes[child].name;
    let mut words = vec![name(&node), "→"];
    words.extend((first > 0).then_some("⋯"));
    words.extend(
        children[first..dot].iter().map(name).chain(["."]).chain(children[dot..end].iter().map(name)),
    );
    words.extend((end < children.len()).then_some("⋯"));
    format!("[{}]", visible(&words.join(" ")))
}
