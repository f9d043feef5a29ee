use lsp_types::*;

use super::symbol_kind;
use crate::base::phrasing::counted;
use crate::db::{Db, File};
use crate::ide::navigation::{self, Caller};
use crate::ide::structure;
use crate::lsp::workspace::Snapshot;

pub fn definition(snapshot: &Snapshot, params: GotoDefinitionParams) -> Option<GotoDefinitionResponse> {
    let (file, offset) = snapshot.cursor(&params.text_document_position_params);
    let found: Vec<_> = navigation::definitions(&snapshot.db, file, offset)
        .into_iter()
        .filter_map(|it| snapshot.location(it))
        .collect();
    (!found.is_empty()).then(|| found.into())
}

pub fn references(snapshot: &Snapshot, params: ReferenceParams) -> Option<Vec<Location>> {
    let (file, offset) = snapshot.cursor(&params.text_document_position);
    let found = navigation::references(&snapshot.db, file, offset, &snapshot.open_files()).into_iter();
    Some(
        found
            .filter(|&(_, defines)| params.context.include_declaration || !defines)
            .filter_map(|(at, _)| snapshot.location(at))
            .collect(),
    )
}

pub fn highlights(snapshot: &Snapshot, params: DocumentHighlightParams) -> Option<Vec<DocumentHighlight>> {
    let (file, offset) = snapshot.cursor(&params.text_document_position_params);
    let highlight = |(span, defines)| {
        let kind = if defines { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ };
        DocumentHighlight { range: snapshot.range(file.at(span)), kind: Some(kind) }
    };
    Some(navigation::occurrences(&snapshot.db, file, offset).into_iter().map(highlight).collect())
}

#[expect(deprecated, reason = "the field `deprecated` must be given all the same")]
pub fn document_symbols(snapshot: &Snapshot, params: DocumentSymbolParams) -> Option<DocumentSymbolResponse> {
    let file = snapshot.file(&params.text_document.uri);
    let symbol = |entry: structure::Entry<'_>| DocumentSymbol {
        name: entry.name.into(),
        detail: (entry.alternatives > 1).then(|| counted(entry.alternatives, "alternative")),
        kind: symbol_kind(entry.kind),
        range: snapshot.range(file.at(entry.span)),
        selection_range: snapshot.range(file.at(entry.name_span)),
        tags: None,
        deprecated: None,
        children: None,
    };
    Some(DocumentSymbolResponse::Nested(
        structure::outline(&snapshot.db, file).into_iter().map(symbol).collect(),
    ))
}

#[expect(deprecated, reason = "the field `deprecated` must be given all the same")]
pub fn workspace_symbols(
    snapshot: &Snapshot,
    params: WorkspaceSymbolParams,
) -> Option<Vec<SymbolInformation>> {
    const MOST_FILES: usize = 2000;
    const MOST_SYMBOLS: usize = 1000;
    let db = &snapshot.db;
    let mut files: indexmap::IndexSet<File> = snapshot.open_files().into_iter().collect();
    files.extend(
        snapshot
            .open_files()
            .into_iter()
            .flat_map(|it| crate::db::sources::loaded(db, it).files.iter().flatten().copied()),
    );
    files.extend(
        snapshot
            .folders
            .iter()
            .flat_map(|it| crate::disk::grammars_below(it))
            .take(MOST_FILES)
            .map(|path| db.file(&path)),
    );
    let mut entries: Vec<_> = files
        .into_iter()
        .flat_map(|file| structure::outline(db, file).into_iter().map(move |entry| (file, entry)))
        .collect();
    entries.retain(|(_, entry)| structure::matches(entry.name, &params.query));
    entries.sort_by_key(|(_, entry)| entry.name.len());
    let symbol = |(file, entry): (File, structure::Entry<'_>)| {
        let location = snapshot.location(file.at(entry.name_span))?;
        Some(SymbolInformation {
            name: entry.name.into(),
            kind: symbol_kind(entry.kind),
            location,
            container_name: Some(file.name(db)),
            tags: None,
            deprecated: None,
        })
    };
    Some(entries.into_iter().take(MOST_SYMBOLS).filter_map(symbol).collect())
}

