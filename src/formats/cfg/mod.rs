//! NLTK's notation for context-free and probabilistic grammars: one rule a line.

mod reread;

use indexmap::IndexMap;
pub use reread::reread;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::cursor::{Cursor, Read, names_in, syntax};
use super::model::*;
use super::notation::skip_spaces;
use crate::base::Span;
use crate::base::problem::{Code, Problem, Severity};

static CONVENTIONS: Conventions = Conventions {
    tool: "NLTK",
    scanning: Scanning::Words,
    names_ignore_case: false,
    has_imports: false,
    redefinition: Redefinition::AddsAlternatives,
    default_start: DefaultStart::FirstRule,
    left_recursion: LeftRecursion::Allowed,
    undefined_advice: "add a rule for it, or put it in quotes if it is a word",
    style: Style {
        sign: "->",
        quote: "'",
        comment: ("#", ""),
        group: None,
        star: None,
        names: "letters, digits and `_ / ^ < > -`, beginning with none of the last four",
        keywords: &["%start"],
        ..Style::USUAL
    },
};

pub fn read(text: &str) -> Document {
    let mut reader = Reader::new(Cursor::new(text));
    if is_settings_file(reader.cursor.rest()) {
        reader.document.not_a_grammar = Some("a settings file");
        return reader.document;
    }
    reader.lines();
    if let Some(span) = reader.features {
        let message = "features are ignored and only the categories are read, so sentences that \
                       NLTK's feature parser rejects may parse here, and in more ways";
        reader.document.problems.push(Problem::new(Severity::Note, Code::Unsupported, span, message));
    }
    check_probabilities(&mut reader.document);
    reader.document
}

/// Most files named `.cfg` hold settings: they have a section or a setting, and no rule.
fn is_settings_file(text: &str) -> bool {
    let lines =
        || text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let is_section = |line: &str| line.starts_with('[') && line.ends_with(']');
    let is_rule = |line: &str| {
        let head = line.split_once("->").or(line.split_once('→')).map(|(head, _)| head);
        head.is_some_and(|head| {
            head.split('[').next().unwrap_or(head).trim_end_matches('-').trim().chars().all(in_name)
        })
    };
    let is_setting = |line: &str| !line.contains("::=") && line.contains(['=', ':', ';', '{', '"']);
    lines().next().is_some_and(|first| {
        is_section(first) && !first.contains("->") && first.contains(char::is_alphabetic)
    }) || !lines().any(|line| is_rule(line) || line.starts_with("%start"))
        && (lines().any(|line| is_section(line) || is_setting(line)) || lines().count() > 2)
}

fn begins_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '/')
}

fn in_name(c: char) -> bool {
    begins_name(c) || matches!(c, '^' | '<' | '>' | '-')
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    document: Document,
    /// The first feature structure seen.
    features: Option<Span>,
    /// One copy of each name. Every edit looks up all their uses, and then stays in the cache.
    spellings: FxHashMap<&'a str, SmolStr>,
    /// Those of the rule being read. The document gets them with no room to spare.
    alternatives: Vec<Alternative>,
    items: Vec<Expr>,
}

impl<'a> Reader<'a> {
    fn new(cursor: Cursor<'a>) -> Self {
        Reader {
            cursor,
            document: Document::new(&CONVENTIONS),
            features: None,
            spellings: FxHashMap::default(),
            alternatives: Vec::new(),
            items: Vec::new(),
        }
    }

    fn lines(&mut self) {
        while !self.cursor.at_end() {
            self.line();
        }
    }

    fn line(&mut self) {
        self.skip_blanks();
        if let Some(comment) = self.cursor.line_comment("#") {
            self.document.comments.push(comment);
        } else if !self.cursor.at_line_end() {
            let start = self.cursor.at;
            let read = if self.cursor.eat("%") { self.directive() } else { self.rule() };
            match read {
                Ok(()) => self.trailing_comment(),
                Err(problem) => self.recover(start, *problem),
            }
        }
        self.cursor.skip_line();
    }

