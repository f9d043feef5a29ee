//! A conservative test in the manner of Schmitz's noncanonical one (ICALP 2007).
//!
//! Two trees of one sentence part at some conflict, and then both reach the end. So two parsers
//! are run on from each conflict, remembering only the top of their stacks. That leaves finitely
//! many pairs, and allows every real run. If no pair reaches the end, there are no such trees.
//!
//! What makes it strong is that both parsers skip a subtree that they share by shifting its
//! nonterminal. They may therefore never reduce the same shifted symbols by the same production.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Beginnings;
use crate::analysis::lr::{Action, Lalr, Paths, StateId};
use crate::base::Poll;
use crate::grammar::{ProductionId, Symbol};

/// The top states of a stack, the topmost last.
type Top = Vec<StateId>;

/// The stacks on which a parser can be ready to shift, each with the terminals that may come next.
type Ready = Rc<[(Top, FixedBitSet)]>;

/// Two stacks just after a shift, and how many symbols both have shifted since either reduced.
type Pair = ([Top; 2], usize);

struct Test<'a> {
    lalr: &'a Lalr,
    paths: &'a Paths<'a>,
    beginnings: Beginnings,
    depth: usize,
    ready: FxHashMap<(Top, Action), Ready>,
    seen: FxHashSet<Pair>,
    open: Vec<Pair>,
    work_left: usize,
    poll: Poll<'a>,
}

enum Stop {
    MayBeAmbiguous,
    OutOfWork,
}

/// `depth` is how many states are remembered. `None` if it takes more than about `work` to tell.
pub fn prove(lalr: &Lalr, paths: &Paths<'_>, depth: usize, work: usize, poll: Poll<'_>) -> Option<bool> {
    let beginnings = Beginnings::new(lalr.grammar());
    let mut test = Test {
        lalr,
        paths,
        beginnings,
        depth,
        ready: FxHashMap::default(),
        seen: FxHashSet::default(),
        open: Vec::new(),
        work_left: work,
        poll,
    };
    match test.run() {
        Ok(()) => Some(true),
        Err(Stop::MayBeAmbiguous) => Some(false),
        Err(Stop::OutOfWork) => None,
    }
}

