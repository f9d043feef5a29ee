//! Why a text is no sentence.

use crate::base::Span;
use crate::base::limits::Exceeded;
use crate::base::phrasing::{excerpt, list};
use crate::glc::Expected;
use crate::grammar::lexicon::Method;
use crate::grammar::{Grammar, Symbol};
use crate::scan::Sentence;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    /// The first word that cannot continue a sentence. It is empty if the text ends too soon.
    pub word: Span,
    pub cause: Cause,
    pub expected: Vec<Symbol>,
    /// Whether the text could have ended before the word.
    pub end_expected: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Unexpected,
    /// The grammar has no such word at all.
    Unknown,
    EndsEarly,
}

impl Rejection {
    pub(super) fn new(
        expected: Expected,
        sentence: &Sentence<'_>,
        text: &str,
        method: &Method,
    ) -> Result<Rejection, Exceeded> {
        let mut steps = Vec::new();
        let start = sentence.resume(expected.position, &mut steps)?;
        let rest = &text[start..];
        let first = rest.chars().next().map_or(0, char::len_utf8);
        let longest = steps
            .iter()
            .map(|step| step.text)
            .filter(|it| it.start as usize == start)
            .max_by_key(|it| it.end);
        let unknown = |length: Option<usize>| {
            (Span::new(start, start + length.unwrap_or(rest.len()).max(first)), Cause::Unknown)
        };
        let (word, cause) = match (longest, method) {
            _ if rest.is_empty() => (Span::new(start, start), Cause::EndsEarly),
            (_, Method::Characters(_)) => (Span::new(start, start + first), Cause::Unexpected),
            (Some(token), _) => (token, Cause::Unexpected),
            (None, Method::Words(_)) => unknown(rest.find(char::is_whitespace)),
            (None, _) => unknown(rest.find(|c: char| !c.is_alphanumeric() && c != '_')),
        };
        Ok(Rejection { word, cause, expected: expected.symbols, end_expected: expected.end })
    }

    /// The names of what was expected, each once.
    pub fn expected_names<'a>(&self, grammar: &'a Grammar) -> Vec<&'a str> {
        let names: indexmap::IndexSet<&str> =
            self.expected.iter().map(|&symbol| grammar.name(symbol)).collect();
        names.into_iter().collect()
    }

    pub fn message(&self, grammar: &Grammar, text: &str) -> String {
        let word = excerpt(self.word.of(text));
        let found = match self.cause {
            Cause::Unexpected => format!("unexpected {word}"),
            Cause::Unknown => format!("unknown word {word}"),
            Cause::EndsEarly => "the sentence ends too soon".into(),
        };
        let expected = self.end_expected.then_some("the end").into_iter().chain(self.expected_names(grammar));
        match list(expected, "or", 8) {
            nothing if nothing.is_empty() => format!("{found}; no sentence goes on from here"),
            expected => format!("{found}; expected {expected}"),
        }
    }
}
