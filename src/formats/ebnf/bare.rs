//! The items of BNF that writes its terminals without quotes, as the ALGOL report and SQL do.

use super::Reader;
use super::items::EMPTY_SIGNS;
use super::statements::{PROSE, ellipsis};
use crate::formats::cursor::{Read, lookalike};
use crate::formats::model::*;
use crate::formats::notation::{Notation, in_word};

impl Reader<'_> {
    /// A rule whose whole body is one sign, as in `<vertical bar> ::= |`.
    pub(super) fn lone_sign(&mut self) -> Option<Expr> {
        let (end, bare) = (self.cursor.at, self.dialect.bare_terminals);
        self.cursor.eat_while(|c| c == ' ' || c == '\t');
        let start = self.cursor.at;
        let sign = self.cursor.eat_while(|c| c.is_ascii_punctuation());
        let is_string = sign.len() > 1 && sign.starts_with(['"', '\'']);
        let alone = bare
            && !sign.is_empty()
            && !is_string
            && self.peek(|reader| {
                reader.trivia();
                reader.at_rule_end()
            });
        if !alone {
            self.cursor.at = end;
        }
        self.evidence.bare_words += usize::from(alone);
        alone.then(|| self.expr(start, ExprKind::Literal(Literal::new(sign))))
    }

    pub(super) fn bare_item(&mut self, alternative: &mut Alternative) -> Read<bool> {
        let start = self.cursor.at;
        let ellipses = self.dialect.ellipses;
        let item = match self.cursor.peek() {
            None | Some('|') => return Ok(false),
            Some('}') if self.depth > 0 => return Ok(false),
            Some(']') if self.depth > 0 && ellipses => return Ok(false),
            Some(c) if lookalike(c).is_some_and(|(name, _)| name.contains("quote")) => {
                return Err(self.cursor.unexpected("a terminal"));
            }
            _ if self.cursor.sees("!!") => {
                self.cursor.skip_to_line_end();
                let span = self.cursor.since(start);
                // After other items it is a remark on them.
                if !alternative.items.is_empty() {
                    self.annotate(start);
                    return Ok(true);
                }
                self.unsupported(span, PROSE);
                self.expr(start, ExprKind::Opaque)
            }
            _ if ellipses && self.cursor.eat("[") => self.repeated_group(start, "]", Repeat::OPTIONAL)?,
            Some('{') if ellipses || self.sees_counted_braces() => self.braces()?,
            _ if alternative.items.is_empty() && self.cursor.rest().starts_with("... |") => {
                self.cursor.at += 3;
                ellipsis(self.cursor.since(start))
            }
            _ => match self.angled_reference() {
                Some(name) => name,
                None => self.bare_terminal(),
            },
        };
        alternative.items.push(self.suffixed(item, Self::suffix)?);
        Ok(true)
    }

    /// Whether braces come next that are followed by `*`, `+` or `?`.
    fn sees_counted_braces(&self) -> bool {
        let mut ahead = self.cursor;
        ahead.bump();
        ahead.eat_while(|c| !matches!(c, '{' | '}' | '\n' | '\r'));
        ahead.eat("}") && ahead.rest().starts_with(['*', '+', '?'])
    }

    fn bare_terminal(&mut self) -> Expr {
        let start = self.cursor.at;
        if self.cursor.rest().starts_with(['"', '\'']) {
            // A quote that stands before a name is itself a terminal.
            let holds_name = |text: &String| {
                text.split_once('<').is_some_and(|(_, rest)| rest.starts_with(in_word) && rest.contains('>'))
            };
            if let Some(text) = self.string().ok().filter(|text| !holds_name(text)) {
                return self.expr(start, ExprKind::Literal(Literal::new(text)));
            }
            self.cursor.at = start;
        }
        let in_group = self.depth > 0 || self.dialect.ellipses;
        self.cursor.bump();
        let ends_word = |c: char| {
            c.is_whitespace() || matches!(c, '|' | '<' | '"' | '\'') || in_group && "[]{}".contains(c)
        };
        let is_bracket = self.cursor.text[start..].starts_with(['(', '[', '{']);
        self.cursor.eat_while(|c| !ends_word(c) && (!is_bracket || !in_word(c)));
        let word = self.cursor.since(start).of(self.cursor.text);
        // Signs that could be operators are no evidence that terminals go bare.
        let could_be_operators = word.chars().all(|c| "()[]{}*+?;".contains(c));
        let could_be_class = word.ends_with([']', '*', '+']) && self.cursor.text[..start].ends_with('[');
        self.evidence.bare_words +=
            usize::from(!could_be_operators && !could_be_class && !EMPTY_SIGNS.contains(&word));
        if word.starts_with(['[', '{']) && !self.dialect.defined.is_empty() {
            let span = self.cursor.since(start);
            self.unsupported(span, "brackets are read as terminals, since terminals here have no quotes; quote those to make brackets mean an option or a repetition");
        }
        self.expr(start, ExprKind::Literal(Literal::new(if EMPTY_SIGNS.contains(&word) { "" } else { word })))
    }
}
