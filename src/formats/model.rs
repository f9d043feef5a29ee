//! One grammar file as written, whatever its notation.
//!
//! Readers keep expressions within the nesting limit, so code may recurse over them.

use smol_str::SmolStr;

pub use super::style::{Layout, Style};
use crate::base::Span;
use crate::base::charset::CharSet;
use crate::base::problem::Problem;

#[derive(Clone, Debug)]
pub struct Document {
    pub conventions: &'static Conventions,
    pub style: Style,
    pub rules: Vec<Rule>,
    pub start: Option<Name>,
    pub further_starts: Vec<Name>,
    pub tokens: Vec<TokenDeclaration>,
    /// From the loosest binding to the tightest.
    pub precedence: Vec<PrecedenceLevel>,
    /// Whether an alternative has a precedence only if it says so, and not that of its last token.
    pub only_stated_precedence: bool,
    pub expected_conflicts: ExpectedConflicts,
    pub generated_parser: GeneratedParser,
    /// What may stand between tokens.
    pub skips: Vec<Expr>,
    pub imports: Vec<Import>,
    /// Whether a literal must be a token of a lexer in another file.
    pub lexer_is_separate: bool,
    /// Whether the lexer rules that it imports ignore case, as its own do.
    pub imports_ignore_case: bool,
    /// Names of symbols outside rules, as in Yacc's `%type`.
    pub mentions: Vec<Name>,
    /// Names in text that could not be read. They count as uses, so that one slip is one problem.
    pub stray_names: Vec<Name>,
    pub comments: Vec<Comment>,
    /// Program code and labels, which mean nothing to the grammar and much to the author.
    pub annotations: Vec<Span>,
    pub problems: Vec<Problem>,
    /// What the file is, if it only shares the extension with grammars.
    pub not_a_grammar: Option<&'static str>,
}

impl Document {
    pub fn new(conventions: &'static Conventions) -> Self {
        Document {
            conventions,
            style: conventions.style,
            rules: Vec::new(),
            start: None,
            tokens: Vec::new(),
            precedence: Vec::new(),
            expected_conflicts: ExpectedConflicts::default(),
            generated_parser: GeneratedParser::Lalr,
            skips: Vec::new(),
            imports: Vec::new(),
            lexer_is_separate: false,
            imports_ignore_case: false,
            further_starts: Vec::new(),
            only_stated_precedence: false,
            mentions: Vec::new(),
            stray_names: Vec::new(),
            comments: Vec::new(),
            annotations: Vec::new(),
            problems: Vec::new(),
            not_a_grammar: None,
        }
    }

    pub fn rule_at(&self, offset: usize) -> Option<&Rule> {
        let after = self.rules.partition_point(|rule| rule.span.start as usize <= offset);
        self.rules[..after].last().filter(|rule| rule.span.touches(offset))
    }

    pub fn comments_within(&self, span: Span) -> &[Comment] {
        let from = |offset: u32| self.comments.partition_point(|comment| comment.span.start < offset);
        &self.comments[from(span.start)..from(span.end)]
    }

    pub fn annotations_within(&self, span: Span) -> &[Span] {
        let from = |offset: u32| self.annotations.partition_point(|annotation| annotation.start < offset);
        &self.annotations[from(span.start)..from(span.end)]
    }

    /// The comments on lines of their own straight above the rule.
    pub fn comments_above(&self, rule: &Rule, text: &str) -> &[Comment] {
        let end = self.comments.partition_point(|comment| comment.span.end <= rule.span.start);
        let mut below = rule.span.start as usize;
        let attached = self.comments[..end].iter().rev().take_while(|comment| {
            let Span { start, end } = comment.span;
            let gap = &text[end as usize..std::mem::replace(&mut below, start as usize)];
            let indent = &text[crate::base::lines::line_start(text, start as usize)..start as usize];
            let line_ends = gap.matches('\n').count().max(gap.matches('\r').count());
            gap.trim().is_empty() && indent.trim().is_empty() && line_ends <= 1
        });
        &self.comments[end - attached.count()..end]
    }
}

/// What a notation's own tool does where notations differ.
#[derive(Debug, PartialEq, Eq)]
pub struct Conventions {
    /// Whose word is law on this notation, for messages.
    pub tool: &'static str,
    pub scanning: Scanning,
    pub names_ignore_case: bool,
    pub has_imports: bool,
    pub redefinition: Redefinition,
    pub default_start: DefaultStart,
    pub left_recursion: LeftRecursion,
    /// What to do about a name that nothing defines.
    pub undefined_advice: &'static str,
    pub style: Style,
}

