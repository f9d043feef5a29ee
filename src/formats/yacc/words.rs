//! Names, literals, type tags and code.

use super::Reader;
use crate::formats::code::{Language, skip_bracketed};
use crate::formats::cursor::{Cursor, Read, syntax};
use crate::formats::model::*;
use crate::formats::notation::{Notation, in_word};

/// False only if none of the signs can be next, after white space and comments.
pub fn may_see(cursor: Cursor<'_>, signs: &[u8]) -> bool {
    let next = cursor.rest().bytes().find(|&byte| byte > b' ');
    next.is_some_and(|byte| signs.contains(&byte) || matches!(byte, b'/' | b'#' | 0x80..))
}

impl Reader<'_> {
    pub(super) fn name(&mut self) -> Option<Name> {
        let mut name = self.cursor.name(|c| c.is_alphabetic() || c == '_' || c == '.', Self::in_name)?;
        if name.text.ends_with('-') && self.cursor.sees(">") {
            self.cursor.at -= 1;
            name.span.end -= 1;
            name.text = name.span.of(self.cursor.text).into();
        }
        Some(name)
    }

    pub(super) fn at_literal(&self) -> bool {
        matches!(self.cursor.peek(), Some('\'' | '"'))
    }

    /// A name or a literal.
    pub(super) fn symbol(&mut self) -> Read<Option<Expr>> {
        if !self.at_literal() {
            // Bison has two names for this token.
            let canonical = |name: Name| {
                if name.text == "YYerror" { Name { text: "error".into(), ..name } } else { name }
            };
            return Ok(self.name().map(canonical).map(Expr::from));
        }
        let start = self.cursor.at;
        let literal = self.literal()?;
        Ok(Some(self.expr(start, ExprKind::Literal(literal))))
    }

    pub(super) fn literal(&mut self) -> Read<Literal> {
        let start = self.cursor.at;
        let quote = self.cursor.bump().unwrap_or('"');
        let mut text = String::new();
        loop {
            if self.cursor.at_line_end() {
                return Err(self.cursor.unclosed(start, quote));
            }
            match self.cursor.bump() {
                // grmtools has no escapes.
                Some('\\') if self.language == Language::Rust && self.sees_last(quote) => text.push('\\'),
                Some('\\') => text.push(self.escape()?),
                Some(c) if c != quote => text.push(c),
                _ => break,
            }
        }
        match text.chars().count() {
            0 if quote == '\'' => {
                return Err(syntax(
                    self.cursor.since(start),
                    "`''` is not an empty alternative; write `%empty`",
                ));
            }
            2.. if quote == '\'' => self.language = Language::Rust,
            _ => {}
        }
        Ok(Literal { is_character: quote == '\'', ..Literal::new(text) })
    }

    fn sees_last(&self, quote: char) -> bool {
        self.cursor.rest().strip_prefix(quote).is_some_and(|rest| !rest.starts_with(quote))
    }

    fn escape(&mut self) -> Read<char> {
        let start = self.cursor.at - 1;
        let octal = self.cursor.rest().bytes().take(3).take_while(|byte| matches!(byte, b'0'..=b'7')).count();
        if let Ok(code) = u32::from_str_radix(&self.cursor.rest()[..octal], 8) {
            self.cursor.at += octal;
            return self.character(start, code);
        }
        let code = match self
            .cursor
            .peek()
            .filter(|_| !self.cursor.at_line_end())
            .and_then(|_| self.cursor.bump())
        {
            Some('x') => {
                u32::from_str_radix(self.cursor.eat_while(|c| c.is_ascii_hexdigit()), 16).unwrap_or(u32::MAX)
            }
            Some('u') => self.hex_digits(4)?,
            Some('U') => self.hex_digits(8)?,
            Some(c) => "abtnvfr".find(c).map_or(c.into(), |index| 7 + index as u32),
            None => '\\'.into(),
        };
        self.character(start, code)
    }

    /// A type such as `<std::vector<int>>`, if one comes next.
    pub(super) fn tag(&mut self) -> Read<bool> {
        let start = self.cursor.at;
        let mut depth = usize::from(self.cursor.eat("<"));
        while depth > 0 {
            match self.cursor.peek() {
                None | Some('\n' | '\r') => return Err(self.cursor.unclosed(start, '>')),
                _ if self.cursor.eat("->") => continue,
                Some('<') => depth += 1,
                Some('>') => depth -= 1,
                _ => {}
            }
            self.cursor.bump();
        }
        Ok(self.cursor.at > start)
    }

    pub(super) fn code(&mut self) -> Read<()> {
        let (start, language) = (self.cursor.at, self.language);
        skip_bracketed(&mut self.cursor, '}', language)?;
        self.annotate(start);
        Ok(())
    }

    /// Passes over a named reference such as `[left]`, if one comes next.
    pub(super) fn label(&mut self) -> Option<usize> {
        may_see(self.cursor, b"[").then_some(())?;
        self.after_trivia(|reader| {
            let start = reader.cursor.at;
            (reader.cursor.eat("[") && reader.after_trivia(Self::name).is_some() && reader.eat_next("]"))
                .then_some(start)
        })
    }

    /// The word after the `%` that comes next. Bison takes `_` for `-` in it.
    pub(super) fn directive(&mut self) -> String {
        self.cursor.eat("%");
        self.cursor.eat_while(|c| in_word(c) || c == '-').replace('_', "-")
    }
}
