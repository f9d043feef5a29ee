//! Remarks shown within the text and above it: inlay hints and code lenses.

use super::View;
use super::coverage::coverage;
use super::facts::hidden_left_recursive;
use super::samples::{SampleResult, sample_results};
use crate::base::Span;
use crate::base::phrasing::counted;
use crate::db::sources::{directive_files, directives};
use crate::db::{File, analysis};
use crate::forest::Count;
use crate::formats::directives::{Sample, Subject};
use crate::formats::model::Rule;

pub struct Hint {
    pub offset: u32,
    pub label: String,
}

/// The first rule of each name, with its nonterminal.
fn heads<'db>(view: &View<'db>) -> impl Iterator<Item = (&'db Rule, crate::grammar::NonterminalId)> {
    let rules =
        view.document.rules.iter().filter_map(|rule| Some((rule, view.nonterminal(&rule.name.text)?)));
    rules.filter(|(rule, nonterminal)| view.map.nonterminals[*nonterminal].span == rule.name.span)
}

fn after_name(view: &View<'_>, rule: &Rule, label: &str) -> Hint {
    let mut after = view.source()[rule.name.span.end as usize..].bytes().take(3);
    let closer = after.position(|it| it == b'>').filter(|_| view.document.style.angled);
    Hint { offset: rule.name.span.end + closer.map_or(0, |it| it as u32 + 1), label: label.into() }
}

pub fn nullable(view: &View<'_>) -> Vec<Hint> {
    let nullable = analysis::nullable(view.db, view.file);
    heads(view)
        .filter(|&(_, it)| nullable.contains(it))
        .map(|(rule, _)| after_name(view, rule, "nullable"))
        .collect()
}

pub fn hidden_left_recursion(view: &View<'_>) -> Vec<Hint> {
    let hidden = hidden_left_recursive(view);
    heads(view)
        .filter(|(_, it)| hidden.contains(it.index()))
        .map(|(rule, _)| after_name(view, rule, "hidden left recursion"))
        .collect()
}

/// Each sample in `host`, with its results.
pub fn samples<'db>(
    view: &View<'db>,
    host: File,
) -> impl Iterator<Item = (&'db Sample, &'db [SampleResult])> + use<'db> {
    let all = &directives(view.db, host).samples;
    sample_results(view.db, view.file, host)
        .chunk_by(|one, other| one.sample == other.sample)
        .map(move |results| (&all[results[0].sample], results))
}

/// What came of a sample, in a few words.
pub fn outcome(sample: &Sample, results: &[SampleResult]) -> Option<String> {
    match (&sample.subject, results[0].trees.as_ref()?) {
        (Subject::Files(_), _) => Some(format!(
            "{} of {} pass",
            results.iter().filter(|it| it.failure.is_none()).count(),
            counted(results.len(), "file")
        )),
        (_, none) if *none == Count::of(0) => Some("rejected".into()),
        (_, trees) => Some(counted(trees.briefly(), "tree")),
    }
}

pub fn tree_counts(view: &View<'_>, host: File) -> Vec<Hint> {
    samples(view, host)
        .filter_map(|(sample, results)| {
            Some(Hint { offset: sample.line.end, label: outcome(sample, results)? })
        })
        .collect()
}

/// Silent until some sample parses, or every alternative would have one.
pub fn uncovered(view: &View<'_>) -> Vec<Hint> {
    let coverage = Some(coverage(view)).filter(|it| it.unused.len() < it.alternatives);
    coverage
        .iter()
        .flat_map(|it| &it.unused)
        .map(|it| Hint { offset: it.span.end, label: "no sample".into() })
        .collect()
}

/// Where what is said of the whole grammar goes: at its start rule, or else at the top.
pub fn headline(view: &View<'_>) -> Option<Span> {
    let start = view.locate(view.map.nonterminals[view.start_rule(None).ok()?]);
    Some(if start.file == view.file { start.span } else { Span::default() })
}

/// Of all the grammar's samples, wherever they stand.
pub fn samples_summary(view: &View<'_>) -> Option<String> {
    let results: Vec<_> = directive_files(view.db, view.file)
        .into_iter()
        .flat_map(|host| sample_results(view.db, view.file, host))
        .collect();
    let failed = results.iter().filter(|it| it.failure.is_some()).count();
    (!results.is_empty()).then(|| {
        format!("{}: {} passed, {failed} failed", counted(results.len(), "sample"), results.len() - failed)
    })
}
