//! The graph-structured stack: for each position reached, its goals and the items that wait for them.

use rustc_hash::FxHashMap;

use super::Tables;
use super::tables::Prefix;
use crate::base::bit_rows::{BitRows, Row, RowBuilder};
use crate::forest::NodeId;

/// Columns are numbered in the order of their positions.
pub(super) type ColumnId = u32;

pub(super) const END_OF_LIST: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Column {
    pub position: u32,
    first_goal: u32,
    goals: u32,
    /// The left corners of its goals, as [`GoalSets`] numbers them.
    pub goal_set: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub symbol: u32,
    first_waiting: u32,
}

/// An item that waits for a goal, and becomes `target` when that is found.
#[derive(Clone, Copy)]
pub(super) struct Waiting {
    pub target: Prefix,
    pub origin: ColumnId,
    pub node: NodeId,
    next: u32,
}

pub(super) struct Stack {
    pub columns: Vec<Column>,
    goals: Vec<Goal>,
    waiting: Vec<Waiting>,
    /// By symbol, where it stands among the newest column's goals. Stale entries are told by
    /// looking, so this is never cleared.
    slots: Vec<u32>,
    first_open_goal: usize,
}

impl Stack {
    pub fn new(symbols: usize) -> Self {
        Stack {
            columns: Vec::new(),
            goals: Vec::new(),
            waiting: Vec::new(),
            slots: vec![0; symbols],
            first_open_goal: 0,
        }
    }

    pub fn clear(&mut self) {
        self.columns.clear();
        self.goals.clear();
        self.waiting.clear();
        self.first_open_goal = 0;
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.columns[..]) + size_of_val(&self.goals[..]) + size_of_val(&self.waiting[..])
    }

    /// Makes the symbol a goal of the column being built.
    #[inline]
    pub fn add_goal(&mut self, symbol: u32) -> &mut Goal {
        let slot = &mut self.slots[symbol as usize];
        let index = *slot as usize;
        if index < self.first_open_goal || self.goals.get(index).is_none_or(|goal| goal.symbol != symbol) {
            *slot = self.goals.len() as u32;
            self.goals.push(Goal { symbol, first_waiting: END_OF_LIST });
        }
        &mut self.goals[*slot as usize]
    }

    #[inline]
    pub fn wait(&mut self, symbol: u32, target: Prefix, origin: ColumnId, node: NodeId) {
        let index = self.waiting.len() as u32;
        let next = std::mem::replace(&mut self.add_goal(symbol).first_waiting, index);
        self.waiting.push(Waiting { target, origin, node, next });
    }

    /// Ends the column being built.
    #[inline]
    pub fn push_column(&mut self, position: u32, goal_sets: &mut GoalSets, tables: &Tables) -> ColumnId {
        let goals = &mut self.goals[self.first_open_goal..];
        goals.sort_unstable_by_key(|goal| goal.symbol);
        let goal_set = goal_sets.intern(goals, tables);
        self.columns.push(Column {
            position,
            first_goal: self.first_open_goal as u32,
            goals: goals.len() as u32,
            goal_set,
        });
        self.first_open_goal = self.goals.len();
        self.columns.len() as ColumnId - 1
    }

    /// Sorted, so the nonterminals come first.
    #[inline]
    pub fn goals(&self, column: ColumnId) -> &[Goal] {
        let Column { first_goal, goals, .. } = self.columns[column as usize];
        &self.goals[first_goal as usize..][..goals as usize]
    }

    #[inline]
    pub fn waiting_for(&self, symbol: u32, column: ColumnId) -> impl Iterator<Item = Waiting> {
        let goals = self.goals(column);
        let found = goals.binary_search_by_key(&symbol, |goal| goal.symbol);
        let mut next = found.map_or(END_OF_LIST, |index| goals[index].first_waiting);
        std::iter::from_fn(move || {
            let waiting = *self.waiting.get(next as usize)?;
            next = waiting.next;
            Some(waiting)
        })
    }
}

/// The left corners of each set of goals seen so far, so that filtering is one bit test.
/// The tables' own rows serve for a single goal, and keep their numbers.
#[derive(Default)]
pub(super) struct GoalSets {
    numbers: FxHashMap<Box<[u32]>, u32>,
    rows: BitRows,
    key: Vec<u32>,
    row: RowBuilder,
}

impl GoalSets {
    const NO_GOALS: u32 = u32::MAX;

    #[inline]
    fn intern(&mut self, goals: &[Goal], tables: &Tables) -> u32 {
        let nonterminals = tables.empty_nodes.len() as u32;
        self.key.clear();
        self.key.extend(goals.iter().map(|goal| goal.symbol).take_while(|&symbol| symbol < nonterminals));
        match self.key[..] {
            [] => Self::NO_GOALS,
            [only] => only,
            _ => self.numbers.get(&self.key[..]).copied().unwrap_or_else(|| {
                self.key.iter().for_each(|&goal| self.row.union(tables.left_corners(goal as usize)));
                let number = nonterminals + self.rows.push(&mut self.row) as u32;
                self.numbers.insert(self.key[..].into(), number);
                number
            }),
        }
    }

    #[inline]
    pub fn row<'a>(&'a self, number: u32, tables: &'a Tables) -> Row<'a> {
        match (number as usize).checked_sub(tables.empty_nodes.len()) {
            None => tables.left_corners(number as usize),
            Some(_) if number == Self::NO_GOALS => Row::EMPTY,
            Some(own) => self.rows.row(own),
        }
    }

    pub fn bytes(&self) -> usize {
        self.rows.bytes()
    }
}
