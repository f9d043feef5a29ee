//! The open documents, and the database that they feed.

use std::path::PathBuf;
use std::sync::Arc;

use lsp_types::{ClientCapabilities, TextDocumentContentChangeEvent, TextDocumentItem, Url};
use ropey::Rope;
use rustc_hash::FxHashMap;

use super::convert;
use super::settings::Settings;
use crate::ambiguity::{Question, Report};
use crate::base::lines::Unit;
use crate::db::{Database, Db, File};
use crate::disk::RealDisk;
use crate::formats::Format;
use crate::ide::View;
use crate::ide::ambiguity::question;

pub struct Workspace {
    /// Everything that a request sees.
    pub current: Snapshot,
    buffers: FxHashMap<Url, Buffer>,
}

struct Buffer {
    text: Rope,
    language: String,
}

/// The state at one moment. An edit cancels the work on a clone, and waits until that is dropped.
#[derive(Clone)]
pub struct Snapshot {
    pub db: Database,
    pub client: Arc<ClientCapabilities>,
    pub unit: Unit,
    pub open: Arc<FxHashMap<File, Open>>,
    pub settings: Arc<Settings>,
    /// Those that the editor has open.
    pub folders: Arc<[PathBuf]>,
    /// By grammar, the latest search that has ended.
    pub answers: Arc<FxHashMap<Url, Arc<Answer>>>,
    /// Grows with every change.
    pub revision: u64,
}

pub struct Answer {
    pub question: Question,
    pub report: Report,
}

#[derive(Clone)]
pub struct Open {
    pub uri: Url,
    pub version: i32,
    pub text: Rope,
    /// When it last changed.
    pub revision: u64,
}

/// A document that is no file, such as an untitled one, goes by its URI.
fn path_of(uri: &Url) -> PathBuf {
    let path = (uri.scheme() == "file").then(|| uri.to_file_path().ok()).flatten();
    path.unwrap_or_else(|| uri.as_str().into())
}

impl Snapshot {
    pub fn file(&self, uri: &Url) -> File {
        self.db.file(&path_of(uri))
    }

    /// What the search found, if that was in the grammar as it is now.
    pub fn report(&self, view: &View<'_>) -> Option<&Report> {
        let answer = self.answers.get(&self.uri(view.file)?)?;
        (question(view).as_ref() == Some(&answer.question)).then_some(&answer.report)
    }

    pub fn uri(&self, file: File) -> Option<Url> {
        self.open
            .get(&file)
            .map(|open| open.uri.clone())
            .or_else(|| Url::from_file_path(file.path(&self.db)).ok())
    }
}

impl Workspace {
    pub fn new() -> Self {
        let db = Database::new(Arc::new(RealDisk));
        let current = Snapshot {
            db,
            client: Arc::default(),
            unit: Unit::Utf16,
            open: Arc::default(),
            settings: Arc::default(),
            folders: Arc::default(),
            answers: Arc::default(),
            revision: 0,
        };
        Workspace { current, buffers: FxHashMap::default() }
    }

    pub fn open(&mut self, document: TextDocumentItem) {
        let TextDocumentItem { uri, language_id, version, text } = document;
        self.buffers.insert(uri.clone(), Buffer { text: Rope::from_str(&text), language: language_id });
        self.store(uri, version);
    }

    pub fn change(&mut self, uri: Url, version: i32, changes: &[TextDocumentContentChangeEvent]) {
        let Some(Buffer { text, .. }) = self.buffers.get_mut(&uri) else { return };
        for change in changes {
            let span = change
                .range
                .map_or(0..text.len_bytes(), |range| convert::span(text, range, self.current.unit).range());
            let start = text.byte_to_char(span.start);
            text.remove(start..text.byte_to_char(span.end));
            text.insert(start, &change.text);
        }
        self.store(uri, version);
    }

    fn store(&mut self, uri: Url, version: i32) {
        let Snapshot { db, open, revision, .. } = &mut self.current;
        let buffer = &self.buffers[&uri];
        let file = db.set_buffer(&path_of(&uri), String::from(&buffer.text));
        if let Some(format) = file.format(db).or(Format::of_language(&buffer.language)) {
            db.set_format(file, format);
        }
        Arc::make_mut(open)
            .insert(file, Open { uri, version, text: buffer.text.clone(), revision: *revision });
        *revision += 1;
    }

    /// salsa never forgets an input, so closing a file starts a database without it.
    pub fn close(&mut self, uri: &Url) {
        if self.buffers.remove(uri).is_none() {
            return;
        }
        Arc::make_mut(&mut self.current.answers).remove(uri);
        salsa::Database::trigger_cancellation(&mut self.current.db);
        self.current.db = Database::new(Arc::new(RealDisk));
        self.current.revision += 1;
        for open in std::mem::take(&mut self.current.open).values().filter(|open| open.uri != *uri) {
            self.store(open.uri.clone(), open.version);
        }
    }

    /// Reads again the files that have changed on the disk, and says whether any had.
    pub fn refresh_files(&mut self) -> bool {
        let changed = self.current.db.refresh_files();
        self.current.revision += u64::from(changed);
        changed
    }

    /// For when files may also have come or gone.
    pub fn refresh_folders(&mut self) {
        self.refresh_files();
        self.current.db.refresh_folders();
        self.current.revision += 1;
    }
}
