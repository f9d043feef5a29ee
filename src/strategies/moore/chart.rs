//! The chart, filled strictly from left to right, and how trees are read from it (section 7).
//!
//! The paper has no general empty rules. Here an edge steps over a nullable daughter at once, and
//! the derivations of an empty edge are read off the grammar, as they are the same everywhere.

use rustc_hash::FxHashMap;

use super::rules::{Item, Rules};
use crate::base::groups::Groups;
use crate::grammar::NonterminalId;
use crate::strategies::draft::{Draft, NOTHING, Node};
use crate::strategies::lattice::{Column, Token};
use crate::strategies::{Meter, Table};

/// Its end is the column that it was added in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub item: Item,
    pub start: u32,
}

pub struct Chart<'a> {
    pub rules: &'a Rules,
    pub start: NonterminalId,
    pub columns: &'a [Column],
    meter: &'a Meter<'a>,
    pub edges: Vec<Edge>,
    /// For each derivation of an edge, only the category and the start of its last complete edge.
    pointers: Vec<(u32, Edge)>,
    /// By end, the index of each edge.
    by_end: Vec<FxHashMap<(Item, u32), u32>>,
    /// By end and sorted, the next daughter of each incomplete edge, and the edge that it would make.
    waiting: Vec<Vec<(u32, Edge)>>,
    /// The edges from here on are the agenda.
    taken: usize,
    /// The newest column, and its first edge.
    end: u32,
    column_start: usize,
}

impl<'a> Chart<'a> {
    pub fn new(rules: &'a Rules, start: NonterminalId, columns: &'a [Column], meter: &'a Meter<'_>) -> Self {
        let (edges, pointers, by_end, waiting) = Default::default();
        Chart {
            rules,
            start,
            columns,
            meter,
            edges,
            pointers,
            by_end,
            waiting,
            taken: 0,
            end: 0,
            column_start: 0,
        }
    }

    pub fn open_column(&mut self) {
        (self.end, self.column_start) = (self.by_end.len() as u32, self.edges.len());
        self.by_end.push(FxHashMap::default());
    }

    /// Files the column's incomplete edges under the daughters that they need.
    pub fn close_column(&mut self) {
        let entry = |edge: &Edge| {
            self.rules.incomplete(edge.item).map(|it| (it.daughter, Edge { item: it.rest, ..*edge }))
        };
        let mut waiting: Vec<_> = self.edges[self.column_start..].iter().filter_map(entry).collect();
        waiting.sort_unstable_by_key(|it| it.0);
        self.waiting.push(waiting);
    }

    /// The nonterminals that the edges of the column just closed need next.
    pub fn predictions(&self) -> impl Iterator<Item = u32> {
        let daughters = self.waiting[self.end as usize].chunk_by(|a, b| a.0 == b.0).map(|it| it[0].0);
        let start = (self.end == 0).then_some(self.start.raw());
        daughters.filter(|&it| self.rules.corners.is_nonterminal(it)).chain(start)
    }

    #[inline]
    pub fn tick(&self) {
        self.meter.tick(|| self.bytes());
    }

    fn bytes(&self) -> usize {
        48 * self.edges.len() + size_of_val(&self.pointers[..])
    }

    pub fn add_token(&mut self, token: Token) {
        let item = self.rules.corners.number(token.terminal);
        self.add(Edge { item, start: token.start }, None);
    }

    /// `last` is the complete edge that it was derived with.
    #[inline]
    pub fn add(&mut self, edge: Edge, last: Option<Edge>) {
        self.tick();
        let index = *self.by_end[self.end as usize].entry((edge.item, edge.start)).or_insert_with(|| {
            self.edges.push(edge);
            self.edges.len() as u32 - 1
        });
        self.pointers.extend(last.map(|last| (index, last)));
    }

    /// Whether the edge is in the newest column.
    pub fn has(&self, edge: Edge) -> bool {
        self.by_end[self.end as usize].contains_key(&(edge.item, edge.start))
    }

