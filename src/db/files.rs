//! Files as inputs. A file is read when first asked for, and an open buffer wins over the disk.

use std::fmt;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use salsa::Setter;

use crate::base::Span;
use crate::base::limits::{Exceeded, FILE_BYTES};
use crate::formats::Format;

const SAMPLES_EXTENSION: &str = "samples";

pub trait Disk: Send + Sync {
    fn read(&self, path: &Path) -> Result<String, Unreadable>;

    /// A number that changes when the file does.
    fn stamp(&self, path: &Path) -> u64;

    fn glob(&self, folder: &Path, pattern: &str) -> Result<Vec<PathBuf>, String>;
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unreadable {
    Missing,
    TooLarge(Exceeded),
    Because(String),
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Unreadable::Missing => f.write_str("there is no such file"),
            Unreadable::TooLarge(exceeded) => write!(f, "it is {exceeded}"),
            Unreadable::Because(reason) => f.write_str(reason),
        }
    }
}

#[salsa::input(debug)]
pub struct File {
    #[returns(deref)]
    pub path: PathBuf,
    /// Shared with those who must remember an old text.
    pub contents: Result<Arc<String>, Unreadable>,
    /// `None` for samples and for sentences.
    #[returns(copy)]
    pub format: Option<&'static Format>,
    /// Samples files for this grammar besides its side file.
    #[returns(deref)]
    pub extra_samples: Vec<File>,
}

impl File {
    /// Empty if it cannot be read.
    pub fn text(self, db: &dyn Db) -> &str {
        self.contents(db).as_ref().map_or("", |text| text)
    }

    pub fn shared_text(self, db: &dyn Db) -> Arc<String> {
        self.contents(db).clone().unwrap_or_default()
    }

    pub fn name(self, db: &dyn Db) -> String {
        self.path(db).file_name().unwrap_or_default().to_string_lossy().into()
    }

    pub fn folder(self, db: &dyn Db) -> &Path {
        self.path(db).parent().unwrap_or(Path::new(""))
    }

    /// `<its name>.samples`, which need not exist.
    pub fn side_file(self, db: &dyn Db) -> File {
        db.file(&self.path(db).with_added_extension(SAMPLES_EXTENSION))
    }

    /// The file itself if it is a grammar, or the grammar whose side file it is.
    pub fn grammar_file(self, db: &dyn Db) -> Option<File> {
        let path = self.path(db);
        let is_side_file = path.extension().is_some_and(|it| it.eq_ignore_ascii_case(SAMPLES_EXTENSION));
        let grammar = if is_side_file { db.file(&path.with_extension("")) } else { self };
        grammar.format(db).map(|_| grammar)
    }

    pub fn at(self, span: Span) -> Location {
        Location { file: self, span }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    pub file: File,
    pub span: Span,
}

/// Changes whenever files may have come or gone.
#[salsa::input(singleton)]
struct FolderRevision {
    #[returns(copy)]
    number: u64,
}

#[salsa::db]
pub trait Db: salsa::Database {
    fn file(&self, path: &Path) -> File;

    fn glob(&self, folder: &Path, pattern: &str) -> Result<Vec<File>, String>;
}

/// A clone is a snapshot: a write to the original cancels it, and waits until it is dropped.
#[salsa::db]
#[derive(Clone)]
pub struct Database {
    storage: salsa::Storage<Self>,
    disk: Arc<dyn Disk>,
    files: Arc<Mutex<FxHashMap<PathBuf, Entry>>>,
}

#[derive(Clone, Copy)]
struct Entry {
    file: File,
    /// The disk's stamp when it was read, or `None` for an open buffer.
    stamp: Option<u64>,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn file(&self, path: &Path) -> File {
        let entry = |path: &PathBuf| {
            let stamp = Some(self.disk.stamp(path));
            Entry {
                file: File::new(
                    self,
                    path.clone(),
                    self.disk.read(path).map(Arc::new),
                    Format::of_path(path),
                    Vec::new(),
                ),
                stamp,
            }
        };
        self.entries().entry(normalized(path)).or_insert_with_key(entry).file
    }

    fn glob(&self, folder: &Path, pattern: &str) -> Result<Vec<File>, String> {
        FolderRevision::get(self).number(self);
        Ok(self.disk.glob(folder, pattern)?.iter().map(|path| self.file(path)).collect())
    }
}

impl Database {
    pub fn new(disk: Arc<dyn Disk>) -> Self {
        Self::observed(disk, None)
    }

    pub fn observed(disk: Arc<dyn Disk>, observer: Option<Box<dyn Fn(salsa::Event) + Send + Sync>>) -> Self {
        let db = Database { storage: salsa::Storage::new(observer), disk, files: Arc::default() };
        FolderRevision::new(&db, 0);
        db
    }

    fn entries(&self) -> MutexGuard<'_, FxHashMap<PathBuf, Entry>> {
        self.files.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Gives the file the text of an editor's buffer.
    pub fn set_buffer(&mut self, path: &Path, text: String) -> File {
        let file = self.file(path);
        self.entries().insert(normalized(path), Entry { file, stamp: None });
        self.set_contents(file, FILE_BYTES.check(text.len()).map(|()| text).map_err(Unreadable::TooLarge));
        file
    }

    pub fn set_format(&mut self, file: File, format: &'static Format) {
        if file.format(self) != Some(format) {
            file.set_format(self).to(Some(format));
        }
    }

    pub fn set_extra_samples(&mut self, grammar: File, samples: Vec<File>) {
        grammar.set_extra_samples(self).to(samples);
    }

    fn set_contents(&mut self, file: File, contents: Result<String, Unreadable>) -> bool {
        let contents = contents.map(Arc::new);
        let changed = *file.contents(self) != contents;
        if changed {
            drop(file.set_contents(self).to(contents));
        }
        changed
    }

    /// Reads again what has changed on the disk, and says whether anything had.
    pub fn refresh_files(&mut self) -> bool {
        let entries: Vec<_> = self.entries().iter().map(|(path, entry)| (path.clone(), *entry)).collect();
        let mut changed = false;
        for (path, Entry { file, stamp }) in entries {
            let now = stamp.map(|_| self.disk.stamp(&path));
            if now != stamp {
                changed |= self.set_contents(file, self.disk.read(&path));
                self.entries().insert(path, Entry { file, stamp: now });
            }
        }
        changed
    }

    /// Makes every glob look at the disk again.
    pub fn refresh_folders(&mut self) {
        let revision = FolderRevision::get(self);
        let next = revision.number(self) + 1;
        revision.set_number(self).to(next);
    }
}

/// Without `.` and `..`, so that one file has one key. Links are not followed: it may not exist.
fn normalized(path: &Path) -> PathBuf {
    let mut clean = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if clean.file_name().is_some() => drop(clean.pop()),
            _ => clean.push(component),
        }
    }
    clean
}
