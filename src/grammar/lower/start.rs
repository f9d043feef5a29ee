//! Chooses the start rule and the further entry points.

use fixedbitset::FixedBitSet;

use super::Overrides;
use super::output::Output;
use crate::base::graph::Graph;
use crate::base::phrasing::nearest;
use crate::base::problem::{Code, Problem};
use crate::base::{DocumentId, Place, Span};
use crate::formats::model::{DefaultStart, ExprKind};
use crate::grammar::{NonterminalId, Role, Symbol};

/// The start rule comes first.
pub fn entries(output: &mut Output<'_>, overrides: &Overrides) -> Vec<NonterminalId> {
    let document = output.sources[DocumentId::OWN].document;
    let written = document.start.as_ref().map(|name| (name.text.clone(), name.span.into()));
    let written = written.and_then(|(name, place)| declared(output, &name, place));
    let overridden = overrides.start.as_ref().and_then(|(name, place)| declared(output, name, *place));
    let own: Vec<NonterminalId> = (output.map.symbols.iter().flatten())
        .filter_map(|symbol| symbol.nonterminal())
        .filter(|&it| output.names.is_merged(output.map.nonterminals[it].document))
        .collect();
    let preferred = overridden.or(written).or(match document.conventions.default_start {
        DefaultStart::Chosen(Some(name)) => rule_named(output, name),
        _ => None,
    });
    let Some(&first) = own.iter().min() else {
        return vec![
            preferred.unwrap_or_else(|| output.nonterminal("", Role::Silent, Span::default().into())),
        ];
    };
    let mut entries = match document.conventions.default_start {
        DefaultStart::FirstRule => {
            let further =
                document.further_starts.iter().filter_map(|it| declared(output, &it.text, it.span.into()));
            std::iter::once(written.unwrap_or(first)).chain(further).collect()
        }
        DefaultStart::Required(name) => vec![rule_named(output, name).unwrap_or_else(|| {
            let message =
                format!("there is no rule `{name}`, where {} starts; add one", document.conventions.tool);
            if document.problems.is_empty() {
                output.problems.push(Problem::error(
                    Code::Undefined,
                    output.map.nonterminals[first],
                    message,
                ));
            }
            first
        })],
        DefaultStart::Chosen(_) => choose(output, &own, preferred),
    };
    if let Some(start) = overridden.filter(|&start| start != entries[0]) {
        // The notation's own start rule stays an entry point, unless it only was the first.
        let accidental = written.is_none() && document.conventions.default_start == DefaultStart::FirstRule;
        entries.splice(..usize::from(accidental), [start]);
    }
    entries
}

fn rule_named(output: &Output<'_>, name: &str) -> Option<NonterminalId> {
    output.map.symbols[output.names.resolve(DocumentId::OWN, name)?]?.nonterminal()
}

fn declared(output: &mut Output<'_>, name: &str, place: Place) -> Option<NonterminalId> {
    let found = rule_named(output, name);
    if found.is_none() {
        let rules = output.builder.nonterminals.iter().filter(|it| it.role == Role::Rule);
        let advice = match nearest(name, rules.map(|it| it.name.as_str())) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "define it, or name another".into(),
        };
        output.problems.push(Problem::error(
            Code::Undefined,
            place,
            format!("the start rule `{name}` is not defined; {advice}"),
        ));
    }
    found
}

/// Where any rule may be the start, every rule that nothing else uses is an entry point.
fn choose(
    output: &Output<'_>,
    own: &[NonterminalId],
    preferred: Option<NonterminalId>,
) -> Vec<NonterminalId> {
    let uses = Graph::new(output.builder.nonterminals.len(), &output.builder.uses());
    let components = uses.components();
    let mut used = FixedBitSet::with_capacity(components.count());
    for user in output.builder.nonterminals.indices().map(NonterminalId::index) {
        used.extend(
            uses.successors(user).filter(|&it| !components.together(user, it)).map(|it| components.of(it)),
        );
    }
    let mut own = own.to_vec();
    own.sort_unstable();
    let heads: Vec<_> = own.iter().copied().filter(|it| !used.put(components.of(it.index()))).collect();
    let start = preferred.unwrap_or_else(|| likeliest(output, &uses, own[0], &heads));
    let others = heads.into_iter().filter(|head| !components.together(head.index(), start.index()));
    std::iter::once(start).chain(others).collect()
}

/// Authors put the start rule first or last, it reaches much of the grammar, and where the
/// notation can say so it ends the input.
fn likeliest(
    output: &Output<'_>,
    uses: &Graph,
    first: NonterminalId,
    heads: &[NonterminalId],
) -> NonterminalId {
    /// Sizing each candidate walks the grammar.
    const MOST_CANDIDATES: usize = 500;
    let is_rule = |&it: &usize| output.builder.nonterminals[it].role == Role::Rule;
    let size = |rule: NonterminalId| uses.reach([rule.index()]).ones().filter(is_rule).count();
    let enders = rules_that_end_the_input(output);
    let mut candidates: Vec<_> =
        heads.iter().copied().filter(|it| !output.map.used_aside.contains(it)).collect();
    let some_end = candidates.iter().any(|it| enders.contains(it));
    candidates.retain(|it| !some_end || enders.contains(it));
    candidates.truncate(MOST_CANDIDATES);
    let Some(largest) = candidates.iter().copied().rev().max_by_key(|&it| size(it)) else { return first };
    let earliest = if some_end { candidates[0] } else { first };
    let share = if candidates.contains(&earliest) { 0.2 } else { 0.75 };
    if size(earliest) as f64 >= share * size(largest) as f64 { earliest } else { largest }
}

fn rules_that_end_the_input(output: &Output<'_>) -> Vec<NonterminalId> {
    let ends = |definition: &crate::grammar::names::Definition| {
        let mut alternatives = definition.rules(output.sources).flat_map(|(_, rule)| &rule.alternatives);
        alternatives.any(|it| it.items.last().is_some_and(|last| last.kind == ExprKind::EndOfInput))
    };
    let enders =
        output.names.definitions.iter().zip(&output.map.symbols).filter(|(definition, _)| ends(definition));
    enders.filter_map(|(_, symbol)| symbol.and_then(Symbol::nonterminal)).collect()
}
