//! ABNF: RFC 5234 with the case-sensitive strings of RFC 7405, and the `#` lists of HTTP.

use std::sync::LazyLock;

use super::cursor::{Read, syntax};
use super::model::*;
use super::notation::{Notation, State, has_state};
use crate::base::charset::CharSet;
use crate::base::problem::Code;
use crate::base::{Span, lines};

static CONVENTIONS: Conventions = Conventions {
    tool: "ABNF",
    scanning: Scanning::Characters,
    names_ignore_case: true,
    has_imports: false,
    redefinition: Redefinition::Dubious,
    default_start: DefaultStart::Chosen(None),
    left_recursion: LeftRecursion::Allowed,
    undefined_advice: "add a rule for it, or copy that in from the document that defines it",
    style: Style {
        sign: "=",
        bar: "/",
        empty: "\"\"",
        joiner: '-',
        comment: (";", ""),
        group: Some(("( ", " )")),
        star: Some(("*( ", " )")),
        names: "ASCII letters, digits and `-`, beginning with a letter",
        ..Style::USUAL
    },
};

static CORE_RULES: LazyLock<Document> = LazyLock::new(|| read_alone(include_str!("abnf-core.abnf")));

/// Whether a file with another notation's extension has the signs that only ABNF has.
pub fn is_recognizable(text: &str) -> bool {
    static SIGNS: LazyLock<fancy_regex::Regex> = LazyLock::new(|| {
        fancy_regex::Regex::new(r"[ (/]%[xd][0-9]|[ (][0-9]*\*[0-9]*[A-Za-z(]").expect("the pattern is ours")
    });
    let is_clean = || {
        let document = read_alone(text);
        // What ABNF takes for empty comments are the ends of ISO's rules.
        let terminators = document.comments.iter().filter(|it| it.body.of(text).trim().is_empty());
        let terminators = terminators.filter(|it| {
            !text[..it.span.start as usize].trim_end_matches([' ', '\t']).ends_with(['\n', '\r'])
        });
        2 * terminators.count() <= document.rules.len()
            && document.problems.iter().all(|it| it.code != Code::Syntax)
    };
    !text.contains("::=") && SIGNS.is_match(text).unwrap_or(false) && is_clean()
}

pub fn read(text: &str) -> Document {
    let mut document = read_alone(text);
    let source = ImportSource::Library("core", &CORE_RULES);
    document.imports.push(Import { span: Span::default(), source, names: ImportedNames::Fallback });
    document
}

fn read_alone(text: &str) -> Document {
    let mut reader =
        Reader { state: State::new(text, &CONVENTIONS), margin: 0, awaits_element: false, in_list: false };
    reader.statements(|_| false);
    reader.state.document
}

struct Reader<'a> {
    state: State<'a>,
    /// The column of the rule being read. Lines that continue it are indented more.
    margin: usize,
    /// Whether the rule cannot end here, even at the margin.
    awaits_element: bool,
    in_list: bool,
}

has_state!(Reader);

