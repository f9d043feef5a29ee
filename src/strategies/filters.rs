//! The relations by which the chart parsers rule edges out.

use fixedbitset::FixedBitSet;

use super::lattice::Column;
use crate::analysis::corners::left_corners;
use crate::analysis::derivable::{self, Derivable};
use crate::analysis::first_follow::{end_bit, first, follow};
use crate::base::bit_rows::BitRows;
use crate::base::limits::Exceeded;
use crate::grammar::{Grammar, NonterminalId, TerminalId};

/// The left-corner relation, looking past nullable symbols. Symbols go by [`Grammar::number`].
pub struct Corners {
    nullable: Derivable,
    pub nonterminals: usize,
    /// By nonterminal, itself and the nonterminals that are its left corners.
    pub below: BitRows,
    /// By nonterminal, the terminals that are.
    first: BitRows,
}

impl Corners {
    pub fn new(grammar: &Grammar) -> Result<Self, Exceeded> {
        let nullable = derivable::nullable(grammar);
        let graph = left_corners(grammar, &nullable).graph;
        Ok(Corners {
            nonterminals: grammar.nonterminals().len(),
            below: BitRows::closure(&graph, |nonterminal, row| row.insert(nonterminal))?,
            first: first(grammar, &nullable, &graph)?,
            nullable,
        })
    }

    #[inline]
    pub fn number(&self, terminal: TerminalId) -> u32 {
        self.nonterminals as u32 + terminal.raw()
    }

    #[inline]
    pub fn is_nonterminal(&self, symbol: u32) -> bool {
        (symbol as usize) < self.nonterminals
    }

    #[inline]
    pub fn is_nullable(&self, symbol: u32) -> bool {
        self.is_nonterminal(symbol) && self.nullable.contains(NonterminalId::from_raw(symbol))
    }

    /// The bottom-up check: whether a token that comes next is a left corner of the symbol.
    #[inline]
    pub fn can_begin(&self, symbol: u32, column: &Column) -> bool {
        column.next.iter().any(|token| match (symbol as usize).checked_sub(self.nonterminals) {
            Some(terminal) => terminal == token.terminal.index(),
            None => self.first.row(symbol as usize).contains(token.terminal.index()),
        })
    }
}

/// The follow check, which is the lookahead of an SLR(1) parser.
pub struct FollowCheck {
    follow: BitRows,
    end: usize,
}

impl FollowCheck {
    pub fn new(grammar: &Grammar, corners: &Corners) -> Result<Self, Exceeded> {
        let mut all = FixedBitSet::with_capacity(corners.nonterminals);
        all.insert_range(..);
        Ok(FollowCheck {
            follow: follow(grammar, &corners.nullable, &all, &corners.first)?,
            end: end_bit(grammar),
        })
    }

    #[inline]
    pub fn passes(&self, nonterminal: u32, column: &Column) -> bool {
        column.sees(self.end, |terminal| self.follow.row(nonterminal as usize).contains(terminal))
    }
}
