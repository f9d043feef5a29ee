//! The requests about a document.

use lsp_types::*;
use serde_json::json;

use super::commands;
use super::workspace::Snapshot;
use crate::ide;
use crate::render::prose;

pub fn hover(snapshot: &Snapshot, params: HoverParams) -> Option<Hover> {
    let (file, offset) = snapshot.cursor(&params.text_document_position_params);
    let view = ide::View::new(&snapshot.db, file);
    let hover = ide::hover::hover(&view, offset, || snapshot.report(&view).map(|it| &it.verdict))?;
    let formats =
        snapshot.client.text_document.as_ref().and_then(|it| it.hover.as_ref()?.content_format.as_ref());
    let contents = match formats.is_none_or(|it| it.contains(&MarkupKind::Markdown)) {
        true => MarkupContent { kind: MarkupKind::Markdown, value: prose::markdown(&hover.blocks) },
        false => MarkupContent { kind: MarkupKind::PlainText, value: prose::plain(&hover.blocks) },
    };
    Some(Hover {
        contents: HoverContents::Markup(contents),
        range: Some(snapshot.range(file.at(hover.span))),
    })
}

pub fn code_actions(snapshot: &Snapshot, params: CodeActionParams) -> Option<CodeActionResponse> {
    let file = snapshot.file(&params.text_document.uri);
    let view = ide::View::new(&snapshot.db, file.grammar_file(&snapshot.db)?);
    let (grammar, span) = (snapshot.uri(view.file)?, snapshot.span(file, params.range));
    let show = |title: String, text: &str, start: Option<&str>| {
        let argument = json!({"grammar": grammar, "text": text, "start": start, "show": true});
        let command = Command::new(title.clone(), commands::PARSE.into(), Some(vec![argument]));
        CodeAction { title, command: Some(command), ..Default::default() }.into()
    };
    let findings =
        snapshot.report(&view).map(|report| ide::ambiguity::findings(&view, report)).unwrap_or_default();
    let here = findings
        .iter()
        .filter(|it| it.diagnostic.at.file == file && it.diagnostic.at.span.touches(span.start as usize));
    let mut actions: CodeActionResponse = here
        .filter_map(|it| it.witness)
        .map(|it| show("Show both trees".into(), &it.sentence, Some(view.grammar.rule_name(it.start))))
        .collect();
    actions.extend(
        ide::selection::selected(&snapshot.db, file, span)
            .map(|it| show("Parse selection".into(), &it.text, it.start.as_deref())),
    );
    Some(actions)
}
