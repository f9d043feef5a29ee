//! All that the parser knows of a grammar. Making it takes time linear in the grammar.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::lookahead::Lookaheads;
use crate::analysis::corners::corner_occurrences;
use crate::analysis::cycles::Loops;
use crate::analysis::derivable::{self, Derivable};
use crate::base::bit_rows::{BitRows, Row, RowBuilder};
use crate::base::graph::Graph;
use crate::base::groups::Groups;
use crate::forest::{Forest, Label, NodeId};
use crate::grammar::{Grammar, NonterminalId, ProductionId, Symbol};

/// A prefix of right-hand sides: a node of their trie.
pub(super) type Prefix = u32;

const EMPTY_PREFIX: Prefix = 0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Edge {
    /// As [`Grammar::number`] gives it.
    pub symbol: u32,
    pub target: Prefix,
}

/// A prefix that ends in some symbol and has only nullable ones before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Corner {
    pub prefix: Prefix,
    /// The forest of the nullable symbols, if there are any.
    pub hiders: NodeId,
}

pub struct Tables {
    pub(super) grammar: Arc<Grammar>,
    pub(super) nullable: Derivable,
    pub(super) productive: Derivable,
    pub(super) prefix_count: usize,
    /// By prefix.
    pub(super) nonterminal_edges: Groups<Edge>,
    /// By prefix, sorted.
    pub(super) terminal_edges: Groups<Edge>,
    /// By prefix, the productions that it completes.
    pub(super) reductions: Groups<(NonterminalId, ProductionId)>,
    /// By prefix, the left sides of the productions that begin with it, as words of a bit set.
    left_sides: Groups<(u32, u64)>,
    /// By symbol.
    pub(super) corners: Groups<Corner>,
    direct_corners: Graph,
    /// By nonterminal. All of them together could be quadratic, so each is made when it is first a goal.
    left_corners: Vec<OnceLock<Box<BitRows>>>,
    pub(super) lookaheads: Lookaheads,
    /// Every derivation of the empty string.
    pub(super) empty_forest: Forest,
    /// By nonterminal, its node in the empty forest.
    pub(super) empty_nodes: Vec<NodeId>,
    pub(super) has_exceptions: bool,
}

impl Tables {
    pub fn new(grammar: Arc<Grammar>) -> Self {
        let nullable = derivable::nullable(&grammar);
        let productive = derivable::productive(&grammar);
        // Without the productions that lead nowhere, whatever is read can begin a sentence.
        let usable: Vec<ProductionId> = grammar
            .nonterminals()
            .indices()
            .flat_map(|lhs| grammar.productions_of(lhs).iter().copied())
            .filter(|&production| productive.covers(&grammar, production))
            .collect();
        let corners =
            Loops::graph(&grammar, &corner_occurrences(&grammar, &nullable, usable.iter().copied()));
        let trie = Trie::new(&grammar, &usable);
        let count = trie.last_left_side.len();
        let mut tables = Tables {
            prefix_count: count,
            nonterminal_edges: Groups::new(count, &trie.nonterminal_edges),
            terminal_edges: Groups::new(count, &trie.terminal_edges),
            reductions: Groups::new(count, &trie.reductions),
            left_sides: Groups::new(count, &trie.left_sides),
            corners: Groups::new(0, &[]),
            direct_corners: corners,
            left_corners: vec![OnceLock::new(); grammar.nonterminals().len()],
            lookaheads: Lookaheads::new(&grammar, &nullable, &usable),
            empty_forest: Forest::default(),
            empty_nodes: Vec::new(),
            has_exceptions: grammar.nonterminals().iter().any(|it| it.exception.is_some()),
            grammar,
            nullable,
            productive,
        };
        tables.terminal_edges.sort_each_by_key(|edge| edge.symbol);
        tables.add_empty_forest_and_corners();
        tables
    }

    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// What every forest holds before its first token.
    pub fn empty_forest_bytes(&self) -> usize {
        self.empty_forest.bytes()
    }

