//! Which nonterminals derive the empty string, and which derive any sentence at all.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use crate::base::groups::Groups;
use crate::grammar::{Grammar, NonterminalId, Occurrence, ProductionId, Symbol};

/// The nonterminals that derive some kind of string, each with a production that shows it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derivable {
    members: FixedBitSet,
    reasons: IndexVec<NonterminalId, Option<ProductionId>>,
}

pub fn nullable(grammar: &Grammar) -> Derivable {
    let may_be_empty = |&production: &ProductionId| {
        grammar.nonterminals()[grammar.lhs(production)].exception.is_none_or(|it| !it.bars_empty)
            && grammar.rhs(production).iter().all(|symbol| symbol.nonterminal().is_some())
    };
    Derivable::new(grammar, grammar.productions().indices().filter(may_be_empty), |_, _| false)
}

pub fn productive(grammar: &Grammar) -> Derivable {
    Derivable::new(grammar, grammar.productions().indices(), |_, _| false)
}

impl Derivable {
    /// The least set that holds the left side of each of the `productions` whose nonterminals
    /// it holds, but for those that are `granted` to that left side. Linear in the grammar.
    pub fn new(
        grammar: &Grammar,
        productions: impl Iterator<Item = ProductionId>,
        granted: impl Fn(NonterminalId, NonterminalId) -> bool,
    ) -> Self {
        let count = grammar.nonterminals().len();
        let mut missing: IndexVec<ProductionId, u32> = index_vec![0; grammar.productions().len()];
        let mut needs = Vec::new();
        let mut ready = Vec::new();
        for production in productions {
            let needed = grammar.rhs(production).iter().filter_map(|symbol| symbol.nonterminal());
            for nonterminal in needed.filter(|&it| !granted(grammar.lhs(production), it)) {
                missing[production] += 1;
                needs.push((nonterminal.raw(), production));
            }
            if missing[production] == 0 {
                ready.push(production);
            }
        }
        let needed_by = Groups::new(count, &needs);
        let mut found =
            Derivable { members: FixedBitSet::with_capacity(count), reasons: index_vec![None; count] };
        // First in, first out, so that each reason is as shallow as can be.
        let mut next = 0;
        while let Some(&production) = ready.get(next) {
            next += 1;
            let lhs = grammar.lhs(production);
            if found.members.put(lhs.index()) {
                continue;
            }
            found.reasons[lhs] = Some(production);
            for &user in &needed_by[lhs.index()] {
                missing[user] -= 1;
                if missing[user] == 0 {
                    ready.push(user);
                }
            }
        }
        found
    }

    #[inline]
    pub fn contains(&self, nonterminal: NonterminalId) -> bool {
        self.members.contains(nonterminal.index())
    }

    /// Whether the symbol is a nonterminal of the set.
    #[inline]
    pub fn contains_symbol(&self, symbol: Symbol) -> bool {
        symbol.nonterminal().is_some_and(|it| self.contains(it))
    }

    pub fn reason(&self, nonterminal: NonterminalId) -> Option<ProductionId> {
        self.reasons[nonterminal]
    }

    /// Whether the set holds every nonterminal on the production's right side.
    pub fn covers(&self, grammar: &Grammar, production: ProductionId) -> bool {
        grammar.rhs(production).iter().all(|symbol| symbol.nonterminal().is_none_or(|it| self.contains(it)))
    }

    /// For the nullable set: the symbols that the production can begin with.
    pub fn leading<'a>(
        &self,
        grammar: &'a Grammar,
        production: ProductionId,
    ) -> impl Iterator<Item = (Occurrence, Symbol)> + use<'a> {
        let hidden = grammar.rhs(production).iter().take_while(|&&it| self.contains_symbol(it)).count();
        grammar.occurrences(production).take(hidden + 1)
    }

    /// For the nullable set: the symbols that the production can end with.
    pub fn trailing<'a>(&self, grammar: &'a Grammar, production: ProductionId) -> &'a [Symbol] {
        let rhs = grammar.rhs(production);
        &rhs[rhs.iter().rposition(|&it| !self.contains_symbol(it)).unwrap_or(0)..]
    }
}
