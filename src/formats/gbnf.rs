//! GBNF, the notation in which llama.cpp constrains what a model writes.

use super::cursor::{Read, syntax};
use super::model::*;
use super::notation::{Notation, State, has_state};
use crate::base::charset::CharSet;
use crate::base::problem::{Code, Problem};

static CONVENTIONS: Conventions = Conventions {
    tool: "llama.cpp",
    scanning: Scanning::Characters,
    names_ignore_case: false,
    has_imports: false,
    redefinition: Redefinition::Replaces,
    default_start: DefaultStart::Required("root"),
    left_recursion: LeftRecursion::Refused,
    undefined_advice: "add a rule for it, or put it in double quotes if it is text",
    style: Style {
        empty: "\"\"",
        joiner: '-',
        comment: ("#", ""),
        names: "ASCII letters, digits and `-`",
        ..Style::USUAL
    },
};

/// llama.cpp takes only counts below this.
const REPETITION_THRESHOLD: u32 = 2000;

pub fn read(text: &str) -> Document {
    let mut reader = Reader { state: State::new(text, &CONVENTIONS), after_sign: 0 };
    reader.statements(|_| false);
    reader.state.document
}

struct Reader<'a> {
    state: State<'a>,
    /// The end of the latest `::=` or `|`. Only there, and in a group, may a rule go on to the next line.
    after_sign: usize,
}

has_state!(Reader);

impl<'a> Notation<'a> for Reader<'a> {
    fn trivia(&mut self) {
        if self.depth > 0 || self.cursor.at == self.after_sign {
            return self.outer_trivia();
        }
        self.spaces();
        self.line_comment("#");
    }

    fn outer_trivia(&mut self) {
        self.line_trivia("#");
    }

    fn in_name(c: char) -> bool {
        c.is_alphanumeric() || c == '-' || c == '_'
    }

    fn at_statement(&mut self) -> bool {
        let mut ahead = self.cursor;
        !ahead.eat_while(Self::in_name).is_empty()
            && ahead.rest().trim_start_matches([' ', '\t', '\u{A0}']).starts_with("::=")
    }

    fn statement(&mut self) -> Read<()> {
        let start = self.cursor.at;
        let name = self
            .cursor
            .name(Self::in_name, Self::in_name)
            .ok_or_else(|| self.cursor.unexpected("a rule's name"))?;
        if name.text.contains(|c: char| !c.is_ascii_alphanumeric() && c != '-') {
            self.report(*syntax(
                name.span,
                "llama.cpp takes only ASCII letters, digits and `-` in a name; rename this rule",
            ));
        }
        self.finish_rule(start, Rule::new(name, RuleKind::Syntactic), |reader, rule| {
            reader.expect("::=")?;
            reader.after_sign = reader.cursor.at;
            reader.alternatives(&mut rule.alternatives)?;
            let end = reader.cursor.since(reader.cursor.at);
            reader.peek(|reader| {
                reader.trivia();
                match reader.cursor.at_line_end() {
                    true => Ok(()),
                    false if reader.at_statement() && end.start as usize == reader.after_sign => {
                        Err(syntax(end, "llama.cpp reads the next rule as part of this one; for an empty alternative write \"\""))
                    }
                    false => Err(reader.cursor.unexpected("an item, `|` or the end of the line")),
                }
            })
        })
    }

    fn bar(&mut self) -> bool {
        let at = self.cursor.at;
        self.outer_trivia();
        if !self.cursor.sees("|") {
            return false;
        }
        if self.cursor.at > at {
            let message = "llama.cpp ends a rule at the end of its line; end the line above with this `|`, or put the alternatives in parentheses";
            let problem = syntax(self.cursor.here(), message);
            self.report(*problem);
        }
        self.cursor.bump();
        self.after_sign = self.cursor.at;
        true
    }

    fn item(&mut self, alternative: &mut Alternative) -> Read<bool> {
        let start = self.cursor.at;
        let kind = match self.cursor.peek() {
            _ if self.at_statement() => return Ok(false),
            _ if self.cursor.eat("(") => self.group(start, ")")?.kind,
            _ if self.cursor.eat(".") => ExprKind::Any,
            Some('"') => self.string()?,
            Some('[') => self.class()?,
            Some('<' | '!') => self.model_token()?,
            Some('\'') => return Err(syntax(self.cursor.here(), "GBNF puts text in double quotes")),
            Some(c) if Self::in_name(c) => ExprKind::Name(self.cursor.eat_while(Self::in_name).into()),
            _ => return Ok(false),
        };
        let expr = self.expr(start, kind);
        let suffix = |reader: &mut Self| {
            if reader.cursor.sees("{") { Some(reader.counts()) } else { reader.repeat_sign().map(Ok) }
        };
        alternative.items.push(self.suffixed(expr, suffix)?);
        Ok(true)
    }
}

