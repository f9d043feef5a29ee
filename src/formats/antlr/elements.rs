//! What stands in an alternative.

use super::{PROGRAM_CODE, Reader};
use crate::formats::cursor::{Read, syntax};
use crate::formats::model::*;
use crate::formats::notation::{Notation, in_word};

impl Reader<'_> {
    pub(super) fn element(&mut self, alternative: &mut Alternative) -> Read<bool> {
        let start = self.cursor.at;
        match self.cursor.peek() {
            _ if self.at_statement() => return Ok(false),
            _ if self.cursor.eat("->") => {
                self.commands(alternative)?;
                if !self.in_lexer {
                    let span = self.cursor.since(start);
                    self.refused(
                        span,
                        "ANTLR takes commands only in a lexer rule, whose name begins with a capital",
                    );
                }
            }
            _ if self.cursor.eat("#") => {
                self.operand(Self::name).ok_or_else(|| self.missing("the alternative's label"))?;
                self.annotate(start);
            }
            Some('<') => {
                let is_right = self.element_options()?;
                // Anywhere but at the head of the alternative, ANTLR ignores it.
                if is_right && alternative.items.is_empty() {
                    alternative.marks_mut().right_associative = true;
                }
            }
            Some('{') => {
                self.code("{", '}')?;
                let is_predicate = self.eat_next("?");
                if is_predicate {
                    alternative.marks_mut().guarded = true;
                }
                if is_predicate || self.in_lexer {
                    let span = self.cursor.since(start);
                    self.unsupported(span, PROGRAM_CODE);
                }
            }
            _ => {
                let labelled = self.label();
                let Some(atom) = self.atom()? else {
                    return if labelled { Err(self.missing("an element")) } else { Ok(false) };
                };
                alternative.items.push(self.suffixed(atom, Self::suffix)?);
            }
        }
        Ok(true)
    }

    fn suffix(&mut self) -> Option<Read<Repeat>> {
        let repeat = self.repeat_sign()?;
        Some(Ok(Repeat { greedy: !self.eat_next("?"), ..repeat }))
    }

    /// Passes over `name=` or `name+=`.
    fn label(&mut self) -> bool {
        let start = self.cursor.at;
        let found = self.name().is_some() && (self.eat_next("=") || self.eat_next("+="));
        if found {
            self.annotate(start);
            self.trivia();
        } else {
            self.cursor.at = start;
        }
        found
    }

    fn atom(&mut self) -> Read<Option<Expr>> {
        let start = self.cursor.at;
        let kind = match self.cursor.peek() {
            _ if self.at_statement() => return Ok(None),
            _ if self.cursor.eat("(") => {
                if self.peek(|reader| reader.eat_word("options") && reader.eat_next("{")) {
                    self.eat_word("options");
                    self.options(true)?;
                }
                self.eat_next(":");
                return self.group(start, ")").map(Some);
            }
            _ if self.cursor.eat("~") => {
                self.trivia();
                let inner =
                    self.nested(start, Self::atom)?.ok_or_else(|| self.missing("what is not to match"))?;
                ExprKind::Not(Box::new(inner))
            }
            _ if self.cursor.eat(".") => ExprKind::Any,
            Some('\'') => self.literal_or_range()?,
            Some('[') if self.in_lexer => ExprKind::Class(self.set()?),
            Some('[') => {
                return Err(syntax(
                    self.cursor.here(),
                    "a set of characters belongs in a lexer rule, whose name begins with a capital",
                ));
            }
            Some('"') => return Err(syntax(self.cursor.here(), "ANTLR puts literals in single quotes")),
            _ => match self.name() {
                None => return Ok(None),
                Some(name) if name.text == "EOF" => ExprKind::EndOfInput,
                Some(name) => ExprKind::Name(name.text),
            },
        };
        let atom = self.expr(start, kind);
        if !self.in_lexer && atom.name().is_some() {
            self.code("[", ']')?;
        }
        if self.after_trivia(|reader| reader.cursor.sees("<").then_some(())).is_some() {
            self.element_options()?;
        }
        Ok(Some(atom))
    }

    /// Reads `<…>`, and says whether it holds `assoc=right`.
    fn element_options(&mut self) -> Read<bool> {
        let start = self.cursor.at;
        self.cursor.bump();
        let mut is_right = false;
        while !self.eat_next(">") {
            let key = self.option_value()?;
            let value = if self.eat_next("=") { self.option_value()?.text } else { Default::default() };
            is_right |= key.text == "assoc" && value == "right";
            self.eat_next(",");
        }
        self.annotate(start);
        Ok(is_right)
    }

    fn commands(&mut self, alternative: &mut Alternative) -> Read<()> {
        loop {
            let command = self.operand(Self::name).ok_or_else(|| self.missing("a lexer command"))?;
            let mut argument = None;
            if self.eat_next("(") {
                argument = self.after_trivia(|reader| reader.cursor.name(in_word, in_word));
                self.expect(")")?;
            }
            // A capital calls the same command through the target language's template.
            let spelled = ["skip", "more", "popMode", "mode", "pushMode", "type", "channel"];
            let word =
                spelled.into_iter().find(|it| it.eq_ignore_ascii_case(&command.text)).unwrap_or_default();
            alternative.marks_mut().commands.extend(match (word, argument) {
                ("channel", Some(channel)) if channel.text == "0" || channel.text == "DEFAULT_TOKEN_CHANNEL" => None,
                ("skip", None) | ("channel", Some(_)) => Some(LexerCommand::Hide),
                ("more", None) => Some(LexerCommand::More),
                ("popMode", None) => Some(LexerCommand::PopMode),
                ("mode", Some(mode)) => Some(LexerCommand::Mode(mode)),
                ("pushMode", Some(mode)) => Some(LexerCommand::PushMode(mode)),
                ("type", Some(number)) if number.text.parse::<u32>().is_ok() => {
                    self.unsupported(number.span, "a token type given by its number is ignored; give its name");
                    None
                }
                ("type", Some(token)) => {
                    self.document.mentions.push(token.clone());
                    Some(LexerCommand::Type(token))
                }
                _ => {
                    let message = "the lexer commands are skip, more, popMode, mode(…), pushMode(…), type(…) and channel(…)";
                    return Err(syntax(command.span, message));
                }
            });
            if !self.eat_next(",") {
                return Ok(());
            }
        }
    }
}
