//! Runs the parser as Yacc would: in a conflict it shifts, or else reduces by the earliest rule.

use super::{Action, Lalr, StateId};
use crate::base::Poll;
use crate::grammar::{Symbol, TerminalId};

pub struct Run {
    pub actions: Vec<Action>,
    /// Whether some conflict left it a choice.
    pub chose: bool,
    /// The index of the token that it could not take, and the stack before that token.
    pub stuck: Option<(usize, Vec<StateId>)>,
}

impl Lalr {
    pub fn run(&self, first: StateId, tokens: &[TerminalId], poll: Poll<'_>) -> Run {
        let mut run = Run { actions: Vec::new(), chose: false, stuck: None };
        let mut stack = vec![first];
        let mut taken = 0;
        // The grammar's own token for the end can be shifted more than once.
        while taken < tokens.len() + 4 {
            if taken.is_multiple_of(1024) {
                poll();
            }
            if !self.take(&mut stack, tokens.get(taken).copied().unwrap_or(self.automaton.end), &mut run) {
                break;
            }
            if stack.last().is_some_and(|&top| {
                self.automaton.completed(top).iter().any(|&it| self.automaton.accepts(it))
            }) {
                run.actions.pop();
                return run;
            }
            taken += 1;
        }
        Run { stuck: Some((taken.min(tokens.len()), stack)), ..run }
    }

    /// The terminals that the parser could take next.
    pub fn expected(&self, stack: &[StateId]) -> Vec<TerminalId> {
        let mut trial = Run { actions: Vec::new(), chose: false, stuck: None };
        let candidates = stack.last().map(|&top| self.acceptable(top)).unwrap_or_default();
        candidates
            .ones()
            .map(TerminalId::from)
            .filter(|&it| self.take(&mut stack.to_vec(), it, &mut trial))
            .collect()
    }

    /// Reduces until it can shift the token. If it never can, the stack stays as it was.
    fn take(&self, stack: &mut Vec<StateId>, token: TerminalId, run: &mut Run) -> bool {
        let grammar = self.grammar();
        let (mut kept, mut pushed) = (stack.len(), Vec::new());
        // Resolved this way, a cycle or a hidden left recursion can reduce for ever.
        for _ in 0..(stack.len() + 1).saturating_mul(grammar.nonterminals().len()).saturating_add(10_000) {
            let top = pushed.last().copied().unwrap_or(stack[kept - 1]);
            let mut reductions =
                self.reductions(top).iter().filter(|(_, lookahead)| lookahead.contains(token.index()));
            if let Some(next) = self.next(top, Symbol::Terminal(token)) {
                run.chose |= reductions.next().is_some();
                run.actions.push(Action::Shift);
                stack.splice(kept.., pushed.into_iter().chain([next]));
                return true;
            }
            let Some(&(production, _)) = reductions.next() else { break };
            run.chose |= reductions.next().is_some();
            run.actions.push(Action::Reduce(production));
            let length = grammar.rhs(production).len();
            kept -= length.saturating_sub(pushed.len());
            pushed.truncate(pushed.len().saturating_sub(length));
            let below = pushed.last().copied().unwrap_or(stack[kept - 1]);
            pushed.extend(self.next(below, Symbol::Nonterminal(grammar.lhs(production))));
        }
        false
    }
}
