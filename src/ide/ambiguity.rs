//! The ambiguity search as users see it: its question, its warnings and its verdict.

use fixedbitset::FixedBitSet;
use serde::Serialize;

use super::View;
use super::diagnostics::{Diagnostic, is_allowed};
use crate::ambiguity::{ConflictGroup, Conflicts, Question, Report, Verdict, Witness};
use crate::analysis::lr::Action;
use crate::base::phrasing::{counted, excerpt, list};
use crate::base::problem::{Code, Problem, Severity};
use crate::base::{Place, Span};
use crate::db::sources::{self, directives};
use crate::forest::Count;
use crate::formats::model::GeneratedParser;
use crate::grammar::precedence::Precedence;
use crate::grammar::{NonterminalId, ProductionId, Role, Symbol, TerminalId};

/// `None` if the file has no rules to ask about.
pub fn question(view: &View<'_>) -> Option<Question> {
    let View { db, file, grammar, .. } = *view;
    view.start_rule(None).ok()?;
    let mut allowed = FixedBitSet::with_capacity(grammar.nonterminals().len());
    let mut allowances = sources::directive_files(db, file)
        .into_iter()
        .chain(view.loaded.files.iter().flatten().copied())
        .flat_map(|it| &directives(db, it).allowances);
    if allowances.any(|it| it.codes.contains(&Code::Ambiguous)) {
        let is_so =
            |&it: &NonterminalId| is_allowed(view, Code::Ambiguous, view.locate(view.map.nonterminals[it]));
        allowed.extend(grammar.nonterminals().indices().filter(is_so).map(NonterminalId::index));
    }
    let is_incomplete = has_syntax_errors(view)
        || view.loaded.lowered.problems.iter().any(|it| it.severity == Severity::Error)
        || !view.map.incomplete.is_empty()
        || view.names.open_ended
        || view.authors().any(|it| grammar.role(it) == Role::Undefined);
    Some(Question {
        grammar: sources::grammar(db, file).clone(),
        lexicon: sources::lexicon(db, file).clone(),
        allowed,
        is_incomplete,
    })
}

pub fn has_syntax_errors(view: &View<'_>) -> bool {
    view.document.problems.iter().any(|it| it.code == Code::Syntax && it.severity == Severity::Error)
}

/// A diagnostic of the search, with the witness that it shows.
pub struct Finding<'a> {
    pub diagnostic: Diagnostic,
    pub witness: Option<&'a Witness>,
    /// The reduction and the token of the shift/reduce conflict that it is about.
    pub clash: Option<(ProductionId, TerminalId)>,
}

/// The `report` must answer the grammar's current [`question`].
pub fn findings<'a>(view: &View<'_>, report: &'a Report) -> Vec<Finding<'a>> {
    let conflicts = report.conflicts.as_ref().and_then(|it| it.as_ref().ok());
    let mut problems: Vec<(Problem, Option<&Witness>, Option<&ConflictGroup>)> = Vec::new();
    let group_of = |witness: &Witness| {
        conflicts?.groups.iter().find(|it| {
            witness
                .conflict
                .is_some_and(|(actions, _)| actions == [it.preferred, Action::Reduce(it.reduction)])
        })
    };
    let is_expected = |preferred: Action| conflicts.is_some_and(|it| is_expected(view, it, preferred));
    for witness in &report.witnesses {
        // `%expect` accepts a number of conflicts. It does not say that the author knows of an ambiguity.
        if !has_quicker_diagnostic(view, witness) {
            problems.push((ambiguous(view, witness, group_of(witness)), Some(witness), group_of(witness)));
        }
    }
    if let Some((last, ..)) = problems.last_mut().filter(|_| report.is_capped) {
        last.message += "\nThe search stopped at this many causes; there may be more.";
    }
    match &report.conflicts {
        Some(Ok(conflicts)) => {
            let unexplained = conflicts
                .groups
                .iter()
                .filter(|&it| report.witnesses.iter().all(|witness| group_of(witness) != Some(it)));
            problems.extend(
                unexplained
                    .filter(|it| !is_expected(it.preferred) && !is_excused(view, it, &report.verdict))
                    .map(|it| (conflict(view, it, conflicts, &report.verdict), None, Some(it))),
            );
            let useless = conflicts.useless.iter().map(|&it| {
                let message = "precedence decides against this alternative wherever it could apply, so no sentence uses it; change the precedence, or remove it";
                Problem::warning(Code::Conflict, underlined(view, it), message)
            });
            problems.extend(wrong_expectations(view, conflicts).chain(useless).map(|it| (it, None, None)));
        }
        Some(Err(exceeded)) => {
            let message = format!("conflicts were not looked for, since the parser is {exceeded}");
            problems.push((
                Problem::warning(Code::Limit, view.map.nonterminals[view.grammar.start()], message),
                None,
                None,
            ));
        }
        None => {}
    }
    let located = problems.into_iter().map(|(problem, witness, group)| {
        let shifted = |group: &ConflictGroup| view.grammar.symbol_at(*group.shifted.first()?).terminal();
        let clash = group
            .filter(|it| it.preferred == Action::Shift)
            .and_then(|it| Some((it.reduction, witness.and_then(|it| it.conflict?.1).or(shifted(it))?)));
        Finding { diagnostic: in_own_file(view, problem), witness, clash }
    });
    located.filter(|it| !is_allowed(view, it.diagnostic.code, it.diagnostic.at)).collect()
}

