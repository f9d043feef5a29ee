//! What the readers of notations with nested expressions share: alternatives, groups, comments,
//! and going on after an error.

use super::cursor::{Cursor, Read, lookalike, names_in, syntax, too_much};
use super::model::*;
use crate::base::charset::CharSet;
use crate::base::limits::NESTING;
use crate::base::problem::{Code, Problem, Severity};
use crate::base::{Span, lines};

/// Passes over white space within a line. The kinds that come with pasted text are reported, once.
#[inline]
pub fn skip_spaces(cursor: &mut Cursor<'_>, document: &mut Document, severity: Severity) {
    cursor.eat_while(is_space);
    if cursor.peek().is_some_and(is_pasted_space) {
        skip_pasted_spaces(cursor, document, severity);
    }
}

fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\u{B}' | '\u{C}')
}

pub fn is_pasted_space(c: char) -> bool {
    !c.is_ascii() && (c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}'))
}

#[cold]
fn skip_pasted_spaces(cursor: &mut Cursor<'_>, document: &mut Document, severity: Severity) {
    while let Some(c) = cursor.peek().filter(|&c| is_pasted_space(c)) {
        let (name, cure) = lookalike(c).unwrap_or(("an unusual space", "replace it with a plain space"));
        let message = format!("this is {name} (U+{:04X}), as pasted from a document; {cure}", c as u32);
        let at = cursor.here();
        match document.problems.iter_mut().find(|it| it.message == message) {
            Some(first) if first.related.last().map_or(first.at, |it| it.0).span >= at => {}
            Some(first) => *first = first.clone().see(at, "another one"),
            None => document.problems.push(Problem::new(severity, Code::Syntax, at, message)),
        }
        cursor.eat_while(|next| next == c || is_space(next));
    }
}

pub struct State<'a> {
    pub cursor: Cursor<'a>,
    pub document: Document,
    /// How many groups are open.
    pub depth: usize,
    /// Where the alternatives of the latest rule began.
    pub body: usize,
}

impl<'a> State<'a> {
    pub fn new(text: &'a str, conventions: &'static Conventions) -> Self {
        State { cursor: Cursor::new(text), document: Document::new(conventions), depth: 0, body: 0 }
    }

    pub fn spaces(&mut self) {
        skip_spaces(&mut self.cursor, &mut self.document, Severity::Error);
    }

    pub fn line_end(&mut self) -> bool {
        !self.cursor.eat_while(|c| c == '\n' || c == '\r').is_empty()
    }

    /// Text that is looked at twice gives its comments once.
    pub fn keep(&mut self, comment: Comment) {
        if self.document.comments.last().is_none_or(|last| last.span.end <= comment.span.start) {
            self.document.comments.push(comment);
        }
    }

    pub fn line_comment(&mut self, opener: &str) -> bool {
        self.cursor.line_comment(opener).map(|comment| self.keep(comment)).is_some()
    }

    /// One that is never closed costs its own line only.
    pub fn block_comment(&mut self, opener: &str, closer: &str) -> bool {
        let start = self.cursor.at;
        if !self.cursor.sees(opener) {
            return false;
        }
        let body = start + opener.len();
        let Some(length) = self.cursor.text[body..].find(closer) else {
            self.report(*syntax(
                Span::new(start, body),
                format!("this comment is never closed; end it with {closer}"),
            ));
            return self.line_comment(opener);
        };
        self.cursor.at = body + length + closer.len();
        self.keep(Comment { span: self.cursor.since(start), body: Span::new(body, body + length) });
        true
    }

    /// White space, and comments that run to the end of their line.
    pub fn line_trivia(&mut self, opener: &str) {
        self.spaces();
        while self.line_end() || self.line_comment(opener) {
            self.spaces();
        }
    }

    /// White space and comments as in C.
    pub fn c_trivia(&mut self) {
        self.spaces();
        while self.line_end() || self.line_comment("//") || self.block_comment("/*", "*/") {
            self.spaces();
        }
    }

    pub fn report(&mut self, problem: Problem) {
        if !self.document.problems.iter().rev().take(8).any(|it| *it == problem) {
            self.document.problems.push(problem);
        }
    }

    /// For what can be read here, though the notation's own tool would not take it.
    pub fn refused(&mut self, at: Span, message: &str) {
        self.report(Problem::warning(Code::Syntax, at, message));
    }

    /// A file gets one such note, which gathers the reasons and links the places.
    pub fn unsupported(&mut self, at: Span, consequence: &str) {
        match self.document.problems.iter_mut().find(|it| it.code == Code::Unsupported) {
            None => {
                self.document.problems.push(Problem::new(Severity::Note, Code::Unsupported, at, consequence))
            }
            Some(note) => {
                if !note.message.contains(consequence) {
                    note.message = format!("{}; also, {consequence}", note.message);
                }
                *note = note.clone().see(at, "here too");
            }
        }
    }

