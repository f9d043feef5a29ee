//! Definitions, references, and which rules use which.

use indexmap::{IndexMap, IndexSet};
use smol_str::SmolStr;

use super::View;
use super::symbols::{Kind, Mention, mention_at, mentions};
use crate::base::{DocumentId, Span};
use crate::db::sources::document;
use crate::db::{Db, File, Location};
use crate::formats::model::{ExprKind, ImportSource, Rule};
use crate::grammar::names::DefinitionId;

/// What a mention stands for, in a form that is the same from every file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// By where it is first defined.
    Defined(Location),
    /// By its key: undefined, or defined by the notation.
    Named(SmolStr),
    Parameter(File, u32, SmolStr),
    Literal(SmolStr),
}

/// A file as a part of one grammar.
#[derive(Clone, Copy)]
pub struct Part<'db> {
    pub view: View<'db>,
    pub file: File,
    document: DocumentId,
}

impl<'db> Part<'db> {
    fn new(view: View<'db>, file: File) -> Self {
        // A samples file speaks the names of its grammar.
        let grammar = file.grammar_file(view.db).filter(|_| file.format(view.db).is_none());
        let document = view.loaded.document_of(grammar.unwrap_or(file)).unwrap_or(DocumentId::OWN);
        Part { view, file, document }
    }

    pub fn definition(&self, mention: &Mention) -> Option<DefinitionId> {
        let View { db, names, .. } = self.view;
        match mention.kind {
            Kind::Parameter(_) => None,
            Kind::Imported(index) => {
                let from =
                    imported_file(db, self.file, index).and_then(|file| self.view.loaded.document_of(file));
                names.resolve(from.unwrap_or(self.document), &mention.name)
            }
            Kind::Literal => self.token_spelled(&mention.name),
            _ => names.resolve(self.document, &mention.name),
        }
    }

    /// The token that a literal is the alias or the whole text of.
    fn token_spelled(&self, text: &str) -> Option<DefinitionId> {
        let View { db, file, names, .. } = self.view;
        *spelled_tokens(db, file).get(text).filter(|_| names.is_merged(self.document))?
    }

    pub fn resolve(&self, name: &str) -> Option<DefinitionId> {
        self.view.names.resolve(self.document, name)
    }

    pub fn target(&self, mention: &Mention) -> Target {
        let place = self.definition(mention).map(|it| self.view.names.definitions[it].first_place);
        match (place.filter(|it| self.view.loaded.files[it.document].is_some()), mention.kind) {
            (Some(place), _) => Target::Defined(self.view.locate(place)),
            (_, Kind::Parameter(template)) => Target::Parameter(self.file, template, mention.name.clone()),
            (_, Kind::Literal) => Target::Literal(mention.name.clone()),
            _ => Target::Named(self.view.names.key(&mention.name)),
        }
    }
}

#[salsa::tracked]
fn spelled_tokens(db: &dyn Db, file: File) -> IndexMap<SmolStr, Option<DefinitionId>> {
    let view = View::new(db, file);
    let aliases = view
        .document
        .tokens
        .iter()
        .filter_map(|it| Some((it.alias.clone()?, view.names.resolve(DocumentId::OWN, &it.name.text))));
    let tokens = view
        .names
        .definitions
        .iter_enumerated()
        .filter(|(_, it)| it.kind == crate::formats::model::RuleKind::Token);
    let whole = tokens.rev().filter_map(|(id, _)| match &view.rules_of(id).next()?.1.alternatives[..] {
        [only] => match &only.items[..] {
            [item] if let ExprKind::Literal(literal) = &item.kind => Some((literal.text.clone(), Some(id))),
            _ => None,
        },
        _ => None,
    });
    whole.chain(aliases).collect()
}

fn imported_file(db: &dyn Db, file: File, index: usize) -> Option<File> {
    let ImportSource::File(paths) = &document(db, file).imports[index].source else { return None };
    paths.iter().map(|path| db.file(&file.folder(db).join(path))).find(|it| it.contents(db).is_ok())
}

/// The mention at a cursor, and the grammar in which it means something.
pub fn pointed_at(db: &dyn Db, file: File, offset: usize) -> Option<(Part<'_>, &Mention)> {
    let (own, mention) =
        (Part::new(View::new(db, file.grammar_file(db)?), file), mention_at(db, file, offset)?);
    let is_open = mention.kind == Kind::Use && own.definition(mention).is_none();
    let host = is_open.then(|| {
        own.view
            .hosts()
            .into_iter()
            .map(|host| Part::new(host, file))
            .find(|it| it.definition(mention).is_some())
    });
    Some((host.flatten().unwrap_or(own), mention))
}

