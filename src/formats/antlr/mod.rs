//! ANTLR 4: combined grammars, and lexers and parsers in files of their own.

mod characters;
mod elements;
mod prequel;

use smol_str::SmolStr;

use super::code::{Language, skip_bracketed};
use super::cursor::{Read, syntax};
use super::model::*;
use super::notation::{Notation, State, has_state, in_word};

static CONVENTIONS: Conventions = Conventions {
    tool: "ANTLR",
    scanning: Scanning::Lexer,
    names_ignore_case: false,
    has_imports: true,
    redefinition: Redefinition::Forbidden,
    default_start: DefaultStart::Chosen(None),
    left_recursion: LeftRecursion::DirectOnly,
    undefined_advice: "add a rule for it, or import the grammar that has one",
    style: Style {
        sign: ":",
        terminator: " ;",
        quote: "'",
        layout: Layout::Stacked,
        names: "letters, digits and `_`, beginning with a capital for a token and a small letter for a parser rule",
        keywords: &[
            "grammar",
            "lexer",
            "parser",
            "import",
            "options",
            "tokens",
            "channels",
            "fragment",
            "mode",
            "EOF",
            "skip",
            "more",
            "type",
            "channel",
            "pushMode",
            "popMode",
            "tokenVocab",
            "caseInsensitive",
        ],
        reserved: "grammar lexer parser import options tokens channels fragment mode returns locals throws catch \
                   finally public private protected EOF SKIP MORE HIDDEN DEFAULT_MODE DEFAULT_TOKEN_CHANNEL",
        ..Style::USUAL
    },
};

const PROGRAM_CODE: &str = "program code is not run: predicates count as true, and lexer actions and a superclass do \
                            nothing, so text may be split into other tokens and parse in more ways or fewer";

pub fn read(text: &str) -> Document {
    let state = State::new(text, &CONVENTIONS);
    let mut reader = Reader {
        state,
        parser_only: None,
        is_combined: false,
        ignores_case: false,
        rule_ignores_case: false,
        in_lexer: false,
        mode: None,
    };
    reader.statements(|_| false);
    reader.note_absent_lexer();
    reader.state.document
}

struct Reader<'a> {
    state: State<'a>,
    /// The header, if it says `parser grammar`.
    parser_only: Option<crate::base::Span>,
    is_combined: bool,
    ignores_case: bool,
    rule_ignores_case: bool,
    in_lexer: bool,
    mode: Option<SmolStr>,
}

has_state!(Reader);

impl<'a> Notation<'a> for Reader<'a> {
    fn trivia(&mut self) {
        self.c_trivia();
    }

    fn at_statement(&mut self) -> bool {
        self.peek(|reader| match reader.name().as_ref().map(|name| name.text.as_str()) {
            None => false,
            Some("fragment" | "mode" | "import" | "grammar") => reader.after_trivia(Self::name).is_some(),
            Some(_) => {
                reader.eat_next(":") && !reader.cursor.sees(":")
                    || ["returns", "locals", "@init", "@after"]
                        .iter()
                        .any(|it| reader.eat_next(it) && !reader.cursor.rest().starts_with(in_word))
            }
        })
    }

    fn statement(&mut self) -> Read<()> {
        let start = self.cursor.at;
        if self.cursor.sees("@") {
            return self.named_action();
        }
        let mut name = self.name().ok_or_else(|| self.cursor.unexpected("a rule"))?;
        if let Some(read) = self.prequel(&name) {
            return read;
        }
        let is_fragment = name.text == "fragment";
        while matches!(name.text.as_str(), "fragment" | "public" | "private" | "protected") {
            name = self.after_trivia(Self::name).ok_or_else(|| self.missing("a rule's name"))?;
        }
        self.in_lexer = name.text.starts_with(char::is_uppercase);
        self.rule_ignores_case = self.ignores_case;
        let kind = match self.in_lexer {
            true if is_fragment => RuleKind::Fragment,
            true => RuleKind::Token,
            false => RuleKind::Syntactic,
        };
        let rule = Rule { mode: self.mode.clone(), ..Rule::new(name, kind) };
        self.finish_rule(start, rule, Self::rule_body)
    }

    fn item(&mut self, alternative: &mut Alternative) -> Read<bool> {
        self.element(alternative)
    }
}

impl Reader<'_> {
    fn name(&mut self) -> Option<Name> {
        self.cursor.name(char::is_alphabetic, |c| in_word(c) || c == '·')
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.after_trivia(|reader| reader.name().filter(|name| name.text == word)).is_some()
    }

    /// Passes over code in these brackets, if that comes next.
    fn code(&mut self, opener: &str, closer: char) -> Read<bool> {
        let Some(start) = self.after_trivia(|reader| reader.cursor.sees(opener).then_some(reader.cursor.at))
        else {
            return Ok(false);
        };
        skip_bracketed(&mut self.cursor, closer, Language::Any)?;
        self.annotate(start);
        Ok(true)
    }

    fn rule_body(&mut self, rule: &mut Rule) -> Read<()> {
        while self.rule_preface()? {}
        self.expect(":")?;
        self.alternatives(&mut rule.alternatives)?;
        match self.expect(";") {
            // With only its semicolon missing, the rule itself is whole.
            Err(problem) if problem.at.span.is_empty() => self.report(*problem),
            Err(problem) => {
                return Err(syntax(
                    problem.at.span,
                    problem.message.replace("expected `;`", "expected an element, `|` or `;`"),
                ));
            }
            Ok(()) => {}
        }
        while self.eat_word("catch") || self.eat_word("finally") {
            self.code("[", ']')?;
            self.code("{", '}')?;
        }
        Ok(())
    }

    /// One of the things between a rule's name and its colon.
    fn rule_preface(&mut self) -> Read<bool> {
        if self.eat_word("options") {
            self.options(true)?;
        } else if self.eat_word("throws") {
            while self.after_trivia(Self::name).is_some() && (self.eat_next(",") || self.eat_next(".")) {}
        } else if self.after_trivia(|reader| reader.cursor.sees("@").then_some(())).is_some() {
            self.named_action()?;
        } else {
            return Ok(self.eat_word("returns") || self.eat_word("locals") || self.code("[", ']')?);
        }
        Ok(true)
    }

    /// A parser that names no lexer is meant to be imported, or gets its tokens from program code.
    fn note_absent_lexer(&mut self) {
        let Some(header) = self.parser_only.filter(|_| !self.document.lexer_is_separate) else { return };
        let mut tokens = Vec::new();
        for rule in &self.document.rules {
            rule.walk(&mut |expr| {
                let token = expr.name().filter(|(name, _)| name.starts_with(char::is_uppercase));
                tokens.extend(token.map(|(text, span)| Name { text: text.clone(), span }));
            });
        }
        if !tokens.is_empty() {
            self.unsupported(
                header,
                "this parser names no lexer, so its tokens have no text; set `tokenVocab`, or use `@token`",
            );
        }
        self.document.tokens.extend(tokens.into_iter().map(|name| TokenDeclaration {
            name,
            alias: None,
            is_end_of_input: false,
        }));
    }
}
