//! The LR(0) automaton, built a little at a time because it can be enormous.

use std::ops::ControlFlow;

use index_vec::{IndexVec, define_index_type};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::analysis::derivable;
use crate::base::Poll;
use crate::base::groups::Groups;
use crate::base::limits::{AUTOMATON_ITEMS, AUTOMATON_STATES, Exceeded};
use crate::grammar::precedence::Precedence;
use crate::grammar::{Grammar, NonterminalId, Occurrence, ProductionId, Role, Symbol, TerminalId};

define_index_type! { pub struct StateId = u32; }

/// A production with a dot before the symbol at `position`.
pub type Item = Occurrence;

const NONE: u32 = u32::MAX;

pub struct Automaton {
    pub grammar: Grammar,
    pub end: TerminalId,
    /// By nonterminal, the productions that count.
    pub usable: Groups<ProductionId>,
    /// The state for each entry point is the one with its index.
    pub entries: Vec<NonterminalId>,
    /// Items are numbered so that moving the dot adds one.
    items: Vec<Item>,
    kernels: IndexSet<Box<[u32]>, FxBuildHasher>,
    /// By state, where its transitions end. They are sorted by the symbol's number.
    transition_ends: IndexVec<StateId, u32>,
    transitions: Vec<(u32, StateId)>,
    completed: IndexVec<StateId, Box<[ProductionId]>>,
}

impl Automaton {
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + use<> {
        (0..self.kernels.len()).map(StateId::from)
    }

    pub fn kernel(&self, state: StateId) -> impl Iterator<Item = Item> {
        self.kernels[state.index()].iter().map(|&item| self.items[item as usize])
    }

    /// In the grammar's order.
    pub fn completed(&self, state: StateId) -> &[ProductionId] {
        &self.completed[state]
    }

    #[inline]
    fn transition_range(&self, state: StateId) -> std::ops::Range<usize> {
        state.index().checked_sub(1).map_or(0, |before| self.transition_ends[before] as usize)
            ..self.transition_ends[state] as usize
    }

    pub fn transitions(&self, state: StateId) -> impl Iterator<Item = (Symbol, StateId)> {
        self.transitions[self.transition_range(state)]
            .iter()
            .map(|&(symbol, to)| (self.grammar.numbered(symbol as usize), to))
    }

    /// The transition's index among those of the state, and where it leads.
    #[inline]
    pub(super) fn find(&self, state: StateId, symbol: Symbol) -> Option<(usize, StateId)> {
        let transitions = &self.transitions[self.transition_range(state)];
        let index =
            transitions.binary_search_by_key(&(self.grammar.number(symbol) as u32), |it| it.0).ok()?;
        Some((index, transitions[index].1))
    }

    #[inline]
    pub fn next(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        self.find(state, symbol).map(|(_, to)| to)
    }

    /// Whether the production is one of the added `$accept → entry $end`.
    pub fn accepts(&self, production: ProductionId) -> bool {
        production.index() + self.entries.len() >= self.grammar.productions().len()
    }
}

pub struct Construction {
    automaton: Automaton,
    first_items: IndexVec<ProductionId, u32>,
    /// By item, the number of the symbol after its dot.
    next_symbols: Vec<u32>,
    /// By item, the state that has it alone. Most states do, and this spares hashing them.
    lone: Vec<u32>,
    /// By symbol, the items of the state at hand that have moved over it.
    moved: Vec<Vec<u32>>,
    /// By nonterminal, the latest state whose closure holds it.
    closed_in: Vec<u32>,
    work: usize,
}

