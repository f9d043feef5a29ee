//! A shortest sentence of each nonterminal, by Knuth's generalization of Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use index_vec::{IndexVec, index_vec};

use crate::base::groups::Groups;
use crate::grammar::{Grammar, NonterminalId, ProductionId, Symbol, TerminalId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shortest {
    best: IndexVec<NonterminalId, Option<(u64, ProductionId)>>,
    weights: IndexVec<TerminalId, Option<u64>>,
}

impl Shortest {
    pub fn new(grammar: &Grammar) -> Self {
        Self::weighted(grammar, |_| Some(1))
    }

    /// Each terminal counts as its weight, which is one or more. One without any is not used.
    pub fn weighted(grammar: &Grammar, weight: impl Fn(TerminalId) -> Option<u64>) -> Self {
        let weights: IndexVec<TerminalId, _> = grammar.terminals().indices().map(weight).collect();
        let mut best = index_vec![None; grammar.nonterminals().len()];
        let mut progress: IndexVec<ProductionId, (u64, usize)> = IndexVec::new();
        let mut needs = Vec::new();
        let mut ready = BinaryHeap::new();
        for production in grammar.productions().indices() {
            let rhs = grammar.rhs(production);
            let known = needs.len();
            needs.extend(rhs.iter().filter_map(|it| it.nonterminal()).map(|it| (it.raw(), production)));
            let length: Option<u64> = rhs.iter().filter_map(|it| it.terminal()).map(|it| weights[it]).sum();
            let missing = needs.len() - known + usize::from(length.is_none());
            let length = length.unwrap_or(0);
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
        Shortest { best, weights }
    }

    /// In terminals; `None` for a symbol that derives no sentence.
    pub fn length(&self, symbol: Symbol) -> Option<u64> {
        match symbol {
            Symbol::Terminal(terminal) => self.weights[terminal],
            Symbol::Nonterminal(nonterminal) => self.best[nonterminal].map(|(length, _)| length),
        }
    }

    pub fn length_of_all(&self, symbols: &[Symbol]) -> Option<u64> {
        symbols.iter().try_fold(0u64, |sum, &symbol| Some(sum.saturating_add(self.length(symbol)?)))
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