/// A problem of an imported rule is shown at the import, since it may arise only in this grammar.
fn in_own_file(view: &View<'_>, mut problem: Problem) -> Diagnostic {
    if let Some(import) = view.loaded.imported_by[problem.at.document] {
        problem
            .related
            .insert(0, (std::mem::replace(&mut problem.at, import.into()), "the imported rule".into()));
    }
    problem.relocated(|place| view.locate(place))
}

/// A cycle, a repetition of nothing and a repeated alternative are each reported as that.
fn has_quicker_diagnostic(view: &View<'_>, witness: &Witness) -> bool {
    let [one, other] = witness.productions;
    let is_written = |it| {
        view.map.production(it) != view.map.nonterminals[view.grammar.lhs(it)]
            && !view.map.guarded.contains(&it)
    };
    witness.trees == Count::Infinite
        || one != other
            && view.grammar.rhs(one) == view.grammar.rhs(other)
            && is_written(one)
            && is_written(other)
}

fn is_expected(view: &View<'_>, conflicts: &Conflicts, preferred: Action) -> bool {
    let (expected, found) = match preferred {
        Action::Shift => (view.document.expected_conflicts.shift_reduce, conflicts.counts.shift_reduce),
        Action::Reduce(_) => (view.document.expected_conflicts.reduce_reduce, conflicts.counts.reduce_reduce),
    };
    expected.is_some_and(|(count, _)| count >= found)
}

/// Whether the conflict is not one in the parser that the tool builds, or may be an allowed ambiguity,
/// for which no witness is sought.
fn is_excused(view: &View<'_>, group: &ConflictGroup, verdict: &Verdict) -> bool {
    let at = view.locate(view.map.production(group.reduction));
    is_lr1(verdict) && view.document.generated_parser == GeneratedParser::Lr1
        || *verdict == Verdict::Ambiguous && is_allowed(view, Code::Ambiguous, at)
}

fn is_lr1(verdict: &Verdict) -> bool {
    matches!(verdict, Verdict::Unambiguous(proof) if proof == "LR(1)")
}

fn wrong_expectations(view: &View<'_>, conflicts: &Conflicts) -> impl Iterator<Item = Problem> {
    let (expected, counts) = (view.document.expected_conflicts, conflicts.counts);
    let kinds = [
        (expected.shift_reduce, counts.shift_reduce, "shift/reduce conflict"),
        (expected.reduce_reduce, counts.reduce_reduce, "reduce/reduce conflict"),
    ];
    kinds.into_iter().filter_map(|(expected, found, kind)| {
        let (_, span): (usize, Span) = expected.filter(|&(count, _)| count != found)?;
        Some(Problem::warning(
            Code::Conflict,
            span,
            format!(
                "the grammar has {}, so Bison refuses it; correct this number or the grammar",
                counted(found, kind)
            ),
        ))
    })
}

fn kind(preferred: Action) -> &'static str {
    if preferred == Action::Shift { "shift/reduce" } else { "reduce/reduce" }
}

/// An empty alternative has no text to underline, so its rule's name stands for it.
fn underlined(view: &View<'_>, production: ProductionId) -> Place {
    let place = view.map.production(production);
    match view.loaded.files[place.document].filter(|_| place.span.is_empty()) {
        Some(file) => sources::document(view.db, file)
            .rule_at(place.span.start as usize)
            .map_or(place, |rule| Place { span: rule.name.span, ..place }),
        None => place,
    }
}

