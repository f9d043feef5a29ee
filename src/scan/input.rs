//! What a parser reads: a lattice of tokens, which starts at position 0.

use std::ops::Range;

use crate::base::Span;
use crate::base::limits::Exceeded;
use crate::grammar::{NonterminalId, TerminalId};

/// A token that leads from one position to a later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub terminal: TerminalId,
    pub to: u32,
    pub text: Span,
}

impl Step {
    /// For scanners whose positions are byte offsets.
    #[inline]
    pub(super) fn over(terminal: TerminalId, start: usize, end: usize) -> Step {
        Step { terminal, to: end as u32, text: Span::new(start, end) }
    }
}

pub trait Input {
    /// Adds the tokens that begin at `from`, no two alike, and says whether the input may end there.
    fn steps(&mut self, from: u32, steps: &mut Vec<Step>) -> Result<bool, Exceeded>;

    /// Whether a sentence that ends here rules out those that ended earlier.
    fn supersedes(&self, _position: u32) -> bool {
        false
    }

    /// Whether an exception keeps the nonterminal from matching between these positions.
    fn excludes(&mut self, _nonterminal: NonterminalId, _positions: Range<u32>) -> bool {
        false
    }
}

impl Input for &[TerminalId] {
    #[inline]
    fn steps(&mut self, from: u32, steps: &mut Vec<Step>) -> Result<bool, Exceeded> {
        let next = self.get(from as usize);
        steps.extend(next.map(|&terminal| Step { terminal, to: from + 1, text: Span::default() }));
        Ok(next.is_none())
    }
}
