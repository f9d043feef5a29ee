//! Strings, ranges and regular expressions.

use super::{Reader, python_regex};
use crate::base::problem::{Code, Problem};
use crate::formats::cursor::{Read, syntax};
use crate::formats::model::*;
use crate::formats::notation::Notation;

impl Reader<'_> {
    pub(super) fn string_or_range(&mut self) -> Read<ExprKind> {
        let start = self.cursor.at;
        let text = self.string()?;
        if self.eat_next("..") {
            self.trivia();
            let last = if self.cursor.sees("\"") { self.string()? } else { String::new() };
            let (Ok(low), Ok(high)) = (text.parse::<char>(), last.parse::<char>()) else {
                return Err(syntax(
                    self.cursor.since(start),
                    "a range runs from one character to another, as in \"a\"..\"z\"",
                ));
            };
            return Ok(ExprKind::Class(self.range(start, low.into(), high.into())?));
        }
        if text.is_empty() {
            let message = "`\"\"` is not an empty alternative, and Lark refuses it; write nothing at all";
            let problem = Problem::error(Code::EmptyTerminal, self.cursor.since(start), message);
            self.report(problem);
        }
        Ok(ExprKind::Literal(Literal { ignores_case: self.cursor.eat("i"), ..Literal::new(text) }))
    }

    /// An escape that Lark does not know keeps its backslash.
    fn string(&mut self) -> Read<String> {
        let start = self.cursor.at;
        self.cursor.bump();
        let mut text = String::new();
        while !self.cursor.eat("\"") {
            if self.cursor.at_line_end() {
                return Err(self.cursor.unclosed(start, '"'));
            }
            let at = self.cursor.at;
            let digits =
                [("\\x", 2), ("\\u", 4), ("\\U", 8)].into_iter().find(|(escape, _)| self.cursor.eat(escape));
            if let Some((_, count)) = digits {
                let code = self.hex_digits(count)?;
                text.push(self.character(at, code)?);
                continue;
            }
            let escapes = [
                ("\\\\", '\\'),
                ("\\\"", '"'),
                ("\\n", '\n'),
                ("\\t", '\t'),
                ("\\r", '\r'),
                ("\\f", '\u{C}'),
            ];
            let escaped = escapes.into_iter().find(|(escape, _)| self.cursor.eat(escape)).map(|(_, c)| c);
            text.extend(escaped.or_else(|| self.cursor.bump()));
        }
        Ok(text)
    }

    pub(super) fn regex(&mut self) -> Read<ExprKind> {
        let start = self.cursor.at;
        let mut line = self.cursor;
        line.skip_to_line_end();
        self.cursor.bump();
        loop {
            self.cursor.eat_while(|c| c != '/' && c != '\\');
            match self.cursor.bump() {
                Some('\\') => drop(self.cursor.bump()),
                Some(_) => break,
                None => return Err(line.unclosed(start, '/')),
            }
        }
        let body = &self.cursor.text[start + 1..self.cursor.at - 1];
        let flags = self.cursor.eat_while(|c| "imslux".contains(c));
        // Only a verbose one may go on over lines.
        if self.cursor.at > line.at && !flags.contains('x') {
            return Err(line.unclosed(start, '/'));
        }
        let span = self.cursor.since(start);
        let pattern = python_regex::translate(body, flags);
        match fancy_regex::Expr::parse_tree(&pattern) {
            Ok(_) => {
                Ok(ExprKind::Regex(Box::new(Regex { pattern, written: span.of(self.cursor.text).into() })))
            }
            Err(error) => Err(syntax(span, format!("this regular expression cannot be read: {error}"))),
        }
    }
}