    /// Marks the text since `start` as program code or a label.
    pub fn annotate(&mut self, start: usize) {
        // What lies within it, or was looked at before, gives way. So they stay in order and apart.
        while self.document.annotations.pop_if(|last| last.end as usize > start).is_some() {}
        self.document.annotations.push(self.cursor.since(start).trimmed(self.cursor.text));
    }

    pub fn expr(&self, start: usize, kind: ExprKind) -> Expr {
        Expr { span: self.cursor.since(start), kind }
    }

    /// A count of repetitions. One too large for us becomes the largest, which is over the limit.
    pub fn number(&mut self) -> Option<u32> {
        let digits = self.cursor.eat_while(|c| c.is_ascii_digit());
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX))
    }

    /// The code point of exactly this many hexadecimal digits.
    pub fn hex_digits(&mut self, count: usize) -> Read<u32> {
        let digits =
            self.cursor.rest().get(..count).filter(|it| it.bytes().all(|byte| byte.is_ascii_hexdigit()));
        let value = digits.and_then(|it| u32::from_str_radix(it, 16).ok());
        let value = value.ok_or_else(|| self.cursor.unexpected(&format!("{count} hexadecimal digits")))?;
        self.cursor.at += count;
        Ok(value)
    }

    pub fn character(&self, start: usize, code: u32) -> Read<char> {
        char::from_u32(code).ok_or_else(|| syntax(self.cursor.since(start), "there is no such character"))
    }

    /// A literal of these code points. No text holds half a surrogate pair, so with one it matches nothing.
    pub fn text_of(&self, start: usize, codes: &[u32]) -> Read<ExprKind> {
        if codes.iter().any(|code| (0xD800..0xE000).contains(code)) {
            return Ok(ExprKind::Class(CharSet::default()));
        }
        let text = codes.iter().map(|&code| self.character(start, code)).collect::<Read<String>>()?;
        Ok(ExprKind::Literal(Literal::new(text)))
    }

    pub fn range(&self, start: usize, low: u32, high: u32) -> Read<CharSet> {
        if low > high {
            return Err(syntax(
                self.cursor.since(start),
                "this range runs backwards; put its lower end first",
            ));
        }
        Ok(CharSet::range(low, high))
    }

    pub fn repeat(&self, start: usize, min: u32, max: Option<u32>) -> Read<Repeat> {
        if max.is_some_and(|max| max < min) {
            return Err(syntax(
                self.cursor.since(start),
                "the least number of repetitions is more than the most",
            ));
        }
        Ok(Repeat::between(min, max))
    }

    /// `?`, `*` or `+`.
    pub fn repeat_sign(&mut self) -> Option<Repeat> {
        let signs = [("?", Repeat::OPTIONAL), ("*", Repeat::STAR), ("+", Repeat::PLUS)];
        signs.into_iter().find(|(sign, _)| self.cursor.eat(sign)).map(|(_, repeat)| repeat)
    }
}

