//! Which alternatives the samples use.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::View;
use super::samples::sample_results;
use crate::base::{DocumentId, Span};
use crate::db::analysis;
use crate::db::sources::directive_files;
use crate::formats::model::Rule;
use crate::grammar::ProductionId;

/// An alternative of a rule or of a group, in the grammar's own file.
pub struct Written<'db> {
    pub rule: &'db Rule,
    pub span: Span,
    /// A template or a repetition makes several of one.
    pub productions: Vec<ProductionId>,
}

pub fn alternatives<'db>(view: &View<'db>) -> Vec<Written<'db>> {
    let mut by_span = FxHashMap::<Span, Vec<ProductionId>>::default();
    let aside = only_used_aside(view);
    for production in
        view.grammar.productions().indices().filter(|&it| !aside.contains(view.grammar.lhs(it).index()))
    {
        let place = view.map.production(production);
        if place.document == DocumentId::OWN && view.map.nonterminals[view.grammar.lhs(production)] != place {
            by_span.entry(place.span).or_default().push(production);
        }
    }
    let mut all = Vec::new();
    for rule in &view.document.rules {
        let choices = rule.choices();
        let groups = choices[1..].iter().filter(|choice| choice.len() > 1).flat_map(|choice| choice.iter());
        all.extend(
            choices[0].iter().chain(groups).filter_map(|it| {
                Some(Written { rule, span: it.span, productions: by_span.remove(&it.span)? })
            }),
        );
    }
    all
}

/// The rules that serve only in an exception or as skipped text. No tree can have them.
fn only_used_aside(view: &View<'_>) -> FixedBitSet {
    let (uses, aside) = (analysis::uses(view.db, view.file), &view.map.used_aside);
    let entries =
        view.grammar.entries().iter().filter(|&it| *it == view.grammar.start() || !aside.contains(it));
    let mut only = uses.reach(aside.iter().map(|it| it.index()));
    only.difference_with(&uses.reach(entries.map(|it| it.index())));
    only
}

pub struct Coverage<'db> {
    pub alternatives: usize,
    pub unused: Vec<Written<'db>>,
}

/// An alternative counts as used if any tree of any sample that passes has it.
pub fn coverage<'db>(view: &View<'db>) -> Coverage<'db> {
    let results = directive_files(view.db, view.file)
        .into_iter()
        .flat_map(|host| sample_results(view.db, view.file, host));
    let used: FixedBitSet = results
        .filter(|it| it.failure.is_none())
        .flat_map(|it| &it.productions)
        .map(|it| it.index())
        .collect();
    let mut all = alternatives(view);
    let alternatives = all.len();
    all.retain(|it| !it.productions.iter().any(|it| used.contains(it.index())));
    Coverage { alternatives, unused: all }
}
