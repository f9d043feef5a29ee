//! Keeps the search's warnings in their places while the next search has not ended.

use std::sync::Arc;

use crate::base::Span;
use crate::base::lines::common_ends;
use crate::base::problem::Problem;
use crate::ide::View;
use crate::ide::diagnostics::{Diagnostic, is_allowed};

/// Warnings, and the text that their spans are in.
#[derive(Default)]
pub struct Carried {
    text: Arc<String>,
    warnings: Vec<Problem<Span>>,
}

impl Carried {
    /// Links into other files are dropped.
    pub fn new(view: &View<'_>, warnings: &[Diagnostic]) -> Self {
        let own = |warning: &Diagnostic| {
            let related = warning.related.iter().filter(|(at, _)| at.file == view.file).cloned().collect();
            Problem { related, ..warning.clone() }.relocated(|at| at.span)
        };
        Carried { text: view.file.shared_text(view.db), warnings: warnings.iter().map(own).collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.warnings.is_empty()
    }

    pub fn moved_to(&self, view: &View<'_>) -> Vec<Diagnostic> {
        if self.is_empty() {
            return Vec::new();
        }
        let (old, new) = (self.text.as_bytes(), view.file.text(view.db));
        let (same_start, same_end) = common_ends(old, new.as_bytes());
        let after = |offset: usize| (offset >= old.len() - same_end).then(|| offset + new.len() - old.len());
        // An end within what was replaced goes to the edge of what replaced it.
        let locate = |span: Span| {
            let (start, end) = (span.start as usize, span.end as usize);
            let start = after(start).unwrap_or(start.min(same_start));
            let end = if end <= same_start { end } else { after(end).unwrap_or(new.len() - same_end) };
            view.file.at(Span::new(new.floor_char_boundary(start), new.floor_char_boundary(end.max(start))))
        };
        let warnings = self.warnings.iter().map(|warning| warning.clone().relocated(locate));
        warnings.filter(|it| !it.at.span.is_empty() && !is_allowed(view, it.code, it.at)).collect()
    }
}