impl<'a> Notation<'a> for Reader<'a> {
    fn trivia(&mut self) {
        self.line_trivia(";");
    }

    fn in_name(c: char) -> bool {
        c.is_ascii_alphanumeric() || c == '-' || c == '_'
    }

    fn at_statement(&mut self) -> bool {
        self.peek(|reader| reader.name().is_some() && reader.sees_sign())
    }

    fn statement(&mut self) -> Read<()> {
        let start = self.cursor.at;
        self.margin = self.column().unwrap_or(0);
        let name = self.name().ok_or_else(|| self.cursor.unexpected("a rule's name"))?;
        if name.text.contains('_') {
            self.refused(name.span, "a name in ABNF has only letters, digits and `-`; rename this rule");
        }
        self.finish_rule(start, Rule::new(name, RuleKind::Syntactic), |reader, rule| {
            reader.expect("=")?;
            if reader.cursor.eat("/") {
                rule.relation = Relation::Extends;
            }
            reader.alternatives(&mut rule.alternatives)?;
            if let [Alternative { items, .. }] = &rule.alternatives[..]
                && let [Expr { kind: ExprKind::Opaque, .. }] = items[..]
            {
                rule.kind = RuleKind::Token;
            }
            let ends = reader.peek(|reader| {
                reader.trivia();
                reader.at_rule_end()
            });
            if ends { Ok(()) } else { Err(reader.missing("an element")) }
        })
    }

    /// RFC 2812 continues a rule with a bare `=/`.
    fn bar(&mut self) -> bool {
        self.cursor.eat("/") || self.cursor.eat("=/")
    }

    fn item(&mut self, alternative: &mut Alternative) -> Read<bool> {
        self.awaits_element = alternative.items.is_empty();
        if self.at_rule_end() || matches!(self.cursor.peek(), Some('/' | ')' | ']' | '=')) {
            if alternative.items.is_empty() {
                return Err(syntax(
                    alternative.span,
                    "expected an element after this; for nothing, write \"\"",
                ));
            }
            return Ok(false);
        }
        alternative.items.push(self.repetition()?);
        Ok(true)
    }
}

