//! Lark's grammars.

mod imports;
mod literals;
mod python_regex;

use super::cursor::{Read, syntax};
use super::model::*;
use super::notation::{Notation, State, has_state};

static CONVENTIONS: Conventions = Conventions {
    tool: "Lark",
    scanning: Scanning::Patterns,
    names_ignore_case: false,
    has_imports: true,
    redefinition: Redefinition::Forbidden,
    default_start: DefaultStart::Chosen(Some("start")),
    left_recursion: LeftRecursion::Allowed,
    undefined_advice: "define it, or bring it in with `%import`",
    style: Style {
        sign: ":",
        layout: Layout::Tight,
        names: "ASCII letters, digits and `_`, all capitals for a terminal and all small for a rule",
        keywords: &["%import", "%ignore", "%declare", "%override", "%extend"],
        ..Style::USUAL
    },
};

pub fn read(text: &str) -> Document {
    let mut reader = Reader { state: State::new(text, &CONVENTIONS) };
    reader.statements(|_| false);
    reader.state.document
}

struct Reader<'a> {
    state: State<'a>,
}

has_state!(Reader);

fn is_terminal(name: &str) -> bool {
    name.trim_start_matches('_').starts_with(|c: char| c.is_ascii_uppercase())
}

impl<'a> Notation<'a> for Reader<'a> {
    /// A rule goes on after a backslash, and on a line that begins with `|`.
    fn trivia(&mut self) {
        self.spaces();
        while self.cursor.sees("\\")
            && self.cursor.rest()[1..].trim_start_matches(' ').starts_with(['\n', '\r'])
        {
            self.cursor.skip_line();
            self.spaces();
        }
        let _ = self.line_comment("//") || self.line_comment("#");
    }

    fn outer_trivia(&mut self) {
        self.trivia();
        while self.line_end() {
            self.trivia();
        }
    }

    fn bar(&mut self) -> bool {
        self.outer_trivia();
        self.cursor.eat("|")
    }

    fn at_statement(&mut self) -> bool {
        self.cursor.sees("%")
            || self.peek(|reader| reader.head().is_ok_and(|mut rule| reader.rest_of_head(&mut rule).is_ok()))
    }

    fn statement(&mut self) -> Read<()> {
        let start = self.cursor.at;
        if !self.cursor.eat("%") {
            return self.rule(start, Relation::Defines);
        }
        match self.cursor.eat_while(Self::in_name) {
            "override" => return self.rule(start, Relation::Overrides),
            "extend" => return self.rule(start, Relation::Extends),
            "import" => self.import(start)?,
            "ignore" => {
                let mut alternatives = Vec::new();
                self.alternatives(&mut alternatives)?;
                if alternatives.iter().any(|it| it.items.is_empty()) {
                    return Err(syntax(
                        self.cursor.since(start),
                        "say what to ignore: a terminal, a string or a regular expression",
                    ));
                }
                let skipped = self.expr(start, ExprKind::Group(alternatives));
                self.document.skips.push(skipped);
            }
            "declare" => {
                while let Some(name) = self.after_trivia(Self::name) {
                    self.document.tokens.push(TokenDeclaration { name, alias: None, is_end_of_input: false });
                }
                let span = self.cursor.since(start);
                self.unsupported(
                    span,
                    "declared terminals come from program code, such as an indentation pass, which is not run; \
                     sentences that need them are rejected unless `@token` gives them text",
                );
            }
            _ => {
                return Err(syntax(
                    self.cursor.since(start),
                    "the directives are %import, %ignore, %declare, %override and %extend",
                ));
            }
        }
        self.end_of_line("the end of the line")
    }

    fn item(&mut self, alternative: &mut Alternative) -> Read<bool> {
        let start = self.cursor.at;
        if self.cursor.eat("->") {
            self.after_trivia(Self::name).ok_or_else(|| self.missing("the alias"))?;
            self.annotate(start);
            return Ok(true);
        }
        let atom = if self.cursor.eat("(") {
            self.group(start, ")")?
        } else if self.cursor.eat("[") {
            self.repeated_group(start, "]", Repeat::OPTIONAL)?
        } else {
            let Some(value) = self.value()? else { return Ok(false) };
            value
        };
        let suffix = |reader: &mut Self| {
            if reader.cursor.sees("~") { Some(reader.counts()) } else { reader.repeat_sign().map(Ok) }
        };
        alternative.items.push(self.suffixed(atom, suffix)?);
        Ok(true)
    }
}

