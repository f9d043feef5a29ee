//! Which definition each name means, across the files of a grammar.

use index_vec::{IndexSlice, IndexVec, define_index_type, index_vec};
use rustc_hash::FxHashMap;
use smol_str::{SmolStr, StrExt, format_smolstr};

use crate::base::phrasing::nearest;
use crate::base::problem::{Code, Problem, Severity};
use crate::base::{DocumentId, Place, Span};
use crate::formats::model::{Document, ImportedNames, Name, Redefinition, Relation, Rule, RuleKind};

/// One file of a grammar. Only merging imports may form a circle.
pub struct Source<'a> {
    pub document: &'a Document,
    pub stem: SmolStr,
    /// What each of the document's imports led to.
    pub imports: Vec<Option<DocumentId>>,
}

pub type Sources<'a> = IndexSlice<DocumentId, [Source<'a>]>;

define_index_type! { pub struct DefinitionId = u32; }

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    /// Unique among the definitions.
    pub name: SmolStr,
    pub place: Place,
    /// The same, unless a later rule has replaced the first.
    pub first_place: Place,
    pub kind: RuleKind,
    /// Its rules, by their index in their document. A token may be declared without any.
    pub parts: Vec<(DocumentId, u32)>,
    /// Whether it stands in for something that could not be imported.
    pub lost: bool,
}

impl Definition {
    pub fn rules<'a>(&self, sources: &Sources<'a>) -> impl Iterator<Item = (DocumentId, &'a Rule)> {
        self.parts
            .iter()
            .map(|&(document, index)| (document, &sources[document].document.rules[index as usize]))
    }

    pub fn is_nonterminal(&self) -> bool {
        matches!(self.kind, RuleKind::Syntactic | RuleKind::Lexical)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Names {
    pub definitions: IndexVec<DefinitionId, Definition>,
    /// By document and rule, what the rule is part of, unless another replaced it.
    pub of_rules: IndexVec<DocumentId, Vec<Option<DefinitionId>>>,
    /// The document whose scope each one shares, which is mostly itself.
    scope_of: IndexVec<DocumentId, DocumentId>,
    scopes: IndexVec<DocumentId, FxHashMap<SmolStr, DefinitionId>>,
    ignore_case: bool,
    /// Whether a file is missing that could define any name.
    pub open_ended: bool,
}

impl Names {
    /// `tokens` are those that directives give text to.
    pub fn link(sources: &Sources<'_>, tokens: &[(SmolStr, Place)], problems: &mut Vec<Problem>) -> Names {
        let names = Names {
            definitions: IndexVec::new(),
            of_rules: sources.iter().map(|source| vec![None; source.document.rules.len()]).collect(),
            scope_of: sources.indices().collect(),
            scopes: index_vec![FxHashMap::default(); sources.len()],
            ignore_case: sources[DocumentId::OWN].document.conventions.names_ignore_case,
            open_ended: false,
        };
        let mut linker = Linker { sources, names, problems, linked: index_vec![false; sources.len()] };
        linker.link(DocumentId::OWN);
        linker.declare_tokens();
        for (name, place) in tokens {
            if linker.names.resolve(DocumentId::OWN, name).is_none() {
                linker.define(DocumentId::OWN, name, *place, RuleKind::Token);
            }
        }
        if sources.len() > 1 {
            linker.make_names_unique();
        }
        linker.names
    }

    #[inline]
    pub fn resolve(&self, document: DocumentId, name: &str) -> Option<DefinitionId> {
        let scope = &self.scopes[self.scope_of[document]];
        if self.ignore_case { scope.get(&name.to_lowercase_smolstr()) } else { scope.get(name) }.copied()
    }

    /// Whether the document's rules belong to the grammar whether they are used or not.
    pub fn is_merged(&self, document: DocumentId) -> bool {
        self.scope_of[document] == DocumentId::OWN
    }

    /// What the document can refer to, in order of definition.
    pub fn visible(&self, document: DocumentId) -> Vec<DefinitionId> {
        let mut visible: Vec<_> = self.scopes[self.scope_of[document]].values().copied().collect();
        visible.sort_unstable();
        visible.dedup();
        visible
    }

    /// The form in which two spellings of one name are equal.
    pub fn key(&self, name: &SmolStr) -> SmolStr {
        if self.ignore_case { name.to_lowercase_smolstr() } else { name.clone() }
    }
}

struct Linker<'a> {
    sources: &'a Sources<'a>,
    names: Names,
    problems: &'a mut Vec<Problem>,
    linked: IndexVec<DocumentId, bool>,
}

