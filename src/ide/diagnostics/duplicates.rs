//! An alternative that a rule already has.

use rustc_hash::FxHashMap;

use crate::base::problem::{Code, Problem};
use crate::grammar::{ProductionId, Role};
use crate::ide::View;

/// Each later production with the first that it repeats.
pub fn duplicates(view: &View<'_>) -> Vec<(ProductionId, ProductionId)> {
    let grammar = view.grammar;
    let mut found = Vec::new();
    let mut seen = FxHashMap::default();
    for lhs in grammar
        .nonterminals()
        .indices()
        .filter(|&it| grammar.productions_of(it).len() > 1 && grammar.role(it) != Role::Leaf)
    {
        let productions = grammar.productions_of(lhs);
        seen.clear();
        // Clearing takes as long as the table is large.
        seen.shrink_to(productions.len().max(64));
        seen.reserve(productions.len());
        // The empty production of an option or a star is not the author's.
        let written = |&&it: &&ProductionId| view.map.production(it) != view.map.nonterminals[lhs];
        for &production in productions.iter().filter(written).filter(|it| !view.map.guarded.contains(it)) {
            let first = *seen.entry(grammar.rhs(production)).or_insert(production);
            found.extend((first != production).then_some((production, first)));
        }
    }
    found
}

pub fn check(view: &View<'_>, problems: &mut Vec<Problem>) {
    for (later, first) in duplicates(view) {
        let message = format!(
            "`{}` already has this alternative, so whatever it matches has two trees; remove one",
            view.grammar.rule_name(view.grammar.owner(view.grammar.lhs(later)))
        );
        let problem = Problem::warning(Code::Duplicate, view.map.production(later), message);
        problems.push(problem.see(view.map.production(first), "the same alternative"));
    }
}
