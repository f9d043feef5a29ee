//! The statements that are not rules.

use super::{PROGRAM_CODE, Reader};
use crate::formats::cursor::Read;
use crate::formats::model::*;
use crate::formats::notation::{Notation, in_word};

impl Reader<'_> {
    /// Reads the statement that the word begins, unless it is the name of a rule.
    pub(super) fn prequel(&mut self, word: &Name) -> Option<Read<()>> {
        let has_block = self.peek(|reader| reader.eat_next("{"));
        Some(match word.text.as_str() {
            _ if self.peek(|reader| reader.eat_next(":")) => return None,
            "grammar" | "lexer" | "parser" => self.header(word),
            "import" => self.imports(),
            "mode" => self.mode(),
            "options" if has_block => self.options(false),
            "tokens" if has_block => self.names_in_braces().map(|names| {
                let declared = names.into_iter().map(|name| TokenDeclaration {
                    name,
                    alias: None,
                    is_end_of_input: false,
                });
                self.document.tokens.extend(declared);
            }),
            "channels" if has_block => self.names_in_braces().map(drop),
            _ => return None,
        })
    }

    fn required_name(&mut self, what: &str) -> Read<Name> {
        self.operand(Self::name).ok_or_else(|| self.missing(what))
    }

    fn header(&mut self, first: &Name) -> Read<()> {
        if first.text != "grammar" && !self.eat_word("grammar") {
            return Err(self.missing("`grammar`"));
        }
        let name = self.required_name("the grammar's name")?;
        self.is_combined = first.text == "grammar";
        self.parser_only = (first.text == "parser").then_some(first.span.to(name.span));
        self.expect(";")
    }

    fn mode(&mut self) -> Read<()> {
        let name = self.required_name("the mode's name")?;
        if self.is_combined {
            self.refused(
                name.span,
                "ANTLR takes modes only in a `lexer grammar`; move the lexer rules to one",
            );
        }
        self.mode = Some(name.text);
        self.expect(";")
    }

    fn import(&mut self, name: &Name) {
        let source =
            ImportSource::File(vec![format!("{}.g4", name.text), format!("imports/{}.g4", name.text)]);
        self.document.imports.push(Import { span: name.span, source, names: ImportedNames::Merged });
    }

    fn imports(&mut self) -> Read<()> {
        self.document.imports_ignore_case = self.ignores_case;
        loop {
            let mut name = self.required_name("a grammar's name")?;
            if self.eat_next("=") {
                name = self.required_name("a grammar's name")?;
            }
            self.import(&name);
            if !self.eat_next(",") {
                return self.expect(";");
            }
        }
    }

    fn names_in_braces(&mut self) -> Read<Vec<Name>> {
        self.expect("{")?;
        let mut names = Vec::new();
        while !self.eat_next("}") {
            names.push(self.required_name("a name or `}`")?);
            self.eat_next(",");
        }
        Ok(names)
    }

    pub(super) fn options(&mut self, of_rule: bool) -> Read<()> {
        self.expect("{")?;
        while !self.eat_next("}") {
            let key = self.required_name("an option or `}`")?;
            self.expect("=")?;
            let value = self.option_value()?;
            match key.text.as_str() {
                "caseInsensitive" if of_rule => self.rule_ignores_case = value.text == "true",
                "caseInsensitive" => {
                    self.ignores_case = value.text == "true";
                    self.document.imports_ignore_case = self.ignores_case && !self.document.lexer_is_separate;
                }
                "tokenVocab" => {
                    self.document.lexer_is_separate = self.parser_only.is_some();
                    self.document.imports_ignore_case = false;
                    self.import(&value);
                }
                "superClass" if self.parser_only.is_none() => {
                    self.unsupported(key.span.to(value.span), PROGRAM_CODE)
                }
                _ => {}
            }
            self.expect(";")?;
        }
        Ok(())
    }

    pub(super) fn option_value(&mut self) -> Read<Name> {
        self.trivia();
        let start = self.cursor.at;
        let text = match self.cursor.peek() {
            _ if self.at_statement() => Default::default(),
            Some('\'') => self.code_points()?.into_iter().filter_map(char::from_u32).collect(),
            Some('"') => self.cursor.plain_string()?.into(),
            _ if self.code("{", '}')? => Default::default(),
            _ => self.cursor.eat_while(|c| in_word(c) || c == '.').into(),
        };
        if self.cursor.at == start {
            return Err(self.cursor.unexpected("a value"));
        }
        Ok(Name { text, span: self.cursor.since(start) })
    }

    /// `@header { … }` or `@lexer::members { … }`.
    pub(super) fn named_action(&mut self) -> Read<()> {
        self.cursor.bump();
        self.required_name("the action's name")?;
        if self.eat_next("::") {
            self.required_name("the action's name")?;
        }
        if self.code("{", '}')? { Ok(()) } else { Err(self.missing("`{`")) }
    }
}