    /// Passes over white space, and over a line end after a backslash.
    fn skip_blanks(&mut self) {
        let is_blank = |c: char| c.is_whitespace() && c != '\n' && c != '\r';
        loop {
            skip_spaces(&mut self.cursor, &mut self.document, Severity::Warning);
            let mut ahead = self.cursor;
            if !ahead.eat("\\") {
                return;
            }
            ahead.eat_while(is_blank);
            if !ahead.at_line_end() {
                return;
            }
            self.cursor.skip_line();
        }
    }

    fn at_rule_end(&self) -> bool {
        self.cursor.at_line_end() || self.cursor.sees("#")
    }

    fn trailing_comment(&mut self) {
        if let Some(comment) = self.cursor.line_comment("#") {
            let message = "NLTK refuses a comment after a rule; move it to a line of its own";
            self.document.problems.push(Problem::warning(Code::Syntax, comment.span, message));
            self.document.comments.push(comment);
        }
    }

    fn recover(&mut self, start: usize, problem: Problem) {
        self.document.problems.push(problem);
        self.cursor.skip_to_line_end();
        while !self.cursor.at_end()
            && self.cursor.text[start..self.cursor.at].trim_end_matches([' ', '\t']).ends_with('\\')
        {
            self.cursor.skip_line();
            self.cursor.skip_to_line_end();
        }
        let mut names = names_in(self.cursor.text, self.cursor.since(start), in_name);
        if let Some(rule) = self.document.rules.last_mut().filter(|rule| rule.span.start as usize == start) {
            rule.broken = true;
            rule.span = self.cursor.since(start);
            names.retain(|name| name.span.start >= rule.name.span.end);
        }
        self.document.stray_names.extend(names);
    }

    fn directive(&mut self) -> Read<()> {
        let start = self.cursor.at - 1;
        self.skip_blanks();
        if self.cursor.eat_while(in_name) != "start" {
            return Err(syntax(self.cursor.since(start), "the only directive is `%start`"));
        }
        self.skip_blanks();
        self.document.start =
            Some(self.nonterminal().ok_or_else(|| self.cursor.unexpected("the start rule's name"))?);
        self.skip_blanks();
        if self.at_rule_end() { Ok(()) } else { Err(self.cursor.unexpected("the end of the line")) }
    }

    fn rule(&mut self) -> Read<()> {
        if self.cursor.sees("|") {
            let message = "a line cannot begin with `|`; end the line above with `\\` to continue its rule";
            return Err(syntax(self.cursor.here(), message));
        }
        let name = self.nonterminal().ok_or_else(|| self.cursor.unexpected("a rule's name"))?;
        let mut rule = Rule::new(name, RuleKind::Syntactic);
        let read = self.arrow(&mut rule.name).and_then(|()| self.alternatives(&mut rule));
        rule.alternatives = self.alternatives.drain(..).collect();
        self.document.rules.push(rule);
        read
    }

    fn arrow(&mut self, name: &mut Name) -> Read<()> {
        self.skip_blanks();
        if self.cursor.eat("->") {
            return Ok(());
        }
        let Some(length) = name.text.find("->") else { return Err(self.cursor.unexpected("`->`")) };
        let start = name.span.start as usize;
        *name = Name { text: name.text[..length].into(), span: Span::new(start, start + length) };
        let arrow = Span::new(start + length, start + length + 2);
        Err(syntax(arrow, "NLTK reads this arrow as part of the name; put a space before it"))
    }

    fn alternatives(&mut self, rule: &mut Rule) -> Read<()> {
        rule.body = self.cursor.at as u32;
        loop {
            let alternative = self.alternative()?;
            rule.span = rule.span.to(alternative.span);
            self.alternatives.push(alternative);
            if !self.cursor.eat("|") {
                return Ok(());
            }
        }
    }

    fn alternative(&mut self) -> Read<Alternative> {
        self.items.clear();
        let mut alternative = Alternative::default();
        let mut span: Option<Span> = None;
        let opening = self.cursor.since(self.cursor.at);
        loop {
            self.skip_blanks();
            let start = self.cursor.at;
            match self.cursor.peek() {
                None | Some('\n' | '\r' | '#' | '|') => break,
                Some('\'' | '"') => {
                    let word = self.terminal()?;
                    self.items.push(word);
                }
                Some('[') => alternative.marks_mut().probability = Some(self.probability()?),
                Some(_) => {
                    let name = self.nonterminal().ok_or_else(|| self.not_a_symbol())?;
                    self.items.push(name.into());
                }
            }
            span = Some(span.unwrap_or(self.cursor.since(start)).to(self.cursor.since(start)));
        }
        alternative.span = span.unwrap_or(opening);
        alternative.items = self.items.drain(..).collect();
        Ok(alternative)
    }

