//! Something wrong with a grammar or a sample, said once for the terminal and the editor.

use super::Place;

macro_rules! codes {
    ($($variant:ident = $name:literal,)*) => {
        /// The kind of a problem. Users script against the names.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Code { $($variant,)* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Code::$variant => $name,)* }
            }
        }
    };
}

codes! {
    Syntax = "syntax",
    Import = "import",
    Undefined = "undefined",
    Duplicate = "duplicate",
    Unreachable = "unreachable",
    Unproductive = "unproductive",
    Cycle = "cycle",
    HiddenLeftRecursion = "hidden-left-recursion",
    LeftRecursion = "left-recursion",
    NullableRepetition = "nullable-repetition",
    EmptyTerminal = "empty-terminal",
    Probability = "probability",
    Ambiguous = "ambiguous",
    Conflict = "conflict",
    Directive = "directive",
    SampleFailed = "sample-failed",
    Unsupported = "unsupported",
    Limit = "limit",
}

impl Code {
    pub fn named(name: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == name)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Note,
    Hint,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "information",
            Severity::Hint => "hint",
        }
    }
}

/// `At` is how places are named: within one grammar while reading, by file for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem<At = Place> {
    pub code: Code,
    pub severity: Severity,
    pub message: String,
    pub at: At,
    /// The other places involved, each with its part in the problem.
    pub related: Vec<(At, String)>,
}

impl<At> Problem<At> {
    pub fn new(severity: Severity, code: Code, at: impl Into<At>, message: impl Into<String>) -> Self {
        Problem { code, severity, message: message.into(), at: at.into(), related: Vec::new() }
    }

    pub fn error(code: Code, at: impl Into<At>, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, at, message)
    }

    pub fn warning(code: Code, at: impl Into<At>, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, at, message)
    }

    pub fn see(mut self, at: impl Into<At>, part: impl Into<String>) -> Self {
        /// Editors list every link, and nobody reads more than these.
        const MOST_LINKS: usize = 20;
        if self.related.len() < MOST_LINKS {
            self.related.push((at.into(), part.into()));
        }
        self
    }

    pub fn relocated<To>(self, locate: impl Fn(At) -> To) -> Problem<To> {
        Problem {
            code: self.code,
            severity: self.severity,
            message: self.message,
            at: locate(self.at),
            related: self.related.into_iter().map(|(at, part)| (locate(at), part)).collect(),
        }
    }
}
