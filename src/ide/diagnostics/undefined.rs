//! A name that nothing defines: once, at its first use, with the nearest name that exists.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::base::DocumentId;
use crate::base::phrasing::nearest;
use crate::base::problem::{Code, Problem, Severity};
use crate::db::sources::loaded;
use crate::db::{Db, File};
use crate::grammar::NonterminalId;
use crate::grammar::lower::{Lowered, Undefined};
use crate::ide::View;

/// Returns the rules that were probably meant, which are then not to blame for being unused.
pub fn check(view: &View<'_>, problems: &mut Vec<Problem>) -> Vec<NonterminalId> {
    let mut suggested = Vec::new();
    let all = &view.loaded.lowered.undefined;
    let hosts = if all.is_empty() { Vec::new() } else { view.hosts() };
    let is_supplied =
        |name: &str| hosts.iter().any(|host| host.names.resolve(DocumentId::OWN, name).is_some());
    for undefined in all.iter().filter(|it| !is_supplied(&it.name)) {
        let Undefined { name, uses, becomes_token } = undefined;
        let near = suggestion(view, undefined);
        let meant = near.and_then(|near| view.names.resolve(uses[0].document, near));
        suggested.extend(meant.and_then(|it| view.map.symbols[it]?.nonterminal()));
        let advice = match near {
            Some(near) => format!("did you mean `{near}`?"),
            None if *becomes_token => "add a lexer rule for it, or declare it under `tokens`".into(),
            None => view.document.conventions.undefined_advice.into(),
        };
        let severity = if *becomes_token { Severity::Warning } else { Severity::Error };
        let problem =
            Problem::new(severity, Code::Undefined, uses[0], format!("`{name}` is not defined; {advice}"));
        let problem = uses[1..].iter().fold(problem, |problem, &place| problem.see(place, "also used here"));
        problems.push(match meant.map(|it| &view.names.definitions[it]) {
            Some(meant) if view.loaded.files[meant.place.document].is_some() => {
                problem.see(meant.place, format!("`{}` is defined here", meant.name))
            }
            _ => problem,
        });
    }
    suggested
}

pub fn suggestion<'db>(view: &View<'db>, undefined: &Undefined) -> Option<&'db str> {
    suggestions(view.db, view.file).get(&undefined.name).map(SmolStr::as_str)
}

/// The names that one document lacks, and those that it could mean.
#[derive(PartialEq, Eq)]
struct Vocabulary {
    missing: Vec<SmolStr>,
    known: Vec<SmolStr>,
}

/// Most edits leave these equal, and then no names are compared again.
#[salsa::tracked(returns(deref))]
fn vocabularies(db: &dyn Db, file: File) -> Vec<Vocabulary> {
    /// Each suggestion compares with every name.
    const MOST_SUGGESTIONS: usize = 200;
    let Lowered { names, undefined, .. } = &loaded(db, file).lowered;
    let has_imports = names.of_rules.len() > 1;
    let vocabulary = |missing: &[Undefined]| {
        let known = names.definitions.iter().map(|it| &it.name);
        let document = missing[0].uses[0].document;
        Vocabulary {
            missing: missing.iter().map(|it| it.name.clone()).collect(),
            known: known
                .filter(|it| !has_imports || names.resolve(document, it).is_some())
                .cloned()
                .collect(),
        }
    };
    undefined[..undefined.len().min(MOST_SUGGESTIONS)]
        .chunk_by(|one, other| one.uses[0].document == other.uses[0].document)
        .map(vocabulary)
        .collect()
}

#[salsa::tracked]
fn suggestions(db: &dyn Db, file: File) -> FxHashMap<SmolStr, SmolStr> {
    let mut found = FxHashMap::default();
    for Vocabulary { missing, known } in vocabularies(db, file) {
        let near =
            |name: &SmolStr| Some((name.clone(), nearest(name, known.iter().map(SmolStr::as_str))?.into()));
        found.extend(missing.iter().filter_map(near));
    }
    found
}
