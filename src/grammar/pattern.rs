//! Patterns over characters: regular expressions that may also call each other.

use fancy_regex::Expr;
use regex_syntax::hir::{Class, HirKind};

use crate::base::charset::CharSet;
use crate::base::graph::Graph;
use crate::formats::model::{Literal, Repeat};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    Set(CharSet),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Repeat(Box<Pattern>, Repeat),
    /// An index into the list of rules that goes with the pattern.
    Rule(usize),
    EndOfInput,
}

impl Pattern {
    pub const NOTHING: Pattern = Pattern::Choice(Vec::new());

    pub fn literal(literal: &Literal) -> Pattern {
        let set =
            |c| if literal.ignores_case { CharSet::single(c).in_either_case() } else { CharSet::single(c) };
        Pattern::Sequence(literal.text.chars().map(|c| Pattern::Set(set(c))).collect())
    }

    /// A regular expression without its assertions, so that it matches at least what that does.
    pub fn approximating(regex: &str) -> Option<Pattern> {
        Some(Self::from_regex(&Expr::parse_tree(regex).ok()?.expr))
    }

    fn from_regex(expr: &Expr) -> Pattern {
        let anything = || Pattern::Repeat(Box::new(Pattern::Set(CharSet::any())), Repeat::STAR);
        match expr {
            Expr::Empty | Expr::Assertion(_) | Expr::LookAround(..) => Pattern::Sequence(Vec::new()),
            Expr::Any { newline: true, .. } => Pattern::Set(CharSet::any()),
            Expr::Any { .. } => Pattern::Set(CharSet::single('\n').negated()),
            Expr::Literal { val, casei } => {
                let set = |c| if *casei { CharSet::single(c).folded() } else { CharSet::single(c) };
                Pattern::Sequence(val.chars().map(|c| Pattern::Set(set(c))).collect())
            }
            Expr::Concat(parts) => Pattern::Sequence(parts.iter().map(Self::from_regex).collect()),
            Expr::Alt(parts) => Pattern::Choice(parts.iter().map(Self::from_regex).collect()),
            Expr::Group(inner) => Self::from_regex(inner),
            Expr::AtomicGroup(inner) => Self::from_regex(inner),
            Expr::Repeat { child, lo, hi, greedy } => {
                let repeat = Repeat { min: *lo as u32, max: u32::try_from(*hi).ok(), greedy: *greedy };
                Pattern::Repeat(Box::new(Self::from_regex(child)), repeat)
            }
            Expr::Delegate { inner, casei } => {
                let parsed = regex_syntax::ParserBuilder::new().case_insensitive(*casei).build().parse(inner);
                match parsed.map(|hir| hir.into_kind()) {
                    Ok(HirKind::Class(Class::Unicode(class))) => {
                        Pattern::Set(CharSet::of_ranges(class.iter().map(|it| (it.start(), it.end()))))
                    }
                    Ok(HirKind::Literal(text)) => {
                        Pattern::literal(&Literal::new(String::from_utf8_lossy(&text.0)))
                    }
                    _ => anything(),
                }
            }
            _ => anything(),
        }
    }

    /// The fewest and the most characters that it matches, given those of the rules.
    pub fn widths(&self, rule: &impl Fn(usize) -> (u64, u64)) -> (u64, u64) {
        match self {
            Pattern::Set(_) => (1, 1),
            Pattern::EndOfInput => (0, 0),
            Pattern::Rule(index) => rule(*index),
            Pattern::Sequence(parts) => parts
                .iter()
                .map(|part| part.widths(rule))
                .fold((0, 0), |sum, part| (sum.0.saturating_add(part.0), sum.1.saturating_add(part.1))),
            Pattern::Choice(parts) => {
                let widths = parts.iter().map(|part| part.widths(rule));
                widths.fold((u64::MAX, 0), |all, part| (all.0.min(part.0), all.1.max(part.1)))
            }
            Pattern::Repeat(body, Repeat { min, max, .. }) => {
                let (least, most) = body.widths(rule);
                (least.saturating_mul((*min).into()), most.saturating_mul(max.map_or(u64::MAX, u64::from)))
            }
        }
    }

    /// How many sets and calls it has once counted repetitions are written out.
    pub fn written_out_size(&self) -> usize {
        match self {
            Pattern::Sequence(parts) | Pattern::Choice(parts) => {
                parts.iter().map(Self::written_out_size).fold(1, usize::saturating_add)
            }
            Pattern::Repeat(body, repeat) => {
                body.written_out_size().saturating_mul(repeat.max.unwrap_or(repeat.min).max(1) as usize)
            }
            _ => 1,
        }
    }

    /// Visits the sets and calls that can come first, given each rule's least width.
    pub fn visit_first<'a>(&'a self, least: &[u64], visit: &mut impl FnMut(&'a Pattern)) {
        match self {
            Pattern::Choice(parts) => parts.iter().for_each(|part| part.visit_first(least, visit)),
            Pattern::Repeat(body, _) => body.visit_first(least, visit),
            Pattern::Sequence(parts) => {
                let empty = parts.iter().take_while(|part| part.least_width(least) == 0).count();
                parts.iter().take(empty + 1).for_each(|part| part.visit_first(least, visit));
            }
            _ => visit(self),
        }
    }

    /// `u64::MAX` if it matches nothing.
    pub fn least_width(&self, least: &[u64]) -> u64 {
        self.widths(&|rule| (least[rule], u64::MAX)).0
    }
}

/// The fewest characters that each rule matches.
pub fn least_widths(rules: &[Pattern]) -> Vec<u64> {
    let mut least = vec![u64::MAX; rules.len()];
    let mut settled = false;
    while !std::mem::replace(&mut settled, true) {
        // Callers are numbered before the rules that they call, so one pass settles nearly all.
        for (index, rule) in rules.iter().enumerate().rev() {
            let width = rule.least_width(&least);
            settled &= std::mem::replace(&mut least[index], width) == width;
        }
    }
    least
}

/// The rules that can call themselves before matching a character.
pub fn left_recursive(rules: &[Pattern]) -> Vec<usize> {
    let least = least_widths(rules);
    let mut calls = Vec::new();
    for (caller, rule) in (0..).zip(rules) {
        rule.visit_first(&least, &mut |first| {
            if let Pattern::Rule(called) = first {
                calls.push((caller, *called as u32));
            }
        });
    }
    let components = Graph::new(rules.len(), &calls).components();
    (0..rules.len()).filter(|&rule| components.on_loop(rule)).collect()
}
