//! Writes scenes for Graphviz, as one graph with a cluster for each.

use super::scene::{Kind, Mark, Node, Scene, Shape};
use crate::base::phrasing::visible;

const MARKED: &str = ", color=\"#b35900\", penwidth=2";

/// Graphviz reads escapes and HTML entities even in a quoted label.
fn escaped(text: &str) -> String {
    visible(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

fn style(marks: &[Mark]) -> String {
    let attributes = |mark: &Mark| match mark {
        Mark::Different | Mark::Looped => MARKED,
        Mark::Cyclic => ", peripheries=2",
        Mark::Hidden => ", style=dashed",
        Mark::Chosen => ", fontname=\"monospace bold\"",
    };
    marks.iter().map(attributes).collect()
}

fn attributes(node: &Node) -> String {
    let shape = match node.kind {
        Kind::Rule => "box",
        Kind::Word => "plaintext",
        Kind::Way => "oval",
    };
    let note = if node.note.is_empty() { String::new() } else { format!("\\n{}", escaped(&node.note)) };
    format!("label=\"{}{note}\", shape={shape}{}", escaped(&node.label), style(&node.marks))
}

pub fn graph(scenes: &[Scene]) -> String {
    let mut dot = String::from("digraph {\n  node [fontname=monospace, width=0.3, height=0.3];\n");
    for (number, scene) in scenes.iter().enumerate() {
        let (ordering, direction) =
            if scene.shape == Shape::Graph { ("", "forward") } else { (", ordering=out", "none") };
        dot += &format!("  subgraph cluster_{number} {{\n    label=\"{}\";\n", escaped(&scene.caption));
        for (index, node) in scene.nodes.iter().enumerate() {
            dot += &format!("    n{number}_{index} [{}{ordering}];\n", attributes(node));
        }
        for edge in &scene.edges {
            let (from, to, style) = (edge.from, edge.to, style(&edge.marks));
            dot += &format!("    n{number}_{from} -> n{number}_{to} [dir={direction}{style}];\n");
        }
        dot += "  }\n";
    }
    dot + "}\n"
}
