//! What a picture shows, before anything has a place.

use unicode_width::UnicodeWidthStr;

use crate::base::phrasing::visible;

#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub caption: String,
    /// In a tree, in preorder.
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    pub shape: Shape,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shape {
    #[default]
    Tree,
    /// The order of a node's edges matters, and they need no arrows.
    Forest,
    Graph,
}

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub kind: Kind,
    pub label: String,
    /// A second line, such as the text under a folded node.
    pub note: String,
    pub tip: String,
    pub marks: Vec<Mark>,
    pub target: Option<usize>,
    pub fold: Option<Fold>,
    /// The characters of the sentence that it covers.
    pub covers: Option<(usize, usize)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Rule,
    Word,
    /// One of several ways to derive the node above it.
    Way,
}

#[derive(Clone, Debug)]
pub struct Fold {
    pub key: String,
    pub folded: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// Not in the other reading, or derived in several ways.
    Different,
    /// On a loop of left recursion.
    Looped,
    /// Derives itself alone.
    Cyclic,
    /// Behind a nullable prefix.
    Hidden,
    Chosen,
}

impl Mark {
    pub fn class(self) -> &'static str {
        match self {
            Mark::Different => "different",
            Mark::Looped => "looped",
            Mark::Cyclic => "cyclic",
            Mark::Hidden => "hidden",
            Mark::Chosen => "chosen",
        }
    }

    pub fn those(marks: impl IntoIterator<Item = (Mark, bool)>) -> Vec<Mark> {
        marks.into_iter().filter_map(|(mark, holds)| holds.then_some(mark)).collect()
    }
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub marks: Vec<Mark>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

/// Where a layout put things.
pub struct Placed {
    /// The middle of each node's first line.
    pub nodes: Vec<Point>,
    /// For each edge, the points that it passes between its ends, from the top.
    pub bends: Vec<Vec<Point>>,
    pub width: f64,
    pub height: f64,
}

/// Of one column of the pictures' 13-pixel monospace type.
pub const COLUMN: f64 = 8.0;
pub const LINE: f64 = 22.0;

pub fn text_width(text: &str) -> f64 {
    text.width() as f64 * COLUMN
}

/// On one line, with the middle left out if there are more than `most` characters.
pub fn shortened(text: &str, most: usize) -> String {
    let length = text.chars().count();
    if length <= most {
        return visible(text);
    }
    let ends = text.chars().take(most / 2).chain(['…']).chain(text.chars().skip(length - most / 2));
    visible(&ends.collect::<String>())
}

impl Node {
    pub fn box_width(&self) -> f64 {
        text_width(&self.label) + if self.kind == Kind::Word { 6.0 } else { 14.0 }
    }

    pub fn width(&self) -> f64 {
        self.box_width().max(text_width(&self.note))
    }
}
