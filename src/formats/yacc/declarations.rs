//! The `%` declarations.

use super::Reader;
use crate::base::phrasing::nearest;
use crate::base::problem::{Code, Problem};
use crate::formats::code::skip_prologue;
use crate::formats::cursor::{Read, syntax};
use crate::formats::model::*;
use crate::formats::notation::Notation;

const MEANINGFUL: &str = "token term nterm type left right nonassoc binary precedence start expect expect-rr default-prec no-default-prec error";

/// These say nothing of the grammar. Their arguments are words, strings, tags and code.
const FOR_THE_GENERATOR: &str = "code debug define defines destructor error-verbose file-prefix \
    fixed-output-files glr-parser grmtools header ident initial-action language lex-param locations name-prefix no-lines \
    nondeterministic-parser output param parse-param printer pure-parser require skeleton token-table union verbose yacc \
    avoid-insert epp expect-unused implicit-tokens actiontype parse-generics";

impl Reader<'_> {
    pub(super) fn declaration(&mut self) -> Read<()> {
        let (start, language) = (self.cursor.at, self.language);
        if self.cursor.sees("%{") {
            skip_prologue(&mut self.cursor, language)?;
            self.annotate(start);
            return Ok(());
        }
        let word = self.directive();
        match word.as_str() {
            "token" | "term" => self.tokens(),
            "left" => self.precedence(start, Associativity::Left),
            "right" => self.precedence(start, Associativity::Right),
            "nonassoc" | "binary" => self.precedence(start, Associativity::Neither),
            "precedence" => self.precedence(start, Associativity::Unstated),
            "type" | "nterm" => {
                let symbols = self.symbols()?;
                if symbols.is_empty() {
                    let span = self.cursor.since(start);
                    self.refused(span, "Bison wants a symbol here; add one, or remove the declaration");
                }
                let named = names(&symbols);
                self.document.mentions.extend(named);
                Ok(())
            }
            "start" => {
                let mut named = names(&self.symbols()?).into_iter();
                if self.document.start.is_none() {
                    self.document.start =
                        Some(named.next().ok_or_else(|| self.missing("the start rule's name"))?);
                }
                self.document.further_starts.extend(named);
                Ok(())
            }
            "expect" | "expect-rr" => {
                let count =
                    self.after_trivia(|reader| reader.number()).ok_or_else(|| self.missing("a number"))?;
                self.expect_conflicts(&word, count, start, true);
                Ok(())
            }
            "default-prec" | "no-default-prec" => {
                self.document.only_stated_precedence = word == "no-default-prec";
                Ok(())
            }
            "error" => self.error_message(),
            "rule" => {
                let message = "`%rule` is Lrama's, whose rules with parameters are not read";
                Err(Box::new(Problem::error(Code::Unsupported, self.cursor.since(start), message)))
            }
            _ if FOR_THE_GENERATOR.split_whitespace().any(|known| known == word) => {
                self.generator_setting(&word, start)
            }
            _ => {
                let near =
                    nearest(&word, MEANINGFUL.split_whitespace().chain(FOR_THE_GENERATOR.split_whitespace()));
                let advice = near.map_or("remove it".into(), |near| format!("did you mean `%{near}`?"));
                Err(syntax(self.cursor.since(start), format!("`%{word}` is no declaration; {advice}")))
            }
        }
    }

    /// The file's own count stands. Without one, those of single alternatives add up.
    pub(super) fn expect_conflicts(&mut self, word: &str, count: u32, start: usize, for_the_file: bool) {
        let span = self.cursor.since(start);
        let first_rule = self.document.rules.first().map_or(span.start, |rule| rule.span.start);
        let expected = &mut self.document.expected_conflicts;
        match if word == "expect" { &mut expected.shift_reduce } else { &mut expected.reduce_reduce } {
            Some((_, stated)) if !for_the_file && stated.start < first_rule => {}
            Some((total, _)) if !for_the_file => *total += count as usize,
            slot => *slot = Some((count as usize, span)),
        }
    }

    /// The next of a declaration's symbols, past tags, commas and token numbers.
    fn next_symbol(&mut self) -> Read<Option<Expr>> {
        let mut end = self.cursor.at;
        self.trivia();
        while self.tag()? || self.cursor.eat(",") || self.token_number().is_some() {
            end = self.cursor.at;
            self.trivia();
        }
        let symbol = if self.at_rule() { None } else { self.symbol()? };
        if symbol.is_none() {
            self.cursor.at = end;
        }
        Ok(symbol)
    }

    fn symbols(&mut self) -> Read<Vec<Expr>> {
        std::iter::from_fn(|| self.next_symbol().transpose()).collect()
    }

    fn token_number(&mut self) -> Option<u32> {
        if !self.cursor.eat("0x") && !self.cursor.eat("0X") {
            return self.number();
        }
        Some(u32::from_str_radix(self.cursor.eat_while(|c| c.is_ascii_hexdigit()), 16).unwrap_or(u32::MAX))
    }

    /// A number may follow the name, and 0 is that of the end of the input.
    fn declare(&mut self, name: Name) {
        let is_end_of_input = self.after_trivia(Self::token_number) == Some(0) || name.text == "YYEOF";
        self.document.tokens.push(TokenDeclaration { name, alias: None, is_end_of_input });
    }

    fn tokens(&mut self) -> Read<()> {
        while let Some(symbol) = self.next_symbol()? {
            let is_character = matches!(&symbol.kind, ExprKind::Literal(it) if it.is_character);
            if is_character && self.peek(|reader| reader.eat_next("\"")) {
                self.unsupported(
                    symbol.span,
                    "the alias of a character counts as another token, so fewer conflicts may show",
                );
            }
            let Some(name) = names(&[symbol]).pop() else { continue };
            self.declare(name);
            let is_translated = self.eat_next("_(");
            if let Some(alias) =
                self.after_trivia(|reader| reader.cursor.sees("\"").then(|| reader.literal()))
            {
                let alias = Some(alias?.text);
                self.document.tokens.last_mut().into_iter().for_each(|token| token.alias.clone_from(&alias));
            }
            if is_translated {
                self.expect(")")?;
            }
        }
        Ok(())
    }

    fn precedence(&mut self, start: usize, associativity: Associativity) -> Read<()> {
        let mut tokens = Vec::new();
        while let Some(symbol) = self.next_symbol()? {
            names(std::slice::from_ref(&symbol)).into_iter().for_each(|name| self.declare(name));
            tokens.push(symbol);
        }
        let span = self.cursor.since(start);
        self.document.precedence.push(PrecedenceLevel { span, associativity, tokens });
        Ok(())
    }

    /// goyacc's `%error A B : "message"`, whose last symbol looks like the head of a rule.
    fn error_message(&mut self) -> Read<()> {
        let mut symbols = Vec::new();
        loop {
            while self.eat_next("$end") {}
            let Some(symbol) = self.after_trivia(|reader| reader.symbol().transpose()) else { break };
            symbols.push(symbol?);
        }
        self.document.mentions.extend(names(&symbols));
        self.expect(":")?;
        self.after_trivia(|reader| reader.at_literal().then(|| reader.literal()))
            .ok_or_else(|| self.missing("the message"))?
            .map(drop)
    }

    fn generator_setting(&mut self, word: &str, start: usize) -> Read<()> {
        let takes_code = self.peek(|reader| reader.eat_next("{"));
        // grmtools writes a Rust type, which runs to the end of the line.
        if matches!(word, "actiontype" | "parse-generics") || word == "parse-param" && !takes_code {
            self.cursor.skip_to_line_end();
            return Ok(());
        }
        let mut symbols = Vec::new();
        loop {
            symbols.extend(self.symbols()?);
            match self.after_trivia(|reader| reader.cursor.sees("{").then(|| reader.code())) {
                Some(code) => code?,
                None if self.eat_next("=") => {}
                None => break,
            }
        }
        let span = self.cursor.since(start);
        let written = span.of(self.cursor.text);
        match word {
            "destructor" | "printer" => self.document.mentions.extend(names(&symbols)),
            "expect-unused" => self.document.stray_names.extend(names(&symbols)),
            "implicit-tokens" => {
                self.unsupported(span, "implicit tokens are not passed over; use `@skip` for their text")
            }
            "glr-parser" | "nondeterministic-parser" => self.document.generated_parser = GeneratedParser::Glr,
            "define" if written.contains("lr.type") && !written.contains("lalr") => {
                self.document.generated_parser = self.document.generated_parser.max(GeneratedParser::Lr1);
                self.unsupported(span, "conflicts and precedence are worked out for LALR(1), which may have more conflicts than this parser, and by precedence reject sentences that it accepts");
            }
            "define"
                if written.replace('_', "-").contains("keep-unreachable-state")
                    && !written.contains("false") =>
            {
                self.unsupported(
                    span,
                    "states that precedence makes unreachable are dropped, so Bison may count more conflicts",
                );
            }
            _ => {}
        }
        Ok(())
    }
}

fn names(symbols: &[Expr]) -> Vec<Name> {
    symbols.iter().filter_map(Expr::name).map(|(text, span)| Name { text: text.clone(), span }).collect()
}
