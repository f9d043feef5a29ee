//! Keywords that the parser waits for in vain, because an earlier lexer rule takes their text.

use indexmap::IndexMap;

use crate::base::Place;
use crate::base::phrasing::list;
use crate::base::problem::{Code, Problem};
use crate::db::parsing::shadowed_terminals;
use crate::db::sources::document;
use crate::formats::model::Scanning;
use crate::grammar::{Symbol, TerminalId};
use crate::ide::View;

pub fn check(view: &View<'_>, problems: &mut Vec<Problem>) {
    let View { db, file, .. } = *view;
    // A predicate or an action may keep the earlier rule from matching, or change what it emits.
    let mut read = view.loaded.files.iter().flatten().flat_map(|&it| &document(db, it).problems);
    if view.document.conventions.scanning != Scanning::Lexer || read.any(|it| it.code == Code::Unsupported) {
        return;
    }
    let mut by_rival = IndexMap::<_, Vec<_>>::new();
    for &(terminal, rival) in shadowed_terminals(db, file) {
        by_rival.entry(rival).or_default().extend(first_use(view, terminal).map(|at| (at, terminal)));
    }
    problems.extend(by_rival.into_iter().filter_map(|(rival, wanted)| problem(view, rival, &wanted)));
}

/// `.` and `~` do not count: they stand for whatever tokens there are.
fn first_use(view: &View<'_>, terminal: TerminalId) -> Option<Place> {
    let grammar = view.grammar;
    let written =
        grammar.productions().indices().filter(|&it| grammar.is_written(grammar.owner(grammar.lhs(it))));
    let mut uses = written.flat_map(|it| grammar.occurrences(it));
    uses.find(|&(_, it)| it == Symbol::Terminal(terminal)).map(|(it, _)| view.map.occurrence(it))
}

fn problem(view: &View<'_>, rival: Option<TerminalId>, wanted: &[(Place, TerminalId)]) -> Option<Problem> {
    let name = |terminal| format!("`{}`", view.grammar.name(Symbol::Terminal(terminal)));
    let message = format!(
        "the parser never gets {}, since {} takes the same text first; move that below, or narrow it",
        list(wanted.iter().map(|it| name(it.1)), "or", 4),
        rival.map_or("a rule that emits no token".into(), name),
    );
    let problem = Problem::warning(Code::Unproductive, wanted.iter().min()?.0, message);
    let links = rival
        .map(|it| (it, "this comes first"))
        .into_iter()
        .chain(wanted.iter().map(|it| (it.1, "this comes too late")));
    Some(links.fold(problem, |problem, (terminal, part)| {
        match view.map.symbols.position(|&it| it == Some(Symbol::Terminal(terminal))) {
            Some(definition) => problem.see(view.names.definitions[definition].place, part),
            None => problem,
        }
    }))
}
