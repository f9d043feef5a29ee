//! The requests about documents: each converts its parameters, calls `ide`, and converts back.

pub mod actions;
pub mod navigation;
pub mod seeing;
pub mod writing;

use lsp_types::{SymbolKind, TextEdit, Url, WorkspaceEdit};

use super::workspace::Snapshot;
use crate::db::File;
use crate::formats::model::RuleKind;
use crate::ide::View;
use crate::ide::edit::{Edit, Edits};

fn symbol_kind(kind: RuleKind) -> SymbolKind {
    match kind {
        RuleKind::Syntactic | RuleKind::Lexical => SymbolKind::FUNCTION,
        RuleKind::Token | RuleKind::Fragment => SymbolKind::CONSTANT,
    }
}

impl Snapshot {
    /// The file at a URI, and the grammar that it is or holds samples for.
    fn grammar_at(&self, uri: &Url) -> Option<(File, View<'_>)> {
        let file = self.file(uri);
        let view = View::new(&self.db, file.grammar_file(&self.db)?);
        view.document.not_a_grammar.is_none().then_some((file, view))
    }

    fn open_files(&self) -> Vec<File> {
        let mut files: Vec<File> = self.open.keys().copied().collect();
        files.sort_by_key(|file| file.path(&self.db));
        files
    }

    fn text_edits(&self, file: File, edits: Vec<Edit>) -> Vec<TextEdit> {
        edits.into_iter().map(|edit| TextEdit::new(self.range(file.at(edit.span)), edit.text)).collect()
    }

    pub fn workspace_edit(&self, edits: Edits) -> WorkspaceEdit {
        WorkspaceEdit::new(
            edits
                .into_iter()
                .filter_map(|(file, edits)| Some((self.uri(file)?, self.text_edits(file, edits))))
                .collect(),
        )
    }
}
