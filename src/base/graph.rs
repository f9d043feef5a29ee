//! Directed graphs over dense ids. Nothing here recurses, so a chain may be any length.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::groups::Groups;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    nodes: usize,
    successors: Groups<u32>,
}

impl Graph {
    pub fn new(nodes: usize, edges: &[(u32, u32)]) -> Self {
        Graph { nodes, successors: Groups::new(nodes, edges) }
    }

    pub fn successors(&self, node: usize) -> impl Iterator<Item = usize> {
        self.successors[node].iter().map(|&next| next as usize)
    }

    /// The `seeds` and everything that they lead to.
    pub fn reach(&self, seeds: impl IntoIterator<Item = usize>) -> FixedBitSet {
        let mut reached = FixedBitSet::with_capacity(self.nodes);
        let mut open: Vec<usize> = seeds.into_iter().filter(|&seed| !reached.put(seed)).collect();
        while let Some(node) = open.pop() {
            open.extend(self.successors(node).filter(|&next| !reached.put(next)));
        }
        reached
    }

    /// The nodes after `from` on a shortest path of one edge or more to `to`, through `allowed` nodes.
    pub fn path(&self, from: usize, to: usize, allowed: impl Fn(usize) -> bool) -> Option<Vec<usize>> {
        let mut came_from = FxHashMap::default();
        let mut open = VecDeque::from([from]);
        while !came_from.contains_key(&to) {
            let node = open.pop_front()?;
            for next in self.successors(node).filter(|&next| allowed(next)) {
                came_from.entry(next).or_insert_with(|| {
                    open.push_back(next);
                    node
                });
            }
        }
        let back = |node: &usize| Some(came_from[node]).filter(|&previous| previous != from);
        let mut path: Vec<usize> = std::iter::successors(Some(to), back).collect();
        path.reverse();
        Some(path)
    }

    pub fn components(&self) -> Components {
        let mut graph = DiGraph::<(), ()>::with_capacity(self.nodes, self.nodes);
        for _ in 0..self.nodes {
            graph.add_node(());
        }
        let mut last_source = vec![usize::MAX; self.nodes];
        let mut looped = FixedBitSet::with_capacity(self.nodes);
        for node in 0..self.nodes {
            for next in self.successors(node) {
                if next == node {
                    looped.insert(node);
                } else if std::mem::replace(&mut last_source[next], node) != node {
                    graph.add_edge(NodeIndex::new(node), NodeIndex::new(next), ());
                }
            }
        }
        // petgraph's other algorithm, Tarjan's, recurses.
        let found = petgraph::algo::kosaraju_scc(&graph);
        let mut of = vec![0; self.nodes];
        for (component, members) in found.iter().enumerate() {
            for member in members {
                of[member.index()] = component as u32;
                if members.len() > 1 {
                    looped.insert(member.index());
                }
            }
        }
        let pairs: Vec<(u32, u32)> = of.iter().copied().zip(0..).collect();
        Components { count: found.len(), members: Groups::new(found.len(), &pairs), of, looped }
    }
}

/// Strongly connected components, numbered so that edges never lead to a higher number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Components {
    count: usize,
    of: Vec<u32>,
    members: Groups<u32>,
    looped: FixedBitSet,
}

impl Components {
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn of(&self, node: usize) -> usize {
        self.of[node] as usize
    }

    /// In ascending order.
    pub fn members(&self, component: usize) -> impl Iterator<Item = usize> + Clone {
        self.members[component].iter().map(|&member| member as usize)
    }

    pub fn together(&self, one: usize, other: usize) -> bool {
        self.of[one] == self.of[other]
    }

    /// Whether a path of one edge or more leads from the node to itself.
    pub fn on_loop(&self, node: usize) -> bool {
        self.looped.contains(node)
    }
}
