//! The items of dialects that quote their terminals.

use super::dialect::Family;
use super::ranges::{ellipsis, fill_ellipses, range_between};
use super::statements::PROSE;
use super::{Reader, spaced_once};
use crate::base::charset::CharSet;
use crate::formats::cursor::{Read, syntax};
use crate::formats::model::*;
use crate::formats::notation::Notation;

pub const EMPTY_SIGNS: [&str; 3] = ["ε", "λ", "ϵ"];

/// It means nothing in any dialect with angle brackets, so it can only be a terminal.
fn is_plain_sign(c: char) -> bool {
    "=:!@$%&~/".contains(c)
}

/// A rule for a language's own strings lists its escapes as text.
fn is_about_strings(rule: &str) -> bool {
    let name = rule.to_lowercase();
    ["escap", "string", "char"].iter().any(|part| name.contains(part))
        || name.split(|c: char| !c.is_alphabetic()).any(|word| word == "esc" || word == "str")
}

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
        } else if self.dialect.family != Family::Angles
            && (self.cursor.eat("&") || self.sees_negation() && self.cursor.eat("!"))
        {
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

    /// ISO allows `!` in place of `|`, but not beside it, and not as a prefix.
    fn sees_negation(&self) -> bool {
        let is_prefix = self.cursor.text[..self.cursor.at].ends_with([' ', '\t', '('])
            && self
                .cursor
                .rest()
                .strip_prefix('!')
                .is_some_and(|rest| !rest.starts_with(char::is_whitespace));
        is_prefix || self.cursor.sees("!") && self.dialect.family == Family::W3c
    }

    /// Passes over `/[a-z]+/`. A slash that parts alternatives has white space on both sides or on neither.
    fn skip_regex(&mut self) -> bool {
        let mut ahead = self.cursor;
        let stands_apart =
            ahead.text[..ahead.at].ends_with([' ', '\t']) && ahead.eat("/") && !ahead.sees(")");
        let inside = ahead.eat_while(|c| !matches!(c, '/' | '\n' | '\r'));
        let is_regex = stands_apart
            && !inside.starts_with(['"', '\''])
            && inside.trim() == inside
            && inside.contains(['[', '\\', '+', '*'])
            && ahead.eat("/");
        if is_regex {
            self.cursor = ahead;
        }
        is_regex
    }

    /// `? … ?`
    pub(super) fn special_sequence(&mut self) -> Read<ExprKind> {
        let start = self.cursor.at;
        self.cursor.bump();
        let unclosed = syntax(self.cursor.since(start), "this is never closed; end it with ?");
        self.cursor.at += self.cursor.rest().find('?').ok_or(unclosed)? + 1;
        let span = self.cursor.since(start);
        self.unsupported(span, PROSE);
        Ok(ExprKind::Opaque)
    }

    /// Whether that comes next, with only words in it.
    pub(super) fn sees_special_sequence(&self) -> bool {
        let mut ahead = self.cursor;
        ahead.eat("?")
            && ahead.eat_while(|c| !"?<|\n\r".contains(c)).contains(char::is_alphabetic)
            && ahead.sees("?")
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
        if let [only] = &barred[..]
            && let Some(range) = range_between(&wanted, &only.items[0])
        {
            return Ok(Some(self.expr(start, ExprKind::Class(range))));
        }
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
        if self.dialect.bare_terminals {
            return self.bare_suffix().map(Ok);
        }
        // For ISO a `?` on its own opens a special sequence.
        let is_suffix = self.dialect.family != Family::Equals || is_attached || !self.cursor.sees("?");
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
            Some('[') if self.sees_class() => self.class()?,
            _ if self.cursor.eat("[") => return self.repeated_group(start, "]", Repeat::OPTIONAL).map(Some),
            Some('"' | '\'' | '`') => {
                let string = self.string_or_range()?;
                self.skip_context();
                string
            }
            _ if self.cursor.sees("#x") => {
                let code = self.class_member(start)?;
                ExprKind::Class(CharSet::range(code, code))
            }
            Some('?') if !is_w3c || self.sees_special_sequence() => self.special_sequence()?,
            Some('/') if self.dialect.family != Family::Angles && self.skip_regex() => {
                let span = self.cursor.since(start);
                self.unsupported(span, "a regular expression matches nothing here; `@token` can give its text to a rule that is only that");
                ExprKind::Opaque
            }
            Some(c)
                if self.dialect.family == Family::Angles && is_plain_sign(c) && !self.cursor.sees("::") =>
            {
                ExprKind::Literal(Literal::new(self.cursor.eat_while(is_plain_sign)))
            }
            _ if self.eat_ellipsis() => {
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
        if self.skip_context() || self.in_token_section {
            name.text = self.dialect.as_token(name.text);
        }
        let is_empty = EMPTY_SIGNS.contains(&name.text.as_str());
        let is_terminal = self.dialect.family == Family::Angles;
        Some(match (is_empty || is_terminal) && !self.is_defined(&name.text) {
            true => self.expr(start, ExprKind::Literal(Literal::new(if is_empty { "" } else { &name.text }))),
            false => name.into(),
        })
    }

    /// REx's `^context`, which tells apart tokens that are written alike.
    fn skip_context(&mut self) -> bool {
        self.cursor.eat("^") && self.word().is_some()
    }

    fn string_or_range(&mut self) -> Read<ExprKind> {
        let start = self.cursor.at;
        let text = self.string()?;
        let last = self.after_trivia(|reader| {
            reader.eat_ellipsis().then_some(())?;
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
        self.evidence.operators +=
            usize::from(text.chars().all(|c| c.is_ascii_punctuation()) && !text.is_empty());
        let span = self.cursor.since(start);
        if [r"\n", r"\r", r"\r\n", r"\t"].contains(&span.of(self.cursor.text).trim_matches(quote)) {
            self.evidence.escaped_blanks += usize::from(!is_about_strings(&self.rule_name));
            if self.dialect.escapes && !self.dialect.has_own_escapes() {
                self.unsupported(span, r"this notation has no escapes, but `\n`, `\r` and `\t` are read as such; for a backslash write `\\`");
            }
        }
        let ends_cleanly = self.cursor.peek().is_none_or(char::is_whitespace);
        self.evidence.lone_backslashes += usize::from(text == "\\" && quote != '`' && ends_cleanly);
        Ok(text)
    }

    pub(super) fn escape(&mut self, start: usize) -> Read<char> {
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
