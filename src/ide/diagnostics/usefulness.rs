//! Rules that no sentence uses: the unreachable and the unproductive.

use crate::analysis::usefulness::{Island, endless_groups, islands};
use crate::base::phrasing::list;
use crate::base::problem::{Code, Problem, Severity};
use crate::db::analysis;
use crate::formats::model::DefaultStart;
use crate::grammar::NonterminalId;
use crate::ide::View;

pub fn check(view: &View<'_>, suggested: &[NonterminalId], problems: &mut Vec<Problem>) {
    let mut excused: Vec<_> =
        suggested.iter().chain(&view.map.used_aside).chain(&view.map.incomplete).copied().collect();
    excused.sort_unstable();
    let start_is_known =
        !view.loaded.lowered.problems.iter().any(|it| it.code == Code::Undefined) && !view.names.open_ended;
    if start_is_known {
        let islands = islands(view.grammar, analysis::reachable(view.db, view.file), &excused);
        problems.extend(islands.iter().filter_map(|island| unreachable(view, island)));
        let entries = view.grammar.entries()[1..].iter().filter(|it| excused.binary_search(it).is_err());
        if matches!(view.document.conventions.default_start, DefaultStart::Chosen(_)) {
            problems.extend(entries.map(|&entry| further_entry(view, entry)));
        }
    }
    let productive = analysis::productive(view.db, view.file);
    let groups = endless_groups(view.grammar, productive, |it| view.map.incomplete.contains(&it));
    problems.extend(groups.iter().filter_map(|group| unproductive(view, group)));
}

fn written(view: &View<'_>, nonterminals: &[NonterminalId]) -> Vec<NonterminalId> {
    let is_rule = |&it: &NonterminalId| view.is_authors(it) && !view.grammar.productions_of(it).is_empty();
    nonterminals.iter().copied().filter(is_rule).collect()
}

fn names(view: &View<'_>, rules: &[NonterminalId]) -> String {
    list(rules.iter().map(|&it| format!("`{}`", view.grammar.rule_name(it))), "and", 4)
}

fn unreachable(view: &View<'_>, island: &Island) -> Option<Problem> {
    let rules = [written(view, &island.heads), written(view, &island.behind)].concat();
    let (&head, others) = rules.split_first()?;
    let (name, start) = (view.grammar.rule_name(head), view.grammar.rule_name(view.grammar.start()));
    let nor = if others.is_empty() {
        String::new()
    } else {
        format!(", and so neither can {}", names(view, others))
    };
    let message =
        format!("`{name}` cannot be reached from the start rule `{start}`{nor}; use it or remove it");
    let problem = Problem::warning(Code::Unreachable, view.map.nonterminals[head], message);
    Some(others.iter().fold(problem, |problem, &other| {
        problem.see(view.map.nonterminals[other], format!("unreachable along with `{name}`"))
    }))
}

fn further_entry(view: &View<'_>, entry: NonterminalId) -> Problem {
    let (name, start) = (view.grammar.rule_name(entry), view.grammar.rule_name(view.grammar.start()));
    let message = format!("no other rule uses `{name}`, so it counts as an entry point besides `{start}`");
    Problem::new(Severity::Hint, Code::Unreachable, view.map.nonterminals[entry], message)
}

fn unproductive(view: &View<'_>, group: &[NonterminalId]) -> Option<Problem> {
    let rules = written(view, group);
    let (&first, others) = rules.split_first()?;
    let message = match others {
        [] => format!(
            "{} derives no sentence, because every alternative needs it again; add one that does not",
            names(view, &rules)
        ),
        _ => format!(
            "{} derive no sentence, because every alternative needs one of them again; add one that does not",
            names(view, &rules)
        ),
    };
    let (start, View { db, file, .. }) = (view.grammar.start(), *view);
    let empties_language = !analysis::productive(db, file).contains(start)
        && analysis::uses(db, file).reach([start.index()]).contains(first.index());
    let severity = if empties_language { Severity::Error } else { Severity::Warning };
    let problem = Problem::new(severity, Code::Unproductive, view.map.nonterminals[first], message);
    Some(
        others.iter().fold(problem, |problem, &other| {
            problem.see(view.map.nonterminals[other], "this never ends either")
        }),
    )
}