impl Reader<'_> {
    fn name(&mut self) -> Option<Name> {
        self.cursor.name(|c| c.is_ascii_alphabetic() || c == '_', |c| c.is_ascii_alphanumeric() || c == '_')
    }

    fn end_of_line(&mut self, expected: &str) -> Read<()> {
        self.peek(|reader| {
            reader.trivia();
            if reader.cursor.at_line_end() { Ok(()) } else { Err(reader.cursor.unexpected(expected)) }
        })
    }

    fn head(&mut self) -> Read<Rule> {
        self.trivia();
        let keeps_tokens = self.cursor.eat_while(|c| c == '?' || c == '!').contains('!');
        let name = self.name().ok_or_else(|| self.cursor.unexpected("a rule, a terminal or a directive"))?;
        let kind = if is_terminal(&name.text) { RuleKind::Token } else { RuleKind::Syntactic };
        Ok(Rule { keeps_tokens, ..Rule::new(name, kind) })
    }

    /// The parameters, the priority and the colon.
    fn rest_of_head(&mut self, rule: &mut Rule) -> Read<()> {
        let mut sign = "{";
        while self.eat_next(sign) {
            rule.parameters
                .push(self.after_trivia(Self::name).ok_or_else(|| self.cursor.unexpected("a parameter"))?);
            sign = ",";
        }
        if !rule.parameters.is_empty() && !self.eat_next("}") {
            return Err(self.cursor.unexpected("`}`"));
        }
        if self.eat_next(".") {
            self.trivia();
            let priority = self.cursor.eat_while(|c| c.is_ascii_digit() || c == '-' || c == '+');
            rule.priority = priority.parse().map_err(|_| self.cursor.unexpected("a priority"))?;
        }
        self.trivia();
        if self.cursor.eat(":") { Ok(()) } else { Err(self.cursor.unexpected("`:`")) }
    }

    fn rule(&mut self, start: usize, relation: Relation) -> Read<()> {
        let rule = Rule { relation, ..self.head()? };
        let name = &rule.name.text;
        if name.contains(|c: char| c.is_ascii_uppercase()) && name.contains(|c: char| c.is_ascii_lowercase())
        {
            self.report(*syntax(
                rule.name.span,
                "Lark wants a rule's name all in lower case and a terminal's all in capitals",
            ));
        }
        self.finish_rule(start, rule, |reader, rule| {
            reader.rest_of_head(rule)?;
            reader.alternatives(&mut rule.alternatives)?;
            reader.end_of_line("an item, `|` or the end of the line")
        })
    }

    fn counts(&mut self) -> Read<Repeat> {
        let start = self.cursor.at;
        self.cursor.bump();
        let number = |reader: &mut Self| {
            reader.after_trivia(|reader| reader.number()).ok_or_else(|| reader.missing("a number"))
        };
        let min = number(self)?;
        let max = if self.eat_next("..") { number(self)? } else { min };
        self.repeat(start, min, Some(max))
    }

    fn value(&mut self) -> Read<Option<Expr>> {
        let start = self.cursor.at;
        let kind = match self.cursor.peek() {
            Some('"') => self.string_or_range()?,
            Some('/') => self.regex()?,
            Some('\'') => return Err(syntax(self.cursor.here(), "Lark puts strings in double quotes")),
            _ => match self.name() {
                None => return Ok(None),
                Some(name) if self.eat_next("{") => {
                    ExprKind::Call(Box::new(name), self.nested(start, Self::arguments)?)
                }
                Some(name) => ExprKind::Name(name.text),
            },
        };
        Ok(Some(self.expr(start, kind)))
    }

    fn arguments(&mut self) -> Read<Vec<Expr>> {
        let mut arguments = Vec::new();
        loop {
            self.trivia();
            arguments.push(self.value()?.ok_or_else(|| self.cursor.unexpected("an argument"))?);
            if !self.eat_next(",") {
                return self.expect("}").map(|()| arguments);
            }
        }
    }
}
