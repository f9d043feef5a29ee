//! Turns a sentence into tokens as the grammar's own tool would, and tokens back into a sentence.
//!
//! Where lengths compete the result is a lattice, scanned only at the positions that the parser reaches.

mod characters;
mod every_match;
mod examples;
mod input;
mod lexer;
mod longest_match;
mod machine;
mod regexes;
mod rivalry;
mod spell;
mod words;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub use input::{Input, Step};
pub use rivalry::Rivalry;

use crate::base::limits::Exceeded;
use crate::base::{Poll, Span};
use crate::grammar::lexicon::{Lexicon, Method};
use crate::grammar::{NonterminalId, TerminalId};
use regexes::Regexes;

pub struct Scanner {
    lexicon: Arc<Lexicon>,
    regexes: Regexes,
    method: Compiled,
    examples: OnceLock<examples::Examples>,
}

enum Compiled {
    Words(words::Words),
    LongestMatch(longest_match::LongestMatch),
    Lexer(Box<lexer::Lexer>),
    EveryMatch(every_match::EveryMatch),
    Characters(Box<characters::Characters>),
}

impl Scanner {
    pub fn new(lexicon: Arc<Lexicon>) -> Self {
        let method = match &lexicon.method {
            Method::Words(words) => Compiled::Words(words::Words::new(words)),
            Method::LongestMatch(spellings) => {
                Compiled::LongestMatch(longest_match::LongestMatch::new(spellings))
            }
            Method::Lexer(lexer) => Compiled::Lexer(lexer::Lexer::new(lexer).into()),
            Method::EveryMatch(literals) => Compiled::EveryMatch(every_match::EveryMatch::new(literals)),
            Method::Characters(characters) => {
                Compiled::Characters(characters::Characters::new(characters).into())
            }
        };
        Scanner { regexes: Regexes::new(&lexicon), lexicon, method, examples: OnceLock::new() }
    }

    pub fn lexicon(&self) -> &Lexicon {
        &self.lexicon
    }

    /// The terminals that a lexer never emits since an earlier rule takes their word, with what that emits.
    pub fn shadowed(&self) -> Vec<(TerminalId, Option<TerminalId>)> {
        match (&self.method, &self.lexicon.method) {
            (Compiled::Lexer(compiled), Method::Lexer(lexer)) => compiled.shadowed(lexer),
            _ => Vec::new(),
        }
    }

    pub fn scan<'a>(&'a self, text: &'a str, poll: Poll<'_>) -> Result<Sentence<'a>, Exceeded> {
        crate::base::limits::FILE_BYTES.check(text.len())?;
        let lexed = match &self.method {
            Compiled::Lexer(lexer) => lexer.tokenize(text, &self.regexes, poll)?,
            _ => lexer::Lexed::default(),
        };
        Ok(Sentence { scanner: self, text, lexed, end: self.lexicon.end })
    }
}

/// A text being scanned. Positions are byte offsets, or with a lexer the numbers of tokens.
pub struct Sentence<'a> {
    scanner: &'a Scanner,
    text: &'a str,
    lexed: lexer::Lexed,
    end: Option<TerminalId>,
}

/// The positions after each end-of-input token. A grammar may match it more than once.
const PAST_THE_END: Range<u32> = 1 << 31..(1 << 31) + 4;

impl Sentence<'_> {
    /// As a text that is still being typed, and so has no end-of-input token.
    pub fn unfinished(self) -> Self {
        Sentence { end: None, ..self }
    }

    /// Adds the tokens that begin at the position, and returns where the text that is not skipped resumes.
    #[inline]
    pub fn resume(&self, from: u32, steps: &mut Vec<Step>) -> Result<usize, Exceeded> {
        let Sentence { scanner: Scanner { regexes, method, .. }, text, lexed, end } = self;
        let at = from as usize;
        let resumed = match method {
            _ if PAST_THE_END.contains(&from) => text.len(),
            Compiled::Words(words) => words.steps(text, at, regexes, steps)?,
            Compiled::LongestMatch(spellings) => spellings.steps(text, at, regexes, steps)?,
            Compiled::Lexer(_) => lexed.steps(at, steps),
            Compiled::EveryMatch(literals) => literals.steps(text, at, regexes, steps)?,
            Compiled::Characters(characters) => characters.steps(text, at, regexes, steps)?,
        };
        let to = (from + 1).max(PAST_THE_END.start);
        if let Some(terminal) = end.filter(|_| self.ends_at(from, resumed) && PAST_THE_END.contains(&to)) {
            steps.push(Step { terminal, to, text: Span::new(resumed, resumed) });
        }
        Ok(resumed)
    }

    fn ends_at(&self, from: u32, resumed: usize) -> bool {
        resumed == self.text.len() && from as usize >= self.lexed.token_count()
    }

    /// For a scanner that never has a choice: the tokens as far as they go, with any for the end of the input.
    pub fn only_tokens(&self) -> Result<Vec<Step>, Exceeded> {
        let mut steps: Vec<Step> = Vec::new();
        let mut known = usize::MAX;
        while std::mem::replace(&mut known, steps.len()) != steps.len() {
            self.resume(steps.last().map_or(0, |last| last.to), &mut steps)?;
        }
        Ok(steps)
    }

    /// The text of a token that the parser took.
    pub fn token_text(&self, terminal: TerminalId, positions: Range<u32>) -> Span {
        let mut steps = Vec::new();
        let scanned = self.resume(positions.start, &mut steps);
        let step = steps.iter().find(|step| step.terminal == terminal && step.to == positions.end);
        scanned.ok().and(step).map(|step| step.text).unwrap_or_default()
    }
}

impl Input for Sentence<'_> {
    #[inline]
    fn steps(&mut self, from: u32, steps: &mut Vec<Step>) -> Result<bool, Exceeded> {
        let resumed = self.resume(from, steps)?;
        Ok(self.ends_at(from, resumed))
    }

    /// A grammar that can take the end of the input as a token does, so that adds no trees.
    fn supersedes(&self, position: u32) -> bool {
        PAST_THE_END.contains(&position)
    }

    fn excludes(&mut self, nonterminal: NonterminalId, positions: Range<u32>) -> bool {
        let offset = |position: u32| self.text.len().min(position as usize);
        match &self.scanner.method {
            Compiled::Characters(characters) => {
                characters.excludes(nonterminal, self.text, offset(positions.start)..offset(positions.end))
            }
            _ => false,
        }
    }
}
