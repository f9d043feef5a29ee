//! Matches patterns that may call each other, by following all paths at once in order of priority.
//!
//! Each list of paths met becomes a state of a deterministic automaton, so that most characters
//! cost one look-up. Non-greedy loops behave as ANTLR's: once one path of a rule has matched,
//! its later paths that went through such a loop are dropped.

use std::sync::{Arc, Mutex};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::base::charset::CharSet;
use crate::base::limits::{Exceeded, LEXER_PATHS};
use crate::formats::model::Repeat;
use crate::grammar::pattern::Pattern;

type Address = u32;

enum Instruction {
    Take(CharSet, Address),
    TakeEnd(Address),
    /// The ways on, the preferred first.
    Fork {
        ways: Vec<Address>,
        lazy: bool,
    },
    Call {
        rule: usize,
        then: Address,
    },
    Return,
    /// The number of the pattern within its entry.
    Accept(usize),
}

pub struct Machine {
    program: Vec<Instruction>,
    rules: Vec<Address>,
    entries: Vec<Vec<Path>>,
    /// Lent to one matcher at a time. Others meanwhile start from nothing.
    automaton: Mutex<Option<Box<Automaton>>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Path {
    at: Address,
    /// One more than its index among the automaton's stacks, or 0 for the empty stack.
    stack: u32,
    rule: u32,
    lazy: bool,
}

pub struct Match {
    pub pattern: usize,
    pub end: usize,
}

impl Machine {
    /// An entry is a list of patterns in order of priority, each with the number of its rule.
    /// No rule may be left recursive.
    pub fn new(rules: &[Pattern], entries: &[Vec<(&Pattern, u32)>]) -> Self {
        let program = vec![Instruction::Return];
        let mut machine =
            Machine { program, rules: Vec::new(), entries: Vec::new(), automaton: Mutex::default() };
        machine.rules = rules.iter().map(|rule| machine.compile(rule, 0)).collect();
        for entry in entries {
            let path = |(number, &(pattern, rule)): (usize, &(&Pattern, u32))| {
                let accept = machine.add(Instruction::Accept(number));
                Path { at: machine.compile(pattern, accept), stack: 0, rule, lazy: false }
            };
            let paths = entry.iter().enumerate().map(path).collect();
            machine.entries.push(paths);
        }
        machine
    }

    fn add(&mut self, instruction: Instruction) -> Address {
        self.program.push(instruction);
        self.program.len() as Address - 1
    }

    fn compile(&mut self, pattern: &Pattern, then: Address) -> Address {
        let instruction = match pattern {
            Pattern::Set(set) => Instruction::Take(set.clone(), then),
            Pattern::EndOfInput => Instruction::TakeEnd(then),
            Pattern::Rule(rule) => Instruction::Call { rule: *rule, then },
            Pattern::Sequence(parts) => {
                return parts.iter().rev().fold(then, |then, part| self.compile(part, then));
            }
            Pattern::Choice(parts) => Instruction::Fork {
                ways: parts.iter().map(|it| self.compile(it, then)).collect(),
                lazy: false,
            },
            Pattern::Repeat(body, repeat) => return self.compile_repeat(body, *repeat, then),
        };
        self.add(instruction)
    }

    fn compile_repeat(
        &mut self,
        body: &Pattern,
        Repeat { min, max, greedy }: Repeat,
        then: Address,
    ) -> Address {
        let fork = |again| Instruction::Fork {
            ways: if greedy { vec![again, then] } else { vec![then, again] },
            lazy: !greedy,
        };
        let (rest, required) = match max {
            None => {
                let decision = self.add(Instruction::Return);
                let again = self.compile(body, decision);
                self.program[decision as usize] = fork(again);
                if min == 0 { (decision, 0) } else { (again, min - 1) }
            }
            Some(max) => {
                let optional = |rest, _| {
                    let again = self.compile(body, rest);
                    self.add(fork(again))
                };
                ((min..max).fold(then, optional), min)
            }
        };
        (0..required).fold(rest, |rest, _| self.compile(body, rest))
    }

    pub fn matcher(&self) -> Matcher<'_> {
        let kept = self.automaton.lock().ok().and_then(|mut kept| kept.take());
        Matcher { machine: self, automaton: Some(kept.unwrap_or_default()) }
    }
}

const UNKNOWN: u32 = u32::MAX;

#[derive(Default)]
struct Automaton {
    /// Each is the stack below and an address to return to.
    stacks: IndexSet<(u32, Address), FxBuildHasher>,
    paths: IndexSet<Arc<[Path]>, FxBuildHasher>,
    states: Vec<State>,
    starts: FxHashMap<usize, u32>,
    /// For characters past ASCII, and for the end of the input.
    rare_moves: FxHashMap<(u32, Option<char>), u32>,
    size: usize,
}

struct State {
    accepts: Option<usize>,
    alive: bool,
    ascii_moves: [u32; 128],
}