impl Construction {
    /// With `productive_only` it leaves out the productions that derive no sentence.
    pub fn new(grammar: &Grammar, entries: &[NonterminalId], productive_only: bool) -> Self {
        let mut builder = grammar.to_builder();
        let own_end =
            if let Precedence::Declared(declared) = grammar.precedence() { declared.end } else { None };
        let end = own_end.unwrap_or_else(|| builder.terminal("$end"));
        let accept = builder.nonterminal("$accept", Role::Silent);
        let accepting: Vec<_> = entries
            .iter()
            .map(|&it| builder.production(accept, [Symbol::Nonterminal(it), Symbol::Terminal(end)]))
            .collect();
        let grammar = builder.finish(vec![accept]);
        let productive = derivable::productive(&grammar);
        let usable =
            grammar.productions().indices().filter(|&it| !productive_only || productive.covers(&grammar, it));
        let usable = Groups::new(
            grammar.nonterminals().len(),
            &usable.map(|it| (grammar.lhs(it).raw(), it)).collect::<Vec<_>>(),
        );
        let (mut items, mut next_symbols, mut first_items) = (Vec::new(), Vec::new(), IndexVec::new());
        for production in grammar.productions().indices() {
            first_items.push(items.len() as u32);
            items.extend(
                (0..=grammar.rhs(production).len() as u32).map(|position| Item { production, position }),
            );
            next_symbols
                .extend(grammar.rhs(production).iter().map(|&it| grammar.number(it) as u32).chain([NONE]));
        }
        Construction {
            lone: vec![NONE; items.len()],
            moved: vec![Vec::new(); grammar.symbol_count()],
            closed_in: vec![NONE; grammar.nonterminals().len()],
            automaton: Automaton {
                kernels: accepting.iter().map(|&it| [first_items[it]].into()).collect(),
                entries: entries.to_vec(),
                transition_ends: IndexVec::new(),
                transitions: Vec::new(),
                completed: IndexVec::new(),
                grammar,
                end,
                usable,
                items,
            },
            first_items,
            next_symbols,
            work: 0,
        }
    }

    /// Handles about this many more items, and breaks if that was all.
    pub fn advance(&mut self, items: usize, poll: Poll<'_>) -> Result<ControlFlow<()>, Exceeded> {
        let enough = self.work.saturating_add(items);
        let (mut open, mut symbols) = (Vec::new(), Vec::new());
        while self.automaton.completed.len() < self.automaton.kernels.len() {
            if self.work >= enough {
                return Ok(ControlFlow::Continue(()));
            }
            poll();
            AUTOMATON_STATES.check(self.automaton.kernels.len())?;
            AUTOMATON_ITEMS.check(self.work)?;
            self.close_next_state(&mut open, &mut symbols);
            symbols.sort_unstable();
            for symbol in symbols.drain(..) {
                let target = self.state_after(symbol);
                self.automaton.transitions.push((symbol, target));
            }
            self.automaton.transition_ends.push(self.automaton.transitions.len() as u32);
        }
        Ok(ControlFlow::Break(()))
    }

    /// Files the items of its closure under their next symbols, and lists those symbols.
    fn close_next_state(&mut self, open: &mut Vec<u32>, symbols: &mut Vec<u32>) {
        let state = self.automaton.completed.len();
        let mut completed = Vec::new();
        open.extend(&self.automaton.kernels[state]);
        while let Some(item) = open.pop() {
            self.work += 1;
            let symbol = self.next_symbols[item as usize];
            let Some(moved) = self.moved.get_mut(symbol as usize) else {
                completed.push(self.automaton.items[item as usize].production);
                continue;
            };
            symbols.extend(moved.is_empty().then_some(symbol));
            moved.push(item + 1);
            if self
                .closed_in
                .get_mut(symbol as usize)
                .is_some_and(|it| std::mem::replace(it, state as u32) != state as u32)
            {
                open.extend(self.automaton.usable[symbol as usize].iter().map(|&it| self.first_items[it]));
            }
        }
        completed.sort_unstable();
        self.automaton.completed.push(completed.into());
    }

    fn state_after(&mut self, symbol: u32) -> StateId {
        let (kernel, kernels) = (&mut self.moved[symbol as usize], &mut self.automaton.kernels);
        let state = match kernel[..] {
            [only] if self.lone[only as usize] != NONE => self.lone[only as usize] as usize,
            _ => {
                kernel.sort_unstable();
                kernels.get_index_of(&kernel[..]).unwrap_or_else(|| kernels.insert_full(kernel[..].into()).0)
            }
        };
        if let [only] = kernel[..] {
            self.lone[only as usize] = state as u32;
        }
        kernel.clear();
        state.into()
    }

    /// Only once [`Self::advance`] has broken.
    pub fn finish(self) -> Automaton {
        assert_eq!(
            self.automaton.completed.len(),
            self.automaton.kernels.len(),
            "the automaton is not complete"
        );
        self.automaton
    }
}
