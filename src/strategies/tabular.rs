//! Tabular PLR, ELR, pseudo ELR and common-prefix parsing: algorithms 5 and 6 of Nederhof 1994,
//! "An optimal tabular parsing algorithm". The numbers of the clauses are the paper's.
//!
//! An item `[Δ → α]` says that the prefix α has been read, for the left sides in Δ. As in the
//! paper there is no lookahead. The paper leaves empty rules open: here an item steps over a
//! nullable symbol at once, and clauses 1 and 3 look past a nullable prefix.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::draft::{Draft, Kind, NOTHING, Node};
use super::filters::Corners;
use super::lattice::Column;
use super::prefixes::{Prefix, Prefixes};
use super::{Lattice, Meter, Parser, Table};
use crate::base::bit_rows::{BitRows, RowBuilder};
use crate::base::groups::Groups;
use crate::base::limits::Exceeded;
use crate::grammar::{Grammar, NonterminalId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sharing {
    /// `[A → α]`: an item for each left side.
    Plr,
    /// `[Δ → α]`: one item, which predicts for the left sides in Δ.
    Elr,
    /// `[Δ → α]`, which predicts whatever can follow α in any rule.
    PseudoElr,
    /// `[→ α]`: left sides are forgotten.
    CommonPrefix,
}

pub struct Tabular {
    sharing: Sharing,
    prefixes: Prefixes,
    corners: Corners,
    /// By symbol, each prefix that ends in it after only nullable symbols, with their node.
    openings: Groups<(Prefix, Node)>,
    /// Every derivation of the empty string.
    empty: Draft,
    /// By nonterminal, its node in those.
    empty_nodes: Vec<Node>,
}

impl Tabular {
    pub fn new(grammar: &Grammar, sharing: Sharing) -> Result<Self, Exceeded> {
        let (prefixes, corners) = (Prefixes::new(grammar, sharing == Sharing::Plr), Corners::new(grammar)?);
        let mut empty = Draft::default();
        let node = |it: NonterminalId| {
            if corners.is_nullable(it.raw()) { empty.add(Kind::Phrase(it), 0..0) } else { NOTHING }
        };
        let empty_nodes: Vec<Node> = grammar.nonterminals().indices().map(node).collect();
        let mut openings = Vec::new();
        let mut open: Vec<(Prefix, Node)> = (0..prefixes.roots).map(|root| (root, NOTHING)).collect();
        while let Some((prefix, node)) = open.pop() {
            for &(lhs, production) in &prefixes.reductions[prefix as usize] {
                if corners.is_nullable(lhs.raw()) {
                    empty.way(empty_nodes[lhs.index()], Some(production), [NOTHING, node]);
                }
            }
            for &(symbol, longer) in &prefixes.edges[prefix as usize] {
                openings.push((symbol, (longer, node)));
                if corners.is_nullable(symbol) {
                    let list = empty.add(Kind::List, 0..0);
                    empty.way(list, None, [node, empty_nodes[symbol as usize]]);
                    open.push((longer, list));
                }
            }
        }
        let openings = Groups::new(grammar.symbol_count(), &openings);
        Ok(Tabular { sharing, prefixes, corners, openings, empty, empty_nodes })
    }

    fn has_sets(&self) -> bool {
        matches!(self.sharing, Sharing::Elr | Sharing::PseudoElr)
    }
}

#[derive(Clone)]
struct Item {
    prefix: Prefix,
    start: u32,
    /// Δ, as a sorted stretch of [`Run::sets`].
    left_sides: Range<u32>,
}

enum Task {
    Item(Item, Node),
    /// A symbol, and where it starts.
    Found(u32, u32, Node),
}

struct Run<'a> {
    parser: &'a Tabular,
    meter: &'a Meter<'a>,
    draft: Draft,
    sets: Vec<u32>,
    /// By column, the paper's S: the left corners of what is expected there.
    allowed: BitRows,
    expected: RowBuilder,
    /// By column, a symbol, the item that it would make, and the node of what is read so far.
    waiting: Vec<Vec<(u32, Item, Node)>>,
    waiting_count: usize,
    /// The newest column, and its items and phrases by their starts.
    end: u32,
    items: FxHashMap<(Prefix, u32), Node>,
    phrases: FxHashMap<(NonterminalId, u32), Node>,
    agenda: Vec<Task>,
}

impl Parser for Tabular {
    fn size(&self) -> usize {
        self.prefixes.size()
    }

    fn parse(&self, start: NonterminalId, lattice: &Lattice<'_>, meter: &Meter<'_>) -> Box<dyn Table> {
        let (sets, allowed, expected, waiting, items, phrases, agenda) = Default::default();
        let draft = self.empty.clone();
        let mut run = Run {
            parser: self,
            meter,
            draft,
            sets,
            allowed,
            expected,
            waiting,
            waiting_count: 0,
            end: 0,
            items,
            phrases,
            agenda,
        };
        // The first item, `[S' → ]`.
        run.draft.items = 1;
        run.expected.union(self.corners.below.row(start.index()));
        run.draft
            .roots
            .extend(self.corners.is_nullable(start.raw()).then(|| self.empty_nodes[start.index()]));
        for (end, column) in lattice.numbered() {
            run.end = end;
            run.fill(column);
            run.draft.roots.extend(run.phrases.get(&(start, 0)));
        }
        Box::new(run.draft)
    }
}

