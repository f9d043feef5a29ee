//! The trees of a forest on demand, best first (Jiménez and Marzal's recursive enumeration,
//! with a stack of our own). It works on cyclic forests, since going round a cycle adds nodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::choices::Turn;
use super::tree::{Tree, TreeNode};
use super::{Derivation, Forest, Label, NodeId};
use crate::base::Poll;
use crate::base::limits::{Exceeded, TREE_NODES};
use crate::grammar::{Grammar, Symbol};

/// The more probable tree is the better, and then the one with fewer nodes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    /// The negated logarithm of the probability, in fixed point so that sums are exact.
    surprise: u64,
    shown_nodes: u32,
    helper_nodes: u32,
}

impl Cost {
    const UNKNOWN: Cost = Cost { surprise: u64::MAX, shown_nodes: u32::MAX, helper_nodes: u32::MAX };

    fn plus(self, other: Cost) -> Cost {
        if self == Cost::UNKNOWN || other == Cost::UNKNOWN {
            return Cost::UNKNOWN;
        }
        Cost {
            surprise: self.surprise.saturating_add(other.surprise).min(u64::MAX - 1),
            shown_nodes: self.shown_nodes.saturating_add(other.shown_nodes),
            helper_nodes: self.helper_nodes.saturating_add(other.helper_nodes),
        }
    }
}

/// One tree of a node: a derivation, and which tree of each part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Choice {
    cost: Cost,
    derivation: u32,
    ranks: [u32; 2],
}

struct Ranked {
    found: Vec<Choice>,
    candidates: BinaryHeap<Reverse<Choice>>,
    exhausted: bool,
}

pub struct Trees<'a> {
    forest: &'a Forest,
    grammar: &'a Grammar,
    poll: Poll<'a>,
    best: Vec<(Cost, u32)>,
    /// Only for the nodes whose second tree has been asked for.
    ranked: FxHashMap<NodeId, Ranked>,
    given: u32,
}

impl Forest {
    pub fn trees<'a>(&'a self, grammar: &'a Grammar, poll: Poll<'a>) -> Trees<'a> {
        let best = vec![(Cost::UNKNOWN, 0); self.node_count()];
        let mut trees = Trees { forest: self, grammar, poll, best, ranked: FxHashMap::default(), given: 0 };
        trees.find_best();
        trees
    }
}

impl Iterator for Trees<'_> {
    type Item = Result<Tree, Exceeded>;

    fn next(&mut self) -> Option<Self::Item> {
        let root = self.forest.root();
        if self.is_pending(root, self.given) {
            self.find_next(root);
        }
        let cost = self.choice(root, self.given)?.cost;
        self.given += 1;
        let size = cost.shown_nodes as usize + cost.helper_nodes as usize;
        Some(TREE_NODES.check(size).map(|()| self.tree(self.given - 1, &[])))
    }
}

