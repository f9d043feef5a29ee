//! What can be done about a diagnostic.

use super::nonempty::NonEmpty;
use super::rewrite::Rewrite;
use super::{Action, Purpose, precedence, remove};
use crate::ambiguity::Witness;
use crate::base::problem::{Code, Severity};
use crate::base::{DocumentId, Span, lines};
use crate::formats::directives::Sentence;
use crate::formats::model::{ExprKind, Rule, RuleKind, Scanning};
use crate::grammar::NonterminalId;
use crate::ide::View;
use crate::ide::ambiguity::Finding;
use crate::ide::diagnostics::suggestion;
use crate::ide::edit::line_end_of;
use crate::ide::symbols::{is_in_action, mentions};

/// The diagnostic stands in the grammar's own file.
pub fn fixes(view: &View<'_>, Finding { diagnostic, witness, clash }: &Finding<'_>) -> Vec<Action> {
    let span = diagnostic.at.span;
    let rule = view.document.rule_at(span.start as usize);
    let mut all = match diagnostic.code {
        Code::Undefined => undefined(view, span, rule).unwrap_or_default(),
        Code::Unreachable => Vec::from_iter(remove::unused(view, diagnostic)),
        Code::Duplicate => Vec::from_iter(rule.and_then(|rule| remove::duplicate(view, rule, span))),
        Code::NullableRepetition => Vec::from_iter(rule.and_then(|rule| mend_repetition(view, rule, span))),
        Code::EmptyTerminal => Vec::from_iter(rule.and_then(|rule| remove_empty_quotes(view, rule, span))),
        _ => Vec::new(),
    };
    all.extend(
        clash.and_then(|(reduction, next)| precedence::declare(view, reduction, next)).unwrap_or_default(),
    );
    all.extend(witness.zip(rule).and_then(|(witness, rule)| keep_witness(view, witness, rule)));
    if diagnostic.code != Code::Syntax
        && (diagnostic.severity != Severity::Error || diagnostic.code == Code::Undefined)
    {
        all.extend(allow(view, diagnostic.code, rule));
    }
    all
}

fn undefined<'db>(view: &View<'db>, span: Span, rule: Option<&'db Rule>) -> Option<Vec<Action>> {
    let undefined = view.loaded.lowered.undefined.iter().find(|it| it.uses[0] == span.into())?;
    let (name, style, conventions) = (&undefined.name, view.document.style, view.document.conventions);
    let near_rule = rule.or(view.document.rules.last())?;
    let change = |title: String, preferred: bool, text: String| {
        let mut rewrite = Rewrite::new(view);
        let in_actions = mentions(view.db, view.file)
            .iter()
            .filter(|it| it.name == *name && is_in_action(view.source(), it.span));
        let uses = undefined.uses.iter().filter(|it| it.document == DocumentId::OWN).map(|it| it.span);
        uses.chain(in_actions.map(|it| it.span)).for_each(|it| rewrite.replace(near_rule, it, text.clone()));
        rewrite.into_action(title, Purpose::Fix(preferred))
    };
    let mut all = Vec::from_iter(
        suggestion(view, undefined)
            .and_then(|near| change(format!("Change to `{near}`"), true, style.reference(near))),
    );
    // Its own name is its text for now, so that the new rule is neither empty nor endless.
    let word = |text: &str| format!("{0}{text}{0}", style.quote);
    let mut is_template = false;
    near_rule
        .walk(&mut |it| is_template |= matches!(&it.kind, ExprKind::Call(called, _) if called.text == *name));
    if !(is_template || undefined.becomes_token && view.document.lexer_is_separate) {
        let mut rewrite = Rewrite::new(view);
        rewrite.add_rule(near_rule, name, &[vec![word(&name.to_lowercase())]]);
        all.extend(rewrite.into_action(format!("Create the rule `{name}`"), Purpose::Fix(false)));
    }
    match conventions.scanning {
        Scanning::Words => all.extend(change(format!("Make `{name}` a word"), false, word(name))),
        Scanning::TokenNames => {
            let (text, mut rewrite) = (view.source(), Rewrite::new(view));
            let at = text[..view.document.rules[0].span.start as usize]
                .rfind("%%")
                .map_or(0, |it| lines::line_start(text, it));
            rewrite.insert(at, format!("%token {name}{}", line_end_of(text)));
            all.extend(rewrite.into_action(format!("Declare the token `{name}`"), Purpose::Fix(false)));
        }
        _ => {}
    }
    Some(all)
}

