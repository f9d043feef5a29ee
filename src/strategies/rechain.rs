//! Reshapes a forest so that every list of children is chained to the left, one child a link.
//! The precedence filter needs that, since it follows an LR parser from child to child.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Meter;
use crate::forest::{Forest, Label, NodeId};
use crate::grammar::ProductionId;

struct Rechainer<'a> {
    old: &'a Forest,
    new: Forest,
    /// By whether it is a token, its symbol, its start and its end.
    children: FxHashMap<(bool, u32, u32, u32), NodeId>,
    /// By production, number of children, start and end.
    prefixes: FxHashMap<(ProductionId, u32, u32, u32), NodeId>,
    /// Symbol nodes that lack their derivations: the old, the new and the start.
    open: Vec<(NodeId, NodeId, u32)>,
}

/// The forest must be that of a draft with one root.
pub fn rechain(old: &Forest, meter: &Meter<'_>) -> Forest {
    let mut it = Rechainer {
        old,
        new: Forest::default(),
        children: FxHashMap::default(),
        prefixes: FxHashMap::default(),
        open: Vec::new(),
    };
    let root = it.child(old.root(), 0);
    let length = |node: NodeId| node.get().map_or(0, |node| old.span(node).len() as u32);
    let width = |node: NodeId| match node.get().map(|node| old.label(node)) {
        Some(Label::Prefix(children)) => children,
        label => label.is_some().into(),
    };
    let (mut walked, mut links) = (FxHashSet::default(), FxHashSet::default());
    while let Some((phrase, symbol, start)) = it.open.pop() {
        for derivation in old.derivations(phrase) {
            let (production, all) = (derivation.production.expect("it is a symbol"), derivation.parts[1]);
            let whole = it.prefix(production, width(all), start, start + length(phrase));
            it.new.derive(symbol, production, whole);
            // Each part, with the number of children before it and the column where it begins.
            let mut parts = vec![(all, 0, start)];
            while let Some((part, before, at)) = parts.pop() {
                meter.tick(|| old.bytes() + it.new.bytes() + 32 * (walked.len() + links.len()));
                if part == NodeId::NONE || !walked.insert((part, production, before, start, at)) {
                    continue;
                }
                if let Label::Prefix(_) = old.label(part) {
                    for [left, right] in old.derivations(part).map(|it| it.parts) {
                        parts.extend([(left, before, at), (right, before + width(left), at + length(left))]);
                    }
                    continue;
                }
                let longer = it.prefix(production, before + 1, start, at + length(part));
                if links.insert((longer, at)) {
                    let (earlier, last) = (it.prefix(production, before, start, at), it.child(part, at));
                    it.new.extend(longer, earlier, last);
                }
            }
        }
    }
    it.new.seal();
    it.new.set_roots(&[root]);
    it.new
}

impl Rechainer<'_> {
    /// Where a strategy has several nodes for one phrase, each has all its derivations.
    fn child(&mut self, node: NodeId, start: u32) -> NodeId {
        let (label, end) = (self.old.label(node), start + self.old.span(node).len() as u32);
        let (is_token, symbol) = match label {
            Label::Token(terminal) => (true, terminal.raw()),
            Label::Symbol(nonterminal) => (false, nonterminal.raw()),
            Label::Prefix(_) => unreachable!("a prefix is no child"),
        };
        *self.children.entry((is_token, symbol, start, end)).or_insert_with(|| {
            let added = self.new.add(label, start..end);
            self.open.extend((!is_token).then_some((node, added, start)));
            added
        })
    }

    fn prefix(&mut self, production: ProductionId, children: u32, start: u32, end: u32) -> NodeId {
        if children == 0 {
            return NodeId::NONE;
        }
        let add = || self.new.add(Label::Prefix(children), start..end);
        *self.prefixes.entry((production, children, start, end)).or_insert_with(add)
    }
}
