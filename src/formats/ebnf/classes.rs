//! Square brackets: a class of characters in some dialects, an option in others, and in many files both.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::Reader;
use super::dialect::Family;
use crate::base::charset::CharSet;
use crate::formats::cursor::Read;
use crate::formats::model::ExprKind;
use crate::formats::notation::in_word;

/// Whether the inside of brackets begins with a string or with the name of a rule.
pub fn is_option(inside: &str, defined: &FxHashSet<SmolStr>) -> bool {
    let begun = inside.trim_start().trim_start_matches(['(', ' ']);
    let first = begun.split_whitespace().next().unwrap_or_default();
    let is_string = |quote: char| {
        let Some((text, after)) = first.strip_prefix(quote).and_then(|it| it.split_once(quote)) else {
            return false;
        };
        !text.trim_matches(['"', '\'']).is_empty() && (after.is_empty() || after.starts_with(['|', ')']))
    };
    let name = begun.split(|c| !in_word(c) && c != '-').next().unwrap_or_default();
    let ends_name = begun[name.len()..].chars().next().is_none_or(|c| " (|".contains(c));
    let is_name = ends_name && defined.contains(name) && (name.len() > 1 || inside.starts_with(' '));
    is_string('"') || is_string('\'') || is_name
}

pub fn has_escaped_blank(text: &str) -> bool {
    [r"\n", r"\r", r"\t"].iter().any(|it| text.contains(it))
}

impl Reader<'_> {
    pub(super) fn sees_class(&self) -> bool {
        self.dialect.classes || self.sees_range_class() || self.sees_signs_only()
    }

    /// `[+-]` and `[ \t]` hold no name and no string, so they are no options.
    fn sees_signs_only(&self) -> bool {
        let mut ahead = self.cursor;
        let inside = &ahead.eat_while(|c| !matches!(c, ']' | '\n' | '\r'))[1..];
        let signs = inside.replace(r"\n", "").replace(r"\r", "").replace(r"\t", "");
        ahead.sees("]")
            && (self.dialect.family == Family::W3c || has_escaped_blank(inside))
            && !inside.trim_matches([' ', '.']).is_empty()
            && signs.chars().all(|c| c.is_ascii() && !in_word(c))
            && ['"', '\'', '`'].iter().all(|&quote| signs.matches(quote).count() < 2)
    }

    /// Whether brackets that would be an option hold only ranges, as in `[a-z0-9_]`.
    fn sees_range_class(&self) -> bool {
        let mut ahead = self.cursor;
        let inside: Vec<char> = ahead.eat_while(|c| c != ']' && !c.is_whitespace()).chars().skip(1).collect();
        let mut rest = &inside[..];
        let mut ranges = 0;
        loop {
            rest = match rest {
                [] => return ranges > 0 && ahead.sees("]"),
                ['^', ..] | ['#', 'x', ..] if rest.len() == inside.len() => return ahead.sees("]"),
                [low, '-', high, later @ ..] if low.is_alphanumeric() && low < high => {
                    ranges += 1;
                    later
                }
                ['\\', 'n' | 'r' | 't', later @ ..] => later,
                [sign, later @ ..] if !sign.is_alphanumeric() && !matches!(sign, '"' | '\'') => later,
                _ => return false,
            }
        }
    }

    pub(super) fn class(&mut self) -> Read<ExprKind> {
        let start = self.cursor.at;
        self.cursor.bump();
        let negated = self.cursor.eat("^");
        let mut set = CharSet::default();
        while !self.cursor.sees("]") {
            let at = self.cursor.at;
            let low = self.class_member(start)?;
            let high =
                if !self.cursor.sees("-]") && self.cursor.eat("-") { self.class_member(start)? } else { low };
            match self.range(at, low, high) {
                Ok(range) => set.add(&range),
                // The first reading may be mistaking an option such as `[some-name]` for a class.
                Err(_) if self.is_first_reading() => {}
                Err(problem) => return Err(problem),
            }
        }
        self.evidence.classes.push(self.state.cursor.since(start + 1));
        self.cursor.bump();
        Ok(ExprKind::Class(if negated { set.negated() } else { set }))
    }

    pub(super) fn class_member(&mut self, start: usize) -> Read<u32> {
        let mut ahead = self.cursor;
        if ahead.eat("#x")
            && let Ok(code) = u32::from_str_radix(ahead.eat_while(|c| c.is_ascii_hexdigit()), 16)
        {
            self.cursor = ahead;
            return Ok(code);
        }
        if self.cursor.at_line_end() {
            return Err(self.cursor.unclosed(start, ']'));
        }
        let at = self.cursor.at;
        // In `[^"\]` the backslash is a member, since no other bracket could close the class.
        let closes_later =
            |rest: &str| rest.split(['[', '\n', '\r']).next().is_some_and(|it| it.contains(']'));
        let is_last_member = self.cursor.rest().strip_prefix("\\]").is_some_and(|rest| !closes_later(rest));
        if !(self.dialect.escapes && !is_last_member && self.cursor.eat("\\")) {
            return Ok(self.cursor.bump().map_or(0, u32::from));
        }
        if let Some(sign) = self.cursor.peek().filter(|&c| "[]^-/.".contains(c)) {
            self.cursor.bump();
            return Ok(sign.into());
        }
        let escaped = self.escape(at)?;
        if self.cursor.at == at + 1 {
            let span = self.cursor.since(at);
            self.unsupported(
                span,
                r"a class knows no sets such as `\d`, and holds the backslash and the letter instead",
            );
        }
        Ok(escaped.into())
    }
}
