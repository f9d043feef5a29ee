//! Tomita's generalized LR parser with Nozohoor-Farshi's empty rules, after Shaban 1994,
//! "A hybrid GLR algorithm for parsing with epsilon grammars", section 6.
//!
//! A reduction walks every path of the stack, so time is not cubic in general. Derivations are
//! packed only if their spans are equal (section 7). Shaban also wants equal vertices below them;
//! here there is one node for a symbol and a span, which lets cyclic grammars through as well.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, Kind, NOTHING, Node};
use super::filters::{Corners, FollowCheck};
use super::lattice::Column;
use super::lr_table::LrTable;
use super::{Lattice, Meter, Parser, Table};
use crate::analysis::lr::StateId;
use crate::base::limits::Exceeded;
use crate::grammar::{Grammar, NonterminalId, ProductionId, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lookahead {
    None,
    Follow,
    Lalr,
}

pub struct Glr {
    table: LrTable,
    follow: Option<FollowCheck>,
}

impl Glr {
    pub fn new(grammar: &Grammar, lookahead: Lookahead, meter: &Meter<'_>) -> Result<Self, Exceeded> {
        Ok(Glr {
            table: LrTable::new(grammar, lookahead == Lookahead::Lalr, meter)?,
            follow: (lookahead == Lookahead::Follow)
                .then(|| FollowCheck::new(grammar, &Corners::new(grammar)?))
                .transpose()?,
        })
    }

    fn reductions<'a>(&'a self, state: StateId, column: &'a Column) -> impl Iterator<Item = ProductionId> {
        let automaton = self.table.automaton();
        let applies = move |&(production, on): &(ProductionId, Option<&FixedBitSet>)| {
            on.is_none_or(|on| column.sees(automaton.end.index(), |terminal| on.contains(terminal)))
                && self
                    .follow
                    .as_ref()
                    .is_none_or(|it| it.passes(automaton.grammar.lhs(production).raw(), column))
        };
        self.table.reductions(state).filter(applies).map(|(production, _)| production)
    }
}

struct Vertex {
    state: StateId,
    column: u32,
    links: Vec<Link>,
    /// Those of the links that stay in the column.
    empty_links: Vec<Link>,
}

/// The paper's symbol vertex, with its two edges.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Link {
    from: usize,
    to: usize,
    node: Node,
}

/// Of the paths from the vertex, or only of those `through` a new link.
struct Reduction {
    vertex: usize,
    production: ProductionId,
    through: Option<Link>,
}

/// What concerns only the newest column.
#[derive(Default)]
struct Frontier {
    number: u32,
    /// The paper's U.
    tops: FxHashMap<StateId, usize>,
    linked: FxHashSet<(usize, usize)>,
    /// The vertices that have an empty link.
    over_empty: Vec<usize>,
    /// The paper's R.
    reductions: Vec<Reduction>,
    phrases: FxHashMap<(NonterminalId, u32), Node>,
    /// By a child and the list of those after it.
    lists: FxHashMap<(Node, Node), Node>,
    derived: FxHashSet<(Node, ProductionId, Node)>,
}

struct Run<'a> {
    parser: &'a Glr,
    meter: &'a Meter<'a>,
    draft: Draft,
    vertices: Vec<Vertex>,
    /// The vertices from here on are the paper's A.
    acted: usize,
    frontier: Frontier,
}

impl Parser for Glr {
    fn size(&self) -> usize {
        self.table.size()
    }

    fn parse(&self, start: NonterminalId, lattice: &Lattice<'_>, meter: &Meter<'_>) -> Box<dyn Table> {
        let (draft, vertices, frontier) = Default::default();
        let mut run = Run { parser: self, meter, draft, vertices, acted: 0, frontier };
        // The paper's Q, by the column that each shift leads to.
        let mut shifts: Vec<Vec<(usize, StateId, Node)>> = vec![Vec::new(); lattice.columns.len()];
        run.vertex(self.table.first_state(start));
        for (number, column) in lattice.numbered() {
            for (below, state, token) in std::mem::take(&mut shifts[number as usize]) {
                run.push(state, below, token, column);
            }
            run.parse_word(column);
            run.draft.roots.extend(run.frontier.phrases.get(&(start, 0)));
            for &token in &column.next {
                let node = run.draft.token(token);
                shifts[token.end as usize].extend(run.frontier.tops.iter().filter_map(
                    |(&state, &vertex)| {
                        Some((
                            vertex,
                            self.table.automaton().next(state, Symbol::Terminal(token.terminal))?,
                            node,
                        ))
                    },
                ));
            }
            run.frontier = Frontier { number: number + 1, ..Frontier::default() };
        }
        Box::new(run.draft)
    }
}

