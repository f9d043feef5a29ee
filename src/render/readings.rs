//! Two readings of one phrase, each on a line, with brackets only where they differ:
//!
//! ```text
//! if e [if e s else s]
//! if e [if e s] else s
//! ```

use rustc_hash::FxHashMap;

use crate::base::Span;
use crate::base::phrasing::visible;
use crate::forest::{Fork, Tree};
use crate::grammar::{Grammar, NonterminalId, Role};

/// A tree with its [`text_spans`](super::outline::text_spans).
#[derive(Clone, Copy)]
pub struct Reading<'a> {
    pub tree: &'a Tree,
    pub spans: &'a [Span],
}

/// A stretch of the phrase in brackets.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Bracket {
    span: Span,
    rule: Option<NonterminalId>,
}

/// Ways to tell two readings apart, from the easiest to read to the surest.
#[derive(Clone, Copy)]
enum Detail {
    Phrases,
    NamedPhrases,
    PartsOfRules,
}

/// The phrase of the rule at which the readings part.
pub fn phrase(readings: [Reading<'_>; 2], fork: Fork) -> Span {
    let [one, other] = readings.map(|reading| reading.spans[fork.rule]);
    Span { start: one.start.min(other.start), end: one.end.max(other.end) }
}

pub fn bracketed(readings: [Reading<'_>; 2], fork: Fork, grammar: &Grammar, sentence: &str) -> [String; 2] {
    let phrase = phrase(readings, fork);
    let lines = |detail| {
        let [one, other] = readings.map(|reading| brackets(reading, fork, grammar, detail));
        [only_in(&one, &other), only_in(&other, &one)]
            .map(|own| (own.len(), write(&own, phrase, grammar, sentence)))
    };
    let attempts = [Detail::Phrases, Detail::NamedPhrases, Detail::PartsOfRules].map(lines);
    let telling = |[one, other]: &&[(usize, String); 2]| one.1 != other.1;
    let both_marked = attempts[..2].iter().filter(telling).find(|[one, other]| one.0 > 0 && other.0 > 0);
    match both_marked.or(attempts.iter().find(telling)) {
        Some(lines) => lines.clone().map(|(_, line)| line),
        None => {
            let plain = write(&[], phrase, grammar, sentence);
            [format!("{plain}  (by one part of the rule)"), format!("{plain}  (by another)")]
        }
    }
}

/// Those below the fork's rule in preorder, each with its depth.
fn brackets(reading: Reading<'_>, fork: Fork, grammar: &Grammar, detail: Detail) -> Vec<(Bracket, u32)> {
    let Reading { tree, spans } = reading;
    let bracket = |index: usize| {
        let (node, span) = (&tree.nodes[index], spans[index]);
        let rule = node.symbol.nonterminal();
        let written = rule.filter(|&it| grammar.is_written(it));
        let wanted = match detail {
            Detail::Phrases => written.is_some() && !span.is_empty() && span != spans[fork.rule],
            Detail::NamedPhrases => written.is_some(),
            Detail::PartsOfRules => rule.is_none_or(|it| grammar.role(it) != Role::Silent),
        };
        let rule = if matches!(detail, Detail::Phrases) { None } else { written };
        wanted.then_some((Bracket { span, rule }, node.depth))
    };
    let mut brackets: Vec<_> = (fork.rule + 1..tree.subtree_end(fork.rule)).filter_map(bracket).collect();
    match detail {
        Detail::Phrases => brackets.dedup_by_key(|(bracket, _)| *bracket),
        Detail::NamedPhrases => {}
        // Helpers have no names to tell them apart, so show how the fork divides its text.
        Detail::PartsOfRules => {
            brackets = tree.children(fork.node).filter_map(bracket).collect();
        }
    }
    brackets
}

/// The outermost of the brackets that the other reading has fewer of.
fn only_in(own: &[(Bracket, u32)], other: &[(Bracket, u32)]) -> Vec<Bracket> {
    let mut unmatched = FxHashMap::<Bracket, usize>::default();
    other.iter().for_each(|&(bracket, _)| *unmatched.entry(bracket).or_default() += 1);
    let mut kept: Vec<Bracket> = Vec::new();
    let mut inside: Option<u32> = None;
    for &(bracket, depth) in own {
        inside = inside
            .filter(|&outer| depth > outer && kept.last().is_some_and(|it| it.span.covers(bracket.span)));
        match unmatched.get_mut(&bracket) {
            Some(left @ 1..) => *left -= 1,
            _ if inside.is_none() => {
                kept.push(bracket);
                inside = Some(depth);
            }
            _ => {}
        }
    }
    kept
}

fn write(brackets: &[Bracket], phrase: Span, grammar: &Grammar, sentence: &str) -> String {
    let mut line = String::new();
    let mut at = phrase.start;
    for Bracket { span, rule } in brackets {
        let start = span.start.clamp(at, phrase.end);
        let end = span.end.clamp(start, phrase.end);
        let text = Span { start, end }.of(sentence);
        let name = rule.map(|it| format!("{} ", grammar.rule_name(it))).unwrap_or_default();
        line += Span { start: at, end: start }.of(sentence);
        line += &format!("[{name}{}]", if text.is_empty() { "ε" } else { text });
        at = end;
    }
    line += Span { start: at, end: phrase.end }.of(sentence);
    if line.is_empty() { "ε".into() } else { visible(&line) }
}
