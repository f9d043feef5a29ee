//! The left-corner parser's steps for one tree, as in figure 1 of Nederhof 1993.
//!
//! They follow the tree that the user sees, so an item has the children that a repetition or an
//! option came to, and no helper rules.

use serde::Serialize;

use super::parse::{Parsed, ShownNode};
use crate::base::phrasing::{quoted, visible};
use crate::render::table::table;
use crate::strategies::trace::{Element, Shape, trace};

/// To reach a reading, all before it are built.
pub const LAST_READING: usize = 10_000;
/// Of a stack, and of an item on either side of its dot. Without a bound a trace would be quadratic.
const MOST_ELEMENTS: usize = 24;
const MOST_SYMBOLS: usize = 12;

#[derive(Debug, Serialize)]
pub struct Trace {
    /// From 1.
    pub reading: usize,
    pub steps: Vec<Step>,
}

#[derive(Debug, Serialize)]
pub struct Step {
    /// The paper's clause, except for the stack at the start.
    pub clause: Option<&'static str>,
    /// From the bottom up.
    pub stack: Vec<String>,
    /// The text of the token that the step reads.
    pub read: Option<String>,
}

impl Trace {
    /// Of an accepted text, parsed with at least so many trees if it has them.
    pub fn new(parsed: &Parsed, reading: usize, text: &str) -> Result<Trace, String> {
        let Some(tree) = reading.checked_sub(1).and_then(|index| parsed.readings.get(index)) else {
            return Err(format!(
                "there is no reading {reading}: the sentence has {}",
                parsed.trees.in_words()
            ));
        };
        let nodes = &tree.nodes;
        let shape = Shape::new(nodes.iter().map(|node| (node.depth, node.leaf)));
        let characters = ropey::Rope::from_str(text);
        let mut steps = Vec::new();
        trace(&shape, |clause, stack, read| {
            let hidden = stack.len().saturating_sub(MOST_ELEMENTS);
            let top = stack[hidden..].iter().map(|&element| shown(element, &shape, nodes));
            steps.push(Step {
                clause,
                stack: (hidden > 0).then(|| format!("⋯{hidden}")).into_iter().chain(top).collect(),
                read: read.map(|token| characters.slice(nodes[token].start..nodes[token].end).to_string()),
            });
        });
        Ok(Trace { reading, steps })
    }

    pub fn table(&self) -> String {
        let mut rows = vec![["step", "clause", "read", "stack"].map(String::from).to_vec()];
        rows.extend(self.steps.iter().enumerate().map(|(number, Step { clause, stack, read })| {
            let stack = if stack.is_empty() { "accept".into() } else { stack.join(" ") };
            let read = read.as_deref().map(quoted).unwrap_or_default();
            vec![number.to_string(), clause.unwrap_or("").into(), read, stack]
        }));
        table(&rows, |column| column == 0)
    }
}

fn shown(element: Element, shape: &Shape, nodes: &[ShownNode]) -> String {
    let (node, dot) = match element {
        Element::Goal(node) => return visible(&nodes[node].name),
        Element::Item(node, dot) => (node, dot),
    };
    let children = shape.children(node);
    let (first, end) = (dot.saturating_sub(MOST_SYMBOLS), children.len().min(dot + MOST_SYMBOLS));
    let name = |&child: &usize| nodes[child].name.as_str();
    let mut words = vec![name(&node), "→"];
    words.extend((first > 0).then_some("⋯"));
    words.extend(
        children[first..dot].iter().map(name).chain(["."]).chain(children[dot..end].iter().map(name)),
    );
    words.extend((end < children.len()).then_some("⋯"));
    format!("[{}]", visible(&words.join(" ")))
}