impl Run<'_> {
    fn parse_word(&mut self, column: &Column) {
        loop {
            if self.acted < self.vertices.len() {
                self.act(self.acted, None, column);
                self.acted += 1;
            } else if let Some(reduction) = self.frontier.reductions.pop() {
                self.reduce(&reduction, column);
            } else {
                return;
            }
        }
    }

    /// ACTOR
    fn act(&mut self, vertex: usize, through: Option<Link>, column: &Column) {
        let productions = self.parser.reductions(self.vertices[vertex].state, column);
        self.frontier.reductions.extend(productions.map(|production| Reduction {
            vertex,
            production,
            through,
        }));
    }

    /// REDUCER
    fn reduce(&mut self, reduction: &Reduction, column: &Column) {
        let (automaton, production) = (self.parser.table.automaton(), reduction.production);
        let lhs = automaton.grammar.lhs(production);
        for (below, children) in self.paths(reduction) {
            let Vertex { state, column: start, .. } = self.vertices[below];
            let add = || self.draft.add(Kind::Phrase(lhs), start..self.frontier.number);
            let phrase = *self.frontier.phrases.entry((lhs, start)).or_insert_with(add);
            if self.frontier.derived.insert((phrase, production, children)) {
                self.draft.way(phrase, Some(production), [NOTHING, children]);
            }
            let state =
                automaton.next(state, Symbol::Nonterminal(lhs)).expect("the state predicted the rule");
            self.push(state, below, phrase, column);
        }
    }

    /// The vertex at the end of each path, and the list of the nodes along it.
    fn paths(&mut self, &Reduction { vertex, production, through }: &Reduction) -> Vec<(usize, Node)> {
        let Run { draft, vertices, frontier, .. } = self;
        let mut ends = Vec::new();
        let mut open =
            vec![(vertex, self.parser.table.automaton().grammar.rhs(production).len(), NOTHING, through)];
        while let Some((vertex, length, later, owed)) = open.pop() {
            let entries = draft.items + frontier.derived.len() + frontier.reductions.len() + ends.len();
            self.meter.tick(|| draft.bytes() + 48 * entries);
            if length == 0 {
                ends.extend(owed.is_none().then_some((vertex, later)));
                continue;
            }
            // A new link begins in this column, so a path that has yet to take it cannot leave.
            let links = if owed.is_some() { &vertices[vertex].empty_links } else { &vertices[vertex].links };
            let new = owed.filter(|it| it.from == vertex && vertices[it.to].column < frontier.number);
            for &link in links.iter().chain(&new) {
                let list = match later {
                    NOTHING => link.node,
                    _ => *frontier.lists.entry((link.node, later)).or_insert_with(|| {
                        let list = draft.add(Kind::List, vertices[link.to].column..frontier.number);
                        draft.way(list, None, [link.node, later]);
                        list
                    }),
                };
                open.push((link.to, length - 1, list, owed.filter(|&it| it != link)));
            }
        }
        ends
    }

    fn vertex(&mut self, state: StateId) -> usize {
        *self.frontier.tops.entry(state).or_insert_with(|| {
            let column = self.frontier.number;
            self.vertices.push(Vertex { state, column, links: Vec::new(), empty_links: Vec::new() });
            self.draft.items += 1;
            self.vertices.len() - 1
        })
    }

    fn push(&mut self, state: StateId, below: usize, node: Node, column: &Column) {
        let top = self.vertex(state);
        if !self.frontier.linked.insert((top, below)) {
            return;
        }
        let link = Link { from: top, to: below, node };
        self.draft.items += 1;
        self.vertices[top].links.push(link);
        if self.vertices[below].column == self.frontier.number {
            self.frontier.over_empty.extend(self.vertices[top].empty_links.is_empty().then_some(top));
            self.vertices[top].empty_links.push(link);
        }
        // Nozohoor-Farshi's step: the link adds paths for every vertex that has already acted and
        // can reach it. Without empty rules that is its own vertex alone.
        if top < self.acted {
            self.act(top, Some(link), column);
            for index in 0..self.frontier.over_empty.len() {
                let other = self.frontier.over_empty[index];
                if other != top && other < self.acted {
                    self.act(other, Some(link), column);
                }
            }
        }
    }
}
