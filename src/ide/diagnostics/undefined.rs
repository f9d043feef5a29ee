//! A name that nothing defines: once, at its first use, with the nearest name that exists.

use crate::base::DocumentId;
use crate::base::phrasing::nearest;
use crate::base::problem::{Code, Problem, Severity};
use crate::grammar::NonterminalId;
use crate::grammar::lower::Undefined;
use crate::ide::View;

/// Returns the rules that were probably meant, which are then not to blame for being unused.
pub fn check(view: &View<'_>, problems: &mut Vec<Problem>) -> Vec<NonterminalId> {
    /// Each suggestion compares with every name.
    const MOST_SUGGESTIONS: usize = 200;
    let mut suggested = Vec::new();
    let all = &view.loaded.lowered.undefined;
    let hosts = if all.is_empty() { Vec::new() } else { view.hosts() };
    let is_supplied =
        |name: &str| hosts.iter().any(|host| host.names.resolve(DocumentId::OWN, name).is_some());
    for (number, undefined) in all.iter().filter(|it| !is_supplied(&it.name)).enumerate() {
        let Undefined { name, uses, becomes_token } = undefined;
        let near = (number < MOST_SUGGESTIONS).then(|| suggestion(view, undefined)).flatten();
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
    let names = view.names;
    let known = names.definitions.iter().map(|it| it.name.as_str());
    let document = undefined.uses[0].document;
    nearest(
        &undefined.name,
        known.filter(|it| view.loaded.files.len() <= 2 || names.resolve(document, it).is_some()),
    )
}
