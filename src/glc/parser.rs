//! The parser's loop over columns, and the closure that fills one.

use std::collections::BinaryHeap;

use super::lookahead::Lookahead;
use super::single_stack::SingleStack;
use super::stack::{ColumnId, END_OF_LIST, GoalSets, Stack};
use super::tables::Prefix;
use super::{Expected, Tables};
use crate::base::Poll;
use crate::base::bit_rows::Row;
use crate::base::limits::{Exceeded, FOREST_MEGABYTES};
use crate::forest::{Forest, Label, NodeId};
use crate::grammar::{NonterminalId, Symbol, TerminalId};
use crate::scan::{Input, Step};

/// Parses any number of sentences by one grammar, reusing its memory.
pub struct Parser<'t> {
    tables: &'t Tables,
    chart: Chart,
    goal_sets: GoalSets,
    single_stack: SingleStack,
    start: NonterminalId,
    /// Whether the chart's columns are those of the latest input. The single stack makes none.
    has_columns: bool,
    /// The tokens that begin at the newest column.
    next: Vec<Step>,
    /// Tokens that were begun and that end after the newest column.
    under_way: Vec<Token>,
    /// The tokens that end at the newest column.
    arrived: Vec<Token>,
}

#[derive(Clone, Copy)]
struct Token {
    terminal: TerminalId,
    from: ColumnId,
    to: u32,
}

/// What the closure writes to.
struct Chart {
    forest: Forest,
    stack: Stack,
    moves: Moves,
    agenda: Vec<Task>,
    /// By prefix and by nonterminal, its node over the span being closed. The forest tells stale
    /// entries, so these are never cleared.
    prefix_nodes: Vec<NodeId>,
    symbol_nodes: Vec<NodeId>,
}

enum Task {
    Item(Prefix, NodeId),
    Found(u32, NodeId),
}

/// Items moved into the newest column, filed by the column where they began.
#[derive(Default)]
struct Moves {
    moves: Vec<Move>,
    /// By column, the first of its list.
    heads: Vec<u32>,
    origins: BinaryHeap<ColumnId>,
}

#[derive(Clone, Copy)]
struct Move {
    target: Prefix,
    earlier: NodeId,
    last: NodeId,
    next: u32,
}

impl Moves {
    #[inline]
    fn push(&mut self, origin: ColumnId, target: Prefix, earlier: NodeId, last: NodeId) {
        let next = std::mem::replace(&mut self.heads[origin as usize], self.moves.len() as u32);
        if next == END_OF_LIST {
            self.origins.push(origin);
        }
        self.moves.push(Move { target, earlier, last, next });
    }

    fn clear(&mut self) {
        self.moves.clear();
        self.heads.clear();
        self.origins.clear();
    }
}

impl<'t> Parser<'t> {
    pub fn new(tables: &'t Tables) -> Self {
        let chart = Chart {
            forest: tables.empty_forest.clone(),
            stack: Stack::new(tables.grammar.symbol_count()),
            moves: Moves::default(),
            agenda: Vec::new(),
            prefix_nodes: vec![NodeId::NONE; tables.prefix_count],
            symbol_nodes: vec![NodeId::NONE; tables.empty_nodes.len()],
        };
        let (goal_sets, start) = (GoalSets::default(), tables.grammar.start());
        Parser {
            tables,
            chart,
            goal_sets,
            single_stack: SingleStack::default(),
            start,
            has_columns: false,
            next: Vec::new(),
            under_way: Vec::new(),
            arrived: Vec::new(),
        }
    }

    /// Whether the input has any trees.
    pub fn parse<I: Input + ?Sized>(
        &mut self,
        start: NonterminalId,
        input: &mut I,
        poll: Poll<'_>,
    ) -> Result<bool, Exceeded> {
        self.start = start;
        if !self.tables.has_exceptions {
            let forest = &mut self.chart.forest;
            forest.truncate(self.tables.empty_forest.node_count());
            if let Some(whole) = self.single_stack.parse(self.tables, start, input, forest, poll)? {
                forest.set_roots(&[whole]);
                self.has_columns = false;
                return Ok(true);
            }
        }
        self.fill_columns(input, poll)
    }

    fn fill_columns<I: Input + ?Sized>(&mut self, input: &mut I, poll: Poll<'_>) -> Result<bool, Exceeded> {
        self.reset();
        self.has_columns = true;
        let tables = self.tables;
        let mut readings = Vec::new();
        let mut position = 0;
        loop {
            self.next.clear();
            let may_end = input.steps(position, &mut self.next)?;
            let lookahead = tables.joint_lookahead(self.next.iter().map(|step| step.terminal), may_end);
            let whole = self.fill_column(position, &lookahead, false, input, poll)?;
            if whole.is_some() && input.supersedes(position) {
                readings.clear();
            }
            readings.extend(whole.filter(|_| may_end));
            self.begin_tokens();
            let Some(nearest) = self.under_way.iter().map(|token| token.to).min() else { break };
            position = nearest;
            self.arrived.clear();
            self.arrived.extend(self.under_way.extract_if(.., |token| token.to == nearest));
        }
        if readings.is_empty() {
            return Ok(false);
        }
        self.chart.forest.set_roots(&readings);
        Ok(true)
    }