/// How a sentence becomes terminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scanning {
    /// Words between white space.
    Words,
    /// The names, aliases and literals of tokens, by longest match.
    TokenNames,
    /// The grammar's own lexer rules, by longest match and then first rule.
    Lexer,
    /// Regular expressions, each tried wherever the parser expects it.
    Patterns,
    Characters,
}

/// What a second rule for a name means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Redefinition {
    AddsAlternatives,
    /// The alternatives add up, though the notation does not provide for it.
    Dubious,
    /// The later rule silently wins.
    Replaces,
    Forbidden,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefaultStart {
    FirstRule,
    /// The rule of this name, which must exist.
    Required(&'static str),
    /// Any rule may be one. The rule of this name is preferred.
    Chosen(Option<&'static str>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LeftRecursion {
    Allowed,
    /// Only where an alternative begins with its own rule. Their order is then their precedence.
    DirectOnly,
    Refused,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: SmolStr,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comment {
    pub span: Span,
    /// Without the marks that open and close it.
    pub body: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub name: Name,
    pub span: Span,
    /// Just past the sign that follows its name.
    pub body: u32,
    pub kind: RuleKind,
    pub relation: Relation,
    /// A rule with parameters is a template.
    pub parameters: Vec<Name>,
    pub alternatives: Vec<Alternative>,
    /// The lexer mode that a token belongs to, if not the default one.
    pub mode: Option<SmolStr>,
    /// Of two readings, the notation's tool takes the one whose rules have more.
    pub priority: i32,
    /// Lark's `!`: its punctuation stays in the tool's trees.
    pub keeps_tokens: bool,
    /// Whether a syntax error cost it some alternatives.
    pub broken: bool,
}

impl Rule {
    pub fn new(name: Name, kind: RuleKind) -> Self {
        Rule {
            span: name.span,
            body: name.span.end,
            name,
            kind,
            relation: Relation::Defines,
            parameters: Vec::new(),
            alternatives: Vec::new(),
            mode: None,
            priority: 0,
            keeps_tokens: false,
            broken: false,
        }
    }

    /// Whether items mean the same in both, and so can move from one to the other.
    pub fn is_like(&self, other: &Rule) -> bool {
        self.kind == other.kind && self.keeps_tokens == other.keeps_tokens
    }

    /// Its own alternatives, and then those of each group in it.
    pub fn choices(&self) -> Vec<&[Alternative]> {
        let mut choices = vec![&self.alternatives[..]];
        self.walk(&mut |expr| {
            if let ExprKind::Group(alternatives) = &expr.kind {
                choices.push(alternatives);
            }
        });
        choices
    }

    /// Visits every expression in it, outer before inner.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        self.alternatives.iter().for_each(|alternative| alternative.walk(visit));
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RuleKind {
    Syntactic,
    /// A rule of a grammar over characters within which nothing is skipped.
    Lexical,
    /// Matched by the scanner, and a terminal to the parser.
    Token,
    /// A part of tokens.
    Fragment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Defines,
    Extends,
    Overrides,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Alternative {
    pub span: Span,
    pub items: Vec<Expr>,
    /// Few alternatives have any.
    pub marks: Option<Box<Marks>>,
}

/// What is said of an alternative besides its items.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Marks {
    pub probability: Option<f64>,
    /// The token whose precedence it takes.
    pub precedence: Option<Expr>,
    pub right_associative: bool,
    /// Whether program code decides if it applies.
    pub guarded: bool,
    pub commands: Vec<LexerCommand>,
}

impl Alternative {
    pub fn marks_mut(&mut self) -> &mut Marks {
        self.marks.get_or_insert_default()
    }

    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        self.items.iter().for_each(|item| item.walk(visit));
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LexerCommand {
    /// The parser never sees the token: `skip`, or a channel other than the default.
    Hide,
    More,
    Type(Name),
    Mode(Name),
    PushMode(Name),
    PopMode,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub span: Span,
    pub kind: ExprKind,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Name(SmolStr),
    /// A template with its arguments.
    Call(Box<Name>, Vec<Expr>),
    Literal(Literal),
    Class(CharSet),
    /// In the syntax of the `fancy-regex` crate, with the text as written.
    Regex(Box<Regex>),
    Group(Vec<Alternative>),
    Repeat(Box<Expr>, Repeat),
    /// What the first matches and the second does not.
    Except(Box<Expr>, Box<Expr>),
    /// Any one character, or in a parser rule any one token, but those that the inner matches.
    Not(Box<Expr>),
    /// Any one character, or in a parser rule any one token.
    Any,
    EndOfInput,
    /// An action in the middle of a Yacc rule, which Yacc makes an empty rule.
    Action,
    /// Something that cannot be honoured, such as prose. It matches nothing.
    Opaque,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    pub text: SmolStr,
    pub ignores_case: bool,
    /// Yacc tells the character `'a'` from the string `"a"`.
    pub is_character: bool,
}

impl Literal {
    pub fn new(text: impl Into<SmolStr>) -> Self {
        Literal { text: text.into(), ignores_case: false, is_character: false }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Regex {
    pub pattern: String,
    pub written: SmolStr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repeat {
    pub min: u32,
    pub max: Option<u32>,
    pub greedy: bool,
}

impl Repeat {
    pub const OPTIONAL: Repeat = Repeat::between(0, Some(1));
    pub const STAR: Repeat = Repeat::between(0, None);
    pub const PLUS: Repeat = Repeat::between(1, None);

    pub const fn between(min: u32, max: Option<u32>) -> Self {
        Repeat { min, max, greedy: true }
    }
}

impl From<Name> for Expr {
    fn from(name: Name) -> Self {
        Expr { span: name.span, kind: ExprKind::Name(name.text) }
    }
}

impl Expr {
    pub fn repeated(self, repeat: Repeat, span: Span) -> Expr {
        Expr { span, kind: ExprKind::Repeat(Box::new(self), repeat) }
    }

    /// The character of a literal that has just one.
    pub fn only_character(&self) -> Option<char> {
        let ExprKind::Literal(literal) = &self.kind else { return None };
        literal.text.parse().ok()
    }

    /// The name that it refers to.
    pub fn name(&self) -> Option<(&SmolStr, Span)> {
        match &self.kind {
            ExprKind::Name(text) => Some((text, self.span)),
            ExprKind::Call(name, _) => Some((&name.text, name.span)),
            _ => None,
        }
    }

    /// Visits it and every expression in it, outer before inner.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        match &self.kind {
            ExprKind::Call(_, arguments) => arguments.iter().for_each(|argument| argument.walk(visit)),
            ExprKind::Group(alternatives) => {
                alternatives.iter().for_each(|alternative| alternative.walk(visit))
            }
            ExprKind::Repeat(inner, _) | ExprKind::Not(inner) => inner.walk(visit),
            ExprKind::Except(left, right) => {
                left.walk(visit);
                right.walk(visit);
            }
            _ => {}
        }
    }
}

/// A token that no rule defines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TokenDeclaration {
    pub name: Name,
    pub alias: Option<SmolStr>,
    pub is_end_of_input: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PrecedenceLevel {
    pub span: Span,
    pub associativity: Associativity,
    pub tokens: Vec<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    /// Two in a row are an error.
    Neither,
    /// Two in a row stay a conflict.
    Unstated,
}

/// What a Yacc grammar asks its tool to build.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum GeneratedParser {
    Lalr,
    Lr1,
    /// It follows both sides of a conflict.
    Glr,
}

/// Yacc's `%expect` and `%expect-rr`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ExpectedConflicts {
    pub shift_reduce: Option<(usize, Span)>,
    pub reduce_reduce: Option<(usize, Span)>,
}

#[derive(Clone, Debug)]
pub struct Import {
    pub span: Span,
    pub source: ImportSource,
    pub names: ImportedNames,
}

#[derive(Clone, Debug)]
pub enum ImportSource {
    /// Relative paths, of which the first that exists is meant.
    File(Vec<String>),
    /// Definitions that come with the notation.
    Library(&'static str, &'static Document),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ImportedNames {
    /// The files become one grammar, in which the importer's rules win.
    Merged,
    /// Every name that the importer does not define itself.
    Fallback,
    /// Each name, with what the importer calls it if that differs.
    Listed(Vec<(Name, Option<Name>)>),
}
