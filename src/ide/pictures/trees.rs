//! Readings of a sentence, with what tells them apart marked.

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::Targets;
use super::folding::Folds;
use crate::base::Span;
use crate::base::limits::Exceeded;
use crate::db::polling;
use crate::engine::Accepted;
use crate::forest::Count;
use crate::grammar::ProductionId;
use crate::ide::View;
use crate::render::outline::{Outline, text_spans};
use crate::render::picture::scene::{Edge, Fold, Kind, Mark, Node, Scene, Shape, shortened};

const BUDGET: usize = 200;
/// In larger trees, the parts that two readings share start out folded.
const SMALL: usize = 40;

#[derive(Clone, Debug, Default, Deserialize)]
pub struct Wanted {
    /// From 1.
    pub reading: usize,
    #[serde(flatten)]
    pub folds: Folds,
}

pub struct Drawn {
    pub reading: usize,
    pub probability: Option<f64>,
    pub scene: Scene,
}

/// Those of the wanted readings that exist. The first is compared with the second, and each other with the first.
pub fn trees(
    view: &View<'_>,
    accepted: &mut Accepted<'_>,
    count: &Count,
    text: &str,
    wanted: &[Wanted],
    targets: &mut Targets,
) -> Result<Vec<Drawn>, Exceeded> {
    let last = wanted.iter().map(|it| it.reading).max().unwrap_or(0);
    let is_wanted = |number| wanted.iter().any(|it| it.reading == number);
    let all: FxHashMap<_, _> =
        polling(view.db, |poll| accepted.readings(count, last, is_wanted, poll))?.into_iter().collect();
    let found: Vec<_> = wanted.iter().filter_map(|it| Some((it, all.get(&it.reading)?))).collect();
    let shaped = |tree| {
        let spans = text_spans(tree, view.grammar, &accepted.sentence);
        Shaped::new(Outline::new(tree, &spans, view.grammar, text))
    };
    let shapes: Vec<_> = found.iter().map(|(_, tree)| shaped(tree)).collect();
    let draw = |(index, (wanted, tree)): (usize, &(&Wanted, &crate::forest::Tree))| Drawn {
        reading: wanted.reading,
        probability: tree.log_probability(view.grammar).map(f64::exp),
        scene: shapes[index].scene(view, shapes.get(usize::from(index == 0)), &wanted.folds, targets),
    };
    Ok(found.iter().enumerate().map(draw).collect())
}

struct Shaped<'a> {
    outline: Outline<'a>,
    children: Vec<Vec<usize>>,
}

/// A rule's use: its alternative, and how it divides its text.
type Step<'a> = (Option<ProductionId>, Span, Vec<(&'a str, Span)>);

impl<'a> Shaped<'a> {
    fn new(outline: Outline<'a>) -> Self {
        let mut children = vec![Vec::new(); outline.nodes.len()];
        let mut above: Vec<usize> = Vec::new();
        for (index, node) in outline.nodes.iter().enumerate() {
            above.truncate(node.depth);
            above.last().inspect(|&&parent| children[parent].push(index));
            above.push(index);
        }
        Shaped { outline, children }
    }

    fn steps(&self) -> impl Iterator<Item = Step<'a>> {
        let nodes = &self.outline.nodes;
        nodes.iter().zip(&self.children).map(|(node, children)| {
            (
                node.production,
                node.span,
                children.iter().map(|&it| (nodes[it].name, nodes[it].span)).collect(),
            )
        })
    }

    /// For each node, whether the other reading lacks its step.
    fn differences(&self, other: &Shaped<'a>) -> Vec<bool> {
        let mut unmatched = FxHashMap::<Step<'a>, usize>::default();
        other.steps().for_each(|step| *unmatched.entry(step).or_default() += 1);
        let lacks = |step| match unmatched.get_mut(&step) {
            Some(left @ 1..) => {
                *left -= 1;
                false
            }
            _ => true,
        };
        self.steps().map(lacks).collect()
    }

    fn scene(
        &self,
        view: &View<'_>,
        other: Option<&Shaped<'a>>,
        folds: &Folds,
        targets: &mut Targets,
    ) -> Scene {
        let Shaped { outline, children } = self;
        let different = other.map_or(vec![false; children.len()], |other| self.differences(other));
        let mut holds_difference = different.clone();
        for node in (0..children.len()).rev() {
            holds_difference[node] |= children[node].iter().any(|&it| holds_difference[it]);
        }
        let shows_all = children.len() <= SMALL || !holds_difference[0];
        // Folding a rule over one word would save no room.
        let is_over_word = |node: usize| matches!(children[node][..], [only] if children[only].is_empty());
        let matters = |node: usize| shows_all || holds_difference[node] || is_over_word(node);
        let open = folds.open_nodes(0, BUDGET, matters, |node| children[node].clone());

        let characters = ropey::Rope::from_str(outline.sentence);
        let offset = |byte: u32| characters.byte_to_char(byte as usize);
        let mut scene = Scene { shape: Shape::Tree, ..Scene::default() };
        let mut waiting = vec![(0, None)];
        while let Some((index, parent)) = waiting.pop() {
            let (node, own) = (&outline.nodes[index], scene.nodes.len());
            let folded = !open.contains(&index);
            let marked = if folded { holds_difference[index] } else { different[index] };
            let text = if folded || outline.is_empty_rule(index) {
                note(node.span.of(outline.sentence))
            } else {
                String::new()
            };
            scene.edges.extend(parent.map(|from: usize| Edge {
                from,
                to: own,
                marks: scene.nodes[from].marks.clone(),
            }));
            scene.nodes.push(Node {
                kind: if node.production.is_some() { Kind::Rule } else { Kind::Word },
                label: shortened(&outline.label(index), 40),
                note: text,
                marks: Mark::those([(Mark::Different, marked)]),
                fold: (!children[index].is_empty()).then(|| Fold { key: index.to_string(), folded }),
                covers: Some((offset(node.span.start), offset(node.span.end))),
                ..alternative(view, node.production, targets)
            });
            waiting.extend(children[index].iter().rev().filter(|_| !folded).map(|&it| (it, Some(own))));
        }
        scene
    }
}

/// A node that tells of the alternative it uses, and leads to it.
pub(super) fn alternative(view: &View<'_>, production: Option<ProductionId>, targets: &mut Targets) -> Node {
    Node {
        tip: production.map(|it| shortened(&view.shown_production(it), 200)).unwrap_or_default(),
        target: production.map(|it| targets.number(view.map.production(it))),
        ..Node::default()
    }
}

/// What stands under a node whose children are not drawn.
pub(super) fn note(text: &str) -> String {
    if text.is_empty() { "ε".into() } else { shortened(text, 24) }
}
