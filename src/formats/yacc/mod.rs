//! Yacc and Bison, with the dialects of goyacc and grmtools.

mod declarations;
mod rules;
mod words;

use memchr::memmem;
use rustc_hash::FxHashSet;

use super::code::Language;
use super::cursor::{Read, syntax};
use super::model::*;
use super::notation::{Notation, State, has_state, in_word};
use crate::base::Span;
use crate::base::lines::line_start;
use crate::base::problem::{Code, Problem};

static CONVENTIONS: Conventions = Conventions {
    tool: "Yacc",
    scanning: Scanning::TokenNames,
    names_ignore_case: false,
    has_imports: false,
    redefinition: Redefinition::AddsAlternatives,
    default_start: DefaultStart::FirstRule,
    left_recursion: LeftRecursion::Allowed,
    undefined_advice: "add a rule for it, or declare it with `%token`",
    style: Style {
        sign: ":",
        terminator: " ;",
        empty: "%empty",
        group: None,
        star: None,
        layout: Layout::Stacked,
        comment: ("/*", "*/"),
        names: "letters, digits and `_ . -`, beginning with no digit or dash",
        keywords: &[
            "%token",
            "%type",
            "%left",
            "%right",
            "%nonassoc",
            "%precedence",
            "%prec",
            "%empty",
            "%start",
            "%expect",
            "%expect-rr",
            "%union",
            "%define",
            "%code",
            "error",
        ],
        reserved: "error YYEOF YYerror YYUNDEF",
        ..Style::USUAL
    },
};

pub fn read(text: &str) -> Document {
    let has_line = |sign: &str| {
        memmem::find_iter(text.as_bytes(), sign).any(|at| text[line_start(text, at)..at].trim().is_empty())
    };
    let language = match ["%grmtools", "%actiontype", "%avoid_insert", "%epp"].into_iter().any(has_line) {
        true => Language::Rust,
        // cgo keeps its includes in comments.
        false if has_line("#include") && !has_line("package ") => Language::C,
        false => Language::Compiled,
    };
    let mut reader = Reader { state: State::new(text, &CONVENTIONS), language, in_rules: false };
    if let Some(sign) = memmem::find(text.as_bytes(), b"::=").filter(|_| !text.contains("%%")) {
        let message = "this looks like a grammar for Lemon, whose notation is not read; Yacc's rules follow `%%` and use `:`";
        reader.report(Problem::error(Code::Unsupported, Span::new(sign, sign + 3), message));
        return reader.state.document;
    }
    reader.statements(|reader| reader.cursor.sees("%%"));
    reader.cursor.eat("%%");
    reader.in_rules = true;
    reader.statements(|reader| reader.cursor.sees("%%"));
    let epilogue = Span::new(reader.cursor.at, text.len());
    let mut document = reader.state.document;
    document.annotations.extend(Some(epilogue).filter(|it| !it.is_empty()));
    let is_grmtools = reader.language == Language::Rust;
    if is_grmtools {
        document.generated_parser = GeneratedParser::Lr1;
    }
    declare_implied_tokens(&mut document, is_grmtools);
    document
}

struct Reader<'a> {
    state: State<'a>,
    /// Rust also means grmtools, where quotes of either kind hold a token's name.
    language: Language,
    in_rules: bool,
}

has_state!(Reader);

impl<'a> Notation<'a> for Reader<'a> {
    fn trivia(&mut self) {
        self.c_trivia();
        while self.cursor.sees("#line") {
            self.cursor.skip_to_line_end();
            self.c_trivia();
        }
    }

    fn in_name(c: char) -> bool {
        in_word(c) || matches!(c, '.' | '-' | '$')
    }

    fn at_statement(&mut self) -> bool {
        self.at_declaration() || self.at_rule()
    }

    fn statement(&mut self) -> Read<()> {
        if self.cursor.eat(";") {
            return Ok(());
        }
        if self.cursor.sees("%") {
            return self.declaration();
        }
        if !self.in_rules {
            if !self.at_rule() {
                return Err(self.cursor.unexpected("a declaration, or `%%` and then the rules"));
            }
            let problem =
                syntax(self.cursor.here(), "rules come after a line that holds `%%`; add one above");
            self.report(*problem);
            self.in_rules = true;
        }
        self.rule()
    }

    /// A stray `;` before a `|` does not end the rule.
    fn bar(&mut self) -> bool {
        while self.cursor.eat(";") {
            self.trivia();
        }
        self.cursor.eat("|")
    }

    fn item(&mut self, alternative: &mut Alternative) -> Read<bool> {
        self.rule_item(alternative)
    }
}

/// The tokens that need no declaration: Bison's own, those after `%prec`, and grmtools' quoted names.
fn declare_implied_tokens(document: &mut Document, quotes_hold_names: bool) {
    let mut known: FxHashSet<_> = document.rules.iter().map(|rule| &rule.name.text).collect();
    let mut implied = Vec::new();
    let mut declare = |name, span, alias: bool| {
        if known.insert(name) {
            let (name, alias) = (Name { text: name.clone(), span }, alias.then(|| name.clone()));
            implied.push(TokenDeclaration { is_end_of_input: name.text == "YYEOF", name, alias });
        }
    };
    for alternative in document.rules.iter().flat_map(|rule| &rule.alternatives) {
        let marked = alternative.marks.iter().flat_map(|marks| &marks.precedence).map(|it| (it, true));
        for (item, gives_precedence) in alternative.items.iter().map(|it| (it, false)).chain(marked) {
            match &item.kind {
                ExprKind::Name(name)
                    if gives_precedence || ["error", "YYEOF", "YYUNDEF"].contains(&name.as_str()) =>
                {
                    declare(name, item.span, false);
                }
                ExprKind::Literal(Literal { text, .. })
                    if quotes_hold_names
                        && text.starts_with(char::is_alphabetic)
                        && text.chars().all(in_word) =>
                {
                    declare(text, Span { start: item.span.start + 1, end: item.span.end - 1 }, true);
                }
                _ => {}
            }
        }
    }
    document.tokens.extend(implied);
    if quotes_hold_names {
        let in_rules =
            document.rules.iter_mut().flat_map(|rule| &mut rule.alternatives).flat_map(|alternative| {
                alternative
                    .items
                    .iter_mut()
                    .chain(alternative.marks.iter_mut().flat_map(|marks| &mut marks.precedence))
            });
        for item in in_rules.chain(document.precedence.iter_mut().flat_map(|level| &mut level.tokens)) {
            if let ExprKind::Literal(literal) = &mut item.kind {
                literal.is_character = false;
            }
        }
    }
}