impl Linker<'_> {
    fn link(&mut self, id: DocumentId) {
        if std::mem::replace(&mut self.linked[id], true) {
            return;
        }
        let source = &self.sources[id];
        let imports = || source.document.imports.iter().zip(&source.imports);
        for (import, &from) in imports() {
            if let ImportedNames::Listed(names) = &import.names {
                from.inspect(|&from| self.link(from));
                names
                    .iter()
                    .for_each(|(name, alias)| self.import(id, from, name, alias.as_ref().unwrap_or(name)));
            }
        }
        // Additions may stand before what they add to, and that may be a fallback.
        let (mut additions, mut latest) = (Vec::new(), None);
        for (index, rule) in (0..).zip(&source.document.rules) {
            if rule.relation != Relation::Defines {
                additions.push((index, rule));
                continue;
            }
            // Rules of one name mostly stand together, and then it is looked up once.
            let name = &rule.name.text;
            let known = latest.filter(|&(earlier, _)| earlier == name).map(|(_, definition)| definition);
            let known = known.or_else(|| self.names.resolve(id, name));
            latest = known.map(|definition| (name, definition));
            self.add_rule(id, index, rule, known);
        }
        for from in
            imports().filter(|(import, _)| import.names == ImportedNames::Fallback).filter_map(|it| *it.1)
        {
            self.link(from);
            for (name, definition) in self.names.scopes[from].clone() {
                self.names.scopes[id].entry(name).or_insert(definition);
            }
        }
        for (index, rule) in additions {
            self.add_rule(id, index, rule, self.names.resolve(id, &rule.name.text));
        }
        for (_, &from) in imports().filter(|(import, _)| import.names == ImportedNames::Merged) {
            self.names.open_ended |= from.is_none();
            if let Some(from) = from {
                self.names.scope_of[from] = self.names.scope_of[id];
                self.link(from);
            }
        }
    }

    fn import(&mut self, into: DocumentId, from: Option<DocumentId>, name: &Name, alias: &Name) {
        let place = |span: Span| Place { document: into, span };
        let Some(definition) = from.and_then(|from| self.find_export(from, name, place(name.span))) else {
            let lost = self.define(into, &alias.text, place(alias.span), RuleKind::Syntactic);
            self.names.definitions[lost].lost = true;
            return;
        };
        self.bind(into, &alias.text, definition);
        if into == DocumentId::OWN {
            self.names.definitions[definition].name = alias.text.clone();
        }
    }

    fn find_export(&mut self, from: DocumentId, name: &Name, at: Place) -> Option<DefinitionId> {
        let found = self.names.resolve(from, &name.text);
        if found.is_none() {
            let visible = self.names.visible(from);
            let known = visible.iter().map(|&it| self.names.definitions[it].name.as_str());
            let advice =
                nearest(&name.text, known).map(|it| format!("; did you mean `{it}`?")).unwrap_or_default();
            let message = format!("`{}` does not define `{}`{advice}", self.sources[from].stem, name.text);
            self.problems.push(Problem::error(Code::Undefined, at, message));
        }
        found
    }

    fn add_rule(&mut self, document: DocumentId, index: u32, rule: &Rule, known: Option<DefinitionId>) {
        let Name { text: name, span } = &rule.name;
        let place = Place { document, span: *span };
        let Some(id) = known else {
            if rule.relation != Relation::Defines {
                // An ABNF file often adds to a rule of another document.
                let severity = if self.names.ignore_case { Severity::Warning } else { Severity::Error };
                let message = format!("there is no rule `{name}` to change; define it or import it");
                self.problems.push(Problem::new(severity, Code::Undefined, place, message));
            }
            let id = self.define(document, name, place, rule.kind);
            return self.add_part(id, document, index);
        };
        let earlier = self.names.definitions[id].place;
        let conventions = self.sources[document].document.conventions;
        let duplicate = |severity, advice: &str| {
            Problem::new(severity, Code::Duplicate, place, format!("`{name}` is already defined; {advice}"))
                .see(earlier, "first defined here")
        };
        match (rule.relation, conventions.redefinition) {
            (Relation::Extends, _) | (Relation::Defines, Redefinition::AddsAlternatives) => {}
            (Relation::Overrides, _) => self.clear(id, place),
            // In merged files the importer's rule wins.
            _ if earlier.document != document
                && self.names.is_merged(document)
                && document != DocumentId::OWN =>
            {
                return;
            }
            (_, Redefinition::Dubious) => {
                self.problems.push(duplicate(
                    Severity::Warning,
                    "both rules count, so join their alternatives in one",
                ));
            }
            (_, Redefinition::Replaces) => {
                let advice =
                    format!("{} drops the earlier rule in silence, so join or rename them", conventions.tool);
                self.problems.push(duplicate(Severity::Warning, &advice));
                self.clear(id, place);
            }
            (_, Redefinition::Forbidden) => {
                self.problems.push(duplicate(Severity::Error, "join the two rules, or rename one"));
            }
        }
        self.add_part(id, document, index);
    }

    fn add_part(&mut self, id: DefinitionId, document: DocumentId, index: u32) {
        self.names.definitions[id].parts.push((document, index));
        self.names.of_rules[document][index as usize] = Some(id);
    }

    fn clear(&mut self, id: DefinitionId, place: Place) {
        self.names.definitions[id].place = place;
        for (document, index) in std::mem::take(&mut self.names.definitions[id].parts) {
            self.names.of_rules[document][index as usize] = None;
        }
    }

    fn declare_tokens(&mut self) {
        for (document, source) in self.sources.iter_enumerated() {
            for Name { text: name, span } in source.document.tokens.iter().map(|token| &token.name) {
                let place = Place { document, span: *span };
                match self.names.resolve(document, name).map(|id| &mut self.names.definitions[id]) {
                    None => drop(self.define(document, name, place, RuleKind::Token)),
                    Some(rule) if rule.is_nonterminal() && !rule.lost => {
                        let message = format!(
                            "`{name}` is declared as a token and also has a rule; remove one of the two"
                        );
                        self.problems.push(
                            Problem::error(Code::Duplicate, place, message).see(rule.place, "its rule"),
                        );
                    }
                    Some(fragment) if fragment.kind == RuleKind::Fragment => fragment.kind = RuleKind::Token,
                    Some(_) => {}
                }
            }
        }
    }

    fn define(&mut self, scope: DocumentId, name: &SmolStr, place: Place, kind: RuleKind) -> DefinitionId {
        let id = self.names.definitions.push(Definition {
            name: name.clone(),
            place,
            first_place: place,
            kind,
            parts: Vec::new(),
            lost: false,
        });
        self.bind(scope, name, id);
        id
    }

    fn bind(&mut self, document: DocumentId, name: &SmolStr, id: DefinitionId) {
        let key = self.names.key(name);
        self.names.scopes[self.names.scope_of[document]].insert(key, id);
    }

    /// A definition that the importer cannot name takes its file's name in front if it must.
    fn make_names_unique(&mut self) {
        let mut taken = self.names.scopes[DocumentId::OWN].clone();
        for id in self.names.definitions.indices() {
            let Definition { name, place, .. } = &self.names.definitions[id];
            if *taken.entry(self.names.key(name)).or_insert(id) != id {
                self.names.definitions[id].name =
                    format_smolstr!("{}__{name}", self.sources[place.document].stem);
            }
        }
    }
}
