//! Makes a rule of the selected items, or of the selected alternatives.

use super::rewrite::{Items, Rewrite};
use super::{Action, Purpose};
use crate::base::Span;
use crate::formats::model::{Alternative, ExprKind, Rule};
use crate::ide::View;

pub fn extract<'db>(view: &View<'db>, rule: &'db Rule, selection: Span) -> Option<Action> {
    let mut rewrite = Rewrite::new(view);
    let touched =
        rule.alternatives.iter().filter(|it| it.span.start < selection.end && selection.start < it.span.end);
    if selection.is_empty() || !touched.clone().all(|it| rewrite.is_plain(it)) {
        return None;
    }
    let whole = |alternatives: &[Alternative]| {
        alternatives.iter().map(|it| rewrite.items(&it.items)).collect::<Vec<Items>>()
    };
    let body = rule.choices().into_iter().find_map(|choice| {
        let several = run(choice, selection, |it| it.span).filter(|it| it.len() > 1);
        several.map(whole).or_else(|| {
            match choice.iter().find_map(|it| run(&it.items, selection, |it| it.span))? {
                [only] if let ExprKind::Group(inner) = &only.kind => Some(whole(inner)),
                items => Some(vec![rewrite.items(items)]),
            }
        })
    })?;
    if rewrite.is_pinned(rule) && touched.clone().any(|it| it.span.start >= selection.start) {
        return None;
    }
    let name = rewrite.new_name(rule, "part")?;
    rewrite.add_rule(rule, &name, &body);
    let copied = body.concat().concat();
    let lost = view
        .document
        .comments_within(selection)
        .iter()
        .map(|it| rewrite.text(it.span))
        .filter(|it| !copied.contains(it));
    lost.collect::<Vec<_>>().iter().for_each(|comment| rewrite.add_line_above(rule, comment));
    rewrite.delete(selection);
    rewrite.insert(selection.start as usize, rewrite.style.reference(&name));
    rewrite.checked("Extract rule", Purpose::Extract, |_| true)
}

/// The neighbours that the selection covers exactly.
fn run<T>(all: &[T], selection: Span, span: impl Fn(&T) -> Span) -> Option<&[T]> {
    let first = all.iter().position(|it| span(it).start == selection.start)?;
    all.get(first..=all.iter().rposition(|it| span(it).end == selection.end)?).filter(|it| !it.is_empty())
}
