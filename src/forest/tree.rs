//! One parse tree, flat so that it may be any depth, and where two trees part.

use std::ops::Range;

use crate::analysis::lr::Action;
use crate::grammar::{Grammar, ProductionId, Symbol, TerminalId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TreeNode {
    pub symbol: Symbol,
    /// `None` for a token.
    pub production: Option<ProductionId>,
    /// In positions of the input.
    pub span: Range<u32>,
    pub depth: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tree {
    /// In preorder, helpers included.
    pub nodes: Vec<TreeNode>,
}

/// The node at which two trees of one sentence part: the first, from the top and the left, that
/// they derive by different productions or divide differently among its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fork {
    /// Its index in both trees.
    pub node: usize,
    /// The index of the nearest node at or above it that the user sees.
    pub rule: usize,
}

impl Tree {
    /// The index just past the node's descendants.
    pub fn subtree_end(&self, node: usize) -> usize {
        let depth = self.nodes[node].depth;
        node + 1 + self.nodes[node + 1..].iter().take_while(|it| it.depth > depth).count()
    }

    pub fn children(&self, node: usize) -> impl Iterator<Item = usize> {
        (node + 1..self.subtree_end(node))
            .filter(move |&it| self.nodes[it].depth == self.nodes[node].depth + 1)
    }

    /// The nodes above this one, nearest first.
    pub fn ancestors(&self, node: usize) -> impl Iterator<Item = usize> {
        let parent =
            |&child: &usize| self.nodes[..child].iter().rposition(|it| it.depth < self.nodes[child].depth);
        std::iter::successors(parent(&node), parent)
    }

    pub fn terminals(&self) -> impl Iterator<Item = TerminalId> {
        self.nodes.iter().filter_map(|node| node.symbol.terminal())
    }

    /// What a bottom-up parser does to build it.
    pub fn actions(&self) -> Vec<Action> {
        let mut actions = Vec::new();
        let mut open = Vec::new();
        for node in &self.nodes {
            actions.extend(open.drain(node.depth as usize..).rev());
            open.push(node.production.map_or(Action::Shift, Action::Reduce));
        }
        actions.extend(open.into_iter().rev());
        actions
    }

    /// The natural logarithm of the probability, which itself underflows in a long sentence.
    pub fn log_probability(&self, grammar: &Grammar) -> Option<f64> {
        let given = self.nodes.iter().filter_map(|node| grammar.productions()[node.production?].probability);
        given.map(|probability| probability.value().ln()).reduce(|sum, next| sum + next)
    }

    pub fn fork(&self, other: &Tree, grammar: &Grammar) -> Option<Fork> {
        let first = self.nodes.iter().zip(&other.nodes).position(|(one, other)| one != other)?;
        let same_place = self.nodes[first].span == other.nodes[first].span;
        let node = if same_place { first } else { self.ancestors(first).next().unwrap_or(first) };
        let is_rule =
            |&at: &usize| self.nodes[at].symbol.nonterminal().is_some_and(|it| grammar.is_written(it));
        Some(Fork { node, rule: std::iter::once(node).chain(self.ancestors(node)).find(is_rule)? })
    }
}
