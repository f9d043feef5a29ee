//! The facts of a grammar, by the names that its author wrote.

use indexmap::IndexMap;
use serde::Serialize;

use super::View;
use crate::analysis::classes::Classes;
use crate::analysis::first_follow::end_bit;
use crate::analysis::lr::ConflictCounts;
use crate::base::bit_rows::{BitRows, Row};
use crate::base::limits::{Exceeded, SET_MEGABYTES};
use crate::db::{analysis, parsing, polling};
use crate::grammar::{Grammar, NonterminalId, Role};

#[derive(Debug, Serialize)]
pub struct Facts<'db> {
    pub start: Option<&'db str>,
    pub entry_points: Vec<&'db str>,
    pub nullable: Vec<&'db str>,
    pub cyclic: Vec<&'db str>,
    pub left_recursive: Vec<&'db str>,
    pub hidden_left_recursive: Vec<&'db str>,
    pub goals: Vec<&'db str>,
    pub left_corner_classes: Vec<Vec<&'db str>>,
    pub first: IndexMap<&'db str, Vec<&'db str>>,
    pub follow: IndexMap<&'db str, Vec<&'db str>>,
    pub unreachable: Vec<&'db str>,
    pub unproductive: Vec<&'db str>,
    pub undefined: Vec<&'db str>,
    pub class: String,
    pub classes: Classes,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lalr: Option<LalrFacts>,
}

/// Counted as Bison counts them.
#[derive(Debug, Serialize)]
pub struct LalrFacts {
    pub states: usize,
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
}

pub fn facts<'db>(view: &View<'db>) -> Result<Facts<'db>, Exceeded> {
    facts_with(view, analysis::grammar_classes(view.db, view.file))
}

fn facts_with<'db>(view: &View<'db>, classes: Classes) -> Result<Facts<'db>, Exceeded> {
    let View { db, file, grammar, .. } = *view;
    let name = |nonterminal| grammar.rule_name(nonterminal);
    let those =
        |holds: &dyn Fn(NonterminalId) -> bool| view.authors().filter(|&it| holds(it)).map(name).collect();
    let among = |some: &[NonterminalId]| -> Vec<_> {
        some.iter().copied().filter(|&it| view.is_authors(it)).map(name).collect()
    };
    let sets = |rows: Result<&BitRows, &Exceeded>| {
        let rows = rows.map_err(|&exceeded| exceeded)?;
        let row = |it: NonterminalId| rows.row(it.index());
        // Written out, each member takes far more than its bit.
        let members: usize = view.authors().map(|it| row(it).len()).sum();
        SET_MEGABYTES.check((members * size_of::<&str>()) >> 20)?;
        Ok(view.authors().map(|it| (name(it), terminal_names(grammar, row(it)).collect())).collect())
    };
    let hidden = hidden_left_recursive(view);
    Ok(Facts {
        start: view.start_rule(None).ok().map(name),
        entry_points: among(grammar.entries()),
        nullable: those(&|it| analysis::nullable(db, file).contains(it)),
        cyclic: those(&|it| analysis::cycles(db, file).is_looped(it)),
        left_recursive: those(&|it| analysis::left_corners(db, file).is_looped(it)),
        hidden_left_recursive: those(&|it| hidden.contains(it.index())),
        goals: those(&|it| analysis::goals(db, file).contains(it.index())),
        left_corner_classes: analysis::classes(db, file)
            .iter()
            .map(|it| among(it))
            .filter(|it| !it.is_empty())
            .collect(),
        first: sets(analysis::first(db, file))?,
        follow: sets(analysis::follow(db, file))?,
        unreachable: those(&|it| !analysis::reachable(db, file).contains(it.index())),
        unproductive: those(&|it| !analysis::productive(db, file).contains(it)),
        undefined: those(&|it| grammar.role(it) == Role::Undefined),
        class: classes.in_words(),
        classes,
        lalr: None,
    })
}

pub fn facts_with_lalr<'db>(view: &View<'db>) -> Result<Facts<'db>, Exceeded> {
    let View { db, file, grammar, .. } = *view;
    let prepared = parsing::prepared(db, file);
    let (lalr, _) = polling(db, |poll| prepared.lalr(grammar.start(), poll))?;
    let ConflictCounts { shift_reduce, reduce_reduce } = lalr.conflicts;
    // The classes are those of the grammar as written, and this parser is mostly of just that.
    let productive = analysis::productive(db, file);
    let classes =
        if !prepared.is_layered() && grammar.nonterminals().indices().all(|it| productive.contains(it)) {
            polling(db, |poll| Classes::with(grammar, &lalr, Classes::ITEMS, poll))
        } else {
            analysis::grammar_classes(db, file)
        };
    let lalr = Some(LalrFacts { states: lalr.live_states().count(), shift_reduce, reduce_reduce });
    Ok(Facts { lalr, ..facts_with(view, classes)? })
}

/// The rules in which left recursion hides behind something nullable.
pub fn hidden_left_recursive(view: &View<'_>) -> fixedbitset::FixedBitSet {
    let corners = analysis::left_corners(view.db, view.file);
    let sides =
        analysis::hidden_left_recursion(view.db, view.file).iter().map(|it| view.grammar.lhs(it.production));
    // A repetition of something nullable also comes back to itself, without its rule doing so.
    let through_rule =
        sides.filter(|&it| corners.components.together(it.index(), view.grammar.owner(it).index()));
    through_rule.map(|it| view.grammar.owner(it).index()).collect()
}

pub fn terminal_names<'a>(grammar: &'a Grammar, set: Row<'_>) -> impl Iterator<Item = &'a str> {
    set.ones().map(|bit| if bit == end_bit(grammar) { "$end" } else { &grammar.terminals()[bit].name })
}
