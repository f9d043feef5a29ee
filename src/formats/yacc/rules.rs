//! The section between the two `%%`.

use super::Reader;
use super::words::may_see;
use crate::formats::code::Language;
use crate::formats::cursor::{Read, syntax};
use crate::formats::model::*;
use crate::formats::notation::Notation;

/// The directives that stand in an alternative.
const MARKS: [&str; 4] = ["prec", "empty", "dprec", "merge"];

impl Reader<'_> {
    pub(super) fn at_rule(&mut self) -> bool {
        // This is asked before every symbol, so the usual answer must come cheaply.
        let mut ahead = self.cursor;
        if ahead.eat_while(Self::in_name).is_empty() || !may_see(ahead, b":[->") {
            return false;
        }
        self.peek(|reader| {
            let named = reader.name().is_some();
            reader.label();
            named && (reader.eat_next(":") && !reader.cursor.sees(":") || reader.eat_next("->"))
        })
    }

    pub(super) fn at_declaration(&mut self) -> bool {
        let is_mark = |reader: &mut Self| {
            let word = reader.directive();
            MARKS.contains(&word.as_str())
                || reader.cursor.sees("?")
                || reader.in_rules && word.starts_with("expect")
        };
        self.cursor.sees("%") && !self.peek(is_mark)
    }

    pub(super) fn rule(&mut self) -> Read<()> {
        let start = self.cursor.at;
        let name = self.name().ok_or_else(|| self.cursor.unexpected("a rule's name"))?;
        if name.text == "error" {
            self.refused(
                name.span,
                "`error` is a token of Yacc's own, and can have no rule; rename this one",
            );
        }
        self.finish_rule(start, Rule::new(name, RuleKind::Syntactic), |reader, rule| {
            reader.label().inspect(|&start| reader.annotate(start));
            if reader.eat_next("->") {
                reader.return_type();
            }
            reader.expect(":")?;
            reader.alternatives(&mut rule.alternatives)?;
            for alternative in &mut rule.alternatives {
                alternative.items.pop_if(|last| last.kind == ExprKind::Action);
            }
            let ends = |reader: &mut Self| {
                reader.trivia();
                reader.cursor.at_end() || reader.at_statement()
            };
            if reader.eat_next(";") || reader.peek(ends) {
                Ok(())
            } else {
                Err(reader.missing("a symbol, an action, `|` or `;`"))
            }
        })
    }

    /// grmtools' `Expr -> Result<u64, ()>:`, up to the colon.
    fn return_type(&mut self) {
        let start = self.cursor.at;
        self.language = Language::Rust;
        self.cursor.eat_while(|c| !matches!(c, ':' | '{' | '|'));
        while self.cursor.eat("::") {
            self.cursor.eat_while(|c| !matches!(c, ':' | '{' | '|'));
        }
        self.annotate(start);
    }

    pub(super) fn rule_item(&mut self, alternative: &mut Alternative) -> Read<bool> {
        let start = self.cursor.at;
        if self.at_statement() {
            return Ok(false);
        }
        if self.cursor.sees("%") {
            return self.mark(alternative).map(|()| true);
        }
        // The oldest Yaccs wrote `= { … }`.
        if self.tag()? || self.cursor.eat("=") {
            self.trivia();
            if !self.cursor.sees("{") {
                return Err(self.cursor.unexpected("an action"));
            }
        }
        if self.cursor.sees("{") {
            self.code()?;
            alternative.items.push(self.expr(start, ExprKind::Action));
        } else if let Some(symbol) = self.symbol()? {
            alternative.items.push(symbol);
        } else {
            return Ok(false);
        }
        self.label().inspect(|&start| self.annotate(start));
        Ok(true)
    }

    fn mark(&mut self, alternative: &mut Alternative) -> Read<()> {
        let start = self.cursor.at;
        match self.directive().as_str() {
            "empty" if alternative.items.iter().any(|it| it.kind != ExprKind::Action) => {
                return Err(syntax(
                    self.cursor.since(start),
                    "this alternative is not empty; remove `%empty`",
                ));
            }
            "empty" => {
                let span = self.cursor.since(start);
                if self.peek(|reader| reader.operand(|reader| reader.symbol().ok().flatten()).is_some()) {
                    self.refused(span, "this alternative is not empty; remove `%empty`");
                }
                return Ok(());
            }
            "prec" => {
                let missing = self.missing("a token");
                self.trivia();
                let token = if self.at_statement() { None } else { self.symbol()? };
                alternative.marks_mut().precedence = Some(token.ok_or(missing)?);
                return Ok(());
            }
            word @ ("expect" | "expect-rr") => {
                let count =
                    self.after_trivia(|reader| reader.number()).ok_or_else(|| self.missing("a number"))?;
                self.expect_conflicts(word, count, start, false);
            }
            word => {
                if word.is_empty() {
                    self.cursor.bump();
                    self.trivia();
                    self.code()?;
                    alternative.items.push(self.expr(start, ExprKind::Action));
                } else if self.after_trivia(|reader| reader.number()).is_none() {
                    self.trivia();
                    self.tag()?;
                }
                alternative.marks_mut().guarded = true;
                let span = self.cursor.since(start);
                self.unsupported(span, "predicates, `%dprec` and `%merge` choose among readings at run time, so more trees may show here");
            }
        }
        self.annotate(start);
        Ok(())
    }
}
