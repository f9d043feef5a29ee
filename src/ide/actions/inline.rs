//! Puts a rule's alternatives in place of its name: at one use, or from its definition at all.

use super::rewrite::{Items, Rewrite};
use super::{Action, Purpose};
use crate::base::Span;
use crate::formats::model::{Alternative, Expr, ExprKind, Rule};
use crate::ide::View;
use crate::ide::navigation::references;
use crate::ide::symbols::mention_at;

/// Without groups the alternatives multiply.
const MOST_ALTERNATIVES: usize = 64;

pub fn inline<'db>(view: &View<'db>, rule: &'db Rule, offset: usize) -> Option<Action> {
    let mut rewrite = Rewrite::new(view);
    let mention = mention_at(view.db, view.file, offset)?;
    let choices = rewrite.plain_choices(&mention.name)?;
    let (inlined, nonterminal) = (choices[0].0, view.nonterminal(&mention.name)?);
    let body: Vec<Items> = choices.iter().map(|(_, it)| rewrite.items(&it.items)).collect();
    let everywhere = mention.span == rule.name.span;
    let is_chosen = |expr: &Expr| {
        expr.name().is_some_and(|(name, span)| {
            view.nonterminal(name) == Some(nonterminal) && (everywhere || span.covers(mention.span))
        })
    };
    let mut replaced = 0;
    for user in &view.document.rules {
        for alternative in &user.alternatives {
            let mut uses = Vec::new();
            alternative.walk(&mut |expr| uses.extend(is_chosen(expr).then_some(expr.span)));
            if uses.is_empty() {
                continue;
            }
            let is_own = view.nonterminal(&user.name.text) == Some(nonterminal);
            let changes_spacing = user.kind != inlined.kind && !view.document.skips.is_empty();
            if is_own
                || changes_spacing
                || user.keeps_tokens != inlined.keeps_tokens
                || inlined.priority != 0
                || !user.parameters.is_empty()
                || !rewrite.is_plain(alternative)
                || rewrite.is_pinned(inlined)
            {
                return None;
            }
            replaced += uses.len();
            match rewrite.style.group {
                Some(brackets) => in_place(&mut rewrite, user, alternative, &uses, &body, brackets)?,
                None => {
                    let all = multiplied(&rewrite, alternative, &uses, &body)?;
                    rewrite.replace_alternative((user, alternative), &all);
                }
            }
        }
    }
    let mentions = references(view.db, view.file, mention.span.start as usize, &[])
        .into_iter()
        .filter(|(_, defines)| !defines)
        .count();
    if replaced > 0 && mentions == replaced && !view.grammar.entries().contains(&nonterminal) {
        choices
            .chunk_by(|one, other| one.0.span == other.0.span)
            .for_each(|of_rule| rewrite.remove_rule(of_rule[0].0));
    }
    let title = format!("Inline `{}` {}", mention.name, if everywhere { "everywhere" } else { "here" });
    rewrite.checked(title, Purpose::Inline, |_| true)
}

fn in_place(
    rewrite: &mut Rewrite<'_>,
    rule: &Rule,
    alternative: &Alternative,
    uses: &[Span],
    body: &[Items],
    (opener, closer): (&str, &str),
) -> Option<()> {
    let mut in_sequence: Vec<Span> = alternative.items.iter().map(|it| it.span).collect();
    let mut repeated = Vec::new();
    alternative.walk(&mut |expr| match &expr.kind {
        ExprKind::Group(inner) => in_sequence.extend(inner.iter().flat_map(|it| &it.items).map(|it| it.span)),
        ExprKind::Repeat(inner, _) => repeated.push(inner.span),
        _ => {}
    });
    for span in uses {
        let text = match body {
            [only] if in_sequence.contains(span) && !only.is_empty() => rewrite.style.sequence(only),
            _ if in_sequence.contains(span) || repeated.contains(span) => {
                format!("{opener}{}{closer}", rewrite.style.choice(body))
            }
            _ => return None,
        };
        rewrite.replace(rule, *span, text);
    }
    Some(())
}

fn multiplied(
    rewrite: &Rewrite<'_>,
    alternative: &Alternative,
    uses: &[Span],
    body: &[Items],
) -> Option<Vec<Items>> {
    uses.iter().all(|span| alternative.items.iter().any(|it| it.span == *span)).then_some(())?;
    alternative.items.iter().try_fold(vec![Items::new()], |begun, item| {
        let own = [vec![rewrite.text(item.span)]];
        let endings = if uses.contains(&item.span) { body } else { &own };
        let longer: Vec<Items> = begun
            .iter()
            .flat_map(|start| endings.iter().map(move |end| [&start[..], end].concat()))
            .collect();
        (longer.len() <= MOST_ALTERNATIVES).then_some(longer)
    })
}