    /// After a parse that succeeded, its trees.
    pub fn forest(&self) -> &Forest {
        &self.chart.forest
    }

    /// After a parse of `input`: how far it can begin a sentence, and what can come next there.
    pub fn expected<I: Input + ?Sized>(
        &mut self,
        input: &mut I,
        poll: Poll<'_>,
    ) -> Result<Expected, Exceeded> {
        if !self.has_columns {
            self.fill_columns(input, poll)?;
        }
        let position = self.chart.stack.columns.last().map_or(0, |column| column.position);
        // The checks on the next token have left out the very items wanted here.
        let whole = self.fill_column(position, self.tables.open_lookahead(), true, input, poll)?;
        let goals = self.chart.stack.goals(self.chart.stack.columns.len() as ColumnId - 1);
        let goals = goals.iter().map(|goal| self.tables.grammar.numbered(goal.symbol as usize));
        Ok(Expected::new(self.tables, position, goals, whole.is_some()))
    }

    fn reset(&mut self) {
        /// Past this, remembering goal sets from sentence to sentence costs more than it saves.
        const KEPT_GOAL_SET_BYTES: usize = 16 << 20;
        self.chart.forest.truncate(self.tables.empty_forest.node_count());
        self.chart.stack.clear();
        self.chart.moves.clear();
        self.chart.agenda.clear();
        self.under_way.clear();
        self.arrived.clear();
        if self.goal_sets.bytes() > KEPT_GOAL_SET_BYTES {
            self.goal_sets = GoalSets::default();
        }
    }

    /// Sets under way those of the next tokens that begin a goal of the newest column.
    fn begin_tokens(&mut self) {
        let from = self.chart.stack.columns.len() as ColumnId - 1;
        let goals = self.chart.stack.goals(from);
        for &Step { terminal, to, .. } in &self.next {
            let begins = &self.tables.lookahead(terminal).begins;
            if goals.iter().any(|goal| begins.contains(goal.symbol as usize)) {
                self.under_way.push(Token { terminal, from, to });
            }
        }
    }

    /// Adds the column that the arrived tokens lead to, and returns the start symbol's node over
    /// all the input so far. Spans are closed shortest first, each once and for all.
    fn fill_column<I: Input + ?Sized>(
        &mut self,
        position: u32,
        lookahead: &Lookahead,
        any_token: bool,
        input: &mut I,
        poll: Poll<'_>,
    ) -> Result<Option<NodeId>, Exceeded> {
        let Parser { tables, chart, goal_sets, start, .. } = self;
        let mut whole = None;
        if position == 0 {
            chart.stack.add_goal(start.raw());
            whole = tables.empty_nodes[start.index()].get();
        }
        // They were set under way column by column, so the last began latest.
        let mut tokens = self.arrived.iter().rev().peekable();
        while let Some(origin) =
            chart.moves.origins.peek().copied().max(tokens.peek().map(|token| token.from))
        {
            let column = chart.stack.columns[origin as usize];
            let mut closure = Closure {
                tables,
                chart,
                input,
                origin,
                start: column.position,
                end: position,
                allowed: goal_sets.row(column.goal_set, tables),
                lookahead,
                next: (!any_token).then_some(&self.next),
            };
            while let Some(token) = tokens.next_if(|token| token.from == origin) {
                closure.add_token(token.terminal);
            }
            closure.run();
            let node = chart.symbol_nodes[start.index()];
            if origin == 0 && chart.forest.is_open(node, Label::Symbol(*start)) {
                whole = Some(node);
            }
            chart.forest.seal();
        }
        let moved = chart.moves.moves.len();
        chart.moves.moves.clear();
        chart.moves.heads.push(END_OF_LIST);
        let column = chart.stack.push_column(position, goal_sets, tables);
        if column.is_multiple_of(64) || moved > 1000 {
            poll();
            FOREST_MEGABYTES.check((chart.forest.bytes() + chart.stack.bytes() + goal_sets.bytes()) >> 20)?;
        }
        Ok(whole)
    }
}

/// Finds every item and symbol over one span.
struct Closure<'a, I: ?Sized> {
    tables: &'a Tables,
    chart: &'a mut Chart,
    input: &'a mut I,
    origin: ColumnId,
    start: u32,
    end: u32,
    /// The left corners of the origin's goals.
    allowed: Row<'a>,
    lookahead: &'a Lookahead,
    /// `None` stands for every terminal.
    next: Option<&'a [Step]>,
}

