//! A sentence scanned once and for all, so that no strategy's time includes the scanner's.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::Range;

use crate::base::limits::{Exceeded, FOREST_MEGABYTES};
use crate::base::{Poll, Span};
use crate::grammar::{NonterminalId, TerminalId};
use crate::scan::{Input, Step};

/// Between two columns.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub terminal: TerminalId,
    pub start: u32,
    pub end: u32,
}

/// A position between tokens.
#[derive(Debug, Default)]
pub struct Column {
    position: u32,
    pub arrived: Vec<Token>,
    pub next: Vec<Token>,
    pub may_end: bool,
}

/// Its columns are numbered from 0, left to right.
pub struct Lattice<'a> {
    pub(super) columns: Vec<Column>,
    input: RefCell<Box<dyn Input + 'a>>,
}

impl<'a> Lattice<'a> {
    pub fn new(mut input: impl Input + 'a, poll: Poll<'_>) -> Result<Self, Exceeded> {
        /// With a token on either side.
        const COLUMN_BYTES: usize = 200;
        let mut columns: Vec<Column> = Vec::new();
        let mut under_way = BTreeMap::from([(0, Vec::new())]);
        let mut steps = Vec::new();
        while let Some((position, arrivals)) = under_way.pop_first() {
            poll();
            FOREST_MEGABYTES.check((columns.len() * COLUMN_BYTES) >> 20)?;
            let here = columns.len() as u32;
            let arrived: Vec<Token> =
                arrivals.into_iter().map(|(terminal, start)| Token { terminal, start, end: here }).collect();
            arrived.iter().for_each(|&token| columns[token.start as usize].next.push(token));
            let may_end = input.steps(position, &mut steps)?;
            for step in steps.drain(..) {
                under_way.entry(step.to).or_default().push((step.terminal, here));
            }
            columns.push(Column { position, arrived, next: Vec::new(), may_end });
        }
        Ok(Lattice { columns, input: RefCell::new(Box::new(input)) })
    }

    /// Whether the whole text can be scanned.
    pub fn has_end(&self) -> bool {
        self.columns.iter().any(|column| column.may_end)
    }

    pub(super) fn numbered(&self) -> impl Iterator<Item = (u32, &Column)> {
        (0..).zip(&self.columns)
    }

    pub(super) fn is_excluded(&self, nonterminal: NonterminalId, columns: Range<u32>) -> bool {
        let position = |column: u32| self.columns[column as usize].position;
        self.input.borrow_mut().excludes(nonterminal, position(columns.start)..position(columns.end))
    }
}

impl Column {
    /// Whether a set of terminals holds anything that comes next. `end` is its bit for the end of the input.
    #[inline]
    pub fn sees(&self, end: usize, contains: impl Fn(usize) -> bool) -> bool {
        self.next.iter().any(|token| contains(token.terminal.index())) || self.may_end && contains(end)
    }
}

/// The positions are the numbers of the columns.
impl Input for &Lattice<'_> {
    fn steps(&mut self, from: u32, steps: &mut Vec<Step>) -> Result<bool, Exceeded> {
        let column = &self.columns[from as usize];
        let step = |token: &Token| Step { terminal: token.terminal, to: token.end, text: Span::default() };
        steps.extend(column.next.iter().map(step));
        Ok(column.may_end)
    }

    fn supersedes(&self, column: u32) -> bool {
        self.input.borrow().supersedes(self.columns[column as usize].position)
    }

    fn excludes(&mut self, nonterminal: NonterminalId, columns: Range<u32>) -> bool {
        self.is_excluded(nonterminal, columns)
    }
}
