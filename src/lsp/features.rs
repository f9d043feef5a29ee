//! The requests about a document.

use lsp_types::*;
use serde_json::json;

use super::commands;
use super::workspace::Snapshot;
use crate::ide;
use crate::render::prose;

pub fn hover(snapshot: &Snapshot, params: HoverParams) -> Option<Hover> {
    let (file, offset) = snapshot.cursor(&params.text_document_position_params);
    let hover = ide::hover::hover(&snapshot.db, file, offset)?;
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
    let grammar = snapshot.uri(file.grammar_file(&snapshot.db)?)?;
    let selected = ide::selection::selected(&snapshot.db, file, snapshot.span(file, params.range))?;
    let argument = json!({"grammar": grammar, "text": selected.text, "start": selected.start, "show": true});
    let command = Command::new("Parse selection".into(), commands::PARSE.into(), Some(vec![argument]));
    Some(vec![
        CodeAction { title: command.title.clone(), command: Some(command), ..Default::default() }.into(),
    ])
}