    /// The checks on the next token: bottom-up for an incomplete item, and follow for a complete one.
    #[inline]
    pub fn fits_next_token(&self, item: Item) -> bool {
        let (Rules { corners, follow, .. }, column) = (self.rules, &self.columns[self.end as usize]);
        match self.rules.incomplete(item) {
            Some(it) => corners.can_begin(it.daughter, column) || corners.is_nullable(it.daughter),
            None => follow.as_ref().is_none_or(|it| it.passes(item, column)),
        }
    }

    #[inline]
    pub fn propose(&mut self, edge: Edge, last: Edge) {
        if self.fits_next_token(edge.item) {
            self.add(edge, Some(last));
        }
    }

    /// The next edge of the agenda. If its next daughter is nullable, it has been stepped over.
    #[inline]
    pub fn take(&mut self) -> Option<Edge> {
        let edge = *self.edges.get(self.taken)?;
        self.taken += 1;
        if let Some(it) = self.rules.incomplete(edge.item)
            && self.rules.corners.is_nullable(it.daughter)
        {
            self.propose(Edge { item: it.rest, ..edge }, Edge { item: it.daughter, start: self.end });
        }
        Some(edge)
    }

    /// Rules 4 and 5: a complete edge moves on each edge that needed it.
    #[inline]
    pub fn combine(&mut self, complete: Edge) {
        let at = complete.start as usize;
        let mut next = self.waiting[at].partition_point(|it| it.0 < complete.item);
        while let Some(&(_, moved)) = self.waiting[at].get(next).filter(|it| it.0 == complete.item) {
            self.propose(moved, complete);
            next += 1;
        }
    }
}

impl Table for Chart<'_> {
    fn items(&self) -> usize {
        self.edges.len()
    }

    fn into_draft(self: Box<Self>) -> Draft {
        let (rules, start) = (self.rules, self.start.raw());
        let pointers = Groups::new(self.edges.len(), &self.pointers);
        let mut reader = Reader {
            chart: &self,
            draft: Draft::default(),
            nodes: vec![NOTHING; self.edges.len()],
            empty_nodes: FxHashMap::default(),
            open: Vec::new(),
        };
        for (end, edges) in (0..).zip(&self.by_end) {
            let is_root =
                if end == 0 { rules.corners.is_nullable(start) } else { edges.contains_key(&(start, 0)) };
            if is_root {
                let root = reader.node(start, 0, end);
                reader.draft.roots.push(root);
            }
        }
        while let Some((node, item, index)) = reader.open.pop() {
            self.meter.tick(|| self.bytes() + reader.draft.bytes());
            let span = reader.draft.nodes[node as usize].1.clone();
            let Some(index) = index else {
                rules.whole_of[item as usize].iter().for_each(|&it| reader.draft.way(node, it, [NOTHING; 2]));
                for &daughter in &rules.after_empty[item as usize] {
                    let parts =
                        [reader.node(rules.before(daughter, item), 0, 0), reader.node(daughter, 0, 0)];
                    reader.draft.way(node, None, parts);
                }
                continue;
            };
            // Only one incomplete edge can have combined with the complete one to make this.
            for last in &pointers[index as usize] {
                let earlier = reader.node(rules.before(last.item, item), span.start, last.start);
                let parts = [earlier, reader.node(last.item, last.start, span.end)];
                reader.draft.way(node, None, parts);
            }
        }
        reader.draft
    }
}

/// Traces back from the roots.
struct Reader<'a> {
    chart: &'a Chart<'a>,
    draft: Draft,
    /// By edge.
    nodes: Vec<Node>,
    empty_nodes: FxHashMap<Item, Node>,
    /// Nodes that lack their ways, each with its item and, unless it is empty, its edge.
    open: Vec<(Node, Item, Option<u32>)>,
}

impl Reader<'_> {
    fn node(&mut self, item: Item, start: u32, end: u32) -> Node {
        let index = (start < end).then(|| self.chart.by_end[end as usize][&(item, start)]);
        let (node, span) = match index {
            Some(index) => (&mut self.nodes[index as usize], start..end),
            None => (self.empty_nodes.entry(item).or_insert(NOTHING), 0..0),
        };
        if *node == NOTHING {
            *node = self.draft.add(self.chart.rules.kind(item), span);
            self.open.push((*node, item, index));
        }
        *node
    }
}
