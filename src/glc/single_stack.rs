//! The same parser on a plain stack, for input that never leaves it a choice.
//!
//! Most text of a programming or data language is such. It needs no columns and no packing, and
//! each decision can be remembered. At the first choice, or the first error, this gives up.

use super::Tables;
use super::tables::{Corner, Edge, Prefix};
use crate::base::Poll;
use crate::base::limits::{Exceeded, FOREST_MEGABYTES};
use crate::forest::{Forest, NodeId};
use crate::grammar::{NonterminalId, ProductionId, Symbol, TerminalId};
use crate::scan::Input;

/// An item that waits for a goal, and becomes `target` when that is found.
#[derive(Clone, Copy)]
struct Frame {
    goal: u32,
    position: u32,
    target: Prefix,
    node: NodeId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Decision {
    Stuck,
    Choice,
    Reduce(NonterminalId, ProductionId),
    Wait(Edge),
    /// Step over a nullable symbol.
    Skip(Edge),
    /// Take the symbol as a left corner behind nullable ones.
    Unhide(Corner),
}

impl Decision {
    #[inline]
    fn or(self, other: Decision) -> Decision {
        match (self, other) {
            (Decision::Stuck, only) | (only, Decision::Stuck) => only,
            _ => Decision::Choice,
        }
    }
}

enum Climb {
    /// An item waits for the next token.
    Waiting,
    /// The start symbol's node over the whole input.
    Done(NodeId),
    GaveUp,
}

/// Marks a subject as a symbol that was found. Any other is the prefix of an item.
const FOUND: u32 = 1 << 31;
/// In place of the next terminal.
const END: u32 = u32::MAX;

/// All that a decision hangs on.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Situation {
    subject: u32,
    goal: u32,
    next: u32,
}

#[derive(Default)]
pub(super) struct SingleStack {
    frames: Vec<Frame>,
    /// One slot a hash: a newer decision pushes an older one out.
    remembered: Vec<(Situation, Decision)>,
}

const SLOT_BITS: u32 = 10;

impl SingleStack {
    /// The start symbol's node over the whole input, unless it gave up.
    pub fn parse<I: Input + ?Sized>(
        &mut self,
        tables: &Tables,
        start: NonterminalId,
        input: &mut I,
        forest: &mut Forest,
        poll: Poll<'_>,
    ) -> Result<Option<NodeId>, Exceeded> {
        let unused = Situation { subject: u32::MAX, goal: 0, next: 0 };
        self.remembered.resize(1 << SLOT_BITS, (unused, Decision::Choice));
        self.frames.clear();
        self.frames.push(Frame { goal: start.raw(), position: 0, target: 0, node: NodeId::NONE });
        let mut steps = Vec::new();
        let (false, &[mut token]) = (input.steps(0, &mut steps)?, &steps[..]) else { return Ok(None) };
        let mut from = 0;
        for count in 0usize.. {
            if count.is_multiple_of(4096) {
                poll();
                FOREST_MEGABYTES.check((forest.bytes() + size_of_val(&self.frames[..])) >> 20)?;
            }
            steps.clear();
            let next = match (input.steps(token.to, &mut steps)?, &steps[..]) {
                (true, []) => END,
                (false, [only]) => only.terminal.raw(),
                _ => break,
            };
            let node = forest.add_token(token.terminal, from..token.to);
            let symbol = tables.grammar.number(Symbol::Terminal(token.terminal)) as u32;
            match self.climb(tables, forest, symbol, node, token.to, next) {
                Climb::Waiting => (from, token) = (token.to, steps[0]),
                Climb::Done(whole) => return Ok(Some(whole)),
                Climb::GaveUp => break,
            }
        }
        Ok(None)
    }

