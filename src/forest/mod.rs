//! The shared packed parse forest, in two flat arenas.
//!
//! There is one node per symbol and span. The forest is binary (Billot and Lang 1989): the
//! children of a production hang on a chain of prefix nodes, so it is cubic at worst. A cyclic
//! grammar can give a cyclic forest. Empty nodes have no position, and are shared by all.

mod choices;
mod count;
mod filter;
mod least;
mod ranking;
mod tree;

use std::ops::Range;

pub use choices::ChoicePoint;
pub use count::Count;
use fixedbitset::FixedBitSet;
pub use tree::{Fork, Tree};

use crate::base::Poll;
use crate::grammar::{NonterminalId, ProductionId, TerminalId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

impl NodeId {
    /// In place of a node: no children, or none before the last.
    pub const NONE: NodeId = NodeId(u32::MAX);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn get(self) -> Option<NodeId> {
        (self != NodeId::NONE).then_some(self)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    Token(TerminalId),
    Symbol(NonterminalId),
    /// The first children of some productions. The number is the builder's own.
    Prefix(u32),
}

impl Label {
    #[inline]
    fn packed(self) -> u32 {
        match self {
            Label::Token(terminal) => terminal.raw() << 2,
            Label::Symbol(nonterminal) => nonterminal.raw() << 2 | 1,
            Label::Prefix(number) => number << 2 | 2,
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Node {
    label: u32,
    start: u32,
    end: u32,
    /// Its packs run from where those of the node before it end.
    packs_end: u32,
}

/// Under a prefix, the earlier children and the last. Under a symbol, a production and its children.
#[derive(Clone, Copy, Debug)]
struct Pack {
    head: u32,
    tail: NodeId,
}

/// One way to make a node.
#[derive(Clone, Copy, Debug)]
pub struct Derivation {
    /// For a symbol node.
    pub production: Option<ProductionId>,
    /// Left to right, with [`NodeId::NONE`] for those it lacks.
    pub parts: [NodeId; 2],
}

#[derive(Clone, Debug)]
pub struct Forest {
    nodes: Vec<Node>,
    packs: Vec<Pack>,
    /// The nodes from here on still take derivations.
    sealed: usize,
    staged: Vec<(NodeId, Pack)>,
    root: NodeId,
}

impl Default for Forest {
    fn default() -> Self {
        Forest { nodes: Vec::new(), packs: Vec::new(), sealed: 0, staged: Vec::new(), root: NodeId::NONE }
    }
}

/// Building: add nodes, give them derivations in any order, and seal them before reading.
impl Forest {
    #[inline]
    pub fn add(&mut self, label: Label, span: Range<u32>) -> NodeId {
        self.nodes.push(Node { label: label.packed(), start: span.start, end: span.end, packs_end: 0 });
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// Whether `node`, which may be any number, was added with this label since the last seal.
    #[inline]
    pub fn is_open(&self, node: NodeId, label: Label) -> bool {
        node.index() >= self.sealed
            && self.nodes.get(node.index()).is_some_and(|it| it.label == label.packed())
    }

    /// `children` is a prefix node, or the only child, or none.
    #[inline]
    pub fn derive(&mut self, symbol: NodeId, production: ProductionId, children: NodeId) {
        self.stage(symbol, Pack { head: production.raw(), tail: children });
    }

    /// `earlier` is a prefix node, or the only earlier child, or none.
    #[inline]
    pub fn extend(&mut self, prefix: NodeId, earlier: NodeId, last: NodeId) {
        self.stage(prefix, Pack { head: earlier.0, tail: last });
    }

    #[inline]
    fn stage(&mut self, node: NodeId, pack: Pack) {
        self.nodes[node.index()].packs_end += 1;
        self.staged.push((node, pack));
    }

    /// Lays out the derivations of each open node side by side, by a counting sort.
    #[inline]
    pub fn seal(&mut self) {
        let mut next = self.packs.len() as u32;
        for node in &mut self.nodes[self.sealed..] {
            next += std::mem::replace(&mut node.packs_end, next);
        }
        self.packs.resize(next as usize, Pack { head: 0, tail: NodeId::NONE });
        for (node, pack) in self.staged.drain(..) {
            let end = &mut self.nodes[node.index()].packs_end;
            self.packs[*end as usize] = pack;
            *end += 1;
        }
        self.sealed = self.nodes.len();
    }

    /// This and the next two add a node that is finished at once. None may be open.
    #[inline]
    pub fn add_token(&mut self, terminal: TerminalId, span: Range<u32>) -> NodeId {
        self.add_sealed(Label::Token(terminal), span)
    }

    #[inline]
    pub fn add_prefix(&mut self, number: u32, span: Range<u32>, earlier: NodeId, last: NodeId) -> NodeId {
        self.packs.push(Pack { head: earlier.0, tail: last });
        self.add_sealed(Label::Prefix(number), span)
    }

    #[inline]
    pub fn add_symbol(
        &mut self,
        symbol: NonterminalId,
        span: Range<u32>,
        production: ProductionId,
        children: NodeId,
    ) -> NodeId {
        self.packs.push(Pack { head: production.raw(), tail: children });
        self.add_sealed(Label::Symbol(symbol), span)
    }

    #[inline]
    fn add_sealed(&mut self, label: Label, span: Range<u32>) -> NodeId {
        let packs_end = self.packs.len() as u32;
        self.nodes.push(Node { label: label.packed(), start: span.start, end: span.end, packs_end });
        self.sealed = self.nodes.len();
        NodeId(self.sealed as u32 - 1)
    }

    /// Makes the trees of the forest those of the `readings` together.
    pub fn set_roots(&mut self, readings: &[NodeId]) {
        self.root = match readings {
            [only] => *only,
            _ => {
                let end = readings.iter().map(|&it| self.span(it).end).max().unwrap_or(0);
                let choice = self.add(Label::Prefix(0), 0..end + 1);
                readings.iter().for_each(|&reading| self.extend(choice, NodeId::NONE, reading));
                self.seal();
                choice
            }
        };
    }

    /// Forgets all but the first nodes, which must be sealed, and keeps the memory.
    pub fn truncate(&mut self, nodes: usize) {
        self.nodes.truncate(nodes);
        self.packs.truncate(self.nodes.last().map_or(0, |last| last.packs_end as usize));
        self.staged.clear();
        self.sealed = nodes;
        self.root = NodeId::NONE;
    }
}

impl Forest {
    pub fn root(&self) -> NodeId {
        self.root
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.packs[..]) + size_of_val(&self.staged[..])
    }

    #[inline]
    pub fn label(&self, node: NodeId) -> Label {
        let label = self.nodes[node.index()].label;
        match label & 3 {
            0 => Label::Token(TerminalId::from_raw(label >> 2)),
            1 => Label::Symbol(NonterminalId::from_raw(label >> 2)),
            _ => Label::Prefix(label >> 2),
        }
    }

    /// In positions of the input. An empty node's is `0..0` wherever it is used.
    #[inline]
    pub fn span(&self, node: NodeId) -> Range<u32> {
        let node = self.nodes[node.index()];
        node.start..node.end
    }

    #[inline]
    fn packs(&self, node: NodeId) -> &[Pack] {
        let start = node.index().checked_sub(1).map_or(0, |before| self.nodes[before].packs_end);
        &self.packs[start as usize..self.nodes[node.index()].packs_end as usize]
    }

    /// None for a token, and at least one for any other node.
    #[inline]
    pub fn derivations(&self, node: NodeId) -> impl ExactSizeIterator<Item = Derivation> {
        self.packs(node).iter().map(move |&pack| self.unpack(node, pack))
    }

    pub fn derivation(&self, node: NodeId, number: usize) -> Derivation {
        self.unpack(node, self.packs(node)[number])
    }

    #[inline]
    fn unpack(&self, node: NodeId, Pack { head, tail }: Pack) -> Derivation {
        match self.label(node) {
            Label::Symbol(_) => {
                Derivation { production: Some(ProductionId::from_raw(head)), parts: [NodeId::NONE, tail] }
            }
            _ => Derivation { production: None, parts: [NodeId(head), tail] },
        }
    }

    /// The nodes that some tree uses, each after those below it as far as cycles allow.
    pub fn bottom_up(&self, poll: Poll<'_>) -> BottomUp {
        let mut order = BottomUp { nodes: Vec::new(), cyclic: false };
        let mut entered = FixedBitSet::with_capacity(self.nodes.len());
        let mut left = entered.clone();
        let mut open = vec![(self.root, false)];
        while let Some((node, leaving)) = open.pop() {
            if leaving {
                left.insert(node.index());
                order.nodes.push(node);
                if order.nodes.len().is_multiple_of(1024) {
                    poll();
                }
            } else if !entered.put(node.index()) {
                open.push((node, true));
                for part in self.derivations(node).flat_map(|it| it.parts).filter_map(NodeId::get) {
                    if !entered.contains(part.index()) {
                        open.push((part, false));
                    } else if !left.contains(part.index()) {
                        order.cyclic = true;
                    }
                }
            }
        }
        order
    }
}

pub struct BottomUp {
    pub nodes: Vec<NodeId>,
    pub cyclic: bool,
}
