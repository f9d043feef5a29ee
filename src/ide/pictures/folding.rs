//! Which nodes of a large tree or forest are drawn open.

use std::collections::VecDeque;
use std::fmt::Display;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;

/// The user's wishes.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub struct Folds {
    /// By a node's `data-fold`, whether it is to be folded.
    pub folds: FxHashMap<String, bool>,
    /// Whether the other nodes are all open, however many there are.
    pub unfold: bool,
}

impl Folds {
    /// Opens nodes from the top until `budget` edges are drawn, and again from each that the user
    /// opened. Folding one by hand opens no other, so nothing moves that was not asked to.
    pub fn open_nodes<K: Copy + Eq + Hash + Display>(
        &self,
        root: K,
        budget: usize,
        matters: impl Fn(K) -> bool,
        mut children: impl FnMut(K) -> Vec<K>,
    ) -> FxHashSet<K> {
        let wish = |node: K| self.folds.get(&node.to_string()).copied();
        let (mut open, mut seen) = (FxHashSet::default(), FxHashSet::from_iter([root]));
        let mut seeds = vec![root];
        while let Some(seed) = seeds.pop() {
            let (mut waiting, mut shown) = (VecDeque::from([seed]), 0);
            while let Some(node) = waiting.pop_front() {
                let below = children(node);
                let fits = shown + below.len() <= budget && (seed != root || matters(node));
                if node == seed || self.unfold || fits || below.is_empty() {
                    open.insert(node);
                    shown += below.len();
                    waiting.extend(below.into_iter().filter(|&it| seen.insert(it)));
                } else if wish(node) == Some(false) {
                    seeds.push(node);
                }
            }
        }
        open.retain(|&node| wish(node) != Some(true));
        open
    }
}
