//! Changes to a text, and what a grammar would be after them.

use indexmap::IndexMap;

use super::View;
use crate::base::problem::{Code, Problem, Severity};
use crate::base::{DocumentId, Span};
use crate::db::File;
use crate::db::sources::{Drafts, Loaded, load};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

/// By file, in the order of the text, and never overlapping.
pub type Edits = IndexMap<File, Vec<Edit>>;

impl Edit {
    pub fn insert(offset: usize, text: String) -> Edit {
        Edit { span: Span::new(offset, offset), text }
    }
}

pub fn apply(text: &str, edits: &[Edit]) -> String {
    let mut result = String::with_capacity(text.len());
    let mut at = 0;
    for edit in edits {
        result += &text[at..edit.span.start as usize];
        result += &edit.text;
        at = edit.span.end as usize;
    }
    result + &text[at..]
}

/// The line end that the text uses.
pub fn line_end_of(text: &str) -> &'static str {
    let first = &text[crate::base::lines::line_end(text, 0)..];
    ["\r\n", "\r"].into_iter().find(|ending| first.starts_with(ending)).unwrap_or("\n")
}

/// A grammar as it would be after some edits.
pub struct Preview {
    pub drafts: Drafts,
    pub loaded: Loaded,
    /// Whether it would have more errors of notation than it has now.
    pub breaks: bool,
}

impl Preview {
    pub fn new(view: &View<'_>, edits: &Edits) -> Preview {
        let db = view.db;
        let mut drafts = Drafts::default();
        edits.iter().for_each(|(&file, edits)| drafts.add(db, file, &apply(file.text(db), edits)));
        let loaded = load(db, view.file, &drafts);
        let errors = |drafts: &Drafts, loaded: &Loaded| {
            let read = loaded.files.iter().flatten().flat_map(|&file| &drafts.document(db, file).problems);
            let counts = |it: &&Problem| it.severity == Severity::Error || it.code == Code::Syntax;
            read.chain(&loaded.lowered.problems).filter(counts).count() + loaded.lowered.undefined.len()
        };
        Preview { breaks: errors(&drafts, &loaded) > errors(&Drafts::default(), view.loaded), drafts, loaded }
    }

    /// Whether the start rule is the same, and each rule that both have is of the same kind.
    /// In some notations these hang on the names and the order of the rules.
    pub fn keeps_roles(&self, view: &View<'_>, renamed: impl Fn(&str) -> Option<String>) -> bool {
        let new_name = |name: &str| renamed(name).unwrap_or(name.into());
        let after = &self.loaded.lowered;
        let same_kinds = view.names.definitions.iter().all(|old| {
            after
                .names
                .resolve(DocumentId::OWN, &new_name(&old.name))
                .is_none_or(|new| after.names.definitions[new].kind == old.kind)
        });
        let skips = self.drafts.document(view.db, view.file).skips.len() == view.document.skips.len();
        same_kinds
            && skips
            && after.grammar.rule_name(after.grammar.start())
                == new_name(view.grammar.rule_name(view.grammar.start()))
    }
}
