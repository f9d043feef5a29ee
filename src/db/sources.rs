//! From a file's text to its grammar, by way of the files that it imports.

use std::sync::Arc;

use index_vec::IndexVec;
use ropey::Rope;
use rustc_hash::FxHashMap;

use super::spare::{Lent, Spare};
use super::{Db, File, Location, Unreadable};
use crate::base::limits::NESTING;
use crate::base::phrasing::list;
use crate::base::problem::{Code, Problem};
use crate::base::{DocumentId, Place, Span};
use crate::formats::directives::Directives;
use crate::formats::model::{Document, Import, ImportSource, ImportedNames, Name};
use crate::formats::{FORMATS, Format};
use crate::grammar::Grammar;
use crate::grammar::lexicon::Lexicon;
use crate::grammar::lower::{Lowered, Overrides, lower};
use crate::grammar::names::Source;

#[salsa::tracked(no_eq)]
pub fn rope(db: &dyn Db, file: File) -> Rope {
    Rope::from_str(file.text(db))
}

pub fn document(db: &dyn Db, file: File) -> &Document {
    reading(db, file).document()
}

#[salsa::tracked(no_eq)]
fn reading(db: &dyn Db, file: File) -> Lent {
    let (format, text) = readable(db, file, file.shared_text(db));
    spare(db, file).read(format, text)
}

#[salsa::tracked(no_eq)]
fn spare(_db: &dyn Db, _file: File) -> Spare {
    Spare::default()
}

/// A file that is in no format reads as an empty grammar.
fn readable<T: Default>(db: &dyn Db, file: File, text: T) -> (&'static Format, T) {
    file.format(db).map_or((&FORMATS[0], T::default()), |format| (format, text))
}

#[salsa::tracked]
pub fn directives(db: &dyn Db, file: File) -> Directives {
    directives_in(db, file, file.text(db), document(db, file))
}

/// Those in a grammar's comments, or else those of a samples file.
fn directives_in(db: &dyn Db, file: File, text: &str, document: &Document) -> Directives {
    match file.format(db) {
        Some(_) => Directives::in_comments(text, &document.comments),
        None => Directives::in_samples_file(text),
    }
}

/// The files whose directives apply to the grammar: itself, its side file, and any others named.
pub fn directive_files(db: &dyn Db, file: File) -> Vec<File> {
    let mut files = indexmap::IndexSet::from([file, file.side_file(db)]);
    files.extend(file.extra_samples(db));
    files.into_iter().collect()
}

/// A grammar with all its files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loaded {
    pub lowered: Lowered,
    /// `None` for the definitions that come with a notation.
    pub files: IndexVec<DocumentId, Option<File>>,
    /// For each imported document, the import of the grammar's own file that leads to it.
    pub imported_by: IndexVec<DocumentId, Option<Span>>,
}

impl Loaded {
    /// A place in a notation's own definitions is shown at what brought them in.
    pub fn locate(&self, place: Place) -> Location {
        let own = self.files[DocumentId::OWN].expect("a grammar's own document is a file");
        match self.files[place.document] {
            Some(file) => file.at(place.span),
            None => own.at(self.imported_by[place.document].unwrap_or_default()),
        }
    }

    pub fn document_of(&self, file: File) -> Option<DocumentId> {
        self.files.position(|&it| it == Some(file))
    }
}

#[salsa::tracked(no_eq)]
pub fn loaded(db: &dyn Db, file: File) -> Loaded {
    load(db, file, &Drafts::default())
}

/// Texts that some files might have, to see what an edit would do before it is offered.
#[derive(Default)]
pub struct Drafts(FxHashMap<File, (Document, Directives)>);

impl Drafts {
    pub fn add(&mut self, db: &dyn Db, file: File, text: &str) {
        let (format, grammar_text) = readable(db, file, text);
        let document = (format.read)(grammar_text);
        let directives = directives_in(db, file, text, &document);
        self.0.insert(file, (document, directives));
    }

    pub fn document<'a>(&'a self, db: &'a dyn Db, file: File) -> &'a Document {
        self.0.get(&file).map_or_else(|| document(db, file), |(document, _)| document)
    }

    fn directives<'a>(&'a self, db: &'a dyn Db, file: File) -> &'a Directives {
        self.0.get(&file).map_or_else(|| directives(db, file), |(_, directives)| directives)
    }
}

