//! Reads each notation into one document model. A reader always gives a model, plus problems.

mod abnf;
mod antlr;
mod cfg;
mod code;
mod cursor;
pub mod directives;
mod ebnf;
mod gbnf;
mod lark;
pub mod model;
mod notation;
mod style;
#[cfg(test)]
mod tests;
mod yacc;

use std::path::Path;

use model::Document;
pub use notation::in_word;

pub type Reread = fn(Document, &str, &str) -> Option<Document>;

#[derive(Debug)]
pub struct Format {
    pub name: &'static str,
    other_names: &'static [&'static str],
    pub extensions: &'static [&'static str],
    pub read: fn(&str) -> Document,
    /// A shortcut, from the document of an old text, that text and the new one.
    pub reread: Option<Reread>,
}

pub static FORMATS: &[Format] = &[
    Format {
        name: "cfg",
        other_names: &["nltk", "pcfg"],
        extensions: &["cfg", "pcfg", "fcfg"],
        read: cfg::read,
        reread: Some(cfg::reread),
    },
    Format {
        name: "yacc",
        other_names: &["bison"],
        extensions: &["y", "yy", "ypp", "yxx", "yacc"],
        read: yacc::read,
        reread: None,
    },
    Format { name: "antlr", other_names: &["antlr4"], extensions: &["g4"], read: antlr::read, reread: None },
    Format { name: "lark", other_names: &[], extensions: &["lark"], read: lark::read, reread: None },
    Format { name: "abnf", other_names: &[], extensions: &["abnf"], read: abnf::read, reread: None },
    Format { name: "gbnf", other_names: &[], extensions: &["gbnf"], read: gbnf::read, reread: None },
    Format {
        name: "ebnf",
        other_names: &["bnf"],
        extensions: &["ebnf", "bnf", "wsn", "isoebnf", "iso-ebnf", "w3c-ebnf"],
        read: ebnf::read,
        reread: None,
    },
];

impl Format {
    pub fn named(name: &str) -> Option<&'static Format> {
        FORMATS
            .iter()
            .find(|format| format.name.eq_ignore_ascii_case(name) || format.other_names.contains(&name))
    }

    /// By an editor's name for the language, which may have `leftcorner-` in front.
    pub fn of_language(language: &str) -> Option<&'static Format> {
        Self::named(language.strip_prefix("leftcorner-").unwrap_or(language))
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