impl Run<'_> {
    fn fill(&mut self, column: &Column) {
        self.items.clear();
        self.phrases.clear();
        self.waiting.push(Vec::new());
        for &token in &column.arrived {
            let symbol = self.parser.corners.number(token.terminal);
            self.agenda.push(Task::Found(symbol, token.start, self.draft.token(token)));
        }
        while let Some(task) = self.agenda.pop() {
            match task {
                Task::Found(symbol, start, node) => self.use_symbol(symbol, start, node),
                Task::Item(item, node) => {
                    self.reduce(&item, node);
                    self.look_onward(&item, node, column);
                }
            }
        }
        self.waiting[self.end as usize].sort_unstable_by_key(|it| it.0);
        self.allowed.push(&mut self.expected);
    }

    /// There is at most one item for a prefix and a span, as its Δ is the same however it arises.
    fn add(&mut self, item: Item, parts: [Node; 2]) {
        self.meter.tick(|| self.draft.bytes() + 4 * self.sets.len() + 24 * self.waiting_count);
        let node = *self.items.entry((item.prefix, item.start)).or_insert_with(|| {
            let node = self.draft.add(Kind::List, item.start..self.end);
            self.draft.items += 1;
            self.agenda.push(Task::Item(item, node));
            node
        });
        self.draft.way(node, None, parts);
    }

    fn use_symbol(&mut self, symbol: u32, start: u32, node: Node) {
        let parser = self.parser;
        // Clauses 1 and 3: it begins a right-hand side, if the top-down filter allows.
        for &(prefix, before) in &parser.openings[symbol as usize] {
            let (allowed, first) = (self.allowed.row(start as usize), self.sets.len() as u32);
            let candidates = parser.prefixes.left_sides[prefix as usize].iter();
            let mut passing = candidates.filter(|&&it| allowed.contains(it as usize)).peekable();
            if passing.peek().is_some() {
                self.sets.extend(passing.take_while(|_| parser.has_sets()));
                self.add(Item { prefix, start, left_sides: first..self.sets.len() as u32 }, [before, node]);
            }
        }
        // Clauses 2 and 4: it continues one.
        let mut next = self.waiting[start as usize].partition_point(|it| it.0 < symbol);
        while let Some((_, item, before)) = self.waiting[start as usize].get(next).filter(|it| it.0 == symbol)
        {
            self.add(item.clone(), [*before, node]);
            next += 1;
        }
    }

    fn reduce(&mut self, item: &Item, node: Node) {
        let left_sides = &self.sets[item.left_sides.start as usize..item.left_sides.end as usize];
        for &(lhs, production) in &self.parser.prefixes.reductions[item.prefix as usize] {
            if self.parser.has_sets() && left_sides.binary_search(&lhs.raw()).is_err() {
                continue;
            }
            let phrase = match self.phrases.entry((lhs, item.start)) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => {
                    let phrase = *new.insert(self.draft.add(Kind::Phrase(lhs), item.start..self.end));
                    self.agenda.push(Task::Found(lhs.raw(), item.start, phrase));
                    phrase
                }
            };
            self.draft.way(phrase, Some(production), [NOTHING, node]);
        }
    }

    /// Files the item under each symbol that can continue it, and predicts those that are nonterminals.
    fn look_onward(&mut self, item: &Item, node: Node, column: &Column) {
        let Tabular { prefixes, corners, sharing, empty_nodes, .. } = self.parser;
        let edges = &prefixes.edges[item.prefix as usize];
        let nonterminals = edges.iter().take_while(|it| corners.is_nonterminal(it.0));
        let tokens = column.next.iter().enumerate().filter_map(|(index, token)| {
            let is_repeated = column.next[..index].iter().any(|it| it.terminal == token.terminal);
            let found = edges.binary_search_by_key(&corners.number(token.terminal), |it| it.0);
            found.ok().filter(|_| !is_repeated).map(|index| &edges[index])
        });
        for &(symbol, prefix) in nonterminals.chain(tokens) {
            let longer = self.narrowed(item, prefix);
            if corners.is_nonterminal(symbol) && (longer.is_some() || *sharing == Sharing::PseudoElr) {
                self.expected.union(corners.below.row(symbol as usize));
            }
            let Some(longer) = longer else { continue };
            if corners.is_nullable(symbol) {
                self.add(longer.clone(), [node, empty_nodes[symbol as usize]]);
            }
            self.waiting[self.end as usize].push((symbol, longer, node));
            self.waiting_count += 1;
        }
    }

    /// The item with a longer prefix, for those of its left sides that have it. `None` if none has.
    fn narrowed(&mut self, item: &Item, prefix: Prefix) -> Option<Item> {
        let (first, having) = (self.sets.len() as u32, &self.parser.prefixes.left_sides[prefix as usize]);
        for index in item.left_sides.clone() {
            let lhs = self.sets[index as usize];
            self.sets.extend(having.binary_search(&lhs).is_ok().then_some(lhs));
        }
        let left_sides = first..self.sets.len() as u32;
        (!self.parser.has_sets() || !left_sides.is_empty()).then_some(Item { prefix, left_sides, ..*item })
    }
}
