//! Railroad diagrams of a grammar's rules and tokens.

use super::Targets;
use crate::base::DocumentId;
use crate::base::phrasing::nearest;
use crate::db::sources::document;
use crate::grammar::names::DefinitionId;
use crate::ide::View;
use crate::render::picture::railroad::{self, Part};
use crate::render::picture::svg;

/// The definitions that have a rule in one of the grammar's files.
pub fn all(view: &View<'_>) -> Vec<DefinitionId> {
    view.names.definitions.indices().filter(|&it| view.rules_of(it).next().is_some()).collect()
}

pub fn name<'a>(view: &View<'a>, definition: DefinitionId) -> &'a str {
    &view.names.definitions[definition].name
}

pub fn named(view: &View<'_>, wanted: &str) -> Result<DefinitionId, String> {
    let bare = wanted.strip_prefix('<').and_then(|it| it.strip_suffix('>')).unwrap_or(wanted);
    let found = [wanted, bare].into_iter().find_map(|it| view.names.resolve(DocumentId::OWN, it));
    found.filter(|&it| view.rules_of(it).next().is_some()).ok_or_else(|| {
        let near = nearest(wanted, all(view).into_iter().map(|it| name(view, it)));
        let advice = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
        format!("the grammar has no rule `{wanted}` to draw{advice}")
    })
}

/// The rule at an offset of the grammar's own file, or else the next, which a comment is about.
pub fn near(view: &View<'_>, offset: usize) -> Option<DefinitionId> {
    let rules = &view.document.rules;
    let next = rules.iter().find(|it| it.span.start as usize >= offset);
    let rule = view.document.rule_at(offset).or(next).or(rules.last())?;
    view.names.resolve(DocumentId::OWN, &rule.name.text)
}

/// The rules that mention this one.
pub fn users(view: &View<'_>, used: DefinitionId) -> Vec<DefinitionId> {
    let key = view.names.key(&view.names.definitions[used].name);
    let mentions = |&user: &DefinitionId| {
        let mut found = false;
        for (_, rule) in view.rules_of(user) {
            rule.walk(&mut |expr| found |= expr.name().is_some_and(|(name, _)| view.names.key(name) == key));
        }
        found
    };
    all(view).into_iter().filter(|&it| it != used).filter(mentions).collect()
}

/// One diagram under another.
pub fn drawn(view: &View<'_>, definitions: &[DefinitionId], targets: &mut Targets) -> String {
    let figure = |&definition: &DefinitionId| {
        let part = |&(home, index): &(DocumentId, u32)| {
            let file = view.loaded.files[home]?;
            let alternatives = &document(view.db, file).rules[index as usize].alternatives;
            Some((home, Part { alternatives, source: file.text(view.db) }))
        };
        let (homes, parts): (Vec<_>, Vec<_>) =
            view.names.definitions[definition].parts.iter().filter_map(part).unzip();
        railroad::figure(name(view, definition), &parts, &mut |part, used| {
            Some(targets.number(view.names.definitions[view.names.resolve(homes[part], used)?].place))
        })
    };
    svg::sheet("Railroad diagrams", &definitions.iter().map(figure).collect::<Vec<_>>(), 0.0)
}
