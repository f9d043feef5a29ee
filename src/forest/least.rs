//! The least tree of a forest, by an order in which each part of a least tree is least too.

use std::ops::Range;

use super::tree::{Tree, TreeNode};
use super::{Derivation, Forest, Label, NodeId};
use crate::base::Poll;
use crate::grammar::{ProductionId, Symbol};

/// A way to make a node from whole children, with no prefix nodes between.
#[derive(Clone, Default)]
struct Way {
    production: Option<ProductionId>,
    /// The last first.
    children: Vec<NodeId>,
}

struct Search<'a> {
    forest: &'a Forest,
    /// By node, its production and its stretch of `children`.
    chosen: Vec<(Option<ProductionId>, Range<u32>)>,
    children: Vec<NodeId>,
    work_left: usize,
}

impl Forest {
    /// Compares the ways of each node over the trees already chosen below it. `None` if the forest is
    /// cyclic, or if that means building more than `most_nodes`.
    pub fn least_tree<K: Ord>(
        &self,
        key: impl Fn(Tree) -> K,
        most_nodes: usize,
        poll: Poll<'_>,
    ) -> Option<Tree> {
        let order = Some(self.bottom_up(poll)).filter(|it| !it.cyclic)?;
        let chosen = vec![(None, 0..0); self.node_count()];
        let mut search = Search { forest: self, chosen, children: Vec::new(), work_left: most_nodes };
        let mut least = Way::default();
        for node in order
            .nodes
            .into_iter()
            .filter(|&it| it == self.root || matches!(self.label(it), Label::Symbol(_)))
        {
            let mut ways = search.ways(node)?;
            let mut best = None;
            for (index, way) in ways.iter().enumerate().filter(|_| ways.len() > 1) {
                poll();
                best = best.into_iter().chain([(key(search.tree(node, way)?), index)]).min();
            }
            least = ways.swap_remove(best.map_or(0, |(_, index)| index));
            let start = search.children.len() as u32;
            search.children.extend(&least.children);
            search.chosen[node.index()] = (least.production, start..search.children.len() as u32);
        }
        search.tree(self.root, &least)
    }
}

impl Search<'_> {
    fn spend(&mut self, work: usize) -> Option<()> {
        self.work_left = self.work_left.checked_sub(work)?;
        Some(())
    }

    fn ways(&mut self, node: NodeId) -> Option<Vec<Way>> {
        let forest = self.forest;
        let present = |parts: [NodeId; 2]| parts.into_iter().filter_map(NodeId::get);
        let begun = |it: Derivation| {
            (Way { production: it.production, children: Vec::new() }, present(it.parts).collect())
        };
        let mut open: Vec<(Way, Vec<NodeId>)> = forest.derivations(node).map(begun).collect();
        let mut ways = Vec::new();
        while let Some((mut way, mut earlier)) = open.pop() {
            self.spend(1 + way.children.len())?;
            while let Some(child) = earlier.pop_if(|it| !matches!(forest.label(*it), Label::Prefix(_))) {
                way.children.push(child);
            }
            let Some(prefix) = earlier.pop() else {
                ways.push(way);
                continue;
            };
            let longer =
                |it: Derivation| (way.clone(), earlier.iter().copied().chain(present(it.parts)).collect());
            open.extend(forest.derivations(prefix).map(longer));
        }
        Some(ways)
    }

    fn tree(&mut self, top: NodeId, way: &Way) -> Option<Tree> {
        let (mut nodes, mut position) = (Vec::new(), 0);
        let mut open = vec![(top, 0)];
        while let Some((node, mut depth)) = open.pop() {
            self.spend(1)?;
            let (production, stretch) = &self.chosen[node.index()];
            let (production, children) = match node == top {
                true => (way.production, &way.children[..]),
                false => (*production, &self.children[stretch.start as usize..stretch.end as usize]),
            };
            let span = position..position + self.forest.span(node).len() as u32;
            match self.forest.label(node) {
                Label::Token(terminal) => {
                    position = span.end;
                    nodes.push(TreeNode {
                        symbol: Symbol::Terminal(terminal),
                        production: None,
                        span,
                        depth,
                    });
                }
                Label::Symbol(rule) => {
                    nodes.push(TreeNode { symbol: Symbol::Nonterminal(rule), production, span, depth });
                    depth += 1;
                }
                Label::Prefix(_) => {}
            }
            open.extend(children.iter().map(|&child| (child, depth)));
        }
        Some(Tree { nodes })
    }
}