impl Test<'_> {
    fn spend(&mut self, work: usize) -> Result<(), Stop> {
        (self.poll)();
        self.work_left = self.work_left.checked_sub(work).ok_or(Stop::OutOfWork)?;
        Ok(())
    }

    fn run(&mut self) -> Result<(), Stop> {
        for conflict in self.lalr.each_conflict() {
            // Both parsers have the same stack at the conflict, so each such stack is tried.
            let mut tops = vec![vec![conflict.state]];
            for _ in 1..self.depth {
                tops = tops.into_iter().flat_map(|top| self.deeper(top)).collect();
                self.spend(4 * tops.len())?;
            }
            for top in tops {
                self.act(
                    &[top.clone(), top],
                    [Action::Reduce(conflict.reduction), conflict.preferred],
                    Some(&conflict.terminals),
                    0,
                )?;
            }
        }
        while let Some((tops, in_step)) = self.open.pop() {
            let [firsts, seconds] = tops.each_ref().map(|top| self.actions(top));
            for actions in firsts.iter().flat_map(|&first| seconds.iter().map(move |&second| [first, second]))
            {
                let is_shared = |production| self.lalr.grammar().rhs(production).len() <= in_step;
                if !matches!(actions, [Action::Reduce(one), Action::Reduce(other)] if one == other && is_shared(one))
                {
                    self.act(&tops, actions, None, in_step)?;
                }
            }
        }
        Ok(())
    }

    fn deeper(&self, top: Top) -> Vec<Top> {
        let below = self.paths.before(&top[..1], 1);
        if below.is_empty() {
            vec![top]
        } else {
            below.into_iter().map(|state| [&[state], &top[..]].concat()).collect()
        }
    }

    fn actions(&self, top: &Top) -> Vec<Action> {
        let reductions = self
            .lalr
            .reductions(top[top.len() - 1])
            .iter()
            .map(|&(production, _)| Action::Reduce(production));
        reductions.chain([Action::Shift]).collect()
    }

    /// Each parser takes its action and any reductions after that, and then both shift one symbol.
    fn act(
        &mut self,
        tops: &[Top; 2],
        actions: [Action; 2],
        next: Option<&FixedBitSet>,
        in_step: usize,
    ) -> Result<(), Stop> {
        let (firsts, seconds) = (self.ready(&tops[0], actions[0])?, self.ready(&tops[1], actions[1])?);
        let in_step = 1 + if actions == [Action::Shift; 2] { in_step } else { 0 };
        for ((one, its_next), (other, their_next)) in
            firsts.iter().flat_map(|first| seconds.iter().map(move |second| (first, second)))
        {
            let mut allowed = its_next & their_next;
            next.inspect(|next| allowed.intersect_with(next));
            self.spend(3)?;
            for (symbol, state) in self.lalr.transitions(one[one.len() - 1]).filter(|_| !allowed.is_clear()) {
                self.work_left = self.work_left.saturating_sub(1);
                let Some(their_state) = self
                    .lalr
                    .next(other[other.len() - 1], symbol)
                    .filter(|_| self.beginnings.may_begin(symbol, &allowed))
                else {
                    continue;
                };
                if symbol == Symbol::Terminal(self.lalr.automaton.end) {
                    return Err(Stop::MayBeAmbiguous);
                }
                let longest =
                    self.lalr.automaton.kernel(state).map(|item| item.position as usize).max().unwrap_or(0);
                let pair = ([self.pushed(one, state), self.pushed(other, their_state)], in_step.min(longest));
                if self.seen.insert(pair.clone()) {
                    self.spend(10)?;
                    self.open.push(pair);
                }
            }
        }
        Ok(())
    }

    fn pushed(&self, top: &[StateId], state: StateId) -> Top {
        [&top[(top.len() + 1).saturating_sub(self.depth)..], &[state]].concat()
    }

    fn reduced(&self, top: &Top, production: ProductionId) -> Vec<Top> {
        let grammar = self.lalr.grammar();
        let (length, lhs) = (grammar.rhs(production).len(), Symbol::Nonterminal(grammar.lhs(production)));
        let exposed = match top.len().checked_sub(length) {
            Some(kept @ 1..) => vec![top[..kept].to_vec()],
            _ => self
                .paths
                .before(&top[..1], length + 1 - top.len())
                .into_iter()
                .map(|state| vec![state])
                .collect(),
        };
        exposed
            .iter()
            .filter_map(|below| Some(self.pushed(below, self.lalr.next(below[below.len() - 1], lhs)?)))
            .collect()
    }

    fn ready(&mut self, top: &Top, first: Action) -> Result<Ready, Stop> {
        if let Some(known) = self.ready.get(&(top.clone(), first)) {
            return Ok(known.clone());
        }
        let mut anything = FixedBitSet::with_capacity(self.lalr.grammar().terminals().len());
        anything.insert_range(..);
        let mut found = IndexMap::<Top, FixedBitSet, FxBuildHasher>::default();
        let mut open = vec![(top.clone(), anything, Some(first))];
        if first == Action::Shift {
            found.extend(open.pop().map(|(top, next, _)| (top, next)));
        }
        while let Some((top, next, only)) = open.pop() {
            for (production, lookahead) in self
                .lalr
                .reductions(top[top.len() - 1])
                .iter()
                .filter(|it| only.is_none_or(|only| only == Action::Reduce(it.0)))
            {
                let next = &next & lookahead;
                for after in if next.is_clear() { Vec::new() } else { self.reduced(&top, *production) } {
                    self.spend(10)?;
                    let known = found.entry(after.clone()).or_default();
                    if !next.is_subset(known) {
                        known.union_with(&next);
                        open.push((after, next.clone(), None));
                    }
                }
            }
        }
        let ready: Ready = found.into_iter().collect();
        self.ready.insert((top.clone(), first), ready.clone());
        Ok(ready)
    }
}
