//! What can come next where a parse stopped.

use fixedbitset::FixedBitSet;

use super::Tables;
use crate::grammar::{Role, Symbol};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expected {
    /// The input up to here begins some sentence, and no longer part of it does.
    pub position: u32,
    /// Terminals, and nonterminals that the user sees as terminals, in the grammar's order.
    pub symbols: Vec<Symbol>,
    /// Whether the input up to here is a sentence.
    pub end: bool,
}

impl Expected {
    pub(super) fn new(
        tables: &Tables,
        position: u32,
        goals: impl Iterator<Item = Symbol>,
        end: bool,
    ) -> Self {
        let grammar = tables.grammar();
        let mut seen = FixedBitSet::with_capacity(grammar.symbol_count());
        let mut open: Vec<Symbol> = goals.collect();
        let mut symbols = Vec::new();
        while let Some(symbol) = open.pop() {
            if seen.put(grammar.number(symbol)) {
                continue;
            }
            match symbol.nonterminal().map(|it| (it, grammar.role(it))) {
                None | Some((_, Role::Leaf)) => symbols.push(symbol),
                Some((_, Role::Silent)) => {}
                Some((nonterminal, _)) => {
                    let productions = grammar.productions_of(nonterminal).iter();
                    for &production in productions.filter(|&&it| tables.productive.covers(grammar, it)) {
                        open.extend(tables.nullable.leading(grammar, production).map(|(_, corner)| corner));
                    }
                }
            }
        }
        symbols.sort_unstable();
        Expected { position, symbols, end }
    }
}