pub fn definitions(db: &dyn Db, file: File, offset: usize) -> Vec<Location> {
    let Some((part, mention)) = pointed_at(db, file, offset) else {
        let import = document(db, file).imports.iter().position(|it| it.span.touches(offset));
        return import
            .and_then(|index| imported_file(db, file, index))
            .map(|it| it.at(Span::default()))
            .into_iter()
            .collect();
    };
    match (part.target(mention), part.definition(mention)) {
        (Target::Defined(first), Some(definition)) => {
            let rules: Vec<_> =
                part.view.rules_of(definition).map(|(file, rule)| file.at(rule.name.span)).collect();
            if rules.is_empty() { vec![first] } else { rules }
        }
        (target @ Target::Parameter(..), _) => {
            within(part, &target).take(1).map(|it| file.at(it.span)).collect()
        }
        // What comes with the notation is shown at its import, if it has one.
        (target, _) => within(part, &target)
            .filter(|it| matches!(it.kind, Kind::Imported(_) | Kind::Definition))
            .map(|it| file.at(it.span))
            .collect(),
    }
}

pub fn within<'db>(part: Part<'db>, target: &Target) -> impl Iterator<Item = &'db Mention> {
    mentions(part.view.db, part.file).iter().filter(move |it| part.target(it) == *target)
}

/// Every file in which the target can be mentioned. `others` are further grammars that may import it.
pub fn parts<'db>(part: Part<'db>, target: &Target, others: &[File]) -> Vec<Part<'db>> {
    let db = part.view.db;
    let mut views = vec![part.view];
    if let Target::Defined(Location { file: home, .. }) = target {
        let home = View::new(db, home.grammar_file(db).unwrap_or(*home));
        let open = others.iter().filter(|it| it.format(db).is_some()).map(|&it| View::new(db, it));
        views.extend(
            [home]
                .into_iter()
                .chain(home.importers())
                .chain(open.filter(|it| it.loaded.document_of(home.file).is_some())),
        );
    }
    views
        .into_iter()
        .flat_map(|view| view.loaded.files.iter().flatten().map(move |&file| Part::new(view, file)))
        .collect()
}

/// With each, whether it defines the target.
pub fn references(db: &dyn Db, file: File, offset: usize, others: &[File]) -> Vec<(Location, bool)> {
    let Some((part, mention)) = pointed_at(db, file, offset) else { return Vec::new() };
    let target = part.target(mention);
    let all = parts(part, &target, others).into_iter().flat_map(|part| {
        within(part, &target).map(move |it| (part.file.at(it.span), it.kind == Kind::Definition))
    });
    all.collect::<IndexSet<_>>().into_iter().collect()
}

/// The same within the one file.
pub fn occurrences(db: &dyn Db, file: File, offset: usize) -> Vec<(Span, bool)> {
    let Some((part, mention)) = pointed_at(db, file, offset) else { return Vec::new() };
    within(part, &part.target(mention)).map(|it| (it.span, it.kind == Kind::Definition)).collect()
}

/// A rule, as a node of the call hierarchy.
#[derive(Clone, Copy)]
pub struct Caller<'db> {
    pub file: File,
    pub rule: &'db Rule,
}

fn rule_around(db: &dyn Db, at: Location) -> Option<Caller<'_>> {
    document(db, at.file).rule_at(at.span.start as usize).map(|rule| Caller { file: at.file, rule })
}

pub fn rule_named_at(db: &dyn Db, file: File, offset: usize) -> Option<Caller<'_>> {
    rule_around(db, *definitions(db, file, offset).first()?)
}

/// The rules that use the one named at the cursor, each with where it does.
pub fn users<'db>(
    db: &'db dyn Db,
    file: File,
    offset: usize,
    others: &[File],
) -> Vec<(Caller<'db>, Vec<Span>)> {
    let uses = references(db, file, offset, others).into_iter().filter(|&(_, defines)| !defines);
    grouped(uses.filter_map(|(at, _)| Some((rule_around(db, at)?, at.span))))
}

/// The rules that the one named at the cursor uses, each with where it does so in this file.
pub fn used(db: &dyn Db, file: File, offset: usize) -> Vec<(Caller<'_>, Vec<Span>)> {
    let own = definitions(db, file, offset)
        .into_iter()
        .filter(|it| it.file == file)
        .filter_map(|at| rule_around(db, at));
    let all = mentions(db, file);
    let inside = own.flat_map(|Caller { rule, .. }| {
        all[all.partition_point(|it| it.span.start < rule.body)..]
            .iter()
            .take_while(|it| it.span.end <= rule.span.end)
    });
    let mut known = IndexMap::new();
    grouped(inside.filter_map(|it| {
        Some((
            (*known
                .entry((&it.name, it.kind == Kind::Literal))
                .or_insert_with(|| rule_named_at(db, file, it.span.start as usize)))?,
            it.span,
        ))
    }))
}

fn grouped<'db>(calls: impl Iterator<Item = (Caller<'db>, Span)>) -> Vec<(Caller<'db>, Vec<Span>)> {
    let mut groups = IndexMap::new();
    for (caller, span) in calls {
        groups.entry((caller.file, &caller.rule.name.text)).or_insert((caller, Vec::new())).1.push(span);
    }
    groups.into_values().collect()
}
