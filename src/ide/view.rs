//! A grammar together with the text that it came from, as most features need it.

use crate::base::lines::{self, Unit};
use crate::base::phrasing::nearest;
use crate::base::{DocumentId, Place, Span};
use crate::db::sources::{self, Loaded};
use crate::db::{Db, File, Location};
use crate::formats::model::{Document, Rule};
use crate::grammar::names::{DefinitionId, Names};
use crate::grammar::source_map::SourceMap;
use crate::grammar::{Grammar, NonterminalId, Occurrence, ProductionId, Role, Symbol};

#[derive(Clone, Copy)]
pub struct View<'db> {
    pub db: &'db dyn Db,
    pub file: File,
    pub loaded: &'db Loaded,
    pub grammar: &'db Grammar,
    pub map: &'db SourceMap,
    pub names: &'db Names,
    pub document: &'db Document,
}

/// Both from 1, and the column in characters.
pub fn line_and_column(db: &dyn Db, file: File, offset: u32) -> (usize, usize) {
    let at = lines::line_column(sources::rope(db, file), offset as usize, Unit::Characters);
    (at.line + 1, at.column + 1)
}

impl<'db> View<'db> {
    pub fn new(db: &'db dyn Db, file: File) -> Self {
        let loaded = sources::loaded(db, file);
        let (map, names) = (&loaded.lowered.map, &loaded.lowered.names);
        View {
            db,
            file,
            loaded,
            grammar: sources::grammar(db, file),
            map,
            names,
            document: sources::document(db, file),
        }
    }

    pub fn locate(&self, place: Place) -> Location {
        self.loaded.locate(place)
    }

    /// The grammars nearby that import this file, directly or not.
    pub fn importers(&self) -> Vec<View<'db>> {
        let View { db, file, .. } = *self;
        let Some(extension) = file.path(db).extension().filter(|_| self.document.conventions.has_imports)
        else {
            return Vec::new();
        };
        let pattern = format!("*.{}", extension.to_string_lossy());
        let folders = file.folder(db).ancestors().take(2);
        let nearby = folders.flat_map(|folder| db.glob(folder, &pattern).unwrap_or_default());
        let importing = nearby.filter(|&it| it != file && !sources::document(db, it).imports.is_empty());
        importing.map(|it| View::new(db, it)).filter(|it| it.loaded.document_of(file).is_some()).collect()
    }

    /// The grammars that this file becomes part of, and whose rules it may therefore use.
    pub fn hosts(&self) -> Vec<View<'db>> {
        let is_host = |it: &View<'_>| {
            it.loaded.document_of(self.file).is_some_and(|document| it.names.is_merged(document))
        };
        self.importers().into_iter().filter(is_host).collect()
    }

    pub fn source(&self) -> &'db str {
        self.file.text(self.db)
    }

    /// The nonterminal that a name in the grammar's own file stands for.
    pub fn nonterminal(&self, name: &str) -> Option<NonterminalId> {
        self.map.symbols[self.names.resolve(DocumentId::OWN, name)?]?.nonterminal()
    }

    /// What the text of an expression or an alternative in the grammar's own file was lowered to.
    pub fn symbols_at(&self, span: Span) -> Option<Vec<Symbol>> {
        let inside = |production| {
            self.grammar
                .occurrences(production)
                .filter(move |&(it, _)| span.covers(self.map.occurrence(it).span))
        };
        let holders = self.grammar.productions().indices().filter(|&it| {
            let place = self.map.production(it);
            place.document == DocumentId::OWN
                && place.span.covers(span)
                && (place.span == span || inside(it).next().is_some())
        });
        let outermost =
            holders.min_by_key(|&it| std::cmp::Reverse(self.map.production(it).span.range().len()))?;
        Some(inside(outermost).map(|(_, symbol)| symbol).collect())
    }

    /// The text at a place, on one line. The definitions that come with a notation have none.
    pub fn text(&self, place: Place) -> String {
        let text = self.loaded.files[place.document].map_or("", |file| place.span.of(file.text(self.db)));
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// The rule to parse from: the one named, or else the start rule.
    pub fn start_rule(&self, name: Option<&str>) -> Result<NonterminalId, String> {
        let Some(name) = name else {
            let start = self.grammar.start();
            return if self.grammar.is_written(start) {
                Ok(start)
            } else {
                Err("the grammar has no rules to parse with".into())
            };
        };
        let bare = name.strip_prefix('<').and_then(|it| it.strip_suffix('>')).unwrap_or(name);
        let definition =
            self.names.resolve(DocumentId::OWN, name).or(self.names.resolve(DocumentId::OWN, bare));
        definition.and_then(|it| self.map.symbols[it]?.nonterminal()).ok_or_else(|| {
            let near = nearest(name, self.rules().map(|it| self.grammar.rule_name(it)));
            let advice = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
            format!("the grammar has no rule `{name}` to start from{advice}")
        })
    }

    /// The nonterminals that have a rule in one of the grammar's files.
    pub fn rules(&self) -> impl Iterator<Item = NonterminalId> {
        self.authors().filter(|&it| self.grammar.role(it) == Role::Rule)
    }

    /// The nonterminals that the author named, as against helpers and a notation's own.
    pub fn authors(&self) -> impl Iterator<Item = NonterminalId> {
        self.grammar.written().filter(|&it| self.is_authors(it))
    }

    pub fn is_authors(&self, nonterminal: NonterminalId) -> bool {
        self.grammar.is_written(nonterminal)
            && self.loaded.files[self.map.nonterminals[nonterminal].document].is_some()
    }

    /// The rules of a definition that stand in files.
    pub fn rules_of(&self, definition: DefinitionId) -> impl Iterator<Item = (File, &'db Rule)> {
        self.names.definitions[definition].parts.iter().filter_map(|&(document, index)| {
            let file = self.loaded.files[document]?;
            Some((file, &sources::document(self.db, file).rules[index as usize]))
        })
    }

    /// A symbol of a right side for a message: its name, or what the author wrote for a helper.
    pub fn shown(&self, occurrence: Occurrence) -> String {
        match self.grammar.symbol_at(occurrence) {
            Symbol::Nonterminal(helper) if self.grammar.rule_name(helper).is_empty() => {
                self.text(self.map.occurrence(occurrence))
            }
            symbol => self.grammar.name(symbol).into(),
        }
    }

    /// `A → b c`, as the author wrote it.
    pub fn shown_production(&self, production: ProductionId) -> String {
        let written = self.text(self.map.production(production));
        let lhs = self.grammar.rule_name(self.grammar.owner(self.grammar.lhs(production)));
        format!("{lhs} → {}", if written.is_empty() { "ε" } else { &written })
    }

    /// The steps of a loop that arrive at a rule, and so are visible in the text.
    pub fn visible_steps(&self, steps: &[Occurrence]) -> Vec<Occurrence> {
        let arrives = |&step: &Occurrence| {
            self.grammar.symbol_at(step).nonterminal().is_some_and(|it| self.grammar.is_written(it))
        };
        steps.iter().copied().filter(arrives).collect()
    }

    /// `A → B → A`, with the middle of a long one left out.
    pub fn chain(&self, steps: &[Occurrence]) -> String {
        let steps = self.visible_steps(steps);
        let name = |&step: &Occurrence| self.grammar.name(self.grammar.symbol_at(step));
        let mut names: Vec<&str> = steps.last().into_iter().chain(&steps).map(name).collect();
        if names.len() > 12 {
            names.splice(6..names.len() - 5, ["…"]);
        }
        names.join(" → ")
    }
}
