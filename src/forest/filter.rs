//! Keeps the trees that an LALR parser can still build once precedence has settled its conflicts.
//!
//! Whether it can build a node depends on the state in which it begins that node, so each node
//! is split by state. The pieces that have a tree left make up the new forest.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Derivation, Forest, Label, NodeId};
use crate::analysis::lr::{Action, Lalr, StateId};
use crate::base::Poll;
use crate::base::groups::Groups;
use crate::base::limits::{Exceeded, FOREST_MEGABYTES};
use crate::grammar::{Grammar, ProductionId, Symbol, TerminalId};

/// A node, the state in which it is begun, and its position, which an empty node does not know.
type Piece = (NodeId, StateId, u32);

/// A derivation of a piece that the parser's actions allow.
struct Way {
    piece: u32,
    production: Option<ProductionId>,
    parts: [Option<u32>; 2],
}

struct Splitter<'a> {
    forest: &'a Forest,
    lalr: &'a Lalr,
    /// With each prefix, the symbols that it stands for.
    pieces: IndexMap<Piece, &'a [Symbol], FxBuildHasher>,
}

impl Forest {
    /// `next` gives the terminal after a position. `None` if no tree is left.
    pub fn filtered(
        &self,
        lalr: &Lalr,
        first: StateId,
        next: impl Fn(u32) -> TerminalId,
        poll: Poll<'_>,
    ) -> Result<Option<Forest>, Exceeded> {
        let mut splitter = Splitter { forest: self, lalr, pieces: IndexMap::default() };
        splitter.piece(self.root, first, 0, &[]);
        let mut ways = Vec::new();
        let mut number = 0;
        while let Some((&piece, &symbols)) = splitter.pieces.get_index(number) {
            poll();
            FOREST_MEGABYTES.check((size_of_val(&ways[..]) + splitter.pieces.len() * 48) >> 20)?;
            for derivation in self.derivations(piece.0) {
                let parts = splitter.parts(piece, symbols, derivation, &next);
                ways.extend(parts.map(|parts| Way {
                    piece: number as u32,
                    production: derivation.production,
                    parts,
                }));
            }
            number += 1;
        }
        Ok(splitter.assemble(&ways))
    }

    /// The one tree that a deterministic parser built by these actions. Each token is its terminal and end.
    pub fn of_actions(
        grammar: &Grammar,
        actions: &[Action],
        mut tokens: impl Iterator<Item = (TerminalId, u32)>,
    ) -> Option<Forest> {
        let mut forest = Forest::default();
        let mut stack: Vec<(NodeId, u32)> = Vec::new();
        let mut position = 0;
        for action in actions {
            let start = position;
            let Action::Reduce(production) = *action else {
                let (terminal, end) = tokens.next()?;
                position = end;
                stack.push((forest.add(Label::Token(terminal), start..end), start));
                continue;
            };
            let first = stack.len() - grammar.rhs(production).len();
            let start = stack.get(first).map_or(start, |&(_, start)| start);
            let children = stack.drain(first..).map(|(node, _)| node).reduce(|earlier, last| {
                let prefix = forest.add(Label::Prefix(0), start..forest.span(last).end);
                forest.extend(prefix, earlier, last);
                prefix
            });
            let node = forest.add(Label::Symbol(grammar.lhs(production)), start..position);
            forest.derive(node, production, children.unwrap_or(NodeId::NONE));
            stack.push((node, start));
        }
        forest.seal();
        forest.root = stack.pop()?.0;
        Some(forest)
    }
}

impl<'a> Splitter<'a> {
    fn piece(&mut self, node: NodeId, state: StateId, position: u32, symbols: &'a [Symbol]) -> Option<u32> {
        node.get().map(|node| self.pieces.insert_full((node, state, position), symbols).0 as u32)
    }

    /// The pieces below a derivation, unless the parser lacks an action that it needs.
    fn parts(
        &mut self,
        (node, state, position): Piece,
        symbols: &'a [Symbol],
        Derivation { production, parts: [earlier, last] }: Derivation,
        next: &impl Fn(u32) -> TerminalId,
    ) -> Option<[Option<u32>; 2]> {
        let past = |node: NodeId| position + node.get().map_or(0, |node| self.forest.span(node).len() as u32);
        if let Some(production) = production {
            let rhs = self.lalr.grammar().rhs(production);
            let may_reduce = self.lalr.reduces(self.lalr.walk(state, rhs)?, production, next(past(node)));
            return may_reduce.then(|| [None, self.piece(last, state, position, rhs)]);
        }
        let before = &symbols[..symbols.len().saturating_sub(1)];
        let (middle_state, middle) = (self.lalr.walk(state, before)?, past(earlier));
        Some([self.piece(earlier, state, position, before), self.piece(last, middle_state, middle, &[])])
    }

    fn assemble(&self, ways: &[Way]) -> Option<Forest> {
        let needs: Vec<(u32, u32)> = ways
            .iter()
            .zip(0..)
            .flat_map(|(way, number)| way.parts.iter().flatten().map(move |&part| (part, number)))
            .collect();
        let needed_by = Groups::new(self.pieces.len(), &needs);
        let mut missing: Vec<usize> = ways.iter().map(|way| way.parts.iter().flatten().count()).collect();
        let tokens = self
            .pieces
            .keys()
            .zip(0..)
            .filter(|((node, ..), _)| matches!(self.forest.label(*node), Label::Token(_)));
        let childless = ways.iter().filter(|way| way.parts == [None, None]).map(|way| way.piece);
        let mut ready: Vec<u32> = tokens.map(|(_, piece)| piece).chain(childless).collect();
        let mut kept = Forest::default();
        let mut nodes = vec![NodeId::NONE; self.pieces.len()];
        while let Some(piece) = ready.pop().map(|it| it as usize) {
            if nodes[piece] != NodeId::NONE {
                continue;
            }
            let (&(node, ..), _) = self.pieces.get_index(piece)?;
            nodes[piece] = kept.add(self.forest.label(node), self.forest.span(node));
            for &way in &needed_by[piece] {
                missing[way as usize] -= 1;
                ready.extend((missing[way as usize] == 0).then_some(ways[way as usize].piece));
            }
        }
        for (way, _) in ways.iter().zip(missing).filter(|&(_, missing)| missing == 0) {
            let [earlier, last] =
                way.parts.map(|part| part.map_or(NodeId::NONE, |part| nodes[part as usize]));
            match way.production {
                Some(production) => kept.derive(nodes[way.piece as usize], production, last),
                None => kept.extend(nodes[way.piece as usize], earlier, last),
            }
        }
        kept.seal();
        kept.root = nodes[0].get()?;
        Some(kept)
    }
}