impl<I: Input + ?Sized> Closure<'_, I> {
    fn add_token(&mut self, terminal: TerminalId) {
        let node = self.chart.forest.add(Label::Token(terminal), self.start..self.end);
        self.chart
            .agenda
            .push(Task::Found(self.tables.grammar.number(Symbol::Terminal(terminal)) as u32, node));
    }

    fn run(&mut self) {
        let mut next = std::mem::replace(&mut self.chart.moves.heads[self.origin as usize], END_OF_LIST);
        if next != END_OF_LIST {
            self.chart.moves.origins.pop();
        }
        while let Some(&moved) = self.chart.moves.moves.get(next as usize) {
            self.add_item(moved.target, moved.earlier, moved.last);
            next = moved.next;
        }
        while let Some(task) = self.chart.agenda.pop() {
            match task {
                Task::Item(prefix, node) => self.continue_item(prefix, node),
                Task::Found(symbol, node) => self.use_symbol(symbol, node),
            }
        }
    }

    /// Subpacking: however many ways an item arises, it has one node and is continued once.
    #[inline]
    fn add_item(&mut self, prefix: Prefix, earlier: NodeId, last: NodeId) {
        let Chart { forest, agenda, prefix_nodes, .. } = self.chart;
        let node = &mut prefix_nodes[prefix as usize];
        if !forest.is_open(*node, Label::Prefix(prefix)) {
            *node = forest.add(Label::Prefix(prefix), self.start..self.end);
            agenda.push(Task::Item(prefix, *node));
        }
        forest.extend(*node, earlier, last);
    }

    #[inline]
    fn use_symbol(&mut self, symbol: u32, node: NodeId) {
        for waiting in self.chart.stack.waiting_for(symbol, self.origin) {
            self.chart.moves.push(waiting.origin, waiting.target, waiting.node, node);
        }
        for corner in &self.tables.corners[symbol as usize] {
            if corner.hiders == NodeId::NONE {
                // A prefix of one symbol needs no node of its own.
                self.continue_item(corner.prefix, node);
            } else if self.tables.leads_to(corner.prefix, self.allowed) {
                self.add_item(corner.prefix, corner.hiders, node);
            }
        }
    }

    #[inline]
    fn continue_item(&mut self, prefix: Prefix, node: NodeId) {
        let tables = self.tables;
        for &(lhs, production) in &tables.reductions[prefix as usize] {
            if self.lookahead.follows.contains(lhs.index())
                && self.allowed.contains(lhs.index())
                && let Some(symbol) = self.symbol_node(lhs)
            {
                self.chart.forest.derive(symbol, production, node);
            }
        }
        for edge in &tables.nonterminal_edges[prefix as usize] {
            let begins = self.lookahead.begins.contains(edge.symbol as usize);
            let empty = tables.empty_nodes[edge.symbol as usize].get();
            if (begins || empty.is_some()) && tables.leads_to(edge.target, self.allowed) {
                if begins {
                    self.chart.stack.wait(edge.symbol, edge.target, self.origin, node);
                }
                if let Some(empty) = empty {
                    self.add_item(edge.target, node, empty);
                }
            }
        }
        self.wait_for_tokens(prefix, node);
    }

    #[inline]
    fn wait_for_tokens(&mut self, prefix: Prefix, node: NodeId) {
        let edges = &self.tables.terminal_edges[prefix as usize];
        let candidates = match self.next {
            Some([only]) => {
                let symbol = self.tables.grammar.number(Symbol::Terminal(only.terminal)) as u32;
                edges
                    .binary_search_by_key(&symbol, |edge| edge.symbol)
                    .map_or(&[][..], |index| &edges[index..=index])
            }
            _ => edges,
        };
        for edge in candidates {
            if self.lookahead.begins.contains(edge.symbol as usize)
                && self.tables.leads_to(edge.target, self.allowed)
            {
                self.chart.stack.wait(edge.symbol, edge.target, self.origin, node);
            }
        }
    }

    /// `None` if the nonterminal has an exception that matches this span.
    #[inline]
    fn symbol_node(&mut self, nonterminal: NonterminalId) -> Option<NodeId> {
        let Chart { forest, agenda, symbol_nodes, .. } = self.chart;
        let node = &mut symbol_nodes[nonterminal.index()];
        if !forest.is_open(*node, Label::Symbol(nonterminal)) {
            if self.tables.has_exceptions && self.input.excludes(nonterminal, self.start..self.end) {
                return None;
            }
            *node = forest.add(Label::Symbol(nonterminal), self.start..self.end);
            agenda.push(Task::Found(nonterminal.raw(), *node));
        }
        Some(*node)
    }
}
