//! Bounds on what one input may cost. Each can be raised through an environment variable.

use std::fmt;
use std::sync::OnceLock;

#[derive(Debug)]
pub struct Limit {
    what: &'static str,
    variable: &'static str,
    default: usize,
    /// Past this, 32-bit ids or the call stack would run out.
    ceiling: usize,
    value: OnceLock<usize>,
}

pub static FILE_BYTES: Limit = Limit::new("bytes in a file", "LEFTCORNER_MAX_FILE_BYTES", 64 << 20, 1 << 30);
pub static NESTING: Limit = Limit::new("levels of nesting", "LEFTCORNER_MAX_NESTING", 250, 2_000);
pub static REPETITIONS: Limit =
    Limit::new("counted repetitions", "LEFTCORNER_MAX_REPETITIONS", 1_000_000, 1 << 26);
pub static BACKTRACKING: Limit = Limit::new(
    "backtracking steps for one regular expression",
    "LEFTCORNER_MAX_BACKTRACKING",
    1_000_000,
    usize::MAX,
);
pub static LEXER_PATHS: Limit =
    Limit::new("paths through lexer rules at once", "LEFTCORNER_MAX_LEXER_PATHS", 200_000, 1 << 30);
pub static AUTOMATON_STATES: Limit =
    Limit::new("states in an LR automaton", "LEFTCORNER_MAX_AUTOMATON_STATES", 200_000, 1 << 30);
pub static AUTOMATON_ITEMS: Limit =
    Limit::new("items in an LR automaton", "LEFTCORNER_MAX_AUTOMATON_ITEMS", 25_000_000, 1 << 31);
pub static FOREST_MEGABYTES: Limit =
    Limit::new("megabytes of parse forest", "LEFTCORNER_MAX_FOREST_MEGABYTES", 768, 16_000);
pub static SET_MEGABYTES: Limit =
    Limit::new("megabytes of symbol sets", "LEFTCORNER_MAX_SET_MEGABYTES", 256, 16_000);
pub static REGEX_MEGABYTES: Limit =
    Limit::new("megabytes for one regular expression", "LEFTCORNER_MAX_REGEX_MEGABYTES", 64, 4_000);
pub static COUNT_DIGITS: Limit =
    Limit::new("digits in a count of trees", "LEFTCORNER_MAX_COUNT_DIGITS", 1_000_000, 1 << 30);
pub static TREE_NODES: Limit =
    Limit::new("nodes in one tree", "LEFTCORNER_MAX_TREE_NODES", 10_000_000, 1 << 31);
pub static FURTHER_NODES: Limit =
    Limit::new("nodes in the trees after the first", "LEFTCORNER_MAX_FURTHER_NODES", 2_000_000, 1 << 31);
pub static TRACE_STEPS: Limit =
    Limit::new("steps in a trace", "LEFTCORNER_MAX_TRACE_STEPS", 100_000, 1 << 31);
pub static GLOB_ENTRIES: Limit =
    Limit::new("files and folders to look through", "LEFTCORNER_MAX_GLOB_ENTRIES", 200_000, usize::MAX);

impl Limit {
    const fn new(what: &'static str, variable: &'static str, default: usize, ceiling: usize) -> Self {
        Limit { what, variable, default, ceiling, value: OnceLock::new() }
    }

    pub fn value(&self) -> usize {
        *self.value.get_or_init(|| {
            let chosen = std::env::var(self.variable).ok().and_then(|value| value.trim().parse().ok());
            chosen.unwrap_or(self.default).min(self.ceiling)
        })
    }

    pub fn check(&'static self, amount: usize) -> Result<(), Exceeded> {
        if amount > self.value() { Err(Exceeded(self)) } else { Ok(()) }
    }
}

/// The first limit in the environment that is set to something other than a number.
pub fn malformed() -> Option<String> {
    let set =
        std::env::vars_os().map(|(name, value)| [name, value].map(|it| it.to_string_lossy().into_owned()));
    set.filter(|[name, value]| name.starts_with("LEFTCORNER_MAX_") && !value.is_empty())
        .find_map(|[name, value]| value.trim().parse::<usize>().is_err().then_some(name))
}

/// Work was given up because it passed a limit.
#[derive(Clone, Copy, Debug)]
pub struct Exceeded(pub &'static Limit);

impl PartialEq for Exceeded {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Exceeded {}

impl fmt::Display for Exceeded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Exceeded(limit) = self;
        write!(f, "over the limit of {} {}; set {} to raise it", limit.value(), limit.what, limit.variable)
    }
}

/// Enough for the deepest nesting that can be allowed. Only what is used of it takes memory.
pub const STACK_BYTES: usize = 128 << 20;
