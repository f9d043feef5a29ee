//! The plain context-free grammar: dense ids and no spans.
//!
//! Having no spans, it comes out equal after an edit to a comment, to white space or to a
//! sample, and then nothing that was computed from it is computed again.

pub mod lexicon;
pub mod lower;
pub mod names;
pub mod pattern;
pub mod precedence;
pub mod source_map;

use std::ops::Range;

use index_vec::{IndexSlice, IndexVec, define_index_type};
use precedence::Precedence;
use smol_str::SmolStr;

use crate::base::groups::Groups;

define_index_type! { pub struct TerminalId = u32; }
define_index_type! { pub struct NonterminalId = u32; }
define_index_type! { pub struct ProductionId = u32; }

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    Nonterminal(NonterminalId),
    Terminal(TerminalId),
}

impl Symbol {
    pub fn nonterminal(self) -> Option<NonterminalId> {
        match self {
            Symbol::Nonterminal(id) => Some(id),
            Symbol::Terminal(_) => None,
        }
    }

    pub fn terminal(self) -> Option<TerminalId> {
        match self {
            Symbol::Terminal(id) => Some(id),
            Symbol::Nonterminal(_) => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Terminal {
    /// As the user sees it: `NUM`, `'+'`, `[0-9]`.
    pub name: SmolStr,
}

/// Where a nonterminal comes from, which decides whether and how the user sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A rule that the author wrote.
    Rule,
    /// A name that the author used and did not define. It derives nothing.
    Undefined,
    /// Stands for a group, an option or the like inside a rule.
    Part { of: NonterminalId },
    /// Stands for an unbounded repetition inside a rule. Its left recursion is ours, not the author's.
    Loop { of: NonterminalId },
    /// A literal or a class of a grammar over characters. The user sees it as one terminal.
    Leaf,
    /// Never shown, nor anything below it: skipped white space, a mid-rule action.
    Silent,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Nonterminal {
    pub name: SmolStr,
    pub role: Role,
    /// What it may not match, beyond what its productions say.
    pub exception: Option<Exception>,
}

/// The `B` of `A - B`. The scanner knows the texts; the grammar needs only this much.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exception {
    pub bars_empty: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Production {
    pub lhs: NonterminalId,
    rhs: Range<u32>,
    pub probability: Option<Probability>,
}

/// A number from 0 to 1, kept as its bits so that grammars can be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Probability(u64);

impl Probability {
    pub fn new(value: f64) -> Self {
        Probability(value.to_bits())
    }

    pub fn value(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// The symbol at one position of a production's right-hand side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Occurrence {
    pub production: ProductionId,
    pub position: u32,
}

/// A grammar in the making.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Builder {
    // Fields are compared in this order, and most edits change the length of the first.
    symbols: Vec<Symbol>,
    pub productions: IndexVec<ProductionId, Production>,
    pub terminals: IndexVec<TerminalId, Terminal>,
    pub nonterminals: IndexVec<NonterminalId, Nonterminal>,
    pub precedence: Precedence,
}

impl Builder {
    pub fn terminal(&mut self, name: impl Into<SmolStr>) -> TerminalId {
        self.terminals.push(Terminal { name: name.into() })
    }

    pub fn nonterminal(&mut self, name: impl Into<SmolStr>, role: Role) -> NonterminalId {
        self.nonterminals.push(Nonterminal { name: name.into(), role, exception: None })
    }

    pub fn production(&mut self, lhs: NonterminalId, rhs: impl IntoIterator<Item = Symbol>) -> ProductionId {
        let start = self.symbols.len() as u32;
        self.symbols.extend(rhs);
        self.productions.push(Production { lhs, rhs: start..self.symbols.len() as u32, probability: None })
    }

    #[inline]
    pub fn rhs(&self, production: ProductionId) -> &[Symbol] {
        let Range { start, end } = self.productions[production].rhs;
        &self.symbols[start as usize..end as usize]
    }

    /// Each left side with each nonterminal on its right.
    pub fn uses(&self) -> Vec<(u32, u32)> {
        let pairs = self.productions.iter().flat_map(|Production { lhs, rhs, .. }| {
            let used =
                self.symbols[rhs.start as usize..rhs.end as usize].iter().filter_map(|it| it.nonterminal());
            used.map(|it| (lhs.raw(), it.raw()))
        });
        pairs.collect()
    }

    /// `entries` are the start rule and then any further entry points.
    pub fn finish(self, entries: Vec<NonterminalId>) -> Grammar {
        assert!(!entries.is_empty(), "a grammar has a start rule");
        let pairs: Vec<_> = self.productions.iter_enumerated().map(|(id, it)| (it.lhs.raw(), id)).collect();
        Grammar { by_lhs: Groups::new(self.nonterminals.len(), &pairs), parts: self, entries }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grammar {
    parts: Builder,
    by_lhs: Groups<ProductionId>,
    entries: Vec<NonterminalId>,
}

impl Grammar {
    pub fn start(&self) -> NonterminalId {
        self.entries[0]
    }

    /// The start rule, then the further entry points.
    pub fn entries(&self) -> &[NonterminalId] {
        &self.entries
    }

    pub fn terminals(&self) -> &IndexSlice<TerminalId, [Terminal]> {
        &self.parts.terminals
    }

    pub fn nonterminals(&self) -> &IndexSlice<NonterminalId, [Nonterminal]> {
        &self.parts.nonterminals
    }

    pub fn productions(&self) -> &IndexSlice<ProductionId, [Production]> {
        &self.parts.productions
    }

    pub fn productions_of(&self, nonterminal: NonterminalId) -> &[ProductionId] {
        &self.by_lhs[nonterminal.index()]
    }

    pub fn lhs(&self, production: ProductionId) -> NonterminalId {
        self.parts.productions[production].lhs
    }

    pub fn rhs(&self, production: ProductionId) -> &[Symbol] {
        self.parts.rhs(production)
    }

    pub fn precedence(&self) -> &Precedence {
        &self.parts.precedence
    }

    pub fn to_builder(&self) -> Builder {
        self.parts.clone()
    }

    /// A start on another grammar over the same symbols.
    pub fn symbols_only(&self) -> Builder {
        Builder {
            terminals: self.parts.terminals.clone(),
            nonterminals: self.parts.nonterminals.clone(),
            ..Builder::default()
        }
    }

    pub fn symbol_at(&self, occurrence: Occurrence) -> Symbol {
        self.rhs(occurrence.production)[occurrence.position as usize]
    }

    pub fn occurrences(&self, production: ProductionId) -> impl Iterator<Item = (Occurrence, Symbol)> {
        (0..)
            .zip(self.rhs(production))
            .map(move |(position, &symbol)| (Occurrence { production, position }, symbol))
    }

    /// How many symbols there are, nonterminals and terminals together.
    pub fn symbol_count(&self) -> usize {
        self.nonterminals().len() + self.terminals().len()
    }

    /// Numbers all symbols from 0, the nonterminals first.
    #[inline]
    pub fn number(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Nonterminal(id) => id.index(),
            Symbol::Terminal(id) => self.nonterminals().len() + id.index(),
        }
    }

    pub fn numbered(&self, number: usize) -> Symbol {
        match number.checked_sub(self.nonterminals().len()) {
            Some(terminal) => Symbol::Terminal(terminal.into()),
            None => Symbol::Nonterminal(number.into()),
        }
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Nonterminal(id) => self.rule_name(id),
            Symbol::Terminal(id) => &self.terminals()[id].name,
        }
    }

    pub fn rule_name(&self, nonterminal: NonterminalId) -> &str {
        &self.nonterminals()[nonterminal].name
    }

    pub fn role(&self, nonterminal: NonterminalId) -> Role {
        self.nonterminals()[nonterminal].role
    }

    /// Whether the nonterminal has a name of the author's, as against being made by lowering.
    pub fn is_written(&self, nonterminal: NonterminalId) -> bool {
        matches!(self.role(nonterminal), Role::Rule | Role::Undefined)
    }

    pub fn written(&self) -> impl Iterator<Item = NonterminalId> {
        self.nonterminals().indices().filter(|&id| self.is_written(id))
    }

    /// The rule that a helper is part of, or else the nonterminal itself.
    pub fn owner(&self, nonterminal: NonterminalId) -> NonterminalId {
        match self.role(nonterminal) {
            Role::Part { of } | Role::Loop { of } => of,
            _ => nonterminal,
        }
    }
}