impl Reader<'_> {
    fn counts(&mut self) -> Read<Repeat> {
        let start = self.cursor.at;
        self.cursor.bump();
        let min = self
            .after_trivia(|reader| reader.number())
            .ok_or_else(|| self.missing("a number, as in `{0,5}`"))?;
        let max = if self.eat_next(",") { self.after_trivia(|reader| reader.number()) } else { Some(min) };
        self.expect("}")?;
        if max.unwrap_or(min) >= REPETITION_THRESHOLD {
            let message = format!(
                "llama.cpp refuses or ignores a count of {REPETITION_THRESHOLD} or more; use a lower one, or `*`"
            );
            let problem = Problem::warning(Code::Limit, self.cursor.since(start), message);
            self.report(problem);
        }
        self.repeat(start, min, max)
    }

    /// Text may hold a line end, but not the next rule.
    fn code_point(&mut self, start: usize, closer: char) -> Read<u32> {
        let runs_away = |reader: &mut Self| {
            reader.outer_trivia_unrecorded();
            reader.cursor.at_end() || reader.at_statement()
        };
        if self.cursor.at_line_end() && self.peek(runs_away) {
            return Err(self.cursor.unclosed(start, closer));
        }
        let escape = self.cursor.at;
        if !self.cursor.eat("\\") {
            return Ok(self.cursor.bump().map_or(0, u32::from));
        }
        Ok(match self.cursor.bump() {
            Some('x') => self.hex_digits(2)?,
            Some('u') => self.hex_digits(4)?,
            Some('U') => self.hex_digits(8)?,
            Some('t') => 9,
            Some('n') => 10,
            Some('r') => 13,
            Some(c @ ('\\' | '"' | '[' | ']' | '-')) => c.into(),
            _ => {
                let message =
                    r#"llama.cpp knows only the escapes \t \n \r \\ \" \[ \] \- \xXX \uXXXX and \UXXXXXXXX"#;
                return Err(syntax(self.cursor.since(escape), message));
            }
        })
    }

    /// Passes over blank lines and comment lines, which may yet prove to be part of a string.
    fn outer_trivia_unrecorded(&mut self) {
        self.cursor.eat_while(char::is_whitespace);
        while self.cursor.line_comment("#").is_some() {
            self.cursor.eat_while(char::is_whitespace);
        }
    }

    fn string(&mut self) -> Read<ExprKind> {
        let start = self.cursor.at;
        self.cursor.bump();
        let mut codes = Vec::new();
        while !self.cursor.eat("\"") {
            codes.push(self.code_point(start, '"')?);
        }
        self.text_of(start, &codes)
    }

    fn class(&mut self) -> Read<ExprKind> {
        let start = self.cursor.at;
        self.cursor.bump();
        let negated = self.cursor.eat("^");
        if self.cursor.eat("]") {
            // llama.cpp adds nothing to the rule for a class without members.
            return Ok(ExprKind::Literal(Literal::new("")));
        }
        let mut set = CharSet::default();
        while !self.cursor.eat("]") {
            let low = self.code_point(start, ']')?;
            let high = if !self.cursor.sees("-]") && self.cursor.eat("-") {
                self.code_point(start, ']')?
            } else {
                low
            };
            set.add(&CharSet::range(low, high));
        }
        Ok(ExprKind::Class(if negated { set.negated() } else { set }))
    }

    /// `<think>`, `<[1000]>`, or after `!` any token but that.
    fn model_token(&mut self) -> Read<ExprKind> {
        let start = self.cursor.at;
        let negated = self.cursor.eat("!");
        if !self.cursor.sees("<") {
            return Err(self.cursor.unexpected("a token such as `<think>`"));
        }
        let name = self.cursor.eat_while(|c| !matches!(c, '>' | '\n' | '\r'));
        if !self.cursor.eat(">") {
            return Err(self.cursor.unclosed(start, '>'));
        }
        let span = self.cursor.since(start);
        self.unsupported(
            span,
            "a model's tokens depend on its vocabulary: here `<name>` and `<[id]>` match just that text, \
             and `!<…>` any one character, so sentences may parse in more ways or fewer",
        );
        Ok(if negated { ExprKind::Any } else { ExprKind::Literal(Literal::new(format!("{name}>"))) })
    }
}