fn call_item(snapshot: &Snapshot, Caller { file, rule }: Caller<'_>) -> Option<CallHierarchyItem> {
    Some(CallHierarchyItem {
        name: rule.name.text.to_string(),
        kind: symbol_kind(rule.kind),
        uri: snapshot.uri(file)?,
        range: snapshot.range(file.at(rule.span)),
        selection_range: snapshot.range(file.at(rule.name.span)),
        tags: None,
        detail: None,
        data: None,
    })
}

fn name_of(snapshot: &Snapshot, item: CallHierarchyItem) -> (File, usize) {
    snapshot.cursor(&TextDocumentPositionParams::new(
        TextDocumentIdentifier::new(item.uri),
        item.selection_range.start,
    ))
}

pub fn prepare_calls(
    snapshot: &Snapshot,
    params: CallHierarchyPrepareParams,
) -> Option<Vec<CallHierarchyItem>> {
    let (file, offset) = snapshot.cursor(&params.text_document_position_params);
    Some(vec![call_item(snapshot, navigation::rule_named_at(&snapshot.db, file, offset)?)?])
}

pub fn incoming_calls(
    snapshot: &Snapshot,
    params: CallHierarchyIncomingCallsParams,
) -> Option<Vec<CallHierarchyIncomingCall>> {
    let (file, offset) = name_of(snapshot, params.item);
    let calls = navigation::users(&snapshot.db, file, offset, &snapshot.open_files()).into_iter().map(
        |(user, spans)| {
            let from_ranges = spans.into_iter().map(|span| snapshot.range(user.file.at(span))).collect();
            Some(CallHierarchyIncomingCall { from: call_item(snapshot, user)?, from_ranges })
        },
    );
    calls.collect()
}

pub fn outgoing_calls(
    snapshot: &Snapshot,
    params: CallHierarchyOutgoingCallsParams,
) -> Option<Vec<CallHierarchyOutgoingCall>> {
    let (file, offset) = name_of(snapshot, params.item);
    let calls = navigation::used(&snapshot.db, file, offset).into_iter().map(|(used, spans)| {
        let from_ranges = spans.into_iter().map(|span| snapshot.range(file.at(span))).collect();
        Some(CallHierarchyOutgoingCall { to: call_item(snapshot, used)?, from_ranges })
    });
    calls.collect()
}

pub fn folding(snapshot: &Snapshot, params: FoldingRangeParams) -> Option<Vec<FoldingRange>> {
    let file = snapshot.file(&params.text_document.uri);
    let fold = |(span, is_comment): (_, bool)| {
        let Range { start, end } = snapshot.range(file.at(span));
        FoldingRange {
            start_line: start.line,
            end_line: end.line,
            kind: is_comment.then_some(FoldingRangeKind::Comment),
            ..Default::default()
        }
    };
    Some(structure::folds(&snapshot.db, file).into_iter().map(fold).collect())
}

pub fn selection_ranges(snapshot: &Snapshot, params: SelectionRangeParams) -> Option<Vec<SelectionRange>> {
    /// Clients read the chain recursively, and few selections need more steps.
    const MOST_STEPS: usize = 40;
    let file = snapshot.file(&params.text_document.uri);
    let chain = |position| {
        let spans = structure::enclosing(
            &snapshot.db,
            file,
            snapshot.span(file, Range::new(position, position)).start as usize,
        );
        spans.into_iter().take(MOST_STEPS).rev().fold(None, |parent: Option<SelectionRange>, span| {
            Some(SelectionRange { range: snapshot.range(file.at(span)), parent: parent.map(Box::new) })
        })
    };
    params.positions.into_iter().map(chain).collect()
}
