//! The prefixes of a grammar's right-hand sides, as a trie. They are the items of Nederhof 1994.

use rustc_hash::FxHashMap;

use crate::base::groups::Groups;
use crate::grammar::{Grammar, NonterminalId, ProductionId};

pub type Prefix = u32;

pub struct Prefixes {
    pub count: usize,
    /// The empty prefixes are the first so many.
    pub roots: Prefix,
    /// By prefix and sorted, each symbol that can come next, with the longer prefix.
    pub edges: Groups<(u32, Prefix)>,
    /// By prefix, the productions that it is the whole of.
    pub reductions: Groups<(NonterminalId, ProductionId)>,
    /// By prefix and sorted, the left sides of the productions that begin with it.
    pub left_sides: Groups<u32>,
}

impl Prefixes {
    /// With `by_left_side`, only the productions of one nonterminal share a prefix.
    pub fn new(grammar: &Grammar, by_left_side: bool) -> Self {
        let roots = if by_left_side { grammar.nonterminals().len() as Prefix } else { 1 };
        let (mut edges, mut reductions, mut left_sides) = (Vec::new(), Vec::new(), Vec::new());
        let mut children = FxHashMap::default();
        let mut latest_left_side = vec![None; roots as usize];
        for lhs in grammar.nonterminals().indices() {
            for &production in grammar.productions_of(lhs) {
                let mut prefix = if by_left_side { lhs.raw() } else { 0 };
                for symbol in grammar.rhs(production).iter().map(|&it| grammar.number(it) as u32) {
                    prefix = *children.entry((prefix, symbol)).or_insert_with(|| {
                        let longer = latest_left_side.len() as Prefix;
                        latest_left_side.push(None);
                        edges.push((prefix, (symbol, longer)));
                        longer
                    });
                    if latest_left_side[prefix as usize].replace(lhs) != Some(lhs) {
                        left_sides.push((prefix, lhs.raw()));
                    }
                }
                reductions.push((prefix, (lhs, production)));
            }
        }
        let count = latest_left_side.len();
        edges.sort_unstable();
        Prefixes {
            count,
            roots,
            edges: Groups::new(count, &edges),
            reductions: Groups::new(count, &reductions),
            left_sides: Groups::new(count, &left_sides),
        }
    }

    /// How many are not empty.
    pub fn size(&self) -> usize {
        self.count - self.roots as usize
    }
}