impl Trees<'_> {
    fn find_best(&mut self) {
        let forest = self.forest;
        let mut order = forest.bottom_up(self.poll);
        if !order.cyclic {
            for node in order.nodes {
                self.improve(node);
            }
            return;
        }
        // A cycle stays within one span, so spans can be settled one by one, shortest first.
        order.nodes.sort_by_key(|&node| (forest.span(node).len(), forest.span(node).start));
        for same_span in order.nodes.chunk_by(|&one, &other| forest.span(one) == forest.span(other)) {
            while same_span.iter().filter(|&&node| self.improve(node)).count() > 0 {
                (self.poll)();
            }
        }
    }

    fn improve(&mut self, node: NodeId) -> bool {
        let costs = self.forest.derivations(node).map(|derivation| self.cost(derivation, [0, 0]));
        let token = (Cost { shown_nodes: 1, ..Cost::default() }, 0);
        let best = costs.zip(0..).filter_map(|(cost, number)| Some((cost?, number))).min().unwrap_or(token);
        let improved = best.0 < self.best[node.index()].0;
        if improved {
            self.best[node.index()] = best;
        }
        improved
    }

    /// `None` if a part has too few trees.
    fn cost(&self, derivation: Derivation, ranks: [u32; 2]) -> Option<Cost> {
        let mut total = Cost::default();
        if let Some(production) = derivation.production.map(|it| &self.grammar.productions()[it]) {
            let shown = self.grammar.is_written(production.lhs);
            // The floor puts a probability of zero after all others.
            let surprise = production.probability.map_or(0.0, |it| -it.value().ln().max(-1e5));
            let surprise = (surprise * f64::from(u32::MAX)).round() as u64;
            total = Cost { surprise, shown_nodes: shown.into(), helper_nodes: (!shown).into() };
        }
        for (part, rank) in derivation.parts.into_iter().zip(ranks).filter(|&(part, _)| part != NodeId::NONE)
        {
            total = total.plus(self.choice(part, rank)?.cost);
        }
        Some(total)
    }

    fn choice(&self, node: NodeId, rank: u32) -> Option<Choice> {
        if rank == 0 {
            let (cost, derivation) = self.best[node.index()];
            return Some(Choice { cost, derivation, ranks: [0, 0] });
        }
        self.ranked.get(&node)?.found.get(rank as usize).copied()
    }

    /// Whether it is still unknown if the node has a tree of this rank.
    fn is_pending(&self, node: NodeId, rank: u32) -> bool {
        rank > 0
            && self.forest.derivations(node).len() > 0
            && self.ranked.get(&node).is_none_or(|it| !it.exhausted && it.found.len() <= rank as usize)
    }

    /// Finds the node's next tree. It differs from one already found by one step in one part.
    fn find_next(&mut self, node: NodeId) {
        let mut open = vec![node];
        while let Some(&node) = open.last() {
            (self.poll)();
            let last = *self.ranked(node).found.last().expect("the best tree is found first");
            let derivation = self.forest.derivation(node, last.derivation as usize);
            // Stepping left only while the right is at its best reaches each pair of ranks once.
            let sides = if last.ranks[1] == 0 { 0..2 } else { 1..2 };
            let sides = sides.filter(|&side| derivation.parts[side] != NodeId::NONE);
            if let Some(side) =
                sides.clone().find(|&it| self.is_pending(derivation.parts[it], last.ranks[it] + 1))
            {
                open.push(derivation.parts[side]);
                continue;
            }
            for side in sides {
                let mut ranks = last.ranks;
                ranks[side] += 1;
                if let Some(cost) = self.cost(derivation, ranks) {
                    self.ranked(node).candidates.push(Reverse(Choice { cost, ranks, ..last }));
                }
            }
            let ranked = self.ranked(node);
            match ranked.candidates.pop() {
                Some(Reverse(next)) => ranked.found.push(next),
                None => ranked.exhausted = true,
            }
            open.pop();
        }
    }

    fn ranked(&mut self, node: NodeId) -> &mut Ranked {
        if !self.ranked.contains_key(&node) {
            let (cost, best) = self.best[node.index()];
            let others = self.forest.derivations(node).zip(0..).filter(|&(_, number)| number != best);
            let candidates = others
                .filter_map(|(it, derivation)| {
                    Some(Choice { cost: self.cost(it, [0, 0])?, derivation, ranks: [0, 0] })
                })
                .map(Reverse)
                .collect();
            let found = vec![Choice { cost, derivation: best, ranks: [0, 0] }];
            self.ranked.insert(node, Ranked { found, candidates, exhausted: false });
        }
        self.ranked.get_mut(&node).expect("just inserted")
    }

    /// The best of the trees that take this route from the root.
    pub fn along(&self, route: &[Turn]) -> Result<Tree, Exceeded> {
        let sizes = self
            .best
            .iter()
            .filter(|it| it.0 != Cost::UNKNOWN)
            .map(|(cost, _)| cost.shown_nodes as usize + cost.helper_nodes as usize);
        TREE_NODES.check(sizes.max().unwrap_or(0)).map(|()| self.tree(0, route))
    }

    fn tree(&self, rank: u32, route: &[Turn]) -> Tree {
        let mut nodes = Vec::new();
        let mut position = 0;
        let mut open = vec![(self.forest.root(), rank, 0, route)];
        while let Some((node, rank, mut depth, route)) = open.pop() {
            let span = position..position + self.forest.span(node).len() as u32;
            let label = self.forest.label(node);
            if let Label::Token(terminal) = label {
                position = span.end;
                nodes.push(TreeNode { symbol: Symbol::Terminal(terminal), production: None, span, depth });
                continue;
            }
            let choice = self.choice(node, rank).expect("a tree's parts are found before it");
            let derivation = route.first().map_or(choice.derivation, |turn| turn.derivation);
            let Derivation { production, parts } = self.forest.derivation(node, derivation as usize);
            if let Label::Symbol(nonterminal) = label {
                nodes.push(TreeNode { symbol: Symbol::Nonterminal(nonterminal), production, span, depth });
                depth += 1;
            }
            for side in [1, 0].into_iter().filter(|&side| parts[side] != NodeId::NONE) {
                let onward = route.split_first().filter(|(turn, _)| usize::from(turn.side) == side);
                open.push((parts[side], choice.ranks[side], depth, onward.map_or(&[][..], |(_, rest)| rest)));
            }
        }
        Tree { nodes }
    }
}
