//! The items of BNF that writes its terminals without quotes, as the ALGOL report and SQL do.

use super::Reader;
use super::items::EMPTY_SIGNS;
use super::statements::PROSE;
use crate::formats::cursor::{Cursor, Read, lookalike};
use crate::formats::model::*;
use crate::formats::notation::{Notation, in_word};

fn is_lone_suffix(text: &str) -> bool {
    let after = text.strip_prefix(['*', '+', '?']);
    after.is_some_and(|it| it.chars().next().is_none_or(|c| c.is_whitespace() || c == '|'))
}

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
            Some('|') if let Some(sign) = self.sign_with_bar(alternative) => sign,
            None | Some('|') => return Ok(false),
            Some(')') if self.in_parentheses => return Ok(false),
            Some(';' | '.') if self.dialect.terminators && self.sees_terminator() => return Ok(false),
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
            Some('(') if self.sees_counted_parentheses() => {
                self.cursor.bump();
                self.in_parentheses = true;
                let group = self.group(start, ")");
                self.in_parentheses = false;
                group?
            }
            Some('?') if alternative.items.is_empty() && self.sees_special_sequence() => {
                let prose = self.special_sequence()?;
                self.expr(start, prose)
            }
            _ if alternative.items.is_empty()
                && let Some(range) = self.bare_ellipsis().or_else(|| self.bare_range()) =>
            {
                self.evidence.bare_words += 1;
                range
            }
            _ => self.angled_reference().unwrap_or_else(|| self.bare_terminal()),
        };
        alternative.items.push(self.suffixed(item, Self::suffix)?);
        Ok(true)
    }

    /// `||` and `|=`, where two bars or a bar and `=` would make no sense.
    fn sign_with_bar(&mut self, alternative: &Alternative) -> Option<Expr> {
        let (start, mut ahead) = (self.cursor.at, self.cursor);
        let sign = ahead.eat_while(|c| !c.is_whitespace());
        let stands_apart = ahead.text[..start].ends_with(char::is_whitespace);
        (stands_apart && (sign == "||" || sign == "|=" && alternative.items.is_empty())).then_some(())?;
        self.cursor = ahead;
        self.evidence.bare_words += 1;
        Some(self.expr(start, ExprKind::Literal(Literal::new(sign))))
    }

    fn sees_terminator(&mut self) -> bool {
        self.peek(|reader| {
            reader.cursor.bump();
            reader.trivia();
            reader.at_rule_end()
        })
    }

    /// A sign repeats what it clings to: braces, parentheses or a name.
    pub(super) fn bare_suffix(&mut self) -> Option<Repeat> {
        let (start, before) = (self.cursor.at, &self.cursor.text[..self.cursor.at]);
        if before.ends_with('}') {
            return self.repeat_sign();
        }
        // In `<type> ::= <type>*` a repetition would be a cycle.
        let is_own =
            before.rsplit_once('<').is_some_and(|(_, name)| name.strip_suffix('>') == Some(&self.rule_name));
        (before.ends_with(['>', ')']) && !is_own && is_lone_suffix(self.cursor.rest())).then_some(())?;
        self.evidence.operators += 1;
        let repeat = self.repeat_sign();
        let span = self.cursor.since(start);
        self.unsupported(span, "`*`, `+` and `?` straight after a name or parentheses are read as repetitions; put a space before one that is a terminal");
        repeat
    }

    fn sees_counted_parentheses(&self) -> bool {
        let mut ahead = self.cursor;
        ahead.bump();
        let inside = ahead.eat_while(|c| !matches!(c, '(' | ')' | '\n' | '\r'));
        !inside.trim().is_empty()
            && !inside.ends_with(['"', '\''])
            && ahead.eat(")")
            && is_lone_suffix(ahead.rest())
    }

    /// Notes what the sign that was just read as a terminal says of the dialect.
    fn weigh_sign(&mut self, start: usize) {
        let Cursor { text, at } = self.cursor;
        let (before, sign, after) = (&text[..start], &text[start..at], &text[at..]);
        let is_infix = matches!(sign, "+" | "*") && before.ends_with("> ") && after.starts_with(" <");
        let enclosed = after.split([')', '\n', '\r']).next().filter(|_| sign == "(").map(str::trim);
        let encloses_name =
            enclosed.is_some_and(|it| it.starts_with('<') && it.find('>') == Some(it.len() - 1));
        let is_repeated = encloses_name
            && after
                .split_once(')')
                .is_some_and(|(_, it)| it.trim_start_matches(' ').starts_with(['*', '+', '?']));
        self.evidence.bare_signs += usize::from(is_infix || encloses_name && !is_repeated);
        if (is_infix || encloses_name) && self.dialect.guesses_signs {
            let span = self.cursor.since(start);
            self.unsupported(span, "signs are read as terminals, though other terminals have quotes; quote them, or write a repetition with no space before its sign");
        }
        self.evidence.operators +=
            usize::from(sign.starts_with(['[', '{']) || enclosed.is_some_and(|it| it.contains('|')));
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
        let (in_group, in_parentheses) = (self.depth > 0 || self.dialect.ellipses, self.in_parentheses);
        self.cursor.bump();
        let ends_word = |c: char| {
            c.is_whitespace()
                || matches!(c, '|' | '<' | '"' | '\'')
                || in_group && "[]{}".contains(c)
                || in_parentheses && c == ')'
        };
        let is_bracket = self.cursor.text[start..].starts_with(['(', '[', '{']);
        self.cursor.eat_while(|c| !ends_word(c) && (!is_bracket || !in_word(c)));
        self.weigh_sign(start);
        let word = self.cursor.since(start).of(self.cursor.text);
        // Signs that could be operators are no evidence that terminals go bare.
        let could_be_operators = word.chars().all(|c| "()[]{}*+?;".contains(c));
        let could_be_class = word.ends_with([']', '*', '+']) && self.cursor.text[..start].ends_with('[');
        self.evidence.bare_words +=
            usize::from(!could_be_operators && !could_be_class && !EMPTY_SIGNS.contains(&word));
        if word.starts_with(['[', '{']) && !self.is_first_reading() {
            let span = self.cursor.since(start);
            self.unsupported(span, "brackets are read as terminals, since terminals here have no quotes; quote those to make brackets mean an option or a repetition");
        }
        self.expr(start, ExprKind::Literal(Literal::new(if EMPTY_SIGNS.contains(&word) { "" } else { word })))
    }
}
