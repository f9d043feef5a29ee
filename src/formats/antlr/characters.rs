//! Literals, ranges and sets.

use super::Reader;
use crate::base::charset::CharSet;
use crate::formats::cursor::{Read, syntax};
use crate::formats::model::*;
use crate::formats::notation::Notation;

impl Reader<'_> {
    pub(super) fn literal_or_range(&mut self) -> Read<ExprKind> {
        let start = self.cursor.at;
        let codes = self.code_points()?;
        if self.eat_next("..") {
            self.trivia();
            let last = if self.cursor.sees("'") { self.code_points()? } else { Vec::new() };
            let (&[low], &[high]) = (&codes[..], &last[..]) else {
                return Err(syntax(
                    self.cursor.since(start),
                    "a range runs from one character to another, as in 'a'..'z'",
                ));
            };
            if !self.in_lexer {
                return Err(syntax(
                    self.cursor.since(start),
                    "a range of characters belongs in a lexer rule, whose name begins with a capital",
                ));
            }
            return Ok(ExprKind::Class(self.cased(self.range(start, low, high)?)));
        }
        if codes.is_empty() {
            return Err(syntax(
                self.cursor.since(start),
                "`''` is not an empty alternative; for that, write nothing at all",
            ));
        }
        Ok(match self.text_of(start, &codes)? {
            ExprKind::Literal(literal) => {
                ExprKind::Literal(Literal { ignores_case: self.rule_ignores_case, ..literal })
            }
            nothing => nothing,
        })
    }

    fn cased(&self, set: CharSet) -> CharSet {
        if self.rule_ignores_case { set.in_either_case() } else { set }
    }

    /// The contents of the literal that comes next.
    pub(super) fn code_points(&mut self) -> Read<Vec<u32>> {
        let start = self.cursor.at;
        self.cursor.bump();
        let mut codes: Vec<u32> = Vec::new();
        while !self.cursor.eat("'") {
            let code = self.code_point(start, '\'')?;
            // Two escapes may be the halves of one character.
            let high =
                codes.pop_if(|high| (0xD800..0xDC00).contains(high) && (0xDC00..0xE000).contains(&code));
            codes.push(high.map_or(code, |high| 0x1_0000 + ((high - 0xD800) << 10) + (code - 0xDC00)));
        }
        Ok(codes)
    }

    fn code_point(&mut self, start: usize, closer: char) -> Read<u32> {
        let escaped = self.cursor.eat("\\");
        if self.cursor.at_line_end() {
            return Err(self.cursor.unclosed(start, closer));
        }
        Ok(match self.cursor.bump().unwrap_or_default() {
            'u' if escaped && self.cursor.eat("{") => {
                let code = u32::from_str_radix(self.cursor.eat_while(|c| c.is_ascii_hexdigit()), 16).ok();
                code.filter(|_| self.cursor.eat("}"))
                    .ok_or_else(|| self.cursor.unexpected("hexadecimal digits and `}`"))?
            }
            'u' if escaped => self.hex_digits(4)?,
            c @ ('b' | 't' | 'n' | 'f' | 'r') if escaped => {
                "btn.fr".find(c).map_or(0, |index| 8 + index as u32)
            }
            c if escaped && c != '\\' && c != closer && !(closer == ']' && c == '-') => {
                let span = self.cursor.since(self.cursor.at - c.len_utf8() - 1);
                self.refused(span, "ANTLR knows no such escape; remove the backslash");
                c.into()
            }
            c => c.into(),
        })
    }

    pub(super) fn set(&mut self) -> Read<CharSet> {
        let start = self.cursor.at;
        self.cursor.bump();
        let mut set = CharSet::default();
        while !self.cursor.eat("]") {
            let at = self.cursor.at;
            if self.cursor.eat("\\p{") || self.cursor.eat("\\P{") {
                set.add(&self.property(at)?);
                continue;
            }
            let low = self.code_point(start, ']')?;
            let high = if !self.cursor.sees("-]") && self.cursor.eat("-") {
                self.code_point(start, ']')?
            } else {
                low
            };
            set.add(&self.cased(self.range(at, low, high)?));
        }
        Ok(set)
    }

    fn property(&mut self, start: usize) -> Read<CharSet> {
        let name = self.cursor.eat_while(|c| !matches!(c, '}' | ']' | '\n' | '\r'));
        if !self.cursor.eat("}") {
            return Err(self.cursor.unclosed(start, '}'));
        }
        let span = self.cursor.since(start);
        let set = CharSet::property(name).or_else(|| block(name)).unwrap_or_else(|| {
            self.unsupported(
                span,
                "a Unicode property that is not known here has no members, so text that needs it is rejected",
            );
            CharSet::default()
        });
        Ok(if span.of(self.cursor.text).starts_with("\\P") { set.negated() } else { set })
    }
}

/// `InCyrillic` or `Block=Cyrillic`.
fn block(property: &str) -> Option<CharSet> {
    let key = |name: &str| {
        name.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_ascii_lowercase()
    };
    let property = key(property);
    let wanted = ["in", "block", "blk"].iter().find_map(|prefix| property.strip_prefix(prefix))?;
    // Every block begins at a multiple of 16.
    let mut blocks =
        (0..0x2_0000).step_by(16).filter_map(char::from_u32).filter_map(unicode_blocks::find_unicode_block);
    blocks.find(|block| key(block.name()) == wanted).map(|block| CharSet::range(block.start(), block.end()))
}
