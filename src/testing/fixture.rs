use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use crate::base::Span;
use crate::db::{Database, Disk, File, Unreadable, parsing};
use crate::ide::View;
use crate::ide::diagnostics::diagnostics;
use crate::ide::parse::{Parsed, Request, parse};

#[derive(Default)]
pub struct MemoryDisk(Mutex<BTreeMap<PathBuf, String>>);

impl MemoryDisk {
    pub fn write(&self, path: &str, text: &str) {
        self.0.lock().unwrap().insert(path.into(), text.into());
    }
}

impl Disk for MemoryDisk {
    fn read(&self, path: &Path) -> Result<String, Unreadable> {
        self.0.lock().unwrap().get(path).cloned().ok_or(Unreadable::Missing)
    }

    fn stamp(&self, path: &Path) -> u64 {
        BuildHasherDefault::<DefaultHasher>::default().hash_one(self.read(path).ok())
    }

    fn glob(&self, folder: &Path, pattern: &str) -> Result<Vec<PathBuf>, String> {
        let pattern = glob::Pattern::new(&folder.join(pattern).to_string_lossy()).map_err(|it| it.msg)?;
        Ok(self.0.lock().unwrap().keys().filter(|path| pattern.matches_path(path)).cloned().collect())
    }
}

/// One open file, in which `$0` marks the cursor and a second `$0` the end of a selection.
pub struct Fixture {
    pub db: Database,
    pub file: File,
    pub selection: Span,
}

impl Fixture {
    pub fn new(name: &str, marked: &str) -> Self {
        Self::with_files(name, marked, &[])
    }

    pub fn with_files(name: &str, marked: &str, others: &[(&str, &str)]) -> Self {
        let disk = MemoryDisk::default();
        others.iter().for_each(|(path, text)| disk.write(path, text));
        let mut db = Database::new(Arc::new(disk));
        let start = marked.find("$0").unwrap_or(0);
        let end = marked.replacen("$0", "", 1).find("$0").unwrap_or(start);
        let file = db.set_buffer(Path::new(name), marked.replace("$0", ""));
        Fixture { db, file, selection: Span::new(start, end) }
    }

    pub fn offset(&self) -> usize {
        self.selection.start as usize
    }

    pub fn view(&self) -> View<'_> {
        View::new(&self.db, self.file)
    }

    pub fn parse(&self, text: &str, trees: usize) -> Parsed {
        let view = self.view();
        let request = Request { start: view.grammar.start(), text, trees: Some(trees) };
        parse(&view, &mut parsing::engine(&self.db, self.file), &request).unwrap()
    }

    pub fn count(&self, text: &str) -> String {
        self.parse(text, 0).trees.to_string()
    }

    /// Each is `code «marked text» message`. One too many fails like one too few.
    #[track_caller]
    pub fn expect_diagnostics(&self, expected: &[&str]) {
        let shown = |it: &crate::ide::diagnostics::Diagnostic| {
            format!("{} «{}» {}", it.code.name(), it.at.span.of(it.at.file.text(&self.db)), it.message)
        };
        let found: Vec<String> = diagnostics(&self.db, self.file).iter().map(shown).collect();
        let matches = |(found, expected): (&String, &&str)| {
            let (head, words) = expected.split_once('»').unwrap();
            found.starts_with(&format!("{head}»")) && words.split('…').all(|part| found.contains(part.trim()))
        };
        assert!(found.len() == expected.len() && found.iter().zip(expected).all(matches), "{found:#?}");
    }
}
