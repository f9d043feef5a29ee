use lsp_types::*;
use tower_lsp::jsonrpc::Result;

use crate::ide::completion::{Completion, Sort, completions};
use crate::ide::{formatting, rename};
use crate::lsp::commands::failed;
use crate::lsp::workspace::Snapshot;

pub fn completion(snapshot: &Snapshot, params: CompletionParams) -> Option<CompletionResponse> {
    let (file, offset) = snapshot.cursor(&params.text_document_position);
    let (typed, all) = completions(&snapshot.db, file, offset)?;
    let range = snapshot.range(file.at(typed));
    // A space should bring up the next words of a sample, and not every symbol within a rule.
    let is_by_space = params.context.is_some_and(|it| it.trigger_character.as_deref() == Some(" "));
    let item = |Completion { label, text, sort, detail }| CompletionItem {
        label,
        detail,
        kind: Some(match sort {
            Sort::Rule => CompletionItemKind::FUNCTION,
            Sort::Token => CompletionItemKind::CONSTANT,
            Sort::Keyword => CompletionItemKind::KEYWORD,
            Sort::Text => CompletionItemKind::VALUE,
        }),
        filter_text: Some(text.clone()),
        text_edit: Some(TextEdit::new(range, text).into()),
        ..Default::default()
    };
    Some(
        all.into_iter()
            .filter(|it| !is_by_space || it.sort == Sort::Text)
            .map(item)
            .collect::<Vec<_>>()
            .into(),
    )
}

pub fn prepare_rename(
    snapshot: &Snapshot,
    params: TextDocumentPositionParams,
) -> Result<Option<PrepareRenameResponse>> {
    let (file, offset) = snapshot.cursor(&params);
    let span = rename::prepare(&snapshot.db, file, offset).map_err(failed)?;
    Ok(span.map(|span| PrepareRenameResponse::Range(snapshot.range(file.at(span)))))
}

pub fn rename(snapshot: &Snapshot, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
    let (file, offset) = snapshot.cursor(&params.text_document_position);
    let edits = rename::rename(&snapshot.db, file, offset, &params.new_name, &snapshot.open_files())
        .map_err(failed)?;
    Ok(Some(snapshot.workspace_edit(edits)))
}

pub fn formatting(snapshot: &Snapshot, params: DocumentFormattingParams) -> Option<Vec<TextEdit>> {
    let (file, view) =
        snapshot.grammar_at(&params.text_document.uri).filter(|(file, view)| *file == view.file)?;
    Some(snapshot.text_edits(file, formatting::format(&view)))
}
