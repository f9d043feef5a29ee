//! The fixes that remove something. None is offered where other text would miss it.

use super::rewrite::Rewrite;
use super::{Action, Purpose};
use crate::base::{Span, lines};
use crate::formats::model::{Alternative, Rule};
use crate::ide::View;
use crate::ide::diagnostics::{Diagnostic, duplicates};
use crate::ide::navigation::references;

/// With the rules that are unreachable along with it, which may use it.
pub fn unused(view: &View<'_>, diagnostic: &Diagnostic) -> Option<Action> {
    let places = std::iter::once(&diagnostic.at).chain(diagnostic.related.iter().map(|(at, _)| at));
    let heads: Vec<&Rule> = places
        .filter(|it| it.file == view.file)
        .filter_map(|it| view.document.rule_at(it.span.start as usize))
        .collect();
    let names: Vec<_> = heads.iter().map(|rule| view.names.key(&rule.name.text)).collect();
    let is_removed = |rule: &Rule| names.contains(&view.names.key(&rule.name.text));
    let mut rewrite = Rewrite::new(view);
    view.document.rules.iter().filter(|it| is_removed(it)).for_each(|rule| rewrite.remove_rule(rule));
    for (at, _) in
        heads.iter().flat_map(|rule| references(view.db, view.file, rule.name.span.start as usize, &[]))
    {
        // Anything else is an importer or a directive, which needs the rule.
        (at.file == view.file).then_some(())?;
        if !view
            .document
            .rule_at(at.span.start as usize)
            .is_some_and(|it| is_removed(it) && it.span.covers(at.span))
        {
            view.document.mentions.iter().find(|it| it.span == at.span)?;
            rewrite.delete(with_its_declaration(view, at.span));
        }
    }
    let title = match &names[..] {
        [only] => format!("Remove the unused rule `{only}`"),
        all => format!("Remove these {} unused rules", all.len()),
    };
    rewrite.checked(title, Purpose::Fix(false), |_| true)
}

/// The name, or its whole line if that is a declaration of it alone, as `%type <x> name` is.
fn with_its_declaration(view: &View<'_>, name: Span) -> Span {
    let text = view.source();
    let (start, end) = (name.start as usize, name.end as usize);
    let line = Span::new(lines::line_start(text, start), lines::next_line(text, end));
    let before = text[line.start as usize..start].trim();
    let is_first =
        before.starts_with('%') && (before.ends_with(['>', '}']) || !before.contains(char::is_whitespace));
    let is_alone = view.document.mentions.iter().filter(|it| line.covers(it.span)).count() == 1
        && before.matches('%').count() == 1
        && view.document.comments_within(line).is_empty();
    let is_last = text[end..line.end as usize].trim().is_empty() && text[end..].trim_start().starts_with('%');
    if is_first && is_alone && is_last { line } else { name }
}

pub fn duplicate(view: &View<'_>, rule: &Rule, span: Span) -> Option<Action> {
    let (_, first) =
        duplicates(view).into_iter().find(|(later, _)| view.map.production(*later) == span.into())?;
    let choice = rule.choices().into_iter().find(|choice| choice.iter().any(|it| it.span == span))?;
    let code = |span| {
        view.document.annotations_within(span).iter().map(|it| it.of(view.source())).collect::<Vec<_>>()
    };
    let has_marks = |it: &Alternative| it.span == span && it.marks.is_some();
    let adds_nothing = code(span).is_empty() || code(span) == code(view.map.production(first).span);
    (adds_nothing && !choice.iter().any(has_marks)).then_some(())?;
    let mut rewrite = Rewrite::new(view);
    rewrite.remove_alternatives(rule, choice, &[span]);
    rewrite.into_action("Remove the duplicate alternative", Purpose::Fix(true))
}
