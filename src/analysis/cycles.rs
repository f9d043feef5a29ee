//! Ways for a nonterminal to come back to itself: as a whole (a cycle), or at some place in its rules.

use super::derivable::Derivable;
use crate::base::graph::{Components, Graph};
use crate::base::groups::Groups;
use crate::grammar::{Grammar, NonterminalId, Occurrence};

/// A relation between nonterminals, each step of it owed to an occurrence on a right side.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loops {
    pub graph: Graph,
    pub components: Components,
    steps: Groups<Occurrence>,
}

/// A derives B alone if it has a production μ B ν in which μ and ν are nullable.
/// A nonterminal on a loop of this relation is cyclic.
pub fn cycles(grammar: &Grammar, nullable: &Derivable) -> Loops {
    let mut steps = Vec::new();
    for production in grammar.productions().indices() {
        let mut solid = grammar.occurrences(production).filter(|&(_, it)| !nullable.contains_symbol(it));
        match (solid.next(), solid.next()) {
            (None, _) => steps.extend(grammar.occurrences(production).map(|(occurrence, _)| occurrence)),
            (Some((occurrence, symbol)), None) if symbol.nonterminal().is_some() => steps.push(occurrence),
            _ => {}
        }
    }
    Loops::new(grammar, &steps)
}

/// The mirror image of the left-corner relation. A nonterminal on a loop of it is right recursive.
pub fn right_corners(grammar: &Grammar, nullable: &Derivable) -> Loops {
    let trailing = grammar.productions().indices().flat_map(|production| {
        let before = grammar.rhs(production).len() - nullable.trailing(grammar, production).len();
        grammar.occurrences(production).skip(before)
    });
    let steps: Vec<_> = trailing.filter(|(_, it)| it.nonterminal().is_some()).map(|(step, _)| step).collect();
    Loops::new(grammar, &steps)
}

impl Loops {
    /// The `steps` must be occurrences of nonterminals.
    pub fn new(grammar: &Grammar, steps: &[Occurrence]) -> Self {
        let graph = Self::graph(grammar, steps);
        let by_lhs: Vec<_> = steps.iter().map(|&step| (grammar.lhs(step.production).raw(), step)).collect();
        Loops {
            components: graph.components(),
            graph,
            steps: Groups::new(grammar.nonterminals().len(), &by_lhs),
        }
    }

    /// The relation alone, without its loops.
    pub fn graph(grammar: &Grammar, steps: &[Occurrence]) -> Graph {
        let edge = |&step: &Occurrence| (grammar.lhs(step.production).raw(), target(grammar, step) as u32);
        Graph::new(grammar.nonterminals().len(), &steps.iter().map(edge).collect::<Vec<_>>())
    }

    pub fn is_looped(&self, nonterminal: NonterminalId) -> bool {
        self.components.on_loop(nonterminal.index())
    }

    pub fn steps_on_loops(&self, grammar: &Grammar) -> impl Iterator<Item = Occurrence> {
        grammar.nonterminals().indices().filter(|&lhs| self.is_looped(lhs)).flat_map(move |lhs| {
            let returns =
                move |&step: &Occurrence| self.components.together(lhs.index(), target(grammar, step));
            self.steps[lhs.index()].iter().copied().filter(returns)
        })
    }

    /// A shortest loop from the nonterminal to itself.
    pub fn shortest_loop(&self, grammar: &Grammar, nonterminal: NonterminalId) -> Option<Vec<Occurrence>> {
        self.chain(grammar, nonterminal.index(), nonterminal.index())
    }

    /// A shortest loop that begins with the step.
    pub fn loop_through(&self, grammar: &Grammar, first: Occurrence) -> Option<Vec<Occurrence>> {
        let (lhs, next) = (grammar.lhs(first.production).index(), target(grammar, first));
        let rest = if lhs == next { Vec::new() } else { self.chain(grammar, next, lhs)? };
        Some([vec![first], rest].concat())
    }

    fn chain(&self, grammar: &Grammar, from: usize, to: usize) -> Option<Vec<Occurrence>> {
        let path = self.graph.path(from, to, |node| self.components.together(node, to))?;
        let sources = std::iter::once(from).chain(path.iter().copied());
        let step = |(source, &next): (usize, &usize)| {
            self.steps[source].iter().copied().find(|&step| target(grammar, step) == next)
        };
        sources.zip(&path).map(step).collect()
    }
}

fn target(grammar: &Grammar, step: Occurrence) -> usize {
    grammar.number(grammar.symbol_at(step))
}
