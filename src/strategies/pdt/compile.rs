//! From a grammar to a transducer, by each schema. Following section 3, each rule is recognized
//! in only one place of the code.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::{Action, Guard, StackSymbol, State, Transducer, Transition};
use crate::analysis::first_follow::end_bit;
use crate::base::groups::Groups;
use crate::base::limits::Exceeded;
use crate::grammar::{Grammar, NonterminalId, Symbol};
use crate::strategies::Meter;
use crate::strategies::lr_table::LrTable;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Schema {
    Ll0,
    Lr0,
    Lalr1,
}

#[derive(Default)]
struct Code {
    states: State,
    transitions: Vec<(State, Transition)>,
    windows: Vec<FixedBitSet>,
    initial: FxHashMap<NonterminalId, (State, StackSymbol)>,
}

pub fn compile(grammar: &Grammar, schema: Schema, meter: &Meter<'_>) -> Result<Transducer, Exceeded> {
    let mut code = Code::default();
    match schema {
        Schema::Ll0 => code.top_down(grammar),
        _ => code.bottom_up(grammar, &LrTable::new(grammar, schema == Schema::Lalr1, meter)?, meter),
    }
    let mut transitions = Groups::new(code.states as usize, &code.transitions);
    transitions.sort_each_by_key(|it| it.guard);
    let (size, end) = (code.transitions.len(), end_bit(grammar));
    Ok(Transducer { transitions, size, end, windows: code.windows, initial: code.initial })
}

impl Code {
    /// The first of so many new states.
    fn states(&mut self, count: usize) -> State {
        self.states += count as State;
        self.states - count as State
    }

    fn add(&mut self, state: State, guard: Guard, action: Action, next: State) {
        self.transitions.push((state, Transition { guard, action, next }));
    }

    /// Recursive descent (appendix B). A call pushes its return address and then a mark. The mark
    /// hides the address, so all the calls of a nonterminal at one position share its work.
    fn top_down(&mut self, grammar: &Grammar) {
        const MARK: StackSymbol = StackSymbol::MAX;
        let [call, body, done, leave] = [(); 4].map(|()| self.states(grammar.nonterminals().len()));
        for rule in grammar.nonterminals().indices().map(NonterminalId::raw) {
            self.add(call + rule, Guard::Always, Action::Push(MARK), body + rule);
            self.add(done + rule, Guard::Always, Action::Pop, leave + rule);
        }
        for production in grammar.productions().indices() {
            let lhs = grammar.lhs(production);
            let mut state = body + lhs.raw();
            for &symbol in grammar.rhs(production) {
                let next = self.states(1);
                match symbol {
                    Symbol::Terminal(terminal) => {
                        self.add(state, Guard::Token(terminal), Action::Shift, next)
                    }
                    Symbol::Nonterminal(callee) => {
                        self.add(state, Guard::Always, Action::Push(next), call + callee.raw());
                        self.add(leave + callee.raw(), Guard::Top(next), Action::Pop, next);
                    }
                }
                state = next;
            }
            self.add(state, Guard::Always, Action::Output(lhs, production), done + lhs.raw());
        }
        self.initial = grammar.entries().iter().map(|&it| (it, (body + it.raw(), MARK))).collect();
    }

    /// The stack holds LR states. A reduction pops one for each child, outputs the production, and
    /// pushes the goto of the state that it has uncovered.
    fn bottom_up(&mut self, grammar: &Grammar, table: &LrTable, meter: &Meter<'_>) {
        let automaton = table.automaton();
        let [running, entering] = [(); 2].map(|()| self.states(automaton.states().len()));
        let goto = self.states(grammar.nonterminals().len());
        // By production, the first step of its reduction. All states share the others.
        let mut first_steps = Vec::new();
        for production in grammar.productions().indices() {
            let lhs = grammar.lhs(production);
            let mut step = (Action::Output(lhs, production), goto + lhs.raw());
            for _ in grammar.rhs(production) {
                let state = self.states(1);
                self.add(state, Guard::Always, step.0, step.1);
                step = (Action::Pop, state);
            }
            first_steps.push(step);
        }
        for state in automaton.states() {
            meter.check(2 * size_of_val(&self.transitions[..]));
            let top = state.raw();
            self.add(entering + top, Guard::Always, Action::Push(top), running + top);
            for (symbol, target) in automaton.transitions(state).map(|(symbol, to)| (symbol, to.raw())) {
                match symbol {
                    Symbol::Terminal(it) => {
                        self.add(running + top, Guard::Token(it), Action::Shift, entering + target)
                    }
                    Symbol::Nonterminal(it) => {
                        self.add(goto + it.raw(), Guard::Top(top), Action::Push(target), running + target);
                    }
                }
            }
            for (production, lookahead) in table.reductions(state) {
                let guard = lookahead.map_or(Guard::Always, |_| Guard::Window(self.windows.len() as u32));
                self.windows.extend(lookahead.cloned());
                let (action, next) = first_steps[production.index()];
                self.add(running + top, guard, action, next);
            }
        }
        for &entry in grammar.entries() {
            let top = table.first_state(entry).raw();
            self.initial.insert(entry, (running + top, top));
        }
    }
}
