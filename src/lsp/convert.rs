//! Between our spans and diagnostics and the protocol's.

use lsp_types as lsp;
use ropey::Rope;

use super::workspace::Snapshot;
use crate::base::Span;
use crate::base::lines::{self, LineColumn, Unit};
use crate::base::problem::{Code, Severity};
use crate::db::sources::rope;
use crate::db::{File, Location};
use crate::ide::diagnostics::Diagnostic;

fn offset(text: &Rope, position: lsp::Position, unit: Unit) -> usize {
    lines::offset(
        text,
        LineColumn { line: position.line as usize, column: position.character as usize },
        unit,
    )
}

pub fn span(text: &Rope, range: lsp::Range, unit: Unit) -> Span {
    let (start, end) = (offset(text, range.start, unit), offset(text, range.end, unit));
    Span::new(start.min(end), start.max(end))
}

impl Snapshot {
    /// An open file's is at hand, and building another after each edit would take a while.
    fn rope(&self, file: File) -> &Rope {
        let open = self.open.get(&file).filter(|_| file.contents(&self.db).is_ok());
        open.map_or_else(|| rope(&self.db, file), |open| &open.text)
    }

    pub fn cursor(&self, at: &lsp::TextDocumentPositionParams) -> (File, usize) {
        let file = self.file(&at.text_document.uri);
        (file, offset(self.rope(file), at.position, self.unit))
    }

    pub fn span(&self, file: File, range: lsp::Range) -> Span {
        span(self.rope(file), range, self.unit)
    }

    pub fn position(&self, file: File, offset: u32) -> lsp::Position {
        let at = lines::line_column(self.rope(file), offset as usize, self.unit);
        lsp::Position::new(at.line as u32, at.column as u32)
    }

    pub fn range(&self, Location { file, span }: Location) -> lsp::Range {
        lsp::Range::new(self.position(file, span.start), self.position(file, span.end))
    }

    pub fn location(&self, location: Location) -> Option<lsp::Location> {
        Some(lsp::Location::new(self.uri(location.file)?, self.range(location)))
    }

    pub fn diagnostic(&self, diagnostic: &Diagnostic) -> lsp::Diagnostic {
        let related = diagnostic.related.iter().filter_map(|(at, message)| {
            Some(lsp::DiagnosticRelatedInformation {
                location: self.location(*at)?,
                message: message.clone(),
            })
        });
        let is_dead_text = diagnostic.code == Code::Unreachable && diagnostic.severity == Severity::Warning;
        lsp::Diagnostic {
            range: self.range(diagnostic.at),
            severity: Some(match diagnostic.severity {
                Severity::Error => lsp::DiagnosticSeverity::ERROR,
                Severity::Warning => lsp::DiagnosticSeverity::WARNING,
                Severity::Note => lsp::DiagnosticSeverity::INFORMATION,
                Severity::Hint => lsp::DiagnosticSeverity::HINT,
            }),
            code: Some(lsp::NumberOrString::String(diagnostic.code.name().into())),
            source: Some("leftcorner".into()),
            message: diagnostic.message.clone(),
            related_information: Some(related.collect::<Vec<_>>()).filter(|it| !it.is_empty()),
            tags: is_dead_text.then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
            ..Default::default()
        }
    }
}