    fn not_a_symbol(&self) -> Box<Problem> {
        if self.cursor.sees("->") {
            return syntax(self.cursor.here(), "this is a second arrow; each rule needs a line of its own");
        }
        self.cursor.unexpected("a name or a word in quotes")
    }

    fn terminal(&mut self) -> Read<Expr> {
        let start = self.cursor.at;
        let word = self.cursor.plain_string()?;
        let span = self.cursor.since(start);
        if word.is_empty() {
            let message = "`''` is not an empty alternative: it is a word with no letters, which no sentence \
                           has; for an empty alternative write nothing at all";
            self.document.problems.push(Problem::warning(Code::EmptyTerminal, span, message));
        }
        Ok(Expr { span, kind: ExprKind::Literal(Literal::new(word)) })
    }

    fn probability(&mut self) -> Read<f64> {
        let start = self.cursor.at;
        self.cursor.bump();
        let digits = self.cursor.eat_while(|c| c.is_ascii_digit() || c == '.');
        if !self.cursor.eat("]") {
            return Err(self.cursor.unexpected("a probability such as `[0.25]`"));
        }
        let probability = digits.parse().ok().filter(|&value| value <= 1.0);
        probability.ok_or_else(|| syntax(self.cursor.since(start), "a probability is a number from 0 to 1"))
    }

    fn nonterminal(&mut self) -> Option<Name> {
        let start = self.cursor.at;
        self.cursor.peek().filter(|&c| begins_name(c))?;
        let written = self.cursor.eat_while(in_name);
        let text = self.spellings.entry(written).or_insert_with(|| written.into()).clone();
        let name = Name { text, span: self.cursor.since(start) };
        self.skip_features();
        Some(name)
    }

    /// A feature grammar's `[NUM=?n]` or `/?x`, straight after a category.
    fn skip_features(&mut self) {
        let start = self.cursor.at;
        let mut ahead = self.cursor;
        let mut depth = 0;
        if ahead.sees("[") && !ahead.rest()[1..].starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            while !ahead.at_line_end() {
                depth += match ahead.bump() {
                    Some('[') => 1,
                    Some(']') => -1,
                    _ => 0,
                };
                if depth == 0 {
                    self.cursor = ahead;
                    break;
                }
            }
        }
        let in_slash = self.cursor.sees("/")
            || self.cursor.sees("?") && self.cursor.text[..self.cursor.at].ends_with('/');
        if in_slash {
            self.cursor.eat_while(|c| in_name(c) || c == '?');
        }
        if self.cursor.at > start {
            self.document.annotations.push(self.cursor.since(start));
            self.features.get_or_insert(self.cursor.since(start));
        }
    }
}

/// In a probabilistic grammar an alternative without a probability has none, and NLTK wants
/// those of each nonterminal to add up to one, give or take a hundredth.
fn check_probabilities(document: &mut Document) {
    if !document.rules.iter().flat_map(|rule| &rule.alternatives).any(|it| it.marks.is_some()) {
        return;
    }
    let mut totals = IndexMap::new();
    for rule in &mut document.rules {
        let sum: f64 =
            rule.alternatives.iter_mut().map(|it| *it.marks_mut().probability.get_or_insert(0.0)).sum();
        let (_, total, broken) = totals.entry(rule.name.text.clone()).or_insert((rule.name.span, 0.0, false));
        *total += sum;
        *broken |= rule.broken;
    }
    for (name, (span, total, broken)) in totals {
        if !broken && (total <= 0.99 || total >= 1.01) {
            let total = (total * 1e6_f64).round() / 1e6;
            let message =
                format!("the probabilities of `{name}` add up to {total}; NLTK needs them to add up to 1");
            document.problems.push(Problem::warning(Code::Probability, span, message));
        }
    }
}