    /// The nonterminal itself and all its left corners.
    #[inline]
    pub(super) fn left_corners(&self, goal: usize) -> Row<'_> {
        let work_out = || {
            let (mut rows, mut row) = (Box::<BitRows>::default(), RowBuilder::default());
            self.direct_corners.reach([goal]).ones().for_each(|it| row.insert(it));
            rows.push(&mut row);
            rows
        };
        self.left_corners[goal].get_or_init(work_out).row(0)
    }

    /// The top-down filter: whether some production with this prefix has an `allowed` left side.
    #[inline]
    pub(super) fn leads_to(&self, prefix: Prefix, allowed: Row<'_>) -> bool {
        self.left_sides[prefix as usize].iter().any(|&(index, word)| allowed.word(index as usize) & word != 0)
    }

    /// Walks the prefixes that are nullable throughout (Nederhof 1993, section 4).
    fn add_empty_forest_and_corners(&mut self) {
        let forest = &mut self.empty_forest;
        let node =
            |it| if self.nullable.contains(it) { forest.add(Label::Symbol(it), 0..0) } else { NodeId::NONE };
        self.empty_nodes = self.grammar.nonterminals().indices().map(node).collect();
        let mut corners = Vec::new();
        let mut open = vec![(EMPTY_PREFIX, NodeId::NONE)];
        while let Some((prefix, hiders)) = open.pop() {
            for &(lhs, production) in &self.reductions[prefix as usize] {
                if let Some(symbol) = self.empty_nodes[lhs.index()].get() {
                    forest.derive(symbol, production, hiders);
                }
            }
            for edge in
                self.nonterminal_edges[prefix as usize].iter().chain(&self.terminal_edges[prefix as usize])
            {
                corners.push((edge.symbol, Corner { prefix: edge.target, hiders }));
                match self.empty_nodes.get(edge.symbol as usize).and_then(|node| node.get()) {
                    Some(empty) if prefix == EMPTY_PREFIX => open.push((edge.target, empty)),
                    Some(empty) => {
                        let longer = forest.add(Label::Prefix(edge.target), 0..0);
                        forest.extend(longer, hiders, empty);
                        open.push((edge.target, longer));
                    }
                    None => {}
                }
            }
        }
        forest.seal();
        self.corners = Groups::new(self.grammar.symbol_count(), &corners);
    }
}

/// Right-hand sides merged by prefix, whatever their left sides (Moore 2000, section 6).
#[derive(Default)]
struct Trie {
    nonterminal_edges: Vec<(Prefix, Edge)>,
    terminal_edges: Vec<(Prefix, Edge)>,
    reductions: Vec<(Prefix, (NonterminalId, ProductionId))>,
    left_sides: Vec<(Prefix, (u32, u64))>,
    /// By prefix, its latest entry in `left_sides`.
    last_left_side: Vec<usize>,
}

impl Trie {
    /// The `productions` come sorted by left side.
    fn new(grammar: &Grammar, productions: &[ProductionId]) -> Self {
        let mut trie = Trie { last_left_side: vec![usize::MAX], ..Trie::default() };
        let mut children = FxHashMap::with_capacity_and_hasher(productions.len(), Default::default());
        for &production in productions {
            let lhs = grammar.lhs(production);
            let mut prefix = EMPTY_PREFIX;
            for &symbol in grammar.rhs(production) {
                let number = grammar.number(symbol) as u32;
                prefix = *children
                    .entry((prefix, number))
                    .or_insert_with(|| trie.add_edge(prefix, symbol, number));
                trie.add_left_side(prefix, lhs);
            }
            trie.reductions.push((prefix, (lhs, production)));
        }
        trie
    }

    fn add_edge(&mut self, from: Prefix, symbol: Symbol, number: u32) -> Prefix {
        let target = self.last_left_side.len() as Prefix;
        self.last_left_side.push(usize::MAX);
        let edges = match symbol {
            Symbol::Nonterminal(_) => &mut self.nonterminal_edges,
            Symbol::Terminal(_) => &mut self.terminal_edges,
        };
        edges.push((from, Edge { symbol: number, target }));
        target
    }

    fn add_left_side(&mut self, prefix: Prefix, lhs: NonterminalId) {
        let (index, bit) = (lhs.raw() / 64, 1 << (lhs.raw() % 64));
        match self.left_sides.get_mut(self.last_left_side[prefix as usize]) {
            Some((_, (last_index, word))) if *last_index == index => *word |= bit,
            _ => {
                self.last_left_side[prefix as usize] = self.left_sides.len();
                self.left_sides.push((prefix, (index, bit)));
            }
        }
    }
}
