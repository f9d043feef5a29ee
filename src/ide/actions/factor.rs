//! Three ways to write a common prefix once (Moore 2000, section 6).

use indexmap::IndexMap;

use super::rewrite::{Choice, Items, Rewrite};
use super::{Action, Purpose};
use crate::base::Span;
use crate::formats::model::Rule;
use crate::ide::View;

/// `A → α β | α γ` becomes `A → α A'` and `A' → β | γ`, until no two alternatives begin alike.
pub fn left_factor<'db>(view: &View<'db>, rule: &'db Rule) -> Option<Action> {
    factor(view, rule, 0)?.checked(format!("Left-factor `{}`", rule.name.text), Purpose::Rewrite, |_| true)
}

/// The same, but each alternative keeps at least one item, so that no empty one comes of it.
pub fn left_factor_partly<'db>(view: &View<'db>, rule: &'db Rule) -> Option<Action> {
    factor(view, rule, 1)?.checked(
        format!("Left-factor `{}` partly, adding no empty alternative", rule.name.text),
        Purpose::Rewrite,
        |_| true,
    )
}

/// The alternatives that begin alike, by their indices. Those of `kept` items or fewer stay alone.
fn by_first_item(alternatives: &[Items], kept: usize) -> Vec<Vec<usize>> {
    let mut groups = IndexMap::<Result<&str, usize>, Vec<usize>>::new();
    for (index, items) in alternatives.iter().enumerate() {
        groups
            .entry(items.first().filter(|_| items.len() > kept).map(String::as_str).ok_or(index))
            .or_default()
            .push(index);
    }
    groups.into_values().collect()
}

fn common_length(alternatives: &[&Items], kept: usize) -> usize {
    let most = alternatives.iter().map(|it| it.len() - kept).min().unwrap_or(0);
    (0..most).take_while(|&at| alternatives.iter().all(|it| it[at] == alternatives[0][at])).count()
}

fn factor<'db>(view: &View<'db>, rule: &'db Rule, kept: usize) -> Option<Rewrite<'db>> {
    let mut rewrite = Rewrite::new(view);
    let mut choices = rewrite.choices(&rule.name.text).filter(|_| !rewrite.is_pinned(rule))?;
    // A rule's head may hold features, which hold for its own alternatives only.
    let is_bare =
        |rule: &Rule| view.document.annotations_within(Span { end: rule.body, ..rule.span }).is_empty();
    choices.retain(|(rule, it)| rewrite.is_plain(it) && is_bare(rule));
    let all: Vec<Items> = choices.iter().map(|(_, it)| rewrite.items(&it.items)).collect();
    let mut open = std::collections::VecDeque::new();
    let merged = |rewrite: &mut Rewrite<'db>,
                  open: &mut std::collections::VecDeque<(String, Vec<Items>)>,
                  group: Vec<&Items>| {
        let (length, name) = (common_length(&group, kept), rewrite.new_name(rule, "rest")?);
        let shared = [&group[0][..length], &[rewrite.style.reference(&name)]].concat();
        open.push_back((name, group.iter().map(|it| it[length..].to_vec()).collect()));
        Some(shared)
    };
    for group in by_first_item(&all, kept).into_iter().filter(|it| it.len() > 1) {
        let shared = merged(&mut rewrite, &mut open, group.iter().map(|&it| &all[it]).collect())?;
        rewrite.replace_alternative(choices[group[0]], &[shared]);
        group[1..].iter().for_each(|&it| rewrite.replace_alternative(choices[it], &[]));
    }
    while let Some((name, rests)) = open.pop_front() {
        let alternative = |group: Vec<usize>| match group[..] {
            [only] => Some(rests[only].clone()),
            _ => merged(&mut rewrite, &mut open, group.iter().map(|&it| &rests[it]).collect()),
        };
        let body: Vec<Items> =
            by_first_item(&rests, kept).into_iter().map(alternative).collect::<Option<_>>()?;
        rewrite.add_rule(rule, &name, &body);
    }
    Some(rewrite)
}

/// Across all rules, each prefix of two items or more that several alternatives share becomes a
/// rule. It does so for those that begin as the alternative at the cursor does.
pub fn merge_prefixes<'db>(view: &View<'db>, rule: &'db Rule, offset: usize) -> Option<Action> {
    let mut rewrite = Rewrite::new(view);
    let first =
        rewrite.text(rule.alternatives.iter().find(|it| it.span.touches(offset))?.items.first()?.span);
    let rules = view.document.rules.iter().filter(|it| it.is_like(rule) && it.parameters.is_empty());
    let mut choices: Vec<Choice<'db>> =
        rules.flat_map(|rule| rule.alternatives.iter().map(move |it| (rule, it))).collect();
    choices.retain(|(rule, it)| {
        it.items.first().is_some_and(|it| it.span.of(view.source()) == first)
            && rewrite.is_plain(it)
            && !rewrite.is_pinned(rule)
    });
    // Each group has the text that stands for what it shares, and the rest of each alternative.
    let rests: Vec<(usize, Items)> =
        choices.iter().map(|(_, it)| rewrite.items(&it.items[1..])).enumerate().collect();
    let mut open = vec![(first.clone(), rests, false)];
    while let Some((head, rests, is_merged)) = open.pop() {
        let items: Vec<Items> = rests.iter().map(|(_, items)| items.clone()).collect();
        for group in by_first_item(&items, 0) {
            let begun = |rest: &[String]| [std::slice::from_ref(&head), rest].concat();
            if let [only] = group[..] {
                is_merged
                    .then(|| rewrite.replace_alternative(choices[rests[only].0], &[begun(&items[only])]));
                continue;
            }
            let (length, name) = (
                common_length(&group.iter().map(|&it| &items[it]).collect::<Vec<_>>(), 0),
                rewrite.new_name(rule, "prefix")?,
            );
            rewrite.add_rule(rule, &name, &[begun(&items[group[0]][..length])]);
            open.push((
                rewrite.style.reference(&name),
                group.iter().map(|&it| (rests[it].0, items[it][length..].to_vec())).collect(),
                true,
            ));
        }
    }
    rewrite.checked(
        format!("Merge the prefixes that begin with {}", crate::base::phrasing::excerpt(&first)),
        Purpose::Rewrite,
        |_| true,
    )
}
