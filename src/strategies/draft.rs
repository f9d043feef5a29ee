//! A forest in whatever shape a strategy gives it, and its translation to the shared [`Forest`].
//!
//! It is the output grammar of Billot and Lang 1989, section 2.3. The children of a phrase hang on
//! binary lists that may branch either way. Somewhere in each whole list one way names the
//! production: where depends on when the strategy decides on it.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use super::lattice::{Lattice, Token};
use super::{Meter, Table};
use crate::base::groups::Groups;
use crate::forest::{Forest, Label, NodeId};
use crate::grammar::{Grammar, NonterminalId, ProductionId, TerminalId};
use crate::scan::Input;

pub type Node = u32;

/// In place of a part.
pub const NOTHING: Node = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Token(TerminalId),
    Phrase(NonterminalId),
    /// Some neighbouring children of a phrase. No list leads back to itself but through a phrase.
    List,
}

/// One way to make a node.
#[derive(Clone, Copy, Debug)]
pub struct Way {
    pub node: Node,
    production: Option<ProductionId>,
    pub parts: [Node; 2],
}

#[derive(Clone, Debug, Default)]
pub struct Draft {
    /// Each with the columns that it spans.
    pub nodes: Vec<(Kind, Range<u32>)>,
    pub ways: Vec<Way>,
    /// The phrases of the start rule that begin the input, shortest first.
    pub roots: Vec<Node>,
    /// How many entries the strategy made in its table.
    pub items: usize,
}

impl Table for Draft {
    fn items(&self) -> usize {
        self.items
    }

    fn into_draft(self: Box<Self>) -> Draft {
        *self
    }
}

impl Way {
    pub fn parts(&self) -> impl Iterator<Item = Node> + use<> {
        self.parts.into_iter().filter(|&part| part != NOTHING)
    }
}

impl Draft {
    #[inline]
    pub fn add(&mut self, kind: Kind, span: Range<u32>) -> Node {
        self.nodes.push((kind, span));
        self.nodes.len() as Node - 1
    }

    pub fn token(&mut self, token: Token) -> Node {
        self.add(Kind::Token(token.terminal), token.start..token.end)
    }

    #[inline]
    pub fn way(&mut self, node: Node, production: Option<ProductionId>, parts: [Node; 2]) {
        self.ways.push(Way { node, production, parts });
    }

    /// With an allowance for the entry that a table keeps for each node.
    pub fn bytes(&self) -> usize {
        3 * size_of_val(&self.nodes[..]) + size_of_val(&self.ways[..])
    }

    /// Drops what the grammar's exceptions bar, and the roots that are no reading of the whole input.
    pub fn keep_readings(&mut self, grammar: &Grammar, lattice: &Lattice<'_>) {
        if grammar.nonterminals().iter().any(|it| it.exception.is_some()) {
            let alive = self.survivors(|phrase, span| match grammar.nonterminals()[phrase].exception {
                Some(exception) if span.is_empty() => exception.bars_empty,
                Some(_) => lattice.is_excluded(phrase, span),
                None => false,
            });
            self.ways.retain(|way| way.parts().all(|part| alive.contains(part as usize)));
            self.roots.retain(|&root| alive.contains(root as usize));
        }
        let end = |root: &Node| self.nodes[*root as usize].1.end;
        self.roots.drain(..self.roots.iter().rposition(|root| lattice.supersedes(end(root))).unwrap_or(0));
        self.roots.retain(|root| lattice.columns[end(root) as usize].may_end);
    }

    /// The nodes that have a tree without any barred phrase.
    fn survivors(&self, is_barred: impl Fn(NonterminalId, Range<u32>) -> bool) -> FixedBitSet {
        let uses = self.uses(|_| true);
        let mut missing: Vec<usize> = self.ways.iter().map(|way| way.parts().count()).collect();
        let tokens = (0..).zip(&self.nodes).filter(|(_, it)| matches!(it.0, Kind::Token(_))).map(|it| it.0);
        let childless = self.ways.iter().filter(|way| way.parts == [NOTHING; 2]).map(|way| way.node);
        let mut ready: Vec<Node> = tokens.chain(childless).collect();
        let mut alive = FixedBitSet::with_capacity(self.nodes.len());
        while let Some(node) = ready.pop().map(|it| it as usize) {
            let (kind, span) = self.nodes[node].clone();
            if matches!(kind, Kind::Phrase(phrase) if is_barred(phrase, span)) || alive.put(node) {
                continue;
            }
            for &way in &uses[node] {
                missing[way as usize] -= 1;
                ready.extend((missing[way as usize] == 0).then_some(self.ways[way as usize].node));
            }
        }
        alive
    }

    /// By node, the indices of those `wanted` ways that have it as a part.
    pub fn uses(&self, wanted: impl Fn(&Way) -> bool) -> Groups<u32> {
        let ways = self.ways.iter().zip(0..).filter(|(way, _)| wanted(way));
        let pairs = ways.flat_map(|(way, index)| way.parts().map(move |part| (part, index)));
        Groups::new(self.nodes.len(), &pairs.collect::<Vec<_>>())
    }

