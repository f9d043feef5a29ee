//! Cycles, repetitions of nothing, and left recursion that is hidden or that the format's tool refuses.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;

use crate::analysis::corners::hiders;
use crate::analysis::cycles::Loops;
use crate::base::phrasing::{excerpt, list};
use crate::base::problem::{Code, Problem};
use crate::db::analysis;
use crate::formats::model::LeftRecursion;
use crate::grammar::precedence::Precedence;
use crate::grammar::{NonterminalId, Occurrence, Role};
use crate::ide::View;

pub fn check(view: &View<'_>, problems: &mut Vec<Problem>) {
    let View { db, file, grammar, .. } = *view;
    let (cycles, corners) = (analysis::cycles(db, file), analysis::left_corners(db, file));
    // The components of the cycles whose cause has been named.
    let mut explained = FixedBitSet::with_capacity(cycles.components.count());
    for (repetition, problem) in
        grammar.nonterminals().indices().filter_map(|it| Some((it, nullable_repetition(view, it)?)))
    {
        explained.insert(cycles.components.of(repetition.index()));
        problems.push(problem);
    }
    let refused = refused_left_recursion(view, corners, problems);
    let is_refused = |rule: NonterminalId| refused.contains(corners.components.of(rule.index()));
    let productive = analysis::productive(db, file);
    for rule in view.rules().filter(|&it| cycles.is_looped(it) && productive.contains(it) && !is_refused(it))
    {
        if !explained.put(cycles.components.of(rule.index())) {
            problems.extend(cycles.shortest_loop(grammar, rule).and_then(|steps| cycle(view, &steps)));
        }
    }
    let on_cycles: rustc_hash::FxHashSet<Occurrence> = cycles.steps_on_loops(grammar).collect();
    let mut reported = None;
    for &corner in analysis::hidden_left_recursion(db, file).iter().filter(|it| !on_cycles.contains(it)) {
        let lhs = grammar.lhs(corner.production);
        if !is_refused(lhs) && reported.replace(corner.production) != Some(corner.production) {
            problems
                .extend(corners.loop_through(grammar, corner).and_then(|steps| hidden(view, corner, &steps)));
        }
    }
}

/// Sits on the first visible step of the loop, and links the others.
fn along(
    view: &View<'_>,
    steps: &[Occurrence],
    verb: &str,
    problem: impl FnOnce(crate::base::Place) -> Problem,
) -> Option<Problem> {
    let visible = view.visible_steps(steps);
    let (&first, others) = visible.split_first()?;
    Some(others.iter().fold(problem(view.map.occurrence(first)), |problem, &step| {
        let rule = view.grammar.rule_name(view.grammar.owner(view.grammar.lhs(step.production)));
        problem.see(view.map.occurrence(step), format!("`{rule}` can {verb} `{}`", view.shown(step)))
    }))
}

/// Names the nullable symbols, and links each with its reason for being so.
fn nullables(view: &View<'_>, occurrences: &[Occurrence]) -> (String, Vec<(crate::base::Place, String)>) {
    let nullable = analysis::nullable(view.db, view.file);
    let is_gap = |&it: &Occurrence| {
        it.position > 0
            && view.map.occurrence(it) == view.map.occurrence(Occurrence { position: it.position - 1, ..it })
    };
    let shown = occurrences.iter().copied().filter(|it| !is_gap(it));
    let names: IndexSet<String> = shown.clone().map(|it| excerpt(&view.shown(it))).collect();
    let links: IndexSet<_> = shown
        .map(|it| {
            let rule = view.grammar.symbol_at(it).nonterminal().filter(|&it| view.is_authors(it));
            let reason = rule.and_then(|it| nullable.reason(it)).map(|it| view.map.production(it));
            (reason.unwrap_or(view.map.occurrence(it)), format!("{} can be empty", excerpt(&view.shown(it))))
        })
        .take(20)
        .collect();
    (list(names, "and", 6), links.into_iter().collect())
}

fn cycle(view: &View<'_>, steps: &[Occurrence]) -> Option<Problem> {
    let siblings = steps.iter().flat_map(|&step| {
        let before = hiders(view.grammar, step);
        let after = step.position + 1..view.grammar.rhs(step.production).len() as u32;
        before.chain(after).map(move |position| Occurrence { position, ..step })
    });
    let (names, links) = nullables(view, &siblings.collect::<Vec<_>>());
    let rule = view.grammar.rule_name(view.grammar.lhs(steps[0].production));
    let (because, cure) = match links.is_empty() {
        true => (String::new(), "remove one step"),
        false => (format!(", since {names} can be empty"), "remove one step, or let it require some text"),
    };
    let message = format!(
        "`{rule}` derives itself ({}{because}), so whatever it matches has infinitely many trees; {cure}",
        view.chain(steps)
    );
    let mut problem = along(view, steps, "be just", |at| Problem::warning(Code::Cycle, at, message))?;
    problem.related.extend(links);
    Some(problem)
}

