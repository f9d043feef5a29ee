//! Railroad diagrams of rules as their author wrote them. Readers bound the nesting of expressions.

use railroad::svg::HDir;
use railroad::{
    Choice, Comment, Empty, LabeledBox, Node, NonTerminal, Optional, Sequence, SimpleEnd, SimpleStart, Stack,
    Terminal,
};

use super::scene::shortened;
use super::svg::{Figure, writable};
use crate::base::Span;
use crate::base::phrasing::quoted;
use crate::formats::model::{Alternative, Expr, ExprKind, Repeat};

type Track = Box<dyn Node>;

/// A longer sequence goes on in another row.
const WIDEST: i64 = 640;

/// Alternatives, with the text that they were read from.
pub struct Part<'a> {
    pub alternatives: &'a [Alternative],
    pub source: &'a str,
}

/// `target` numbers a name that is used in the part of the given index, if it leads somewhere.
pub fn figure(
    name: &str,
    parts: &[Part<'_>],
    target: &mut dyn FnMut(usize, &str) -> Option<usize>,
) -> Figure {
    let mut tracks = Vec::new();
    for (index, part) in parts.iter().enumerate() {
        let mut builder =
            Builder { source: part.source, group: None, target: &mut |name| target(index, name) };
        tracks.extend(part.alternatives.iter().map(|it| in_rows(builder.items(it))));
    }
    let whole: Sequence<Track> =
        Sequence::new(vec![Box::new(SimpleStart), choice(tracks), Box::new(SimpleEnd)]);
    let geometry = whole.compute_geometry();
    Figure {
        caption: name.into(),
        body: whole.draw_with_geometry(0, 0, HDir::LTR, &geometry).to_string(),
        width: geometry.width as f64,
        height: geometry.height as f64 + 8.0,
        framed: false,
    }
}

fn choice(mut tracks: Vec<Track>) -> Track {
    match tracks.len() {
        0 => Box::new(Comment::new("no alternatives".into())),
        1 => tracks.remove(0),
        _ => Box::new(Choice::new(tracks)),
    }
}

fn sequence(items: Vec<Track>) -> Track {
    if items.is_empty() { Box::new(Empty) } else { Box::new(Sequence::new(items)) }
}

fn in_rows(items: Vec<Track>) -> Track {
    let (mut rows, mut row, mut width) = (Vec::new(), Vec::new(), 0);
    for item in items {
        let own = item.compute_geometry().width;
        if width + own > WIDEST && !row.is_empty() {
            rows.push(sequence(std::mem::take(&mut row)));
            width = 0;
        }
        width += own;
        row.push(item);
    }
    if rows.is_empty() {
        return sequence(row);
    }
    rows.push(sequence(row));
    Box::new(Stack::new(rows))
}

struct Builder<'a> {
    source: &'a str,
    /// The innermost one being drawn.
    group: Option<Span>,
    target: &'a mut dyn FnMut(&str) -> Option<usize>,
}

impl Builder<'_> {
    fn written(&self, expr: &Expr) -> String {
        writable(&shortened(expr.span.of(self.source).trim(), 48))
    }

    fn items(&mut self, alternative: &Alternative) -> Vec<Track> {
        let shown = alternative.items.iter().filter(|it| it.kind != ExprKind::Action);
        shown.map(|it| self.track(it)).collect()
    }

    fn track(&mut self, expr: &Expr) -> Track {
        match &expr.kind {
            ExprKind::Name(name) => self.reference(name, writable(name)),
            ExprKind::Call(name, _) => self.reference(&name.text, self.written(expr)),
            ExprKind::Group(alternatives) => {
                let outer = self.group.replace(expr.span);
                let tracks = alternatives.iter().map(|it| sequence(self.items(it))).collect();
                self.group = outer;
                choice(tracks)
            }
            // The comma and the spaces of ABNF's `#x` have no text but that of the whole list.
            ExprKind::Literal(literal) if self.group == Some(expr.span) => {
                Box::new(Terminal::new(quoted(&literal.text)))
            }
            ExprKind::Class(set) if self.group == Some(expr.span) => Box::new(Terminal::new(set.to_string())),
            ExprKind::Repeat(inner, repeat) => repeated(self.track(inner), *repeat),
            ExprKind::Except(kept, barred) => {
                let label = Comment::new(format!("except {}", self.written(barred)));
                Box::new(LabeledBox::new(self.track(kept), label))
            }
            ExprKind::Action => Box::new(Empty),
            ExprKind::Opaque => Box::new(Comment::new(self.written(expr))),
            _ => Box::new(Terminal::new(self.written(expr))),
        }
    }

    fn reference(&mut self, name: &str, label: String) -> Track {
        let mut reference = NonTerminal::new(label);
        if let Some(target) = (self.target)(name) {
            reference.attr("data-target".into()).or_insert(target.to_string());
        }
        Box::new(reference)
    }
}

fn repeated(inner: Track, Repeat { min, max, .. }: Repeat) -> Track {
    let times = |words: String| -> Track { Box::new(Comment::new(words)) };
    let way_back = match (min, max) {
        (_, Some(0)) => return Box::new(LabeledBox::new(inner, times("0 times".into()))),
        (_, Some(1)) => None,
        (0 | 1, None) => Some(Box::new(Empty) as Track),
        (_, None) => Some(times(format!("{min} or more times"))),
        (_, Some(max)) if min == max => Some(times(format!("{min} times"))),
        (_, Some(max)) => Some(times(format!("{min} to {max} times"))),
    };
    let once_or_more: Track = match way_back {
        Some(way_back) => Box::new(railroad::Repeat::new(inner, way_back)),
        None => inner,
    };
    if min == 0 { Box::new(Optional::new(once_or_more)) } else { once_or_more }
}
