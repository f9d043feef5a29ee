//! A shortest sentence of each nonterminal, by Knuth's generalization of Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use index_vec::{IndexVec, index_vec};

use crate::base::groups::Groups;
use crate::grammar::{Grammar, NonterminalId, ProductionId, Symbol, TerminalId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shortest {
    best: IndexVec<NonterminalId, Option<(u64, ProductionId)>>,
}

impl Shortest {
    pub fn new(grammar: &Grammar) -> Self {
        let mut best = index_vec![None; grammar.nonterminals().len()];
        let mut progress: IndexVec<ProductionId, (u64, usize)> = IndexVec::new();
        let mut needs = Vec::new();
        let mut ready = BinaryHeap::new();
        for production in grammar.productions().indices() {
            let rhs = grammar.rhs(production);
            let known = needs.len();
            needs.extend(rhs.iter().filter_map(|it| it.nonterminal()).map(|it| (it.raw(), production)));
            let missing = needs.len() - known;
            let length = (rhs.len() - missing) as u64;
            progress.push((length, missing));
            if missing == 0 {
                ready.push(Reverse((length, production)));
            }
        }
        let needed_by = Groups::new(best.len(), &needs);
        while let Some(Reverse((length, production))) = ready.pop() {
            let lhs = grammar.lhs(production);
            let barred = length == 0 && grammar.nonterminals()[lhs].exception.is_some_and(|it| it.bars_empty);
            if best[lhs].is_some() || barred {
                continue;
            }
            best[lhs] = Some((length, production));
            for &user in &needed_by[lhs.index()] {
                let (total, missing) = &mut progress[user];
                *total = total.saturating_add(length);
                *missing -= 1;
                if *missing == 0 {
                    ready.push(Reverse((*total, user)));
                }
            }
        }
        Shortest { best }
    }

    /// In terminals; `None` for a symbol that derives no sentence.
    pub fn length(&self, symbol: Symbol) -> Option<u64> {
        match symbol {
            Symbol::Terminal(_) => Some(1),
            Symbol::Nonterminal(nonterminal) => self.best[nonterminal].map(|(length, _)| length),
        }
    }

    /// A shortest sentence of the symbols, lazily, since it can be exponentially long.
    /// Symbols that derive no sentence add nothing.
    pub fn expand<'a>(
        &'a self,
        grammar: &'a Grammar,
        symbols: &[Symbol],
    ) -> impl Iterator<Item = TerminalId> + use<'a> {
        let mut open: Vec<Symbol> = symbols.iter().rev().copied().collect();
        std::iter::from_fn(move || {
            loop {
                match open.pop()? {
                    Symbol::Terminal(terminal) => return Some(terminal),
                    Symbol::Nonterminal(nonterminal) => {
                        if let Some((1.., production)) = self.best[nonterminal] {
                            open.extend(grammar.rhs(production).iter().rev());
                        }
                    }
                }
            }
        })
    }
}
