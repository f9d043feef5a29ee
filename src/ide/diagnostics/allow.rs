//! `@allow` and `@allow-file`.

use crate::base::problem::Code;
use crate::db::Location;
use crate::db::sources::{directive_files, directives, document};
use crate::ide::View;

pub fn is_allowed_everywhere(view: &View<'_>, code: Code) -> bool {
    let mut allowances = directive_files(view.db, view.file)
        .into_iter()
        .flat_map(|file| &directives(view.db, file).allowances);
    allowances.any(|it| it.whole_file && it.codes.contains(&code))
}

/// `@allow` covers the next rule with all others of its name, or in a samples file the next sample.
pub fn is_allowed(view: &View<'_>, code: Code, at: Location) -> bool {
    let db = view.db;
    if is_allowed_everywhere(view, code) {
        return true;
    }
    let (document, directives) = (document(db, at.file), directives(db, at.file));
    let rule = document.rule_at(at.span.start as usize);
    directives.allowances.iter().filter(|it| it.codes.contains(&code)).any(|allowance| {
        let after = allowance.span.end;
        let next_rule = document.rules.get(document.rules.partition_point(|it| it.span.start < after));
        let next_sample = directives.samples.iter().find(|it| it.line.start >= after);
        let between = |next: u32| (after..next).contains(&at.span.start);
        allowance.whole_file
            || next_rule.zip(rule).is_some_and(|(next, rule)| next.name.text == rule.name.text)
            || next_rule.map_or(next_sample.is_some_and(|it| it.line.covers(at.span)), |next| {
                between(next.span.start)
            })
    })
}