pub fn load(db: &dyn Db, file: File, drafts: &Drafts) -> Loaded {
    let mut loader = Loader {
        db,
        drafts,
        sources: IndexVec::new(),
        files: IndexVec::new(),
        imported_by: IndexVec::new(),
        open: Vec::new(),
        problems: Vec::new(),
    };
    loader.add(Some(file), drafts.document(db, file), None);
    let Loader { sources, mut files, mut imported_by, problems, .. } = loader;
    let mut overrides = Overrides::default();
    for (number, host) in directive_files(db, file).into_iter().enumerate() {
        let document = if host == file { DocumentId::OWN } else { files.push(Some(host)) };
        imported_by.resize(files.len(), None);
        let place = |name: &Name| Place { document, span: name.span };
        let Directives { start, tokens, skips, .. } = drafts.directives(db, host);
        // The `@start` of a file named on the command line is for its own samples only.
        if let Some(start) = start.as_ref().filter(|_| number < 2) {
            overrides.start.get_or_insert((start.text.clone(), place(start)));
        }
        overrides
            .tokens
            .extend(tokens.iter().map(|(name, regex)| (name.text.clone(), place(name), regex.clone())));
        overrides.skips.extend(skips.iter().cloned());
    }
    let mut lowered = lower(&sources, &overrides);
    lowered.problems.extend(problems);
    Loaded { lowered, files, imported_by }
}

/// This is where an edit that changes no rule stops: the grammar comes out equal.
#[salsa::tracked]
pub fn grammar(db: &dyn Db, file: File) -> Arc<Grammar> {
    loaded(db, file).lowered.grammar.clone()
}

#[salsa::tracked]
pub fn lexicon(db: &dyn Db, file: File) -> Arc<Lexicon> {
    loaded(db, file).lowered.lexicon.clone()
}

struct Loader<'db> {
    db: &'db dyn Db,
    drafts: &'db Drafts,
    sources: IndexVec<DocumentId, Source<'db>>,
    files: IndexVec<DocumentId, Option<File>>,
    imported_by: IndexVec<DocumentId, Option<Span>>,
    /// The documents whose imports are being followed, outermost first.
    open: Vec<DocumentId>,
    problems: Vec<Problem>,
}

impl<'db> Loader<'db> {
    fn add(&mut self, file: Option<File>, document: &'db Document, imported_by: Option<Span>) -> DocumentId {
        let stem = file.and_then(|file| file.path(self.db).file_stem()).unwrap_or_default().to_string_lossy();
        let id = self.sources.push(Source { document, stem: stem.into(), imports: Vec::new() });
        self.files.push(file);
        self.imported_by.push(imported_by);
        self.open.push(id);
        for import in &document.imports {
            let found = self.follow(id, import, imported_by.unwrap_or(import.span));
            let at = Place { document: id, span: import.span };
            let found = found.map_err(|(code, message)| Problem::error(code, at, message));
            self.problems.extend(
                found
                    .clone()
                    .err()
                    .filter(|it| !self.problems.iter().any(|known| known.message == it.message)),
            );
            self.sources[id].imports.push(found.ok());
        }
        self.open.pop();
        id
    }

    fn follow(
        &mut self,
        from: DocumentId,
        import: &Import,
        imported_by: Span,
    ) -> Result<DocumentId, (Code, String)> {
        let db = self.db;
        let paths = match &import.source {
            ImportSource::File(paths) => paths,
            ImportSource::Library(name, library) => {
                let known = self.sources.position(|it| std::ptr::eq(it.document, *library));
                let id = known.unwrap_or_else(|| self.add(None, library, Some(imported_by)));
                self.sources[id].stem = (*name).into();
                return Ok(id);
            }
        };
        NESTING
            .check(self.open.len())
            .map_err(|exceeded| (Code::Limit, format!("these imports are {exceeded}")))?;
        let folder = self.files[from].map(|it| it.folder(db)).unwrap_or(std::path::Path::new(""));
        let mut candidates = paths.iter().map(|path| db.file(&folder.join(path)));
        let Some(file) = candidates.find(|it| *it.contents(db) != Err(Unreadable::Missing)) else {
            let paths = list(paths.iter().take(1).map(|path| format!("`{path}`")), "or", 1);
            return Err((
                Code::Import,
                format!("there is no file {paths} beside this one; put it there, or correct the name"),
            ));
        };
        if let Err(why) = file.contents(db) {
            return Err((Code::Import, format!("`{}` cannot be read: {why}", file.name(db))));
        }
        match self.files.position(|&it| it == Some(file)) {
            None => Ok(self.add(Some(file), self.drafts.document(db, file), Some(imported_by))),
            Some(known) if self.open.contains(&known) => {
                let circle = self.open.iter().skip_while(|&&it| it != known).chain([&known]);
                let names: Vec<_> = circle.filter_map(|&it| Some(self.files[it]?.name(db))).collect();
                let message = format!(
                    "the imports go round in a circle, {}; move what they share to a file of its own",
                    names.join(" → ")
                );
                if import.names != ImportedNames::Merged {
                    return Err((Code::Import, message));
                }
                // Merging takes each file once, so a circle does no harm.
                self.problems.push(Problem::warning(
                    Code::Import,
                    Place { document: from, span: import.span },
                    message,
                ));
                Ok(known)
            }
            Some(known) => Ok(known),
        }
    }
}