    /// Goes up from a token until an item waits for the `next`, or else ends the parse.
    #[inline]
    fn climb(
        &mut self,
        tables: &Tables,
        forest: &mut Forest,
        mut symbol: u32,
        mut node: NodeId,
        end: u32,
        next: u32,
    ) -> Climb {
        let mut top = self.frames[self.frames.len() - 1];
        // With more symbols than this over one span, it is going round a cycle.
        let mut patience = tables.empty_nodes.len();
        loop {
            let mut decision =
                self.decide(tables, Situation { subject: symbol | FOUND, goal: top.goal, next });
            if symbol == top.goal {
                if let [.., below, _] = self.frames[..] {
                    let moved =
                        self.decide(tables, Situation { subject: top.target, goal: below.goal, next });
                    if moved != Decision::Stuck {
                        decision = decision.or(moved);
                        node = forest.add_prefix(top.target, below.position..end, top.node, node);
                        self.frames.pop();
                        (top, patience) = (below, tables.empty_nodes.len());
                    }
                } else if next == END {
                    return if decision == Decision::Stuck { Climb::Done(node) } else { Climb::GaveUp };
                }
            }
            loop {
                let (prefix, earlier, last) = match decision {
                    Decision::Reduce(lhs, production) if patience > 0 => {
                        node = forest.add_symbol(lhs, top.position..end, production, node);
                        (symbol, patience) = (lhs.raw(), patience - 1);
                        break;
                    }
                    Decision::Wait(Edge { symbol, target }) => {
                        self.frames.push(Frame { goal: symbol, position: end, target, node });
                        return Climb::Waiting;
                    }
                    Decision::Skip(edge) => (edge.target, node, tables.empty_nodes[edge.symbol as usize]),
                    Decision::Unhide(corner) => (corner.prefix, corner.hiders, node),
                    _ => return Climb::GaveUp,
                };
                node = forest.add_prefix(prefix, top.position..end, earlier, last);
                decision = self.decide(tables, Situation { subject: prefix, goal: top.goal, next });
            }
        }
    }

    #[inline]
    fn decide(&mut self, tables: &Tables, situation: Situation) -> Decision {
        let Situation { subject, goal, next } = situation;
        let hash = (subject ^ goal.rotate_left(11) ^ next.rotate_left(21)).wrapping_mul(0x9E37_79B1);
        let slot = &mut self.remembered[(hash >> (32 - SLOT_BITS)) as usize];
        if slot.0 != situation {
            *slot = (situation, situation.work_out(tables));
        }
        slot.1
    }
}

impl Situation {
    /// How many nullable symbols in a row are looked past.
    const DEPTH: usize = 16;

    #[cold]
    fn work_out(self, tables: &Tables) -> Decision {
        if self.goal as usize >= tables.empty_nodes.len() {
            return Decision::Stuck;
        }
        if self.subject & FOUND == 0 {
            return self.for_item(tables, self.subject, Self::DEPTH);
        }
        let corners = tables.corners[(self.subject & !FOUND) as usize].iter();
        corners.fold(Decision::Stuck, |so_far, &corner| {
            match self.for_item(tables, corner.prefix, Self::DEPTH) {
                direct if direct == Decision::Stuck || corner.hiders == NodeId::NONE => so_far.or(direct),
                _ => so_far.or(Decision::Unhide(corner)),
            }
        })
    }

    fn for_item(self, tables: &Tables, prefix: Prefix, depth: usize) -> Decision {
        let allowed = tables.left_corners(self.goal as usize);
        if !tables.leads_to(prefix, allowed) {
            return Decision::Stuck;
        }
        let next = (self.next != END).then(|| TerminalId::from_raw(self.next));
        let lookahead = tables.joint_lookahead(next.into_iter(), next.is_none());
        let mut decision = Decision::Stuck;
        for &(lhs, production) in &tables.reductions[prefix as usize] {
            if lookahead.follows.contains(lhs.index()) && allowed.contains(lhs.index()) {
                decision = decision.or(Decision::Reduce(lhs, production));
            }
        }
        for &edge in
            tables.nonterminal_edges[prefix as usize].iter().chain(&tables.terminal_edges[prefix as usize])
        {
            if decision == Decision::Choice {
                break;
            }
            if lookahead.begins.contains(edge.symbol as usize) && tables.leads_to(edge.target, allowed) {
                decision = decision.or(Decision::Wait(edge));
            }
            if tables.empty_nodes.get(edge.symbol as usize).is_some_and(|it| it.get().is_some())
                && (depth == 0 || self.for_item(tables, edge.target, depth - 1) != Decision::Stuck)
            {
                decision = decision.or(Decision::Skip(edge));
            }
        }
        decision
    }
}