fn mend_repetition<'db>(view: &View<'db>, rule: &'db Rule, span: Span) -> Option<Action> {
    let mut rewrite = Rewrite::new(view);
    let mut repeated = None;
    rule.walk(&mut |expr| {
        if let ExprKind::Repeat(body, _) = &expr.kind
            && expr.span == span
        {
            repeated = repeated.or(Some(body));
        }
    });
    let ((opener, closer), is_plain) = (
        rewrite.style.star?,
        view.document.annotations_within(span).is_empty() && rule.kind != RuleKind::Token,
    );
    let rounds = NonEmpty::new(&mut rewrite, rule).expr(repeated.filter(|_| is_plain)?)?;
    let written = if rounds.is_empty() {
        rewrite.style.empty.into()
    } else {
        format!("{opener}{}{closer}", rewrite.style.choice(&rounds))
    };
    rewrite.replace(rule, span, written);
    rewrite.checked("Repeat only what is not empty", Purpose::Fix(true), |_| true)
}

fn remove_empty_quotes(view: &View<'_>, rule: &Rule, span: Span) -> Option<Action> {
    let mut rewrite = Rewrite::new(view);
    (span.range().len() == 2).then(|| rewrite.replace(rule, span, String::new()))?;
    rewrite.into_action("Remove the empty quotes", Purpose::Fix(true))
}

fn sample_line(view: &View<'_>, keyword: &str, start: NonterminalId, rest: &str) -> Option<String> {
    let from = if start == view.grammar.start() {
        String::new()
    } else {
        format!("[{}]", view.grammar.rule_name(start))
    };
    view.document.style.comment(&format!("@{keyword}{from} {rest}"))
}

fn keep_witness(view: &View<'_>, witness: &Witness, rule: &Rule) -> Option<Action> {
    let mut rewrite = Rewrite::new(view);
    rewrite.add_line_above(
        rule,
        &sample_line(
            view,
            "trees",
            witness.start,
            &format!("{} {}", witness.trees, Sentence::written(&witness.sentence)),
        )?,
    );
    rewrite.into_action("Keep the witness as a sample", Purpose::Fix(false))
}

/// Writes the sentences as samples above the rule that they are of.
pub fn new_samples(view: &View<'_>, start: NonterminalId, sentences: &[String]) -> Option<Action> {
    let place = Some(view.map.nonterminals[start]).filter(|it| it.document == DocumentId::OWN)?;
    let (rule, mut rewrite) = (view.document.rule_at(place.span.start as usize)?, Rewrite::new(view));
    let distinct: indexmap::IndexSet<_> = sentences
        .iter()
        .filter_map(|it| sample_line(view, "accept", start, &Sentence::written(it)))
        .collect();
    distinct.iter().for_each(|line| rewrite.add_line_above(rule, line));
    rewrite.into_action("Add samples", Purpose::Rewrite)
}

fn allow(view: &View<'_>, code: Code, rule: Option<&Rule>) -> Vec<Action> {
    let (code, text) = (code.name(), view.source());
    let for_rule = rule.and_then(|rule| {
        let mut rewrite = Rewrite::new(view);
        rewrite.add_line_above(rule, &view.document.style.comment(&format!("@allow {code}"))?);
        rewrite.into_action(format!("Allow `{code}` in `{}`", rule.name.text), Purpose::Fix(false))
    });
    let mut rewrite = Rewrite::new(view);
    let line = view.document.style.comment(&format!("@allow-file {code}")).unwrap_or_default();
    rewrite.insert(text.len() - text.trim_start_matches('\u{FEFF}').len(), line + line_end_of(text));
    for_rule
        .into_iter()
        .chain(rewrite.into_action(format!("Allow `{code}` in this file"), Purpose::Fix(false)))
        .collect()
}