pub fn in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub trait Notation<'a>: Sized + std::ops::DerefMut<Target = State<'a>> {
    /// Passes over what may stand between the items of a rule.
    fn trivia(&mut self);

    /// Passes over what may stand between rules.
    fn outer_trivia(&mut self) {
        self.trivia();
    }

    /// Reads an item or a mark into the alternative. If the alternative ends here it reads nothing.
    fn item(&mut self, alternative: &mut Alternative) -> Read<bool>;

    /// Whether a rule or a declaration begins here.
    fn at_statement(&mut self) -> bool;

    /// Reads a rule or a declaration. A rule is kept even if it is then found broken.
    fn statement(&mut self) -> Read<()>;

    fn bar(&mut self) -> bool {
        self.cursor.eat("|")
    }

    fn in_name(c: char) -> bool {
        in_word(c)
    }

    /// What `look` finds, after which the cursor is back where it was.
    fn peek<T>(&mut self, look: impl FnOnce(&mut Self) -> T) -> T {
        let at = self.cursor.at;
        let found = look(self);
        self.cursor.at = at;
        found
    }

    /// Reads on past trivia only if `read` then finds something.
    fn after_trivia<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let at = self.cursor.at;
        self.trivia();
        let found = read(self);
        if found.is_none() {
            self.cursor.at = at;
        }
        found
    }

    /// Like [`Self::after_trivia`], but takes nothing from the next statement.
    fn operand<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.after_trivia(|reader| if reader.at_statement() { None } else { read(reader) })
    }

    fn eat_next(&mut self, sign: &str) -> bool {
        self.after_trivia(|reader| reader.cursor.eat(sign).then_some(())).is_some()
    }

    fn expect(&mut self, sign: &str) -> Read<()> {
        if self.eat_next(sign) { Ok(()) } else { Err(self.missing(&format!("`{sign}`"))) }
    }

    /// The error for lacking something here. If the next statement follows, it is not to blame.
    fn missing(&mut self, expected: &str) -> Box<Problem> {
        let here = self.cursor.since(self.cursor.at);
        self.peek(|reader| {
            reader.trivia();
            if reader.cursor.at_line_end() || reader.at_statement() {
                return syntax(here, format!("expected {expected} after this"));
            }
            reader.cursor.unexpected(expected)
        })
    }

    /// The cursor ends just after the last alternative.
    fn alternatives(&mut self, alternatives: &mut Vec<Alternative>) -> Read<()> {
        if self.depth == 0 {
            self.body = self.cursor.at;
        }
        loop {
            let mut alternative =
                Alternative { span: self.cursor.since(self.cursor.at), ..Alternative::default() };
            let mut first = None;
            loop {
                let end = self.cursor.at;
                self.trivia();
                let start = self.cursor.at;
                if !self.item(&mut alternative)? {
                    self.cursor.at = end;
                    break;
                }
                alternative.span = self.cursor.since(*first.get_or_insert(start));
            }
            alternatives.push(alternative);
            if self.after_trivia(|reader| reader.bar().then_some(())).is_none() {
                return Ok(());
            }
        }
    }

    /// Reads something one level deeper.
    fn nested<T>(&mut self, start: usize, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        NESTING.check(self.depth + 1).map_err(|exceeded| too_much(self.cursor.since(start), exceeded))?;
        self.depth += 1;
        let found = read(self);
        self.depth -= 1;
        found
    }

    /// The rest of a group whose opening bracket began at `start`.
    fn group(&mut self, start: usize, closer: &str) -> Read<Expr> {
        let opener = self.cursor.since(start);
        let mut alternatives = Vec::new();
        self.nested(start, |reader| {
            reader.alternatives(&mut alternatives)?;
            reader.expect(closer).map_err(|problem| Box::new(problem.see(opener, "opened here")))
        })?;
        Ok(self.expr(start, ExprKind::Group(alternatives)))
    }

    /// A group whose brackets themselves mean an option or a repetition.
    fn repeated_group(&mut self, start: usize, closer: &str, repeat: Repeat) -> Read<Expr> {
        Ok(self.group(start, closer)?.repeated(repeat, self.cursor.since(start)))
    }

    /// Applies each repetition that follows.
    fn suffixed(&mut self, mut expr: Expr, suffix: impl Fn(&mut Self) -> Option<Read<Repeat>>) -> Read<Expr> {
        let start = expr.span.start as usize;
        let mut depth = self.depth;
        while let Some(repeat) = self.after_trivia(&suffix) {
            depth += 1;
            NESTING.check(depth).map_err(|exceeded| too_much(self.cursor.since(start), exceeded))?;
            expr = expr.repeated(repeat?, self.cursor.since(start));
        }
        Ok(expr)
    }

    /// Reads the rest of the rule with `read`, and keeps it whatever comes of that.
    fn finish_rule(
        &mut self,
        start: usize,
        mut rule: Rule,
        read: impl FnOnce(&mut Self, &mut Rule) -> Read<()>,
    ) -> Read<()> {
        let outcome = read(self, &mut rule);
        rule.span = self.cursor.since(start);
        rule.body = rule.body.max(self.body as u32);
        rule.broken = outcome.is_err();
        self.document.rules.push(rule);
        outcome
    }

    /// Reads statements to the end of the text, or until `done`.
    fn statements(&mut self, done: impl Fn(&Self) -> bool) {
        loop {
            self.outer_trivia();
            if self.cursor.at_end() || done(self) {
                return;
            }
            let start = self.cursor.at;
            if let Err(problem) = self.statement() {
                self.recover(start, *problem);
            }
        }
    }

    /// Passes over the rest of a broken statement, line by line so that no comment is lost.
    fn recover(&mut self, start: usize, problem: Problem) {
        let text = self.cursor.text;
        let mut end = (problem.at.span.start as usize).max(start);
        self.cursor.at = end;
        self.report(problem);
        let mut stray = vec![Span::new(start, end)];
        loop {
            self.outer_trivia();
            if self.cursor.at_end() || self.cursor.at > start && self.at_statement() {
                break;
            }
            end = lines::line_end(text, self.cursor.at)
                .max(self.cursor.at + self.cursor.peek().map_or(0, char::len_utf8));
            stray.push(Span::new(self.cursor.at, end));
            self.cursor.at = end;
        }
        let mut names: Vec<Name> =
            stray.into_iter().flat_map(|span| names_in(text, span, Self::in_name)).collect();
        if let Some(rule) = self.document.rules.last_mut().filter(|rule| rule.span.start as usize == start) {
            rule.span = Span::new(start, end.max(rule.name.span.end as usize));
            rule.alternatives.retain(|it| it.span.end as usize <= end);
            names.retain(|name| name.span.start >= rule.name.span.end);
        }
        self.document.stray_names.extend(names);
    }
}

/// Lets a reader use its [`State`] as if the fields were its own.
macro_rules! has_state {
    ($reader:ident) => {
        impl<'a> std::ops::Deref for $reader<'a> {
            type Target = State<'a>;

            fn deref(&self) -> &State<'a> {
                &self.state
            }
        }

        impl std::ops::DerefMut for $reader<'_> {
            fn deref_mut(&mut self) -> &mut Self::Target {
                &mut self.state
            }
        }
    };
}

pub(super) use has_state;
