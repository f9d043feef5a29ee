//! Removes left recursion, and brings the hidden kind into the open.

use super::nonempty::NonEmpty;
use super::rewrite::{Items, Rewrite};
use super::{Action, Purpose};
use crate::analysis::{corners, derivable};
use crate::db::analysis;
use crate::formats::model::{Expr, Rule};
use crate::ide::View;

const MOST_ALTERNATIVES: usize = 200;

/// `A → A α | β` becomes `β α*`, or where there is no star `β A'` with `A' → α A' | ε`. Rules that
/// lead back to A are first written out in its place.
pub fn remove<'db>(view: &View<'db>, rule: &'db Rule) -> Option<Action> {
    let View { db, file, .. } = *view;
    let (name, mut rewrite) = (&rule.name.text, Rewrite::new(view));
    let corners = analysis::left_corners(db, file);
    let own = view
        .nonterminal(name)
        .filter(|&it| corners.is_looped(it) && !analysis::cycles(db, file).is_looped(it))?;
    let choices = rewrite.plain_choices(name)?;
    let leading = |items: &[&'db Expr]| {
        items.first().and_then(|it| it.name()).and_then(|(name, _)| Some((name, view.nonterminal(name)?)))
    };
    let mut open: Vec<Vec<&Expr>> = choices.iter().rev().map(|(_, it)| it.items.iter().collect()).collect();
    let (mut bases, mut rounds): (Vec<Items>, Vec<Items>) = Default::default();
    for _ in 0..MOST_ALTERNATIVES + choices.len() {
        let Some(items) = open.pop() else { break };
        let written =
            |items: &[&Expr]| items.iter().flat_map(|&it| rewrite.items(std::slice::from_ref(it))).collect();
        match leading(&items).filter(|(_, it)| corners.components.together(it.index(), own.index())) {
            Some((_, first)) if first == own => rounds.push(written(&items[1..])),
            Some((other, _)) => {
                let inner = rewrite.plain_choices(other).filter(|all| all[0].0.is_like(rule))?;
                open.extend(
                    inner
                        .iter()
                        .rev()
                        .map(|(_, it)| it.items.iter().chain(items[1..].iter().copied()).collect()),
                );
            }
            None => bases.push(written(&items)),
        }
    }
    if !open.is_empty() || bases.is_empty() || rounds.is_empty() {
        return None;
    }
    let style = rewrite.style;
    let more = match style.star {
        Some((opener, closer)) => format!("{opener}{}{closer}", style.choice(&rounds)),
        None => {
            let tail = rewrite.new_name(rule, "tail")?;
            rounds.iter_mut().for_each(|round| round.push(style.reference(&tail)));
            rounds.push(Vec::new());
            rewrite.add_rule(rule, &tail, &rounds);
            style.reference(&tail)
        }
    };
    if let Some((opener, closer)) = style.group.filter(|_| bases.len() > 1) {
        bases = vec![vec![format!("{opener}{}{closer}", style.choice(&bases))]];
    }
    bases.iter_mut().for_each(|base| base.push(more.clone()));
    rewrite.replace_alternative(choices[0], &bases);
    choices[1..].iter().for_each(|&choice| rewrite.replace_alternative(choice, &[]));
    rewrite.checked(format!("Remove the left recursion of `{name}`"), Purpose::Rewrite, |grammar| {
        let corners = corners::left_corners(grammar, &derivable::nullable(grammar));
        !grammar.written().any(|it| grammar.rule_name(it) == name && corners.is_looped(it))
    })
}

/// `A → μ X β` with μ nullable becomes `X β`, and one alternative for each way that μ is not empty.
pub fn expose<'db>(view: &View<'db>, rule: &'db Rule) -> Option<Action> {
    let mut rewrite = Rewrite::new(view);
    let hidden =
        analysis::hidden_left_recursion(view.db, view.file).iter().map(|&it| view.map.occurrence(it));
    let hidden: Vec<_> = hidden
        .filter(|it| it.document == crate::base::DocumentId::OWN && rule.span.covers(it.span))
        .collect();
    let mut writer = NonEmpty::new(&mut rewrite, rule);
    for alternative in &rule.alternatives {
        let items = &alternative.items;
        let Some(corner) = items
            .iter()
            .rposition(|item| hidden.iter().any(|it| item.span.covers(it.span)))
            .filter(|&it| it > 0)
        else {
            continue;
        };
        if !writer.rewrite.is_plain(alternative) || !items[..corner].iter().all(|it| writer.is_nullable(it)) {
            return None;
        }
        let rest = writer.rewrite.items(&items[corner..]);
        let mut all: Vec<Items> = writer
            .sequence(&items[..corner])?
            .into_iter()
            .map(|prefix| [prefix, rest.clone()].concat())
            .collect();
        all.insert(0, rest);
        writer.rewrite.replace_alternative((rule, alternative), &all);
    }
    rewrite.checked(
        format!("Expose the hidden left recursion of `{}`", rule.name.text),
        Purpose::Rewrite,
        |_| true,
    )
}
