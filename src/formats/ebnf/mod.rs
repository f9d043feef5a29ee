//! The BNF family: angle-bracket BNF, W3C and REx, ISO 14977, Wirth and Go.
//!
//! No file says which it is, and many mix them. So one reader takes them all, and where they give
//! one sign different meanings it follows a [`Dialect`] that is told from the text.

mod bare;
mod classes;
mod comments;
mod dialect;
mod items;
mod lexical;
mod ranges;
mod statements;

use dialect::{Dialect, Evidence, Family};
use smol_str::SmolStr;

use super::cursor::Read;
use super::model::*;
use super::notation::{Notation, State, has_state, in_word, skip_spaces};
use crate::base::problem::Severity;

static CONVENTIONS: Conventions = Conventions {
    tool: "BNF",
    scanning: Scanning::Characters,
    names_ignore_case: false,
    has_imports: false,
    redefinition: Redefinition::AddsAlternatives,
    default_start: DefaultStart::Chosen(None),
    left_recursion: LeftRecursion::Allowed,
    undefined_advice: "add a rule for it, or give it text with `@token`",
    style: Style { comment: ("/*", "*/"), empty: "\"\"", ..Style::USUAL },
};

/// A first reading gathers the evidence for the second.
pub fn read(text: &str) -> Document {
    if super::abnf::is_recognizable(text) {
        return super::abnf::read(text);
    }
    let trial = Reader::run(text, Dialect::glance(text));
    let mut reader = Reader::run(text, trial.dialect.revised(text, &trial.evidence, &trial.document));
    if reader.evidence.backslashed_quotes > 0 {
        let other = Reader::run(text, Dialect { escapes: !reader.dialect.escapes, ..reader.dialect.clone() });
        let errors =
            |it: &Reader<'_>| it.document.problems.iter().filter(|it| it.severity == Severity::Error).count();
        if errors(&other) < errors(&reader) {
            reader = other;
        }
    }
    reader.state.document.style = reader.dialect.style(text, &reader.state.document);
    lexical::decide(&mut reader.state.document, &reader.dialect);
    reader.state.document
}

struct Reader<'a> {
    state: State<'a>,
    dialect: Dialect,
    evidence: Evidence,
    in_token_section: bool,
    /// The column of the rule being read, and its name.
    margin: usize,
    rule_name: SmolStr,
    is_numbered: bool,
    /// Among bare terminals, whether `)` closes a group.
    in_parentheses: bool,
}

has_state!(Reader);

impl<'a> Reader<'a> {
    fn run(text: &'a str, dialect: Dialect) -> Self {
        let state = State::new(text, &CONVENTIONS);
        let mut reader = Reader {
            state,
            dialect,
            evidence: Evidence::default(),
            in_token_section: false,
            margin: 0,
            rule_name: SmolStr::default(),
            is_numbered: false,
            in_parentheses: false,
        };
        reader.statements(|_| false);
        reader
    }

    /// The white space before the cursor, if nothing else is there on its line.
    fn indent(&self) -> Option<usize> {
        let before = self.cursor.text[..self.cursor.at].trim_end_matches([' ', '\t', '\u{A0}']);
        (before.is_empty() || before.ends_with(['\n', '\r', '\u{FEFF}']))
            .then_some(self.cursor.at - before.len())
    }

    fn is_first_reading(&self) -> bool {
        self.dialect.defined.is_empty()
    }

    fn is_defined(&self, name: &str) -> bool {
        self.dialect.defined.contains(name)
    }

    /// `<a name>`, whose spaces do not count.
    fn angled_name(&mut self) -> Option<Name> {
        let mut ahead = self.cursor;
        ahead.eat("<").then_some(())?;
        let start = ahead.at;
        let inner = ahead.eat_while(|c| !matches!(c, '<' | '>' | '\n' | '\r' | '|' | '='));
        let span = ahead.since(start).trimmed(ahead.text);
        (ahead.eat(">") && inner.trim_start().starts_with(in_word)).then_some(())?;
        self.cursor = ahead;
        Some(Name { text: spaced_once(inner), span })
    }

    /// One word, which may have dashes inside, and in W3C's notation dots.
    fn word(&mut self) -> Option<Name> {
        let start = self.cursor.at;
        self.cursor.name(in_word, in_word)?;
        let joins = |c: char| c == '-' || c == '.' && self.dialect.family == Family::W3c;
        let mut ahead = self.cursor;
        while ahead.rest().strip_prefix(joins).is_some_and(|rest| rest.starts_with(in_word)) {
            ahead.bump();
            ahead.eat_while(in_word);
        }
        // In `letter-digit` the dash is an exception if both are rules and the whole is not.
        let (first, whole) = (self.cursor.since(start).of(ahead.text), ahead.since(start).of(ahead.text));
        if self.is_defined(whole)
            || !self.is_defined(first)
            || !whole.split('-').all(|part| self.is_defined(part))
        {
            self.cursor = ahead;
        }
        self.skip_primes(start);
        Some(Name { text: self.cursor.since(start).of(ahead.text).into(), span: self.cursor.since(start) })
    }

    /// The quote in `term'` belongs to the name if a rule has that name.
    fn skip_primes(&mut self, start: usize) {
        let mut ahead = self.cursor;
        ahead.eat_while(|c| c == '\'');
        let heads_rule = || {
            ["::=", "->", "→", "= "]
                .iter()
                .any(|sign| ahead.rest().trim_start_matches([' ', '\t']).starts_with(sign))
                && ahead.text[crate::base::lines::line_start(ahead.text, start)..start].trim().is_empty()
        };
        if ahead.at > self.cursor.at && (self.is_defined(ahead.since(start).of(ahead.text)) || heads_rule()) {
            self.cursor = ahead;
        }
    }
}

fn spaced_once(words: &str) -> SmolStr {
    words.split_whitespace().collect::<Vec<_>>().join(" ").into()
}

impl<'a> Notation<'a> for Reader<'a> {
    fn trivia(&mut self) {
        loop {
            skip_spaces(&mut self.state.cursor, &mut self.state.document, Severity::Warning);
            if !self.line_end() && !self.comment() {
                return;
            }
        }
    }

    fn in_name(c: char) -> bool {
        in_word(c) || c == '-'
    }

    fn at_statement(&mut self) -> bool {
        self.sees_statement()
    }

    fn statement(&mut self) -> Read<()> {
        self.read_statement()
    }

    fn bar(&mut self) -> bool {
        let (here, family) = (self.cursor.here(), self.dialect.family);
        match family {
            _ if self.cursor.eat("|") => true,
            Family::Equals => !self.cursor.sees("/)") && (self.cursor.eat("/") || self.cursor.eat("!")),
            Family::W3c if self.cursor.eat("/") => {
                self.unsupported(
                    here,
                    "an ordered choice is read as a plain one, so sentences may parse in more ways",
                );
                true
            }
            _ => false,
        }
    }

    fn item(&mut self, alternative: &mut Alternative) -> Read<bool> {
        if self.at_rule_end() {
            return Ok(false);
        }
        if self.dialect.bare_terminals { self.bare_item(alternative) } else { self.quoted_item(alternative) }
    }
}