impl Reader<'_> {
    fn name(&mut self) -> Option<Name> {
        self.cursor.name(|c| c.is_ascii_alphabetic(), Self::in_name)
    }

    /// On the next line, `=/` continues the rule before.
    fn sees_sign(&mut self) -> bool {
        self.spaces();
        self.cursor.sees("=") || self.eat_next("=") && !self.cursor.sees("/")
    }

    /// The cursor's column, if only white space is before it on its line.
    fn column(&self) -> Option<usize> {
        let before = self.cursor.text[..self.cursor.at].trim_end_matches([' ', '\t', '\u{A0}']);
        let indent = self.cursor.text[before.len()..self.cursor.at].chars();
        let width = indent.fold(0, |column, c| if c == '\t' { column / 8 * 8 + 8 } else { column + 1 });
        (before.is_empty() || before.ends_with(['\n', '\r', '\u{C}', '\u{FEFF}'])).then_some(width)
    }

    fn at_rule_end(&mut self) -> bool {
        let at_margin = |reader: &Self, column| {
            let is_unfinished = reader.depth > 0 || reader.cursor.sees("/") || reader.awaits_element;
            column <= reader.margin && !is_unfinished
        };
        self.cursor.at_end()
            || self.column().is_some_and(|column| at_margin(self, column) || self.at_statement())
    }

    fn repetition(&mut self) -> Read<Expr> {
        let start = self.cursor.at;
        let least = self.number();
        let is_list = self.cursor.sees("#");
        let (min, max) = match least {
            _ if self.cursor.eat("*") || self.cursor.eat("#") => (least.unwrap_or(0), self.number()),
            Some(exactly) => (exactly, least),
            None => return self.element(),
        };
        let repeat = self.repeat(start, min, max)?;
        self.spaces();
        if max == Some(0) && self.cursor.sees("<") {
            // The usual way to write nothing.
            self.prose()?;
            return Ok(self.expr(start, ExprKind::Literal(Literal::new(""))));
        }
        if is_list {
            self.list(start, repeat)
        } else {
            Ok(self.element()?.repeated(repeat, self.cursor.since(start)))
        }
    }

    /// `1#x` is `x *( OWS "," OWS x )`, as a sender must write it (RFC 9110, section 5.6.1.1).
    fn list(&mut self, start: usize, Repeat { min, max, .. }: Repeat) -> Read<Expr> {
        if std::mem::replace(&mut self.in_list, true) {
            return Err(syntax(self.cursor.since(start), "a list within a list needs a rule of its own"));
        }
        let element = self.element();
        self.in_list = false;
        let (element, span) = (element?, self.cursor.since(start));
        let expr = |kind| Expr { span, kind };
        let sequence = |items| expr(ExprKind::Group(vec![Alternative { span, items, marks: None }]));
        let blanks = expr(ExprKind::Class(CharSet::of_ranges([(' ', ' '), ('\t', '\t')])))
            .repeated(Repeat::STAR, span);
        let next = sequence(vec![
            blanks.clone(),
            expr(ExprKind::Literal(Literal::new(","))),
            blanks,
            element.clone(),
        ]);
        let more = Repeat::between(min.saturating_sub(1), max.map(|max| max.saturating_sub(1)));
        let all = sequence(vec![element, next.repeated(more, span)]);
        Ok(if min == 0 {
            all.repeated(Repeat::between(0, Some(u32::from(max != Some(0)))), span)
        } else {
            all
        })
    }

    fn element(&mut self) -> Read<Expr> {
        let start = self.cursor.at;
        let kind = match self.cursor.peek() {
            _ if self.cursor.eat("(") => return self.group(start, ")"),
            _ if self.cursor.eat("[") => return self.repeated_group(start, "]", Repeat::OPTIONAL),
            _ if self.cursor.eat("%") => self.percent(start)?,
            Some('"') => self.string(true)?,
            Some('<') => {
                self.prose()?;
                let span = self.cursor.since(start);
                self.unsupported(span, "prose matches nothing, so sentences that need it are rejected; `@token` can give text to a rule that is only prose");
                ExprKind::Opaque
            }
            Some('|') => {
                return Err(syntax(self.cursor.here(), "ABNF separates alternatives with `/`, not `|`"));
            }
            Some('\'') => {
                return Err(syntax(
                    self.cursor.here(),
                    "ABNF puts strings in double quotes; to keep case, write %s\"…\"",
                ));
            }
            _ => return Ok(self.name().ok_or_else(|| self.cursor.unexpected("an element"))?.into()),
        };
        Ok(self.expr(start, kind))
    }

    /// Prose is wrapped like any text in an RFC, so it may go on over a line or two.
    fn prose(&mut self) -> Read<()> {
        let start = self.cursor.at;
        let mut ahead = self.cursor;
        ahead.eat_while(|c| c != '>' && c != '=');
        self.cursor.eat_while(|c| c != '>' && c != '\n' && c != '\r');
        if !self.cursor.sees(">")
            && ahead.sees(">")
            && lines::split(ahead.text, ahead.since(start)).count() <= 4
        {
            self.cursor = ahead;
        }
        if self.cursor.eat(">") { Ok(()) } else { Err(self.cursor.unclosed(start, '>')) }
    }

    fn string(&mut self, ignores_case: bool) -> Read<ExprKind> {
        let text = self.cursor.plain_string()?;
        let ignores_case = ignores_case && text.contains(|c: char| c.is_ascii_alphabetic());
        Ok(ExprKind::Literal(Literal { ignores_case, ..Literal::new(text) }))
    }

    fn percent(&mut self, start: usize) -> Read<ExprKind> {
        let letter = self.cursor.peek().map(|c| c.to_ascii_lowercase());
        let radix = match letter {
            Some('s' | 'i') if self.cursor.rest()[1..].starts_with('"') => {
                self.cursor.bump();
                return self.string(letter == Some('i'));
            }
            Some('b') => 2,
            Some('d') => 10,
            Some('x') => 16,
            _ => return Err(self.cursor.unexpected("`x`, `d`, `b`, `s\"` or `i\"`")),
        };
        self.cursor.bump();
        let first = self.value(radix)?;
        if self.cursor.eat("-") {
            let last = self.value(radix)?;
            return Ok(ExprKind::Class(self.range(start, first, last)?));
        }
        let mut codes = vec![first];
        while self.cursor.eat(".") {
            codes.push(self.value(radix)?);
        }
        self.text_of(start, &codes)
    }

    fn value(&mut self, radix: u32) -> Read<u32> {
        match self.cursor.eat_while(|c| c.is_digit(radix)) {
            "" => Err(self.cursor.unexpected(&format!("a number in base {radix}"))),
            digits => Ok(u32::from_str_radix(digits, radix).unwrap_or(u32::MAX)),
        }
    }
}