fn hidden(view: &View<'_>, corner: Occurrence, steps: &[Occurrence]) -> Option<Problem> {
    let hiders: Vec<_> =
        hiders(view.grammar, corner).map(|position| Occurrence { position, ..corner }).collect();
    let (names, links) = nullables(view, &hiders);
    let rule = view.grammar.rule_name(view.grammar.owner(view.grammar.lhs(corner.production)));
    let message = format!(
        "`{rule}` is left recursive ({}) behind {names}, which can be empty, and that makes top-down and many \
         LR parsers loop; write the alternative once with that prefix not empty and once without it",
        view.chain(steps)
    );
    let mut problem =
        along(view, steps, "begin with", |at| Problem::warning(Code::HiddenLeftRecursion, at, message))?;
    problem.related.extend(links);
    Some(problem)
}

fn nullable_repetition(view: &View<'_>, repetition: NonterminalId) -> Option<Problem> {
    let grammar = view.grammar;
    let Role::Loop { .. } = grammar.role(repetition) else { return None };
    let nullable = analysis::nullable(view.db, view.file);
    let empty_round = grammar.productions_of(repetition).iter().find(|&&production| {
        let mut symbols = grammar.rhs(production).iter();
        symbols.next().and_then(|it| it.nonterminal()) == Some(repetition)
            && symbols.all(|&it| nullable.contains_symbol(it))
    })?;
    let parts: Vec<_> = grammar.occurrences(*empty_round).skip(1).map(|(occurrence, _)| occurrence).collect();
    let (names, links) = nullables(view, &parts);
    let empty = if links.is_empty() {
        "one of its alternatives is empty".into()
    } else {
        format!("{names} can be empty")
    };
    let message = format!(
        "this can repeat for ever without matching anything, since {empty}, and so gives infinitely many trees; \
         make the repeated part require some text"
    );
    let conventions = view.document.conventions;
    let refused = conventions.left_recursion != LeftRecursion::Allowed;
    let message =
        if refused { format!("{message}, or {} will refuse it", conventions.tool) } else { message };
    let mut problem = Problem::warning(Code::NullableRepetition, view.map.nonterminals[repetition], message);
    problem.related.extend(
        parts.first().map(|&it| (view.map.occurrence(it), format!("{names} is the part that can be empty"))),
    );
    problem.related.extend(
        links.into_iter().filter(|(place, _)| parts.iter().all(|&it| view.map.occurrence(it) != *place)),
    );
    Some(problem)
}

/// Reports each left-recursive component that the tool refuses, and returns those components.
fn refused_left_recursion(view: &View<'_>, corners: &Loops, problems: &mut Vec<Problem>) -> FixedBitSet {
    let (grammar, conventions) = (view.grammar, view.document.conventions);
    let mut refused = FixedBitSet::with_capacity(corners.components.count());
    let (kind, cure) = match conventions.left_recursion {
        LeftRecursion::Allowed => return refused,
        LeftRecursion::DirectOnly => (
            "left recursion that is not direct",
            "let an alternative begin with its own rule's name, or use a repetition",
        ),
        LeftRecursion::Refused => ("left recursion", "use a repetition or right recursion"),
    };
    for step in corners.steps_on_loops(grammar).filter(|&it| !view.visible_steps(&[it]).is_empty()) {
        let lhs = grammar.lhs(step.production);
        let is_operator = matches!(grammar.precedence(), Precedence::Ordered(ordered)
            if ordered.operators.get(&step.production).is_some_and(|it| it.left.is_some()));
        if step.position == 0 && is_operator || refused.put(corners.components.of(lhs.index())) {
            continue;
        }
        let Some(steps) = corners.loop_through(grammar, step) else { continue };
        let hiders = steps
            .iter()
            .flat_map(|&step| hiders(grammar, step).map(move |position| Occurrence { position, ..step }));
        let (names, links) = nullables(view, &hiders.collect::<Vec<_>>());
        let behind =
            if links.is_empty() { String::new() } else { format!(", behind {names}, which can be empty") };
        let message = format!("{} refuses {kind} ({}{behind}); {cure}", conventions.tool, view.chain(&steps));
        let problem =
            along(view, &steps, "begin with", |at| Problem::error(Code::LeftRecursion, at, message));
        problems.extend(
            problem
                .map(|problem| links.into_iter().fold(problem, |problem, (at, part)| problem.see(at, part))),
        );
    }
    refused
}