    /// The forest, and the nodes of the draft that some tree uses. `None` if it has no roots.
    /// The label of each prefix in the forest is the number of children that it stands for.
    pub fn forest(&self, meter: &Meter<'_>) -> Option<(Forest, FixedBitSet)> {
        self.roots.first()?;
        let by_node: Vec<(Node, u32)> = self.ways.iter().map(|way| way.node).zip(0..).collect();
        let mut translation = Translation {
            draft: self,
            ways: Groups::new(self.nodes.len(), &by_node),
            forest: Forest::default(),
            variants: Vec::new(),
            translated: vec![0..0; self.nodes.len()],
            phrases: Vec::new(),
        };
        drop(by_node);
        let roots: Vec<NodeId> = self.roots.iter().map(|&root| translation.child(root)).collect();
        translation.run(meter);
        let Translation { mut forest, translated, .. } = translation;
        forest.seal();
        forest.set_roots(&roots);
        Some((forest, (0..self.nodes.len()).filter(|&node| !translated[node].is_empty()).collect()))
    }
}

/// What a node of the draft becomes. A list becomes one of these for each production named in it.
#[derive(Clone, Copy)]
struct Variant {
    production: Option<ProductionId>,
    node: NodeId,
    children: u32,
}

struct Translation<'a> {
    draft: &'a Draft,
    ways: Groups<u32>,
    forest: Forest,
    variants: Vec<Variant>,
    /// By node of the draft, its variants.
    translated: Vec<Range<u32>>,
    /// Those that still lack their derivations.
    phrases: Vec<(Node, NodeId)>,
}

impl Translation<'_> {
    fn child(&mut self, node: Node) -> NodeId {
        let (kind, span) = self.draft.nodes[node as usize].clone();
        let added = match kind {
            Kind::Token(terminal) => self.forest.add(Label::Token(terminal), span),
            Kind::Phrase(nonterminal) => self.forest.add(Label::Symbol(nonterminal), span),
            Kind::List => unreachable!("a list is no child"),
        };
        self.phrases.extend(matches!(kind, Kind::Phrase(_)).then_some((node, added)));
        self.record(node, &[Variant { production: None, node: added, children: 1 }]);
        added
    }

    fn record(&mut self, node: Node, variants: &[Variant]) {
        let start = self.variants.len() as u32;
        self.variants.extend(variants);
        self.translated[node as usize] = start..self.variants.len() as u32;
    }

    fn is_done(&self, node: Node) -> bool {
        !self.translated[node as usize].is_empty()
    }

    fn run(&mut self, meter: &Meter<'_>) {
        let draft = self.draft;
        while let Some((phrase, symbol)) = self.phrases.pop() {
            // Depth first through the lists below the phrase, each after its parts.
            let mut open = vec![(phrase, false)];
            while let Some((node, leaving)) = open.pop() {
                meter.tick(|| draft.bytes() + self.forest.bytes() + size_of_val(&self.variants[..]));
                if leaving && node == phrase {
                    for Variant { production, node: children, .. } in self.join(node) {
                        self.forest.derive(
                            symbol,
                            production.expect("a list names its production"),
                            children,
                        );
                    }
                } else if leaving {
                    let variants = self.join(node);
                    self.record(node, &variants);
                } else if node == phrase || !self.is_done(node) {
                    if node != phrase && draft.nodes[node as usize].0 != Kind::List {
                        self.child(node);
                        continue;
                    }
                    open.push((node, true));
                    let parts =
                        self.ways[node as usize].iter().flat_map(|&it| draft.ways[it as usize].parts());
                    open.extend(parts.filter(|&part| !self.is_done(part)).map(|part| (part, false)));
                }
            }
        }
    }

    /// Joins the parts of each of the node's ways, and packs the results by production.
    fn join(&mut self, node: Node) -> Vec<Variant> {
        let nothing = [Variant { production: None, node: NodeId::NONE, children: 0 }];
        let variants = |part: Node| match self.translated.get(part as usize) {
            Some(range) => &self.variants[range.start as usize..range.end as usize],
            None => &nothing[..],
        };
        let mut joined = Vec::new();
        for way in self.ways[node as usize].iter().map(|&it| self.draft.ways[it as usize]) {
            for left in variants(way.parts[0]) {
                for right in variants(way.parts[1]) {
                    let production = way.production.or(left.production).or(right.production);
                    joined.push((production, left.children + right.children, [left.node, right.node]));
                }
            }
        }
        joined.sort_by_key(|it| it.0);
        let pack = |alike: &[(Option<ProductionId>, u32, [NodeId; 2])]| {
            let (production, children, _) = alike[0];
            let node = match alike {
                [(.., [only, NodeId::NONE] | [NodeId::NONE, only])] => *only,
                _ => {
                    let span = self.draft.nodes[node as usize].1.clone();
                    let prefix = self.forest.add(Label::Prefix(children), span);
                    alike.iter().for_each(|&(.., [left, right])| self.forest.extend(prefix, left, right));
                    prefix
                }
            };
            Variant { production, node, children }
        };
        joined.chunk_by(|one, other| one.0 == other.0).map(pack).collect()
    }
}
