//! The real file system, for the database to read through.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use crate::base::decode::decode;
use crate::base::limits::{FILE_BYTES, GLOB_ENTRIES};
use crate::db::{Disk, Unreadable};

pub struct RealDisk;

impl Disk for RealDisk {
    fn read(&self, path: &Path) -> Result<String, Unreadable> {
        // A pipe or a device could keep a reader waiting for ever.
        if !std::fs::metadata(path)?.is_file() {
            return Err(Unreadable::Because("it is not a file".into()));
        }
        read_text(std::fs::File::open(path)?)
    }

    fn stamp(&self, path: &Path) -> u64 {
        let mut hasher = DefaultHasher::new();
        std::fs::metadata(path).ok().map(|it| (it.len(), it.modified().ok())).hash(&mut hasher);
        hasher.finish()
    }

    fn glob(&self, folder: &Path, pattern: &str) -> Result<Vec<PathBuf>, String> {
        let whole = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(pattern);
        let Some((fixed, open)) = whole
            .to_string_lossy()
            .split_once("**")
            .map(|(fixed, rest)| (fixed.to_owned(), format!("**{rest}")))
        else {
            return Ok(matches(&whole)?.filter(|path| path.is_file()).collect());
        };
        // glob's own `**` follows links, and so goes round any that lead upward.
        glob::Pattern::new(pattern).map_err(|error| error.msg)?;
        let below = glob::Pattern::new(&open).map_err(|error| error.msg)?;
        let options = glob::MatchOptions { require_literal_separator: true, ..glob::MatchOptions::new() };
        let (mut found, mut seen) = (Vec::new(), 0);
        for root in matches(Path::new(if fixed.is_empty() { "." } else { &fixed }))? {
            for entry in ignore::WalkBuilder::new(&root)
                .standard_filters(false)
                .sort_by_file_name(Ord::cmp)
                .build()
                .flatten()
            {
                seen += 1;
                GLOB_ENTRIES.check(seen).map_err(|exceeded| format!("it is {exceeded}"))?;
                let is_match =
                    entry.path().strip_prefix(&root).is_ok_and(|it| below.matches_path_with(it, options));
                found.extend((is_match && entry.path().is_file()).then(|| entry.into_path()));
            }
        }
        Ok(found)
    }
}

fn matches(pattern: &Path) -> Result<impl Iterator<Item = PathBuf> + use<>, String> {
    Ok(glob::glob(&pattern.to_string_lossy()).map_err(|error| error.msg)?.flatten())
}

pub fn read_text(source: impl Read) -> Result<String, Unreadable> {
    let mut bytes = Vec::new();
    source.take(FILE_BYTES.value() as u64 + 1).read_to_end(&mut bytes)?;
    FILE_BYTES.check(bytes.len()).map_err(Unreadable::TooLarge)?;
    decode(&bytes).map_err(Unreadable::Because)
}

impl From<std::io::Error> for Unreadable {
    fn from(error: std::io::Error) -> Self {
        match error.kind() {
            ErrorKind::NotFound => Unreadable::Missing,
            _ => Unreadable::Because(error.to_string()),
        }
    }
}

/// The files below a folder that are named like grammars, in order, but for hidden and ignored ones.
pub fn grammars_below(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = ignore::WalkBuilder::new(folder).sort_by_file_name(Ord::cmp).build().flatten();
    entries
        .map(ignore::DirEntry::into_path)
        .filter(|path| crate::formats::Format::of_path(path).is_some() && path.is_file())
}
