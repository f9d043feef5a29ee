use lsp_types::*;
use serde_json::json;

use crate::ide::actions::{Action, Purpose, fixes, refactorings};
use crate::ide::ambiguity::{Finding, findings};
use crate::ide::diagnostics::diagnostics;
use crate::ide::edit::Edits;
use crate::ide::selection::selected;
use crate::lsp::commands;
use crate::lsp::workspace::Snapshot;

pub fn code_actions(snapshot: &Snapshot, params: CodeActionParams) -> Option<CodeActionResponse> {
    let (file, view) = snapshot.grammar_at(&params.text_document.uri)?;
    let (grammar, span) = (snapshot.uri(view.file)?, snapshot.span(file, params.range));
    let is_wanted = |kind: &str| {
        params.context.only.as_ref().is_none_or(|only| {
            only.iter().any(|it| kind.starts_with(it.as_str()) || it.as_str().starts_with(kind))
        })
    };
    let running = |command: Command| CodeAction {
        title: command.title.clone(),
        command: Some(command),
        ..Default::default()
    };
    let editing = |Action { title, purpose, edits }| CodeAction {
        title,
        kind: Some(match purpose {
            Purpose::Fix(_) => CodeActionKind::QUICKFIX,
            Purpose::Extract => CodeActionKind::REFACTOR_EXTRACT,
            Purpose::Inline => CodeActionKind::REFACTOR_INLINE,
            Purpose::Rewrite => CodeActionKind::REFACTOR_REWRITE,
        }),
        is_preferred: (purpose == Purpose::Fix(true)).then_some(true),
        edit: Some(snapshot.workspace_edit(Edits::from([(file, edits)]))),
        ..Default::default()
    };
    let mut all = Vec::new();
    if file == view.file && is_wanted("quickfix") {
        let quick = diagnostics(view.db, file).iter().map(|it| Finding {
            diagnostic: it.clone(),
            witness: None,
            clash: None,
        });
        let slow = snapshot.report(&view).map(|report| findings(&view, report)).unwrap_or_default();
        let is_here = |it: &Finding<'_>| {
            it.diagnostic.at.span.start <= span.end && span.start <= it.diagnostic.at.span.end
        };
        for finding in slow.into_iter().chain(quick).filter(is_here).take(10) {
            let shown = finding.witness.map(|it| {
                commands::show_trees(
                    "Show both trees",
                    &grammar,
                    &it.sentence,
                    Some(view.grammar.rule_name(it.start)),
                )
            });
            let about = |action| CodeAction {
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![snapshot.diagnostic(&finding.diagnostic)]),
                ..action
            };
            all.extend(
                shown
                    .map(running)
                    .into_iter()
                    .chain(fixes(&view, &finding).into_iter().map(editing))
                    .map(about),
            );
        }
    }
    if file == view.file && is_wanted("refactor") {
        all.extend(refactorings(&view, span).into_iter().map(editing));
    }
    all.extend(
        selected(view.db, file, span).map(|it| {
            running(commands::show_trees("Parse selection", &grammar, &it.text, it.start.as_deref()))
        }),
    );
    let rule = view
        .document
        .rule_at(span.start as usize)
        .filter(|it| file == view.file && view.nonterminal(&it.name.text).is_some());
    all.extend(rule.map(|rule| {
        let argument =
            json!({"grammar": grammar, "start": rule.name.text.as_str(), "count": 3, "show": true});
        running(Command::new(
            format!("Generate samples of `{}`", rule.name.text),
            commands::GENERATE.into(),
            Some(vec![argument]),
        ))
    }));
    let mut titles = rustc_hash::FxHashSet::default();
    all.retain(|it| {
        params.context.only.as_ref().is_none_or(|only| {
            only.iter().any(|kind| it.kind.as_ref().is_some_and(|it| it.as_str().starts_with(kind.as_str())))
        })
    });
    all.retain(|it| titles.insert((it.title.clone(), it.command.as_ref().map(|it| json!(it).to_string()))));
    Some(all.into_iter().map(Into::into).collect())
}