fn ambiguous(view: &View<'_>, witness: &Witness, group: Option<&ConflictGroup>) -> Problem {
    let Witness { readings: [first, second], productions: [one, other], .. } = witness;
    let phrase = if witness.phrase.is_empty() {
        format!("an empty `{}`", view.grammar.rule_name(witness.rule))
    } else {
        excerpt(&witness.phrase)
    };
    let mut message = format!("{phrase} has two readings\n    {first}\n    {second}");
    if witness.phrase != witness.sentence {
        message += &format!("\nIt occurs in the sentence {}.", excerpt(&witness.sentence));
    }
    if let Some(group) = group {
        message += &format!(
            "\nThis is the {} conflict on {}.",
            kind(group.preferred),
            list(&group.terminals, "or", 3)
        );
    }
    match (witness.first_is_favourite, view.grammar.precedence()) {
        _ if view.document.generated_parser == GeneratedParser::Glr => {
            message += "\nA GLR parser stops at it with an error, unless `%dprec` or `%merge` decides."
        }
        (true, _) => message += &format!("\n{} picks the first in silence.", view.document.conventions.tool),
        (false, Precedence::FirstAlternative { .. }) => {
            message += "\nLark picks one in silence, by priority where there is one."
        }
        _ => {}
    }
    let problem = Problem::warning(Code::Ambiguous, underlined(view, *one.max(other)), message);
    match witness.rivals {
        Some(rivals) => rivals.into_iter().fold(problem, |problem, it| {
            problem.see(view.map.occurrence(it), "this takes more text in one reading than in the other")
        }),
        None => problem
            .see(underlined(view, *one), format!("the first reading: {first}"))
            .see(underlined(view, *other), format!("the second reading: {second}")),
    }
}

fn conflict(view: &View<'_>, group: &ConflictGroup, all: &Conflicts, verdict: &Verdict) -> Problem {
    let example: Vec<&str> = group.example.iter().map(|&it: &Symbol| view.grammar.name(it)).collect();
    let after = if example.is_empty() {
        "at the very start".into()
    } else {
        format!("after {}", excerpt(&example.join(" ")))
    };
    let (other, choice) = match group.preferred {
        Action::Shift => ("read on", "reads on"),
        Action::Reduce(_) => ("reduce by an earlier one", "takes the earlier"),
    };
    let consequence = match view.document.generated_parser {
        GeneratedParser::Glr => "A GLR parser tries both, which takes longer.".into(),
        _ => format!("Yacc {choice}, and may so reject valid input."),
    };
    let advice = match verdict {
        _ if is_lr1(verdict) => {
            "The grammar is unambiguous and LR(1), so in Bison `%define lr.type ielr` removes the conflict."
        }
        Verdict::Unambiguous(_) => {
            "The grammar is unambiguous, but one token of lookahead is too little for it; put off the choice by inlining or merging rules."
        }
        _ => {
            "Declare precedence, put off the choice by inlining or merging rules, or accept it with `%expect`."
        }
    };
    let mut message = format!(
        "{} conflict on {}: {after} the parser could reduce by this alternative or {other}\n{consequence} {advice}",
        kind(group.preferred),
        list(&group.terminals, "or", 4),
    );
    if all.is_capped && all.groups.last() == Some(group) {
        message += &format!(
            "\nIn all there are {} shift/reduce and {} reduce/reduce conflicts.",
            all.counts.shift_reduce, all.counts.reduce_reduce
        );
    }
    let problem = Problem::warning(Code::Conflict, underlined(view, group.reduction), message);
    match group.preferred {
        Action::Shift => group
            .shifted
            .iter()
            .fold(problem, |problem, &it| problem.see(view.map.occurrence(it), "or it could read this")),
        Action::Reduce(earlier) => problem.see(underlined(view, earlier), "or it could reduce by this"),
    }
}

#[derive(Debug, Serialize)]
pub struct ShownVerdict {
    pub verdict: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    proof: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tried: Option<Vec<String>>,
    witnesses: Vec<ShownWitness>,
    complete: bool,
}

#[derive(Debug, Serialize)]
struct ShownWitness {
    rule: String,
    phrase: String,
    sentence: String,
    tokens: Vec<String>,
    start: String,
    readings: [String; 2],
}

pub fn shown(view: &View<'_>, report: &Report) -> ShownVerdict {
    let grammar = view.grammar;
    let witness = |it: &Witness| ShownWitness {
        rule: grammar.rule_name(it.rule).into(),
        phrase: it.phrase.clone(),
        sentence: it.sentence.clone(),
        tokens: it.tokens.iter().map(|&it| grammar.name(Symbol::Terminal(it)).into()).collect(),
        start: grammar.rule_name(it.start).into(),
        readings: it.readings.clone(),
    };
    ShownVerdict {
        verdict: report.verdict.name(),
        proof: if let Verdict::Unambiguous(proof) = &report.verdict { Some(proof.clone()) } else { None },
        tried: if let Verdict::Undecided(tried) = &report.verdict { Some(tried.clone()) } else { None },
        witnesses: report.witnesses.iter().map(witness).collect(),
        complete: report.is_complete,
    }
}
