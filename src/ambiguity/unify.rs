//! From an LR conflict, looks for one input that both actions can parse (after Isradisaikul and
//! Myers, PLDI 2015).
//!
//! Two parsers start in the conflict's state and take one action each. They then shift the same
//! symbols, nonterminals included, and reduce as they like. What lies below the state is made
//! up only as a reduction needs it. When their stacks are equal again, the input is ambiguous.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::proofs::Beginnings;
use super::witnesses::Witnesses;
use crate::analysis::lr::{Action, Conflict, Lalr, Paths, StateId};
use crate::base::Poll;
use crate::grammar::{ProductionId, Symbol};

/// A natural language has millions, and the other searches find its witnesses at once.
const MOST_CONFLICTS: usize = 5_000;
/// Bounds the memory of all the searches together.
const MOST_PAIRS: usize = 1_500_000;

#[derive(Clone)]
struct Pair {
    /// The states that may lie below both stacks. They all lead to the same two tops.
    base: Rc<[StateId]>,
    stacks: [Vec<Symbol>; 2],
    tops: [StateId; 2],
    /// What both have read, from the base on.
    input: Rc<[Symbol]>,
    /// The terminals that the reductions since the last shift allow next.
    next: Option<Rc<FixedBitSet>>,
    /// Between two shifts the first parser reduces before the second.
    may_reduce: [bool; 2],
    /// How many symbols both have shifted since either reduced.
    in_step: usize,
    /// Were both to reduce just those symbols by this production, they could have shifted its left side.
    barred: Option<ProductionId>,
    reductions: usize,
}

/// The search for one pair of actions, from all the states where they clash.
#[derive(Default)]
struct Clash {
    waiting: Vec<Conflict>,
    pairs: Vec<Option<Pair>>,
    open: BinaryHeap<Reverse<(usize, usize)>>,
    seen: FxHashSet<u64>,
    is_answered: bool,
}

pub struct UnifyingSearch<'a> {
    moves: Moves<'a>,
    clashes: IndexMap<[Action; 2], Clash>,
    pub steps: usize,
}

struct Moves<'a> {
    lalr: &'a Lalr,
    paths: &'a Paths<'a>,
    beginnings: Beginnings,
}

impl<'a> UnifyingSearch<'a> {
    pub fn new(lalr: &'a Lalr, paths: &'a Paths<'a>) -> Self {
        let mut clashes = IndexMap::<_, Clash>::new();
        for conflict in lalr.each_conflict().take(MOST_CONFLICTS) {
            clashes
                .entry([conflict.preferred, Action::Reduce(conflict.reduction)])
                .or_default()
                .waiting
                .push(conflict);
        }
        UnifyingSearch {
            moves: Moves { lalr, paths, beginnings: Beginnings::new(lalr.grammar()) },
            clashes,
            steps: 0,
        }
    }

    pub fn has_open_conflicts(&self, witnesses: &Witnesses<'_>) -> bool {
        self.clashes.iter().any(|(&actions, clash)| clash.is_open() && !witnesses.explains(actions))
    }

    pub fn run(&mut self, witnesses: &mut Witnesses<'_>, work: usize, poll: Poll<'_>) {
        self.clashes.retain(|&actions, clash| clash.is_open() && !witnesses.explains(actions));
        let (share, room) = (2 * work / self.clashes.len().max(1), MOST_PAIRS / self.clashes.len().max(1));
        for clash in self.clashes.values_mut() {
            let mut successors = Vec::new();
            for conflict in std::mem::take(&mut clash.waiting) {
                self.moves.begin(&conflict, &mut successors);
            }
            let enough = witnesses.work + share;
            loop {
                witnesses.work +=
                    10 + successors.iter().map(|it: &Pair| 10 + it.base.len() / 4).sum::<usize>();
                successors.drain(..).for_each(|pair| clash.add(pair, &self.moves));
                let may_go_on = witnesses.work < enough
                    && !witnesses.is_full()
                    && !clash.is_answered
                    && clash.pairs.len() < room;
                let Some(pair) = may_go_on.then(|| clash.take_best()).flatten() else { break };
                poll();
                self.steps += 1;
                witnesses.work += pair.base.len();
                clash.is_answered =
                    pair.stacks[0] == pair.stacks[1] && self.moves.try_as_witness(&pair, witnesses, poll);
                self.moves.successors(&pair, &mut successors);
            }
        }
    }
}

impl Clash {
    fn is_open(&self) -> bool {
        !self.is_answered && (!self.open.is_empty() || !self.waiting.is_empty())
    }

    fn add(&mut self, pair: Pair, moves: &Moves<'_>) {
        if self.seen.insert(FxBuildHasher.hash_one((
            &pair.base,
            &pair.stacks,
            &pair.next,
            pair.may_reduce,
            pair.barred,
        ))) {
            self.open.push(Reverse((moves.cost(&pair), self.pairs.len())));
            self.pairs.push(Some(pair));
        }
    }

    fn take_best(&mut self) -> Option<Pair> {
        self.pairs[self.open.pop()?.0.1].take()
    }
}

