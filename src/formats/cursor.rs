//! A position in a text, and the ways of moving on that all readers share.

use super::model::{Comment, Name};
use crate::base::limits::Exceeded;
use crate::base::phrasing::excerpt;
use crate::base::problem::{Code, Problem};
use crate::base::{Span, lines};

/// Boxed, since every step of a reader passes one up.
pub type Read<T> = Result<T, Box<Problem>>;

pub fn syntax(at: Span, message: impl Into<String>) -> Box<Problem> {
    Box::new(Problem::error(Code::Syntax, at, message))
}

pub fn too_much(at: Span, exceeded: Exceeded) -> Box<Problem> {
    Box::new(Problem::error(Code::Limit, at, format!("this is {exceeded}")))
}

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub text: &'a str,
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Cursor { text, at: if text.starts_with('\u{FEFF}') { '\u{FEFF}'.len_utf8() } else { 0 } }
    }

    #[inline]
    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    #[inline]
    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    #[inline]
    pub fn bump(&mut self) -> Option<char> {
        let next = self.peek()?;
        self.at += next.len_utf8();
        Some(next)
    }

    pub fn at_end(&self) -> bool {
        self.at == self.text.len()
    }

    pub fn at_line_end(&self) -> bool {
        matches!(self.peek(), None | Some('\n' | '\r'))
    }

    #[inline]
    pub fn sees(&self, expected: &str) -> bool {
        // The first byte settles nearly every call, without one to compare memory.
        let rest = &self.text.as_bytes()[self.at..];
        expected.bytes().next().is_none_or(|first| rest.first() == Some(&first))
            && rest.starts_with(expected.as_bytes())
    }

    #[inline]
    pub fn eat(&mut self, expected: &str) -> bool {
        let seen = self.sees(expected);
        if seen {
            self.at += expected.len();
        }
        seen
    }

    #[inline]
    pub fn eat_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        // Going by bytes while they are ASCII halves the time to read a large file.
        let ascii =
            rest.bytes().position(|byte| !byte.is_ascii() || !wanted(byte.into())).unwrap_or(rest.len());
        let length = match rest.as_bytes().get(ascii) {
            Some(0x80..) => ascii + rest[ascii..].find(|c| !wanted(c)).unwrap_or(rest.len() - ascii),
            _ => ascii,
        };
        self.at += length;
        &rest[..length]
    }

    pub fn skip_to_line_end(&mut self) {
        self.at = lines::line_end(self.text, self.at);
    }

    pub fn skip_line(&mut self) {
        self.at = lines::next_line(self.text, self.at);
    }

    pub fn since(&self, start: usize) -> Span {
        Span::new(start, self.at)
    }

    /// The next character, or an empty span at the end of a line.
    pub fn here(&self) -> Span {
        Span::new(self.at, self.at + self.peek().filter(|_| !self.at_line_end()).map_or(0, char::len_utf8))
    }

    #[inline]
    pub fn name(&mut self, first: impl Fn(char) -> bool, later: impl Fn(char) -> bool) -> Option<Name> {
        let start = self.at;
        self.peek().filter(|&c| first(c))?;
        self.bump();
        self.eat_while(later);
        Some(Name { text: self.text[start..self.at].into(), span: self.since(start) })
    }

    pub fn line_comment(&mut self, opener: &str) -> Option<Comment> {
        let start = self.at;
        self.eat(opener).then(|| {
            self.skip_to_line_end();
            Comment { span: self.since(start), body: self.since(start + opener.len()) }
        })
    }

    /// Passes over the rest of a comment that may hold others, and says whether it was closed.
    pub fn skip_nested(&mut self, opener: &str, closer: &str) -> bool {
        let mut depth = 1;
        while depth > 0 && !self.at_end() {
            if self.eat(closer) {
                depth -= 1;
            } else if self.eat(opener) {
                depth += 1;
            } else {
                self.bump();
            }
        }
        depth == 0
    }

    /// The text between the quote that comes next and the same quote on this line. No escapes.
    pub fn plain_string(&mut self) -> Read<&'a str> {
        let start = self.at;
        let quote = self.bump().unwrap_or('"');
        let body = self.eat_while(|c| c != quote && c != '\n' && c != '\r');
        if self.peek() != Some(quote) {
            return Err(self.unclosed(start, quote));
        }
        self.bump();
        Ok(body)
    }

    /// The error for something on one line that began at `start` and has not ended here.
    pub fn unclosed(&self, start: usize, closer: char) -> Box<Problem> {
        let curly = self.text[start..self.at].contains(['‘', '’', '“', '”']) && matches!(closer, '"' | '\'');
        let advice = if curly { "replace the curly quote with a straight" } else { "end it with" };
        syntax(self.since(start), format!("this is never closed; {advice} {closer}"))
    }

    /// The error for finding the next character where `expected` should be.
    pub fn unexpected(&self, expected: &str) -> Box<Problem> {
        let message = match self.peek() {
            None => format!("expected {expected}, but the file ends here"),
            Some('\n' | '\r') => format!("expected {expected}, but the line ends here"),
            Some(c) => match lookalike(c) {
                Some((name, cure)) => {
                    format!("this is {name} (U+{:04X}), as pasted from a document; {cure}", c as u32)
                }
                None => format!("expected {expected}, found {}", excerpt(&c.to_string())),
            },
        };
        syntax(self.here(), message)
    }
}

/// What a word processor puts in place of a plain character, and the cure.
pub fn lookalike(c: char) -> Option<(&'static str, &'static str)> {
    Some(match c {
        '‘' | '’' => ("a curly quote", "replace it with a straight '"),
        '“' | '”' | '„' => ("a curly quote", "replace it with a straight \""),
        '\u{A0}' | '\u{202F}' | '\u{2007}' => ("a no-break space", "replace it with a plain space"),
        '\u{2000}'..='\u{200A}' | '\u{3000}' => ("a typographic space", "replace it with a plain space"),
        '\u{200B}' | '\u{FEFF}' | '\u{AD}' => ("an invisible character", "delete it"),
        '–' | '—' | '−' | '‑' => ("a typographic dash", "replace it with a plain -"),
        '→' => ("a typographic arrow", "replace it with the notation's own sign"),
        _ => return None,
    })
}

/// Every word in the span that could be a name.
pub fn names_in(text: &str, span: Span, in_name: impl Fn(char) -> bool + Copy) -> Vec<Name> {
    let mut cursor = Cursor { text: &text[..span.end as usize], at: span.start as usize };
    std::iter::from_fn(|| {
        cursor.eat_while(|c| !in_name(c));
        cursor.name(in_name, in_name)
    })
    .collect()
}