pub struct Matcher<'a> {
    machine: &'a Machine,
    automaton: Option<Box<Automaton>>,
}

impl Drop for Matcher<'_> {
    fn drop(&mut self) {
        if let Ok(mut kept) = self.machine.automaton.lock() {
            *kept = self.automaton.take();
        }
    }
}

impl Matcher<'_> {
    /// The longest match at `at` of a pattern of the entry, and of those the first.
    pub fn longest(&mut self, entry: usize, text: &str, at: usize) -> Result<Option<Match>, Exceeded> {
        /// Recursive rules have endless states, so the automaton is forgotten now and then.
        const MOST_BYTES: usize = 64 << 20;
        let (machine, automaton) = (self.machine, self.automaton.get_or_insert_default());
        if automaton.size > MOST_BYTES {
            **automaton = Automaton::default();
        }
        let mut state = automaton.start(machine, entry)?;
        let mut found = None;
        let mut rest = text[at..].chars();
        loop {
            let State { accepts, alive, .. } = automaton.states[state as usize];
            if let Some(pattern) = accepts {
                found = Some(Match { pattern, end: text.len() - rest.as_str().len() });
            }
            if !alive {
                return Ok(found);
            }
            let next = rest.next();
            state = automaton.step(machine, state, next)?;
            if next.is_none() {
                let at_end = automaton.states[state as usize].accepts;
                return Ok(at_end.map(|pattern| Match { pattern, end: text.len() }).or(found));
            }
            if automaton.size > 8 * MOST_BYTES {
                return Err(Exceeded(&LEXER_PATHS));
            }
        }
    }
}

impl Automaton {
    fn start(&mut self, machine: &Machine, entry: usize) -> Result<u32, Exceeded> {
        if let Some(&known) = self.starts.get(&entry) {
            return Ok(known);
        }
        let state = self.close(machine, machine.entries[entry].iter().copied())?;
        self.starts.insert(entry, state);
        Ok(state)
    }

    #[inline]
    fn step(&mut self, machine: &Machine, state: u32, next: Option<char>) -> Result<u32, Exceeded> {
        let known = *self.slot(state, next);
        if known != UNKNOWN {
            return Ok(known);
        }
        let paths = self.paths[state as usize].clone();
        let moved = paths.iter().filter_map(|path| match (&machine.program[path.at as usize], next) {
            (Instruction::Take(set, then), Some(c)) if set.contains(c) => Some(Path { at: *then, ..*path }),
            (Instruction::TakeEnd(then), None) => Some(Path { at: *then, ..*path }),
            _ => None,
        });
        let target = self.close(machine, moved)?;
        *self.slot(state, next) = target;
        Ok(target)
    }

    #[inline]
    fn slot(&mut self, state: u32, next: Option<char>) -> &mut u32 {
        match next {
            Some(c) if c.is_ascii() => &mut self.states[state as usize].ascii_moves[c as usize],
            _ => self.rare_moves.entry((state, next)).or_insert(UNKNOWN),
        }
    }

    /// The state for all that the paths lead to without taking a character.
    fn close(
        &mut self,
        machine: &Machine,
        paths: impl DoubleEndedIterator<Item = Path>,
    ) -> Result<u32, Exceeded> {
        let mut open: Vec<Path> = paths.rev().collect();
        let mut seen = FxHashSet::default();
        let mut closed = Vec::new();
        let (mut accepts, mut matched_rule) = (None, None);
        while let Some(path) = open.pop() {
            if !seen.insert(path) {
                continue;
            }
            LEXER_PATHS.check(seen.len())?;
            match &machine.program[path.at as usize] {
                Instruction::Fork { ways, lazy } => {
                    open.extend(ways.iter().rev().map(|&at| Path { at, lazy: path.lazy || *lazy, ..path }));
                }
                Instruction::Call { rule, then } => {
                    let stack = self.stacks.insert_full((path.stack, *then)).0 as u32 + 1;
                    open.push(Path { at: machine.rules[*rule], stack, ..path });
                }
                Instruction::Return => {
                    let (stack, at) = self.stacks[path.stack as usize - 1];
                    open.push(Path { at, stack, ..path });
                }
                Instruction::Accept(pattern) => {
                    accepts = accepts.or(Some(*pattern));
                    matched_rule = Some(path.rule);
                    closed.push(path);
                }
                _ if path.lazy && matched_rule == Some(path.rule) => {}
                _ => closed.push(path),
            }
        }
        let alive =
            closed.iter().any(|path| !matches!(machine.program[path.at as usize], Instruction::Accept(_)));
        let size = size_of::<State>() + size_of_val(&closed[..]);
        let (state, new) = self.paths.insert_full(closed.into());
        if new {
            self.states.push(State { accepts, alive, ascii_moves: [UNKNOWN; 128] });
            self.size += size;
        }
        Ok(state as u32)
    }
}
