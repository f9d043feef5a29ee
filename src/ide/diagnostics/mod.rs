//! Everything wrong with a file that is quick to find. One cause gives one diagnostic.

mod allow;
mod duplicates;
mod recursion;
mod shadowed;
mod undefined;
mod usefulness;

use super::View;
use super::samples::{ambiguous_samples, sample_results};
use crate::base::problem::{Code, Problem, Severity};
use crate::base::{DocumentId, Place, Span};
use crate::db::sources::{directives, document};
use crate::db::{Db, File, Location, Unreadable, analysis};
use crate::forest::Count;
pub use allow::is_allowed;
pub use duplicates::duplicates;
pub use undefined::suggestion;

pub type Diagnostic = Problem<Location>;

/// For a grammar or for its side file, in the order of the text.
#[salsa::tracked(returns(deref))]
pub fn diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let Some(grammar) = file.grammar_file(db) else { return Vec::new() };
    let start = file.at(Span::default());
    match grammar.contents(db) {
        Ok(_) if document(db, grammar).not_a_grammar.is_some() => return Vec::new(),
        Ok(_) => {}
        Err(Unreadable::TooLarge(exceeded)) => {
            return vec![Problem::error(Code::Limit, start, format!("`{}` is {exceeded}", grammar.name(db)))];
        }
        Err(why) => {
            return vec![Problem::error(
                Code::Import,
                start,
                format!("`{}` cannot be read: {why}", grammar.name(db)),
            )];
        }
    }
    let view = View::new(db, grammar);
    let mut all: Vec<Diagnostic> =
        grammar_problems(db, grammar).iter().filter(|it| it.at.file == file).cloned().collect();
    all.extend(
        directives(db, file).problems.iter().map(|it| it.clone().relocated(|place| file.at(place.span))),
    );
    all.extend(failed_samples(&view, file));
    if !allow::is_allowed_everywhere(&view, Code::Ambiguous) {
        let rule_allows = |rule: &str| {
            view.start_rule(Some(rule))
                .is_ok_and(|it| is_allowed(&view, Code::Ambiguous, view.locate(view.map.nonterminals[it])))
        };
        let flagged = ambiguous_samples(db, grammar, file)
            .iter()
            .filter(|(_, rule)| !rule.as_deref().is_some_and(rule_allows));
        all.extend(flagged.map(|(problem, _)| problem.clone()));
    }
    all.retain(|diagnostic| !is_allowed(&view, diagnostic.code, diagnostic.at));
    all.sort_by_key(|diagnostic| (diagnostic.at.span.start, diagnostic.severity));
    all.dedup();
    all
}

#[salsa::tracked(returns(deref))]
fn grammar_problems(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let view = View::new(db, file);
    let mut problems = view.document.problems.clone();
    problems.extend(view.loaded.lowered.problems.iter().cloned());
    let suggested = undefined::check(&view, &mut problems);
    usefulness::check(&view, &suggested, &mut problems);
    duplicates::check(&view, &mut problems);
    recursion::check(&view, &mut problems);
    shadowed::check(&view, &mut problems);
    let (mut own, imported): (Vec<_>, Vec<_>) =
        problems.into_iter().partition(|it| view.loaded.imported_by[it.at.document].is_none());
    own.extend(summaries(&view, imported));
    own.into_iter().map(|problem| problem.relocated(|place| view.locate(place))).collect()
}

/// An imported file shows its own problems. The importer hears of them once, if they change its results.
fn summaries(view: &View<'_>, mut problems: Vec<Problem>) -> Vec<Problem> {
    for (id, file) in
        view.loaded.files.iter_enumerated().filter(|&(id, _)| view.loaded.imported_by[id].is_some())
    {
        let read = file.iter().flat_map(|&file| &document(view.db, file).problems);
        problems
            .extend(read.map(|problem| problem.clone().relocated(|place| Place { document: id, ..place })));
    }
    problems
        .retain(|it| it.severity == Severity::Error || matches!(it.code, Code::Unsupported | Code::Import));
    problems.sort_by_key(|it| (view.loaded.imported_by[it.at.document], it.severity, it.at));
    let same_import = |one: &Problem, other: &Problem| {
        view.loaded.imported_by[one.at.document] == view.loaded.imported_by[other.at.document]
            && one.severity == other.severity
    };
    let summary = |group: &[Problem]| {
        let first = &group[0];
        let at = Place {
            document: DocumentId::OWN,
            span: view.loaded.imported_by[first.at.document].unwrap_or_default(),
        };
        let message = format!("in `{}`: {}", view.locate(first.at).file.name(view.db), first.message);
        group.iter().fold(Problem::new(first.severity, first.code, at, message), |summary, it| {
            summary.see(it.at, &it.message)
        })
    };
    let noted = view.document.problems.iter().any(|it| it.code == Code::Unsupported);
    problems
        .chunk_by(same_import)
        .map(summary)
        .filter(|it| !(noted && it.code == Code::Unsupported))
        .collect()
}

/// A sample that lacks trees while a rule is half typed has that for its cause.
fn failed_samples(view: &View<'_>, host: File) -> Vec<Diagnostic> {
    let broken: Vec<usize> =
        view.map.incomplete.iter().filter(|&&it| view.grammar.is_written(it)).map(|it| it.index()).collect();
    let results = sample_results(view.db, view.file, host).iter().filter(|result| result.failure.is_some());
    let own_fault = results.filter(|result| {
        let leads_to_broken = |start: crate::grammar::NonterminalId| {
            let reached = analysis::uses(view.db, view.file).reach([start.index()]);
            broken.iter().any(|&it| reached.contains(it))
        };
        broken.is_empty() || result.trees != Some(Count::of(0)) || !result.start.is_some_and(leads_to_broken)
    });
    own_fault.filter_map(|result| result.failure.clone()).collect()
}

#[cfg(test)]
mod tests;
