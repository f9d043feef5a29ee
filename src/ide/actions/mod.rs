//! Quick fixes, and refactorings that keep the language. All write the file's own notation.

mod extract;
mod factor;
mod fixes;
mod inline;
mod left_recursion;
mod nonempty;
mod precedence;
mod remove;
mod rewrite;
#[cfg(test)]
mod tests;

pub use fixes::{fixes, new_samples};

use super::View;
use super::ambiguity::has_syntax_errors;
use super::edit::Edit;
use crate::base::Span;
use crate::formats::model::RuleKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// With whether it is almost surely the right one.
    Fix(bool),
    Extract,
    Inline,
    Rewrite,
}

/// A change to the file for which it was asked.
#[derive(Clone, Debug)]
pub struct Action {
    pub title: String,
    pub purpose: Purpose,
    pub edits: Vec<Edit>,
}

pub fn refactorings(view: &View<'_>, selection: Span) -> Vec<Action> {
    let selection = if selection.is_empty() { selection } else { selection.trimmed(view.source()) };
    let rule = view
        .document
        .rule_at(selection.start as usize)
        .filter(|it| matches!(it.kind, RuleKind::Syntactic | RuleKind::Lexical));
    let Some(rule) = rule.filter(|it| it.parameters.is_empty() && !has_syntax_errors(view)) else {
        return Vec::new();
    };
    let at = selection.start as usize;
    let all = [
        extract::extract(view, rule, selection),
        inline::inline(view, rule, at),
        factor::left_factor(view, rule),
        factor::left_factor_partly(view, rule),
        factor::merge_prefixes(view, rule, at),
        left_recursion::remove(view, rule),
        left_recursion::expose(view, rule),
    ];
    let mut all: Vec<Action> = all.into_iter().flatten().collect();
    all.dedup_by(|later, earlier| later.edits == earlier.edits);
    all
}
