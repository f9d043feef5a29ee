//! Incomplete sentences (Billot and Lang 1989, section 2.2).
//!
//! A sentence with holes is a finite automaton, in which a hole for any run of tokens is a loop.
//! Earley's algorithm runs on it as on a string. The forest that it builds is a grammar of all the
//! ways to fill the holes, and the shortest of them are read from that.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::budget::Stopped;
use super::draft::{Draft, Kind, NOTHING, Node};
use super::{Budget, Lattice, Meter};
use crate::base::Poll;
use crate::base::limits::{Exceeded, FOREST_MEGABYTES};
use crate::forest::Count;
use crate::grammar::{Grammar, NonterminalId, ProductionId, Symbol, TerminalId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hole {
    OneToken,
    AnyRun,
}

/// The tokens put in, from left to right, each with the index of its hole.
pub type Filling = Vec<(u32, TerminalId)>;

#[derive(Default)]
struct State {
    known: Vec<(TerminalId, u32)>,
    /// Where each hole leads, and its index.
    holes: Vec<(u32, u32)>,
    is_final: bool,
}

pub struct Pattern {
    states: Vec<State>,
    /// The terminals that may go in a hole.
    fillers: FixedBitSet,
}

impl Pattern {
    /// There is one of the `pieces` before each hole, and one after the last.
    pub fn new(pieces: &[Lattice<'_>], holes: &[Hole], fillers: FixedBitSet) -> Self {
        let mut states = vec![State::default()];
        let mut at = 0;
        for (index, piece) in pieces.iter().enumerate() {
            let (first, hole) = (states.len() as u32, holes.get(index));
            states.resize_with(states.len() + piece.columns.len() + 1, State::default);
            // However a piece is scanned, it ends in one state before the hole.
            let end = if piece.columns[0].may_end { at } else { first };
            let state = |column: u32| match column {
                0 => at,
                _ if hole.is_some() && piece.columns[column as usize].may_end => end,
                _ => first + column,
            };
            for (number, column) in piece.numbered().filter(|(_, it)| hole.is_none() || !it.may_end) {
                let from = &mut states[state(number) as usize];
                from.known.extend(column.next.iter().map(|token| (token.terminal, state(token.end))));
                from.is_final = column.may_end;
            }
            let Some(&hole) = hole else { break };
            at = if hole == Hole::AnyRun { end } else { states.len() as u32 - 1 };
            let leaving = &mut states[end as usize].holes;
            // Two runs in a row are one.
            if leaving.iter().all(|&(to, _)| to != at) {
                leaving.push((at, index as u32));
            }
        }
        Pattern { states, fillers }
    }
}

/// Every way to fill the holes.
pub struct Completions {
    /// Of all the fillings together, without regard to precedence or exceptions.
    pub trees: Count,
    /// How many states of the pattern they end in.
    pub endings: usize,
    draft: Draft,
    useful: FixedBitSet,
    /// For each token that stands in a hole, which.
    holes: FxHashMap<Node, u32>,
}

fn within_memory<T>(poll: Poll<'_>, work: impl FnOnce(&Meter<'_>) -> T) -> Result<T, Exceeded> {
    Budget::seconds(f64::INFINITY).spend(poll, |meter| Ok(work(meter))).map_err(|stopped| match stopped {
        Stopped::Limit(exceeded) => exceeded,
        _ => Exceeded(&FOREST_MEGABYTES),
    })
}

/// `None` if there is no way.
pub fn complete(
    grammar: &Grammar,
    start: NonterminalId,
    pattern: &Pattern,
    poll: Poll<'_>,
) -> Result<Option<Completions>, Exceeded> {
    within_memory(poll, |meter| {
        let (draft, holes, goals, items, phrases, agenda) = Default::default();
        let mut earley = Earley { grammar, pattern, meter, draft, holes, goals, items, phrases, agenda };
        earley.run(Symbol::Nonterminal(start));
        let Earley { mut draft, holes, goals, .. } = earley;
        let whole = &goals[&(Symbol::Nonterminal(start), 0)].found;
        draft.roots =
            whole.iter().filter(|it| pattern.states[it.0 as usize].is_final).map(|it| it.1).collect();
        let (forest, useful) = draft.forest(meter)?;
        let endings = draft.roots.len();
        Some(forest.count(poll).map(|trees| Completions { trees, endings, draft, useful, holes }))
    })?
    .transpose()
}

/// A production with so many symbols before the dot, and the state where it began.
type Dotted = (ProductionId, u32, u32);

/// A symbol wanted in some state. On a loop, those who want it and its finds come in any order.
#[derive(Default)]
struct Goal {
    waiting: Vec<(Dotted, Node)>,
    /// With the state that each leads to.
    found: Vec<(u32, Node)>,
}

struct Earley<'a> {
    grammar: &'a Grammar,
    pattern: &'a Pattern,
    meter: &'a Meter<'a>,
    draft: Draft,
    holes: FxHashMap<Node, u32>,
    goals: FxHashMap<(Symbol, u32), Goal>,
    items: FxHashMap<(Dotted, u32), Node>,
    phrases: FxHashMap<(NonterminalId, u32, u32), Node>,
    agenda: Vec<(Dotted, u32, Node)>,
}

