//! Reads each notation into one document model. A reader always gives a model, plus problems.

mod cfg;
mod cursor;
pub mod directives;
pub mod model;

use std::path::Path;

use model::Document;

#[derive(Debug)]
pub struct Format {
    pub name: &'static str,
    other_names: &'static [&'static str],
    pub extensions: &'static [&'static str],
    pub read: fn(&str) -> Document,
}

pub static FORMATS: &[Format] = &[Format {
    name: "cfg",
    other_names: &["nltk", "pcfg"],
    extensions: &["cfg", "pcfg", "fcfg"],
    read: cfg::read,
}];

impl Format {
    pub fn named(name: &str) -> Option<&'static Format> {
        FORMATS.iter().find(|format| format.name.eq_ignore_ascii_case(name))
    }

    /// By an editor's name for the language, which may have `leftcorner-` in front.
    pub fn of_language(language: &str) -> Option<&'static Format> {
        let language = language.strip_prefix("leftcorner-").unwrap_or(language);
        FORMATS.iter().find(|format| format.name == language || format.other_names.contains(&language))
    }

    pub fn of_path(path: &Path) -> Option<&'static Format> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        FORMATS.iter().find(|format| format.extensions.contains(&extension.as_str()))
    }
}

impl PartialEq for Format {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Format {}
