//! The dynamic-programming interpreter (appendix A). It knows no schema and no grammar.
//!
//! The items are the nonterminals of the output grammar, and each transition adds a rule to it. The
//! paper's item pairs the present mode with the one before the last push. Here it is the one after
//! that push, so pushes that lead to the same mode share all that happens until the pop.

use rustc_hash::FxHashMap;

use super::{Action, Guard, StackSymbol, State, Transducer, Transition};
use crate::grammar::{NonterminalId, ProductionId};
use crate::strategies::draft::{Draft, Kind, NOTHING, Node};
use crate::strategies::lattice::Column;
use crate::strategies::{Lattice, Meter, Parser, Table};

#[derive(Clone, Copy)]
struct Item {
    state: State,
    frame: usize,
    node: Node,
}

/// The mode after a push.
struct Frame {
    top: StackSymbol,
    column: u32,
    /// The items that made the push.
    pushers: Vec<Item>,
    /// Each pop before any input was read, by its next state and its item. A later pusher needs them.
    early_pops: Vec<(State, Node)>,
}

struct Run<'a> {
    meter: &'a Meter<'a>,
    draft: Draft,
    frames: Vec<Frame>,
    /// The newest column, its items and its frames.
    here: u32,
    items: FxHashMap<(State, usize), Node>,
    pushed: FxHashMap<(State, StackSymbol), usize>,
    agenda: Vec<Item>,
}

impl Transducer {
    fn guarded(&self, state: State, guard: Guard) -> impl Iterator<Item = &Transition> {
        let all = &self.transitions[state as usize];
        all[all.partition_point(|it| it.guard < guard)..].iter().take_while(move |it| it.guard == guard)
    }

    /// Those that apply and read nothing.
    fn silent(&self, state: State, top: StackSymbol, column: &Column) -> impl Iterator<Item = &Transition> {
        let all = self.transitions[state as usize].iter().take_while(|it| it.guard < Guard::Top(0));
        let passing = all.filter(|it| match it.guard {
            Guard::Window(window) => column.sees(self.end, |bit| self.windows[window as usize].contains(bit)),
            _ => true,
        });
        passing.chain(self.guarded(state, Guard::Top(top)))
    }
}

impl Parser for Transducer {
    fn size(&self) -> usize {
        self.size
    }

    fn parse(&self, start: NonterminalId, lattice: &Lattice<'_>, meter: &Meter<'_>) -> Box<dyn Table> {
        let (draft, frames, items, pushed, agenda) = Default::default();
        let mut run = Run { meter, draft, frames, here: 0, items, pushed, agenda };
        // By the column that they lead to: the next state, the item and the token.
        let mut shifts: Vec<Vec<(State, Item, Node)>> = vec![Vec::new(); lattice.columns.len()];
        let (state, symbol) = self.initial[&start];
        let bottom = run.frame(state, symbol);
        for (here, column) in lattice.numbered() {
            run.here = here;
            for (next, item, token) in std::mem::take(&mut shifts[here as usize]) {
                run.derive(next, item.frame, None, [item.node, token]);
            }
            let tokens: Vec<Node> = column.next.iter().map(|&token| run.draft.token(token)).collect();
            while let Some(item) = run.agenda.pop() {
                if item.frame == bottom && run.draft.nodes[item.node as usize].0 == Kind::Phrase(start) {
                    run.draft.roots.push(item.node);
                }
                for transition in self.silent(item.state, run.frames[item.frame].top, column) {
                    run.apply(transition, item);
                }
                for (token, &node) in column.next.iter().zip(&tokens) {
                    let reading = self.guarded(item.state, Guard::Token(token.terminal));
                    shifts[token.end as usize].extend(reading.map(|it| (it.next, item, node)));
                }
            }
            run.items.clear();
            run.pushed.clear();
        }
        Box::new(run.draft)
    }
}

impl Run<'_> {
    /// Adds a rule of the output grammar, and the item on its left if that is new.
    fn derive(
        &mut self,
        state: State,
        frame: usize,
        output: Option<(NonterminalId, ProductionId)>,
        parts: [Node; 2],
    ) {
        self.meter.tick(|| self.draft.bytes() + 2 * size_of_val(&self.frames[..]));
        let node = *self.items.entry((state, frame)).or_insert_with(|| {
            let kind = output.map_or(Kind::List, |(lhs, _)| Kind::Phrase(lhs));
            let node = self.draft.add(kind, self.frames[frame].column..self.here);
            self.draft.items += 1;
            self.agenda.push(Item { state, frame, node });
            node
        });
        self.draft.way(node, output.map(|(_, production)| production), parts);
    }

    fn frame(&mut self, state: State, top: StackSymbol) -> usize {
        let frame = *self.pushed.entry((state, top)).or_insert(self.frames.len());
        if frame == self.frames.len() {
            self.frames.push(Frame { top, column: self.here, pushers: Vec::new(), early_pops: Vec::new() });
            self.derive(state, frame, None, [NOTHING; 2]);
        }
        frame
    }

    fn apply(&mut self, &Transition { action, next, .. }: &Transition, item: Item) {
        match action {
            Action::Output(lhs, production) => {
                self.derive(next, item.frame, Some((lhs, production)), [item.node, NOTHING]);
            }
            Action::Push(symbol) => {
                let frame = self.frame(next, symbol);
                self.frames[frame].pushers.push(item);
                for index in 0..self.frames[frame].early_pops.len() {
                    let (after, popper) = self.frames[frame].early_pops[index];
                    self.derive(after, item.frame, None, [item.node, popper]);
                }
            }
            Action::Pop => {
                if self.frames[item.frame].column == self.here {
                    self.frames[item.frame].early_pops.push((next, item.node));
                }
                for index in 0..self.frames[item.frame].pushers.len() {
                    let pusher = self.frames[item.frame].pushers[index];
                    self.derive(next, pusher.frame, None, [pusher.node, item.node]);
                }
            }
            Action::Shift => unreachable!("a shift is guarded by its token"),
        }
    }
}