impl Earley<'_> {
    fn run(&mut self, start: Symbol) {
        self.goal(start, 0);
        while let Some((dotted @ (production, dot, origin), state, node)) = self.agenda.pop() {
            if let Some(&next) = self.grammar.rhs(production).get(dot as usize) {
                let goal = self.goal(next, state);
                goal.waiting.push((dotted, node));
                for (end, child) in goal.found.clone() {
                    self.advance(dotted, end, [node, child]);
                }
                continue;
            }
            let (lhs, new) = (self.grammar.lhs(production), self.draft.nodes.len() as Node);
            let add = || self.draft.add(Kind::Phrase(lhs), origin..state);
            let phrase = *self.phrases.entry((lhs, origin, state)).or_insert_with(add);
            self.draft.way(phrase, Some(production), [NOTHING, node]);
            if phrase == new {
                let goal = self.goal(Symbol::Nonterminal(lhs), origin);
                goal.found.push((state, phrase));
                for (dotted, earlier) in goal.waiting.clone() {
                    self.advance(dotted, state, [earlier, phrase]);
                }
            }
        }
    }

    /// When it is first wanted, a nonterminal is predicted and a terminal is scanned.
    fn goal(&mut self, symbol: Symbol, state: u32) -> &mut Goal {
        self.goals.entry((symbol, state)).or_insert_with(|| {
            let mut goal = Goal::default();
            match symbol {
                Symbol::Nonterminal(rule) => {
                    let productions = self.grammar.productions_of(rule).iter();
                    self.agenda.extend(productions.map(|&it| ((it, 0, state), state, NOTHING)));
                }
                Symbol::Terminal(terminal) => {
                    let State { known, holes, .. } = &self.pattern.states[state as usize];
                    let known = known.iter().filter(|it| it.0 == terminal).map(|it| (it.1, None));
                    let holes = holes.iter().filter(|_| self.pattern.fillers.contains(terminal.index()));
                    for (end, hole) in known.chain(holes.map(|&(end, hole)| (end, Some(hole)))) {
                        let token = self.draft.add(Kind::Token(terminal), state..end);
                        self.holes.extend(hole.map(|hole| (token, hole)));
                        goal.found.push((end, token));
                    }
                }
            }
            goal
        })
    }

    fn advance(&mut self, (production, dot, origin): Dotted, end: u32, parts: [Node; 2]) {
        self.meter.tick(|| 2 * self.draft.bytes() + 128 * self.goals.len());
        let moved = (production, dot + 1, origin);
        let node = *self.items.entry((moved, end)).or_insert_with(|| {
            let node = self.draft.add(Kind::List, origin..end);
            self.agenda.push((moved, end, node));
            node
        });
        self.draft.way(node, None, parts);
    }
}

impl Completions {
    /// Up to `most` different fillings, those with the fewest tokens first.
    ///
    /// This is Knuth's generalization of Dijkstra's algorithm. A node needs only its own `most` best,
    /// since with a worse one there are that many better ways to fill the whole.
    pub fn shortest(&self, most: usize, poll: Poll<'_>) -> Result<Vec<Filling>, Exceeded> {
        let Completions { draft, useful, .. } = self;
        let uses = draft.uses(|way| useful.contains(way.node as usize));
        let mut best: Vec<Vec<Filling>> = vec![Vec::new(); draft.nodes.len()];
        let mut queue = BinaryHeap::new();
        for node in useful.ones() {
            if let Kind::Token(terminal) = draft.nodes[node].0 {
                let filling = Vec::from_iter(self.holes.get(&(node as Node)).map(|&hole| (hole, terminal)));
                queue.push(Reverse((filling.len(), filling, node as Node)));
            }
        }
        let childless = draft.ways.iter().filter(|way| way.parts == [NOTHING; 2]);
        queue.extend(childless.map(|way| Reverse((0, Vec::new(), way.node))));
        within_memory(poll, |meter| {
            let (mut whole, mut bytes) = (Vec::new(), draft.bytes());
            let nothing = [Vec::new()];
            while let Some(Reverse((_, filling, node))) = queue.pop().filter(|_| whole.len() < most) {
                let rank = best[node as usize].len();
                if rank == most || best[node as usize].last() == Some(&filling) {
                    continue;
                }
                if draft.roots.contains(&node) && !whole.contains(&filling) {
                    whole.push(filling.clone());
                }
                best[node as usize].push(filling.clone());
                for way in uses[node as usize].iter().map(|&it| draft.ways[it as usize]) {
                    for side in
                        (0..2).filter(|&it| way.parts[it] == node && best[way.node as usize].len() < most)
                    {
                        let partners = best.get(way.parts[1 - side] as usize).map_or(&nothing[..], |it| it);
                        for partner in partners.iter().take(most - rank) {
                            let mut parts = [&filling[..], partner];
                            parts.swap(0, side);
                            let joined = parts.concat();
                            bytes += 48 + size_of_val(&joined[..]);
                            queue.push(Reverse((joined.len(), joined, way.node)));
                        }
                    }
                }
                meter.check(bytes);
            }
            whole
        })
    }
}
