//! The places in a forest that can be derived in more than one way.

use std::ops::Range;

use super::{Forest, Label, NodeId};
use crate::grammar::{NonterminalId, ProductionId};

/// One step down from a node: by which derivation, to which of its two parts.
#[derive(Clone, Copy, Debug)]
pub struct Turn {
    pub derivation: u32,
    pub side: u8,
}

/// Two ways to derive one phrase: by two productions, or by dividing it differently within one.
#[derive(Clone, Debug)]
pub struct ChoicePoint {
    pub symbol: NonterminalId,
    pub span: Range<u32>,
    pub productions: [ProductionId; 2],
    node: NodeId,
    derivations: [u32; 2],
}

pub struct Choices {
    /// Those over the least text first.
    pub points: Vec<ChoicePoint>,
    /// By node, how it was first reached from the root.
    parents: Vec<Option<(NodeId, Turn)>>,
}

impl Forest {
    /// Whether any node has a choice, used or not. It is a cheap way to rule ambiguity out.
    pub fn may_be_ambiguous(&self) -> bool {
        self.nodes
            .iter()
            .scan(0, |start, node| Some(node.packs_end - std::mem::replace(start, node.packs_end)))
            .any(|packs| packs > 1)
    }

    pub fn choices(&self) -> Choices {
        /// More derivations of one node than this add nothing that a reader would notice.
        const MOST_COMPARED: usize = 4;
        let mut choices = Choices { points: Vec::new(), parents: vec![None; self.node_count()] };
        let mut open = std::collections::VecDeque::from([(self.root, None)]);
        while let Some((node, within)) = open.pop_front() {
            let context = |derivation: &super::Derivation| {
                derivation.production.map(|production| (node, production)).or(within)
            };
            for (derivation, number) in self.derivations(node).zip(0..) {
                for (part, side) in derivation
                    .parts
                    .into_iter()
                    .zip(0..)
                    .filter(|&(part, _)| part.get().is_some_and(|it| it != self.root))
                {
                    if choices.parents[part.index()].is_none() {
                        choices.parents[part.index()] = Some((node, Turn { derivation: number, side }));
                        open.push_back((part, context(&derivation)));
                    }
                }
            }
            let compared = self.derivations(node).len().min(MOST_COMPARED);
            for derivations in (1..compared).flat_map(|later| (0..later).map(move |earlier| [earlier, later]))
            {
                // The root of a lattice can choose among readings that end at different places.
                let contexts = derivations.map(|number| {
                    let derivation = self.derivation(node, number);
                    context(&derivation).or_else(|| {
                        Some((derivation.parts[1], self.derivations(derivation.parts[1]).next()?.production?))
                    })
                });
                if let [Some((owner, one)), Some((_, other))] = contexts
                    && let Label::Symbol(symbol) = self.label(owner)
                {
                    let derivations = derivations.map(|it| it as u32);
                    choices.points.push(ChoicePoint {
                        symbol,
                        span: self.span(owner),
                        productions: [one, other],
                        node,
                        derivations,
                    });
                }
            }
        }
        choices.points.sort_by_key(|point| point.span.len());
        choices
    }
}

impl Choices {
    /// The two routes from the root that are the same until the choice.
    pub fn routes(&self, point: &ChoicePoint) -> [Vec<Turn>; 2] {
        let upward = std::iter::successors(self.parents[point.node.index()], |(parent, _)| {
            self.parents[parent.index()]
        });
        let mut route: Vec<Turn> = upward.map(|(_, turn)| turn).collect();
        route.reverse();
        point.derivations.map(|derivation| [&route[..], &[Turn { derivation, side: 0 }]].concat())
    }
}
