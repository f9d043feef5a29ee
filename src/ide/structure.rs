//! The shape of a file: its outline, what folds, and what a selection grows to.

use super::symbols::mention_at;
use crate::base::{Span, lines};
use crate::db::sources::{directives, document};
use crate::db::{Db, File};
use crate::formats::directives::Subject;
use crate::formats::model::RuleKind;

pub struct Entry<'db> {
    pub name: &'db str,
    pub kind: RuleKind,
    pub name_span: Span,
    pub span: Span,
    pub alternatives: usize,
}

/// The rules and declared tokens. Rules of one name in a row are one entry.
pub fn outline(db: &dyn Db, file: File) -> Vec<Entry<'_>> {
    let document = document(db, file);
    let rules = document.rules.chunk_by(|one, other| one.name.text == other.name.text).map(|rules| Entry {
        name: &rules[0].name.text,
        kind: rules[0].kind,
        name_span: rules[0].name.span,
        span: rules[0].span.to(rules[rules.len() - 1].span),
        alternatives: rules.iter().map(|rule| rule.alternatives.len()).sum(),
    });
    let mut seen: rustc_hash::FxHashSet<_> = document.rules.iter().map(|rule| &rule.name.text).collect();
    let tokens = document
        .tokens
        .iter()
        .map(|it| &it.name)
        .filter(|name| document.rule_at(name.span.start as usize).is_none() && seen.insert(&name.text));
    let mut all: Vec<_> = tokens
        .map(|name| Entry {
            name: &name.text,
            kind: RuleKind::Token,
            name_span: name.span,
            span: name.span,
            alternatives: 0,
        })
        .chain(rules)
        .collect();
    all.sort_by_key(|entry| entry.span);
    all
}

/// Whether the name has the query's letters in order, whatever their case.
pub fn matches(name: &str, query: &str) -> bool {
    let mut letters = name.chars().flat_map(char::to_lowercase);
    query.chars().flat_map(char::to_lowercase).all(|wanted| letters.any(|letter| letter == wanted))
}

/// Each stretch of several lines that folds, and whether it is a comment.
pub fn folds(db: &dyn Db, file: File) -> Vec<(Span, bool)> {
    let (document, text) = (document(db, file), file.text(db));
    let begins_line = |span: Span| {
        text[lines::line_start(text, span.start as usize)..span.start as usize].trim().is_empty()
    };
    let blocks = document.comments.chunk_by(|one, next| {
        begins_line(one.span)
            && lines::next_line(text, one.span.end as usize)
                == lines::line_start(text, next.span.start as usize)
            && begins_line(next.span)
    });
    let comments = blocks.map(|block| (block[0].span.to(block[block.len() - 1].span), true));
    let others = outline(db, file)
        .into_iter()
        .map(|entry| entry.span)
        .chain(document.annotations.iter().map(|it| it.trimmed(text)));
    let mut all: Vec<_> = comments
        .chain(others.map(|span| (span, false)))
        .filter(|(span, _)| span.of(text).contains(['\n', '\r']))
        .collect();
    all.sort_by_key(|(span, _)| span.start);
    all
}

/// What lies around the cursor, from the inside out.
pub fn enclosing(db: &dyn Db, file: File, offset: usize) -> Vec<Span> {
    let document = document(db, file);
    let mut spans = vec![Span::new(0, file.text(db).len())];
    spans.extend(document.comments.iter().map(|it| it.span).chain(document.annotations.iter().copied()));
    spans.extend(mention_at(db, file, offset).map(|it| it.span));
    for sample in &directives(db, file).samples {
        spans.extend([
            sample.line,
            if let Subject::Sentence(sentence) = &sample.subject { sentence.span } else { sample.line },
        ]);
    }
    if let Some(rule) = document.rule_at(offset) {
        spans.push(rule.span);
        for choice in rule.choices().into_iter().filter(|it| !it.is_empty()) {
            spans.extend(
                choice.iter().map(|it| it.span).chain([choice[0].span.to(choice[choice.len() - 1].span)]),
            );
        }
        rule.walk(&mut |expr| spans.push(expr.span));
    }
    spans.retain(|span| span.touches(offset));
    spans.sort_by_key(|span| (span.range().len(), std::cmp::Reverse(span.start)));
    spans.dedup_by(|outer, inner| outer == inner || !outer.covers(*inner));
    spans
}
