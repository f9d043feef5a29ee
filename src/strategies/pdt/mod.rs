//! Billot and Lang 1989, "The structure of shared forests in ambiguous parsing": a parsing schema
//! is compiled to a push-down transducer, and one interpreter follows all its paths.

mod compile;
mod interpreter;

pub use compile::{Schema, compile};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::base::groups::Groups;
use crate::grammar::{NonterminalId, ProductionId, TerminalId};

type State = u32;
type StackSymbol = u32;

/// When a transition applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Guard {
    Always,
    /// The paper's `checkwindow`: what comes next is in the window of this number.
    Window(u32),
    /// The paper's `checkstack`.
    Top(StackSymbol),
    /// This terminal comes next.
    Token(TerminalId),
}

#[derive(Clone, Copy, Debug)]
enum Action {
    /// Reads the token of its guard.
    Shift,
    Push(StackSymbol),
    Pop,
    /// Ends a phrase, which began when the top of the stack was pushed. Only outputs of one
    /// nonterminal lead to the state that it leads to.
    Output(NonterminalId, ProductionId),
}

#[derive(Clone, Copy, Debug)]
struct Transition {
    guard: Guard,
    action: Action,
    next: State,
}

pub struct Transducer {
    /// By state, sorted by guard.
    transitions: Groups<Transition>,
    size: usize,
    /// Sets of terminals, and their bit for the end of the input.
    windows: Vec<FixedBitSet>,
    end: usize,
    /// By start rule.
    initial: FxHashMap<NonterminalId, (State, StackSymbol)>,
}
