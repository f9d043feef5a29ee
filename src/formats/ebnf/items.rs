//! The items of dialects that quote their terminals.

use super::dialect::Family;
use super::statements::{PROSE, ellipsis, fill_ellipses};
use super::{Reader, spaced_once};
use crate::base::charset::CharSet;
use crate::formats::cursor::{Read, syntax};
use crate::formats::model::*;
use crate::formats::notation::Notation;

pub const EMPTY_SIGNS: [&str; 3] = ["ε", "λ", "ϵ"];

impl Reader<'_> {
    pub(super) fn quoted_item(&mut self, alternative: &mut Alternative) -> Read<bool> {
        let start = self.cursor.at;
        let lowered = self.cursor.rest().get(..8).unwrap_or_default().to_ascii_lowercase().replace(' ', "");
        if self.cursor.eat(",") {
            self.evidence.commas += 1;
        } else if self.cursor.sees("<?") {
            self.instruction()?;
        } else if lowered.starts_with("[wfc:") || lowered.starts_with("[vc:") {
            self.cursor.eat_while(|c| c != ']');
            self.expect("]")?;
            self.annotate(start);
        } else if self.dialect.family == Family::W3c && self.cursor.eat("&") {
            self.trivia();
            self.factor()?.ok_or_else(|| self.missing("what must follow"))?;
            self.annotate(start);
            let span = self.cursor.since(start);
            self.unsupported(span, "look-ahead is ignored, so sentences may parse in more ways");
        } else {
            let Some(term) = self.term()? else { return Ok(false) };
            alternative.items.push(term);
        }
        Ok(true)
    }

    /// `A - B`. ISO writes one or more as `{A}-`: a repetition except nothing.
    fn term(&mut self) -> Read<Option<Expr>> {
        let start = self.cursor.at;
        let Some(wanted) = self.factor()? else { return Ok(None) };
        let mut barred = Vec::new();
        while self.eat_next("-") {
            let nothing = self.expr(self.cursor.at, ExprKind::Literal(Literal::new("")));
            let next = self
                .after_trivia(|reader| if reader.at_rule_end() { None } else { reader.factor().transpose() });
            let item = next.transpose()?.unwrap_or(nothing);
            barred.push(Alternative { span: item.span, items: vec![item], marks: None });
        }
        let Some((first, last)) = barred.first().zip(barred.last()) else { return Ok(Some(wanted)) };
        let span = first.span.to(last.span);
        Ok(Some(match wanted.kind {
            ExprKind::Repeat(body, Repeat::STAR) if span.is_empty() => {
                body.repeated(Repeat::PLUS, self.cursor.since(start))
            }
            _ => self.expr(
                start,
                ExprKind::Except(Box::new(wanted), Box::new(Expr { span, kind: ExprKind::Group(barred) })),
            ),
        }))
    }

    fn factor(&mut self) -> Read<Option<Expr>> {
        let start = self.cursor.at;
        let times = self.number().filter(|_| self.eat_next("*"));
        if times.is_some() {
            self.trivia()
        } else {
            self.cursor.at = start
        }
        let Some(primary) = self.primary()? else {
            return if times.is_some() { Err(self.missing("what to repeat")) } else { Ok(None) };
        };
        let expr = self.suffixed(primary, Self::suffix)?;
        Ok(Some(match times {
            Some(times) => expr.repeated(Repeat::between(times, Some(times)), self.cursor.since(start)),
            None => expr,
        }))
    }

    pub(super) fn suffix(&mut self) -> Option<Read<Repeat>> {
        let is_attached = !self.cursor.text[..self.cursor.at].ends_with(char::is_whitespace);
        if self.dialect.ellipses && self.cursor.eat("...") {
            return Some(Ok(Repeat::PLUS));
        }
        // Elsewhere a `?` on its own opens a special sequence, and a bare sign is a terminal.
        let is_suffix = match self.dialect.family {
            _ if self.dialect.bare_terminals => {
                is_attached && self.cursor.text[..self.cursor.at].ends_with('}')
            }
            Family::Equals => is_attached || !self.cursor.sees("?"),
            _ => true,
        };
        let start = self.cursor.at;
        if is_suffix && is_attached && self.cursor.eat("{") {
            let min = self.number()?;
            let max = if self.cursor.eat(",") { self.number() } else { Some(min) };
            return self.cursor.eat("}").then(|| self.repeat(start, min, max));
        }
        if is_suffix { self.repeat_sign().map(Ok) } else { None }
    }

    pub(super) fn primary(&mut self) -> Read<Option<Expr>> {
        let start = self.cursor.at;
        let (is_iso, is_w3c) = (self.dialect.family == Family::Equals, self.dialect.family == Family::W3c);
        let kind = match self.cursor.peek() {
            _ if is_iso && self.cursor.eat("(/") => {
                return self.repeated_group(start, "/)", Repeat::OPTIONAL).map(Some);
            }
            _ if is_iso && self.cursor.eat("(:") => {
                return self.repeated_group(start, ":)", Repeat::STAR).map(Some);
            }
            _ if self.cursor.eat("(") => {
                let mut group = self.group(start, ")")?;
                if let ExprKind::Group(alternatives) = &mut group.kind {
                    fill_ellipses(alternatives);
                }
                group.kind
            }
            Some('{') => return self.braces().map(Some),
            Some('[') if self.dialect.classes || self.sees_range_class() => self.class()?,
            _ if self.cursor.eat("[") => return self.repeated_group(start, "]", Repeat::OPTIONAL).map(Some),
            Some('"' | '\'' | '`') => self.string_or_range()?,
            _ if self.cursor.sees("#x") => {
                let code = self.class_member(start)?;
                ExprKind::Class(CharSet::range(code, code))
            }
            Some('?') if !is_w3c => {
                self.cursor.bump();
                self.cursor.at +=
                    self.cursor.rest().find('?').ok_or_else(|| {
                        syntax(self.cursor.since(start), "this is never closed; end it with ?")
                    })? + 1;
                let span = self.cursor.since(start);
                self.unsupported(span, PROSE);
                ExprKind::Opaque
            }
            _ if self.cursor.eat("...") || self.cursor.eat("…") => {
                return Ok(Some(ellipsis(self.cursor.since(start))));
            }
            _ if is_w3c && self.cursor.eat("$") => ExprKind::EndOfInput,
            _ if self.in_token_section && !self.dialect.terminators && self.cursor.eat(".") => ExprKind::Any,
            Some('<') => return Ok(self.angled_reference()),
            _ => return Ok(self.reference()),
        };
        Ok(Some(self.expr(start, kind)))
    }

    pub(super) fn angled_reference(&mut self) -> Option<Expr> {
        let start = self.cursor.at;
        let name = self.angled_name()?;
        let means_nothing =
            ["empty", "epsilon"].contains(&name.text.to_lowercase().as_str()) && !self.is_defined(&name.text);
        Some(self.expr(
            start,
            if means_nothing { ExprKind::Literal(Literal::new("")) } else { ExprKind::Name(name.text) },
        ))
    }

    /// Braces repeat, unless a sign after them says how often.
    pub(super) fn braces(&mut self) -> Read<Expr> {
        let start = self.cursor.at;
        self.cursor.bump();
        self.evidence.braces += 1;
        let group = self.group(start, "}")?;
        let only_groups = self.dialect.ellipses || self.cursor.rest().starts_with(['*', '+', '?']);
        Ok(if only_groups { group } else { group.repeated(Repeat::STAR, self.cursor.since(start)) })
    }

    fn reference(&mut self) -> Option<Expr> {
        let start = self.cursor.at;
        let mut name = self.word()?;
        if self.dialect.commas {
            let after_first = self.cursor.at;
            while self
                .after_trivia(|reader| if reader.at_rule_end() { None } else { reader.word() })
                .is_some()
            {}
            let whole = spaced_once(self.cursor.since(start).of(self.cursor.text));
            // A forgotten comma joins two names that are each a rule.
            if self.is_defined(&whole) || !whole.split(' ').all(|word| self.is_defined(word)) {
                name = Name { text: whole, span: self.cursor.since(start) };
            } else {
                self.cursor.at = after_first;
            }
        }
        if self.cursor.eat("^") {
            self.word();
        }
        let is_empty = EMPTY_SIGNS.contains(&name.text.as_str());
        let is_terminal = self.dialect.family == Family::Angles;
        Some(match (is_empty || is_terminal) && !self.is_defined(&name.text) {
            true => self.expr(start, ExprKind::Literal(Literal::new(if is_empty { "" } else { &name.text }))),
            false => name.into(),
        })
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
                [sign, later @ ..] if !sign.is_alphanumeric() && !matches!(sign, '"' | '\'') => later,
                _ => return false,
            }
        }
    }

    fn class(&mut self) -> Read<ExprKind> {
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
                Err(_) if self.dialect.defined.is_empty() => {}
                Err(problem) => return Err(problem),
            }
        }
        self.evidence.classes.push(self.state.cursor.since(start + 1));
        self.cursor.bump();
        Ok(ExprKind::Class(if negated { set.negated() } else { set }))
    }

    fn class_member(&mut self, start: usize) -> Read<u32> {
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
        Ok(self.cursor.bump().map_or(0, u32::from))
    }

    fn string_or_range(&mut self) -> Read<ExprKind> {
        let start = self.cursor.at;
        let text = self.string()?;
        let last = self.after_trivia(|reader| {
            ["...", "..", "…"].iter().find(|sign| reader.cursor.eat(sign))?;
            reader.trivia();
            reader.cursor.rest().starts_with(['"', '\'', '`']).then(|| reader.string())
        });
        let Some(last) = last else { return Ok(ExprKind::Literal(Literal::new(text))) };
        match (text.parse::<char>(), last?.parse::<char>()) {
            (Ok(low), Ok(high)) => Ok(ExprKind::Class(self.range(start, low.into(), high.into())?)),
            _ => Err(syntax(self.cursor.since(start), "a range runs from one character to another")),
        }
    }

    /// Wirth doubles a quote to put it in a string. Go has escapes, but none between backticks.
    pub(super) fn string(&mut self) -> Read<String> {
        let start = self.cursor.at;
        let quote = self.cursor.bump().unwrap_or('"');
        let doubles = quote == '"' && self.dialect.family != Family::W3c;
        let mut text = String::new();
        loop {
            if self.cursor.at_line_end() {
                return Err(self.cursor.unclosed(start, quote));
            }
            let at = self.cursor.at;
            let c = self.cursor.bump().unwrap_or(quote);
            self.evidence.backslashed_quotes += usize::from(c == '\\' && self.cursor.peek() == Some(quote));
            match c {
                '"' if doubles && self.cursor.eat("\"") => text.push(c),
                '\\' if self.dialect.escapes && quote != '`' => text.push(self.escape(at)?),
                _ if c == quote => break,
                _ => text.push(c),
            }
        }
        self.evidence.strings += 1;
        let ends_cleanly = self.cursor.peek().is_none_or(char::is_whitespace);
        self.evidence.lone_backslashes += usize::from(text == "\\" && quote != '`' && ends_cleanly);
        Ok(text)
    }

    fn escape(&mut self, start: usize) -> Read<char> {
        if let Some((_, count)) =
            [("u", 4), ("U", 8), ("x", 2)].into_iter().find(|(letter, _)| self.cursor.eat(letter))
        {
            let after_letter = self.cursor.at;
            if let Ok(code) = self.hex_digits(count) {
                return self.character(start, code);
            }
            self.cursor.at = after_letter - 1;
        }
        let known = [("n", '\n'), ("t", '\t'), ("r", '\r'), ("\\", '\\'), ("\"", '"'), ("'", '\'')];
        Ok(known.into_iter().find(|(letter, _)| self.cursor.eat(letter)).map_or('\\', |(_, c)| c))
    }
}
