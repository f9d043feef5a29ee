//! `%import`, and the terminals that come with Lark.

use std::sync::LazyLock;

use super::{Reader, read};
use crate::formats::cursor::{Read, syntax};
use crate::formats::model::*;
use crate::formats::notation::Notation;

static COMMON: LazyLock<Document> = LazyLock::new(|| read(include_str!("common.lark")));
static UNICODE: LazyLock<Document> = LazyLock::new(|| read(include_str!("unicode.lark")));
static PYTHON: LazyLock<Document> = LazyLock::new(|| read(include_str!("python.lark")));

impl Reader<'_> {
    pub(super) fn import(&mut self, start: usize) -> Read<()> {
        let is_relative = self.eat_next(".");
        let mut path = self.names(".")?;
        let mut names = Vec::new();
        if self.eat_next("(") {
            names.extend(self.names(",")?.into_iter().map(|name| (name, None)));
            self.expect(")")?;
        } else if let Some(name) = path.pop().filter(|_| !path.is_empty()) {
            let alias = if self.eat_next("->") { self.names(",")?.pop() } else { None };
            names.push((name, alias));
        } else {
            return Err(syntax(self.cursor.since(start), "name what to import, as in `%import common.WS`"));
        }
        let module = path.iter().map(|part| part.text.as_str()).collect::<Vec<_>>().join("/");
        let source = match module.as_str() {
            "common" if !is_relative => ImportSource::Library("common", &COMMON),
            "unicode" if !is_relative => ImportSource::Library("unicode", &UNICODE),
            "python" if !is_relative => {
                self.leave_open(
                    names
                        .extract_if(.., |(name, _)| PYTHON.rules.iter().all(|it| it.name.text != name.text))
                        .collect(),
                );
                ImportSource::Library("python", &PYTHON)
            }
            "lark" if !is_relative => {
                self.leave_open(names);
                return Ok(());
            }
            _ => ImportSource::File(vec![format!("{module}.lark")]),
        };
        let span = self.cursor.since(start);
        self.document.imports.push(Import { span, source, names: ImportedNames::Listed(names) });
        Ok(())
    }

    fn names(&mut self, separator: &str) -> Read<Vec<Name>> {
        let mut names = Vec::new();
        loop {
            names.push(self.after_trivia(Self::name).ok_or_else(|| self.missing("a name"))?);
            if !self.eat_next(separator) {
                return Ok(names);
            }
        }
    }

    fn leave_open(&mut self, names: Vec<(Name, Option<Name>)>) {
        for (name, alias) in names {
            self.unsupported(
                name.span,
                "the rules of Lark's own Python and Lark grammars are not known here, so sentences that need them are rejected",
            );
            self.document.tokens.push(TokenDeclaration {
                name: alias.unwrap_or(name),
                alias: None,
                is_end_of_input: false,
            });
        }
    }
}