impl Moves<'_> {
    /// Short inputs come first, and stacks that are close to being equal.
    fn cost(&self, pair: &Pair) -> usize {
        let [one, other] = &pair.stacks;
        let common = one.iter().zip(other).take_while(|(one, other)| one == other).count();
        let unfinished = |top: StateId| {
            let kernel = self.lalr.automaton.kernel(top);
            kernel
                .map(|item| self.lalr.grammar().rhs(item.production).len() - item.position as usize)
                .min()
                .unwrap_or(0)
        };
        let apart = if one == other {
            0
        } else {
            one.len() + other.len() - 2 * common + 2 * unfinished(pair.tops[0]).max(unfinished(pair.tops[1]))
        };
        8 * pair.input.len() + 8 * apart + pair.reductions / 4
    }

    fn begin(&self, conflict: &Conflict, pairs: &mut Vec<Pair>) {
        let start = Pair {
            base: [conflict.state].into(),
            stacks: [Vec::new(), Vec::new()],
            tops: [conflict.state; 2],
            input: [].into(),
            next: Some(conflict.terminals.clone().into()),
            may_reduce: [true, conflict.preferred != Action::Shift],
            in_step: 0,
            barred: None,
            reductions: 0,
        };
        let mut reduced = Vec::new();
        self.reduce(&start, 0, conflict.reduction, &mut reduced);
        match conflict.preferred {
            Action::Shift => pairs.extend(reduced),
            Action::Reduce(other) => reduced.iter().for_each(|pair| self.reduce(pair, 1, other, pairs)),
        }
    }

    fn successors(&self, pair: &Pair, pairs: &mut Vec<Pair>) {
        for side in [0, 1].into_iter().filter(|&side| pair.may_reduce[side]) {
            for (production, lookahead) in self.lalr.reductions(pair.tops[side]) {
                let next = pair.next.as_ref().map_or_else(|| lookahead.clone(), |next| &**next & lookahead);
                if next.is_clear() || side == 1 && pair.barred == Some(*production) {
                    continue;
                }
                let is_in_step =
                    pair.in_step > 0 && self.lalr.grammar().rhs(*production).len() <= pair.in_step;
                let barred = if side == 0 { pair.barred.or(is_in_step.then_some(*production)) } else { None };
                let chosen = Pair {
                    next: Some(next.into()),
                    may_reduce: [side == 0, pair.may_reduce[1]],
                    barred,
                    in_step: 0,
                    ..pair.clone()
                };
                self.reduce(&chosen, side, *production, pairs);
            }
        }
        for (symbol, one) in self.lalr.transitions(pair.tops[0]) {
            let Some(other) = self.lalr.next(pair.tops[1], symbol) else { continue };
            let is_usable = self.paths.length(symbol).is_some()
                && pair.next.as_ref().is_none_or(|next| self.beginnings.may_begin(symbol, next));
            let only_finishes_alike = one == other
                && self.lalr.automaton.kernel(one).all(|it| it.position == 1)
                && self.lalr.transitions(one).next().is_none()
                && self.lalr.reductions(one).len() == 1;
            if is_usable && !only_finishes_alike {
                let stacks = pair.stacks.each_ref().map(|stack| [&stack[..], &[symbol]].concat());
                let next = pair.next.clone().filter(|_| self.paths.length(symbol) == Some(0));
                let input = [&pair.input[..], &[symbol]].concat().into();
                pairs.push(Pair {
                    stacks,
                    tops: [one, other],
                    input,
                    next,
                    may_reduce: [true; 2],
                    in_step: pair.in_step + 1,
                    barred: None,
                    ..pair.clone()
                });
            }
        }
    }

    /// One pair for each two tops that the reduction can lead to.
    fn reduce(&self, pair: &Pair, side: usize, production: ProductionId, pairs: &mut Vec<Pair>) {
        let grammar = self.lalr.grammar();
        let rhs = grammar.rhs(production);
        let mut pair = Pair { reductions: pair.reductions + 1, ..pair.clone() };
        let below = &rhs[..rhs.len().saturating_sub(pair.stacks[side].len())];
        if !below.is_empty() {
            pair.base = self.paths.before(&pair.base, below.len()).into();
            pair.input = [below, &pair.input].concat().into();
            pair.stacks.iter_mut().for_each(|stack| drop(stack.splice(..0, below.iter().copied())));
        }
        let stack = &mut pair.stacks[side];
        stack.splice(stack.len() - rhs.len().., [Symbol::Nonterminal(grammar.lhs(production))]);
        let mut by_top = IndexMap::<StateId, Vec<StateId>, FxBuildHasher>::default();
        for &state in pair.base.iter() {
            self.lalr.walk(state, stack).inspect(|&top| by_top.entry(top).or_default().push(state));
        }
        for (top, base) in by_top {
            pair.tops[side] = top;
            if pair.next.as_ref().is_none_or(|next| self.lalr.acts_on_any(top, next)) {
                pairs.push(Pair { base: base.into(), ..pair.clone() });
            }
        }
    }

    fn try_as_witness(&self, pair: &Pair, witnesses: &mut Witnesses<'_>, poll: Poll<'_>) -> bool {
        let nearest = pair.base.iter().filter_map(|&state| Some((self.paths.distance(state)?, state))).min();
        let Some((first, prefix)) = nearest.and_then(|(_, state)| self.paths.prefix(state)) else {
            return false;
        };
        let Some(completion) = self.paths.completion(first, &[&prefix[..], &pair.stacks[0]].concat()) else {
            return false;
        };
        let mut form = [&prefix, &pair.input[..], &completion].concat();
        form.retain(|&symbol| symbol != Symbol::Terminal(self.lalr.automaton.end));
        let tokens = witnesses.sentences.expand(&form);
        witnesses.work += 200;
        witnesses.try_sentence(self.lalr.automaton.entries[first.index()], &tokens, poll)
    }
}
