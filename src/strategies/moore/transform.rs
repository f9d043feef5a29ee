//! Three ways to make rules share their common prefixes (section 6).
//!
//! The paper takes the longest common prefix again and again. Splitting the rules by their first
//! symbols, from the shortest prefix on, gives the same grammar in one pass.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::grammar::{Builder, Grammar, NonterminalId, ProductionId, Role, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transformation {
    None,
    /// `A → B C | B C D` becomes `A → B C A'` and `A' → ε | D`.
    FullLeftFactoring,
    /// Adds no empty rules: `A → B A'` and `A' → C | C D`.
    PartialLeftFactoring,
    /// Whatever the mothers: `A → X Y a` and `B → X Y b` become `A' → X Y`, `A → A' a` and `B → A' b`.
    PrefixMerging,
}

pub struct Transformed {
    pub grammar: Grammar,
    /// By production, the one that it decides on. Each derivation of a written rule uses one such.
    pub origins: Vec<Option<ProductionId>>,
    /// The nonterminals from this number on are new.
    pub first_helper: usize,
}

struct Rewriter<'a> {
    written: &'a Grammar,
    builder: Builder,
    origins: Vec<Option<ProductionId>>,
}

impl Transformation {
    pub fn apply(self, written: &Grammar) -> Transformed {
        let mut rewriter = Rewriter { written, builder: written.symbols_only(), origins: Vec::new() };
        match self {
            Transformation::None => {
                for production in written.productions().indices() {
                    rewriter.add(written.lhs(production), &[written.rhs(production)], Some(production));
                }
            }
            Transformation::FullLeftFactoring => rewriter.factor(0),
            Transformation::PartialLeftFactoring => rewriter.factor(1),
            Transformation::PrefixMerging => rewriter.merge(),
        }
        Transformed {
            grammar: rewriter.builder.finish(written.entries().to_vec()),
            origins: rewriter.origins,
            first_helper: written.nonterminals().len(),
        }
    }
}

impl Rewriter<'_> {
    fn add(&mut self, lhs: NonterminalId, rhs: &[&[Symbol]], origin: Option<ProductionId>) {
        self.builder.production(lhs, rhs.concat());
        self.origins.push(origin);
    }

    /// Sorts productions that agree before `from` into sets that agree before `to`. With each set of
    /// two or more comes the length of its common prefix, which leaves every one `spare` symbols.
    fn split(
        &self,
        productions: &[ProductionId],
        (from, to): (usize, usize),
        spare: usize,
    ) -> Vec<(Option<usize>, Vec<ProductionId>)> {
        let usable = |production| {
            let rhs = self.written.rhs(production);
            &rhs[..rhs.len().saturating_sub(spare)]
        };
        let mut sets = IndexMap::<_, Vec<ProductionId>, FxBuildHasher>::default();
        for &production in productions {
            sets.entry(usable(production).get(from..to).ok_or(production)).or_default().push(production);
        }
        let common = |set: &[ProductionId]| {
            let first = &usable(set[0])[to.min(usable(set[0]).len())..];
            let shared = |&other| first.iter().zip(&usable(other)[to..]).take_while(|(a, b)| a == b).count();
            set[1..].iter().map(shared).min().map(|more| to + more)
        };
        sets.into_values().map(|set| (common(&set), set)).collect()
    }

    fn factor(&mut self, spare: usize) {
        let written = self.written;
        let all = written.nonterminals().indices().map(|it| (it, written.productions_of(it).to_vec(), 0));
        let mut open: Vec<_> = all.collect();
        while let Some((lhs, productions, from)) = open.pop() {
            for (common, set) in self.split(&productions, (from, from + 1), spare) {
                let rhs = written.rhs(set[0]);
                let Some(length) = common else {
                    self.add(lhs, &[&rhs[from..]], Some(set[0]));
                    continue;
                };
                let tail = self.builder.nonterminal("", Role::Silent);
                self.add(lhs, &[&rhs[from..length], &[Symbol::Nonterminal(tail)]], None);
                open.push((tail, set, length));
            }
        }
    }

    fn merge(&mut self) {
        let written = self.written;
        let mut open = vec![(None, written.productions().indices().collect::<Vec<_>>(), 0)];
        while let Some((head, productions, from)) = open.pop() {
            // A prefix of one symbol is not worth a rule.
            for (common, set) in self.split(&productions, (from, (from + 1).max(2)), 0) {
                let rhs = written.rhs(set[0]);
                let Some(length) = common else {
                    self.add(written.lhs(set[0]), &[head.as_slice(), &rhs[from..]], Some(set[0]));
                    continue;
                };
                let longer = self.builder.nonterminal("", Role::Silent);
                self.add(longer, &[head.as_slice(), &rhs[from..length]], None);
                open.push((Some(Symbol::Nonterminal(longer)), set, length));
            }
        }
    }
}
