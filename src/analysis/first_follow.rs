//! FIRST and FOLLOW, as rows of terminals by nonterminal.

use fixedbitset::FixedBitSet;

use super::derivable::Derivable;
use crate::base::bit_rows::BitRows;
use crate::base::graph::Graph;
use crate::base::groups::Groups;
use crate::base::limits::Exceeded;
use crate::grammar::{Grammar, NonterminalId, Symbol};

/// The bit that stands for the end of the input in a set of terminals.
pub fn end_bit(grammar: &Grammar) -> usize {
    grammar.terminals().len()
}

/// The terminals that can begin what each nonterminal derives. `corners` is the left-corner relation.
pub fn first(grammar: &Grammar, nullable: &Derivable, corners: &Graph) -> Result<BitRows, Exceeded> {
    BitRows::closure(corners, |nonterminal, row| {
        for &production in grammar.productions_of(nonterminal.into()) {
            if let Some((_, Symbol::Terminal(terminal))) = nullable.leading(grammar, production).last() {
                row.insert(terminal.index());
            }
        }
    })
}

/// The terminals that can come after each nonterminal in what an entry point derives.
pub fn follow(
    grammar: &Grammar,
    nullable: &Derivable,
    reachable: &FixedBitSet,
    first: &BitRows,
) -> Result<BitRows, Exceeded> {
    let count = grammar.nonterminals().len();
    // One more node for each nullable occurrence stands for what can begin the rest of its
    // production. That keeps the graph linear where many nullable symbols stand in a row.
    let mut next_symbols = Vec::new();
    let mut edges = Vec::new();
    let mut nodes = count as u32;
    for production in
        grammar.productions().indices().filter(|&it| reachable.contains(grammar.lhs(it).index()))
    {
        let mut next: Option<Symbol> = None;
        let mut beyond_next = Some(grammar.lhs(production).raw());
        for &symbol in grammar.rhs(production).iter().rev() {
            let mut follow_at = |node: u32| {
                next_symbols.extend(next.map(|next| (node, next)));
                edges.extend(beyond_next.map(|beyond| (node, beyond)));
            };
            if let Symbol::Nonterminal(nonterminal) = symbol {
                follow_at(nonterminal.raw());
            }
            beyond_next = nullable.contains_symbol(symbol).then(|| {
                follow_at(nodes);
                nodes += 1;
                nodes - 1
            });
            next = Some(symbol);
        }
    }
    let next_symbols = Groups::new(nodes as usize, &next_symbols);
    let entries: FixedBitSet = grammar.entries().iter().copied().map(NonterminalId::index).collect();
    BitRows::closure(&Graph::new(nodes as usize, &edges), |node, row| {
        if entries.contains(node) {
            row.insert(end_bit(grammar));
        }
        for &next in &next_symbols[node] {
            match next {
                Symbol::Terminal(terminal) => row.insert(terminal.index()),
                Symbol::Nonterminal(nonterminal) => row.union(first.row(nonterminal.index())),
            }
        }
    })
}
