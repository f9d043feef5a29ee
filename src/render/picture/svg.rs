//! Draws scenes as SVG, and gathers figures on a sheet.

use railroad::svg::encode_minimal;

use super::scene::{Edge, Kind, LINE, Mark, Node, Placed, Point, Scene, Shape, text_width};
use super::{layered, tidy};
use crate::base::phrasing::visible;

const MARGIN: f64 = 12.0;

/// Drawn from the origin.
pub struct Figure {
    pub caption: String,
    pub body: String,
    pub width: f64,
    pub height: f64,
    pub framed: bool,
}

/// The text without the characters that XML cannot hold.
pub fn writable(text: &str) -> String {
    visible(text).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}

fn escaped(text: &str) -> String {
    encode_minimal(&writable(text)).into_owned()
}

fn classes(first: &str, marks: &[Mark]) -> String {
    std::iter::once(first).chain(marks.iter().map(|it| it.class())).collect::<Vec<_>>().join(" ")
}

pub fn figure(scene: &Scene) -> Result<Figure, String> {
    let placed = if scene.shape == Shape::Tree { tidy::place(scene) } else { layered::place(scene)? };
    let edges = scene.edges.iter().zip(&placed.bends).map(|(it, bends)| edge(scene, &placed, it, bends));
    let nodes = scene.nodes.iter().zip(&placed.nodes).map(|(it, &at)| node(it, at));
    Ok(Figure {
        caption: scene.caption.clone(),
        body: edges.chain(nodes).collect(),
        width: placed.width,
        height: placed.height,
        framed: scene.shape == Shape::Graph,
    })
}

fn node(node: &Node, Point { x, y }: Point) -> String {
    let (kind, radius) = match node.kind {
        Kind::Rule => ("node rule", 4),
        Kind::Word => ("node word", 0),
        Kind::Way => ("node way", 11),
    };
    let folded = node.fold.as_ref().is_some_and(|it| it.folded);
    let mut svg =
        format!(r#"<g class="{}{}""#, classes(kind, &node.marks), if folded { " folded" } else { "" });
    svg.extend(node.target.map(|target| format!(r#" data-target="{target}""#)));
    svg.extend(node.fold.as_ref().map(|fold| format!(r#" data-fold="{}""#, escaped(&fold.key))));
    svg.extend(node.covers.map(|(start, end)| format!(r#" data-start="{start}" data-end="{end}""#)));
    svg += &format!(r#" transform="translate({x:.0} {y:.0})">"#);
    if !node.tip.is_empty() {
        svg += &format!("<title>{}</title>", escaped(&node.tip));
    }
    let (width, label) = (node.box_width(), escaped(&node.label));
    svg += &format!(
        r#"<rect x="{}" y="{}" width="{width}" height="{LINE}" rx="{radius}"/><text y="4">{label}</text>"#,
        -width / 2.0,
        -LINE / 2.0
    );
    if !node.note.is_empty() {
        svg += &format!(r#"<text class="note" y="30">{}</text>"#, escaped(&node.note));
    }
    if node.fold.is_some() {
        let sign = if folded { '+' } else { '−' };
        svg += &format!(
            r#"<g class="toggle" transform="translate(0 13)"><circle r="6"/><text y="4">{sign}</text></g>"#
        );
    }
    svg + "</g>\n"
}

fn edge(scene: &Scene, placed: &Placed, edge: &Edge, bends: &[Point]) -> String {
    let (from, to) = (placed.nodes[edge.from], placed.nodes[edge.to]);
    let shifted = |Point { x, y }, right: f64, down: f64| Point { x: x + right, y: y + down };
    let at = |Point { x, y }| format!("{x:.0} {y:.0}");
    let arrow = |tip: Point, right: f64, down: f64| {
        let corner = |side: f64| at(shifted(tip, side * down - 8.0 * right, side * right - 8.0 * down));
        format!(r#"<polygon points="{} {} {}"/>"#, at(tip), corner(4.0), corner(-4.0))
    };
    let (path, head) = if edge.from == edge.to {
        let side = shifted(from, scene.nodes[edge.from].box_width() / 2.0, 0.0);
        let path = format!("M{}c28 -12 28 18 0 11", at(shifted(side, 0.0, -6.0)));
        (path, arrow(shifted(side, 0.0, 5.0), -1.0, 0.0))
    } else {
        let rises = to.y < from.y;
        let (upper, lower) = if rises { (to, from) } else { (from, to) };
        // An edge that leads back up keeps clear of the one that leads down.
        let aside = if rises { 9.0 } else { 0.0 };
        let (top, bottom) = (shifted(upper, aside, LINE / 2.0), shifted(lower, aside, -LINE / 2.0));
        let past_rows = bends.iter().flat_map(|&it| [-LINE, LINE].map(|down| shifted(it, 0.0, down / 2.0)));
        let mut path = format!("M{}", at(top));
        let mut last = top;
        for next in past_rows.chain([bottom]) {
            let y = last.y.midpoint(next.y);
            path += &match scene.shape {
                Shape::Tree => format!("L{}", at(next)),
                _ => format!("C{} {} {}", at(Point { y, ..last }), at(Point { y, ..next }), at(next)),
            };
            last = next;
        }
        let head = match scene.shape {
            _ if rises => arrow(top, 0.0, -1.0),
            Shape::Graph => arrow(bottom, 0.0, 1.0),
            _ => String::new(),
        };
        (path, head)
    };
    let (classes, ends) = (classes("edge", &edge.marks), format!("{} {}", edge.from, edge.to));
    format!("<g class=\"{classes}\" data-ends=\"{ends}\"><path d=\"{path}\"/>{head}</g>\n")
}

/// A document in which the figures flow from left to right, in rows no wider than `widest`.
pub fn sheet(title: &str, figures: &[Figure], widest: f64) -> String {
    let mut body = String::new();
    let (mut x, mut y, mut right, mut bottom) = (MARGIN, MARGIN, 0.0_f64, 0.0_f64);
    for figure in figures {
        let inset = if figure.framed { MARGIN } else { 0.0 };
        let heading = if figure.caption.is_empty() { 0.0 } else { LINE + 4.0 };
        let width = figure.width.max(text_width(&figure.caption)) + 2.0 * inset;
        let height = figure.height + heading + 2.0 * inset;
        if x > MARGIN && x + width > widest {
            (x, y) = (MARGIN, bottom + MARGIN);
        }
        body += &format!("<g class=\"figure\" transform=\"translate({x:.0} {y:.0})\">\n");
        if figure.framed {
            body +=
                &format!("<rect class=\"frame\" width=\"{width:.0}\" height=\"{height:.0}\" rx=\"8\"/>\n");
        }
        if heading > 0.0 {
            let caption = escaped(&figure.caption);
            body +=
                &format!("<text class=\"caption\" x=\"{inset}\" y=\"{}\">{caption}</text>\n", inset + 13.0);
        }
        body +=
            &format!("<g transform=\"translate({inset} {})\">\n{}</g></g>\n", inset + heading, figure.body);
        (right, bottom) = (right.max(x + width), bottom.max(y + height));
        x += width + MARGIN;
    }
    let (width, height) = ((right + MARGIN).ceil(), (bottom + MARGIN).ceil());
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"leftcorner\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"monospace\" font-size=\"13\" text-anchor=\"middle\" \
         aria-label=\"{}\">\n<style>\n{}</style>\n{body}</svg>\n",
        escaped(title),
        include_str!("style.css")
    )
}
