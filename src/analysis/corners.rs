//! The left-corner relation and what follows from it (Nederhof 1993, sections 2 to 4).
//!
//! X is a left corner of A if A has a production μ X β in which μ is nullable.

use fixedbitset::FixedBitSet;
use petgraph::unionfind::UnionFind;

use super::cycles::Loops;
use super::derivable::Derivable;
use crate::base::graph::Graph;
use crate::grammar::{Grammar, NonterminalId, Occurrence, ProductionId, Role};

/// Where the `productions` have a nonterminal as a left corner.
pub fn corner_occurrences(
    grammar: &Grammar,
    nullable: &Derivable,
    productions: impl Iterator<Item = ProductionId>,
) -> Vec<Occurrence> {
    let leading = productions.flat_map(|production| nullable.leading(grammar, production));
    leading.filter(|(_, symbol)| symbol.nonterminal().is_some()).map(|(occurrence, _)| occurrence).collect()
}

/// The left-corner relation. A nonterminal on one of its loops is left recursive.
pub fn left_corners(grammar: &Grammar, nullable: &Derivable) -> Loops {
    Loops::new(grammar, &corner_occurrences(grammar, nullable, grammar.productions().indices()))
}

/// The left corners that lie behind a nullable prefix and lead back to their own left side.
pub fn hidden_left_recursion(grammar: &Grammar, corners: &Loops) -> Vec<Occurrence> {
    let is_hidden = |occurrence: &Occurrence| !hiders(grammar, *occurrence).is_empty();
    corners.steps_on_loops(grammar).filter(is_hidden).collect()
}

/// The positions of the nullable symbols that the author wrote before a left corner.
pub fn hiders(grammar: &Grammar, corner: Occurrence) -> std::ops::Range<u32> {
    let lhs = grammar.lhs(corner.production);
    let repeats = matches!(grammar.role(lhs), Role::Loop { .. })
        && grammar.rhs(corner.production)[0].nonterminal() == Some(lhs);
    u32::from(repeats)..corner.position
}

/// GOAL: the nonterminals that can head a spine, being an entry point or a later child.
pub fn goals(grammar: &Grammar) -> FixedBitSet {
    let mut seeds: Vec<usize> = grammar.entries().iter().map(|entry| entry.index()).collect();
    // A helper's first child takes the helper's place in the tree that the user sees.
    let mut stands_in = Vec::new();
    for production in grammar.productions().indices() {
        let lhs = grammar.lhs(production);
        for (occurrence, symbol) in grammar.occurrences(production) {
            match symbol.nonterminal() {
                Some(child) if occurrence.position > 0 => seeds.push(child.index()),
                Some(child) if !grammar.is_written(lhs) => stands_in.push((lhs.raw(), child.raw())),
                _ => {}
            }
        }
    }
    Graph::new(grammar.nonterminals().len(), &stands_in).reach(seeds)
}

/// The written nonterminals, partitioned by the symmetric closure of the left-corner relation.
pub fn classes(grammar: &Grammar, corners: &Loops) -> Vec<Vec<NonterminalId>> {
    let count = grammar.nonterminals().len();
    let mut joined = UnionFind::new(count);
    for lhs in 0..count {
        // Rules that begin with the same literal are not related by that.
        let shared = |corner: usize| matches!(grammar.role(corner.into()), Role::Leaf | Role::Silent);
        for corner in corners.graph.successors(lhs).filter(|&corner| !shared(corner)) {
            joined.union(lhs, corner);
        }
    }
    let mut classes = indexmap::IndexMap::<usize, Vec<NonterminalId>>::new();
    for nonterminal in grammar.written() {
        classes.entry(joined.find_mut(nonterminal.index())).or_default().push(nonterminal);
    }
    classes.into_values().collect()
}
