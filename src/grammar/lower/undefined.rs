//! Names that are used and not defined.

use indexmap::IndexMap;
use smol_str::SmolStr;

use super::output::Output;
use crate::base::Place;
use crate::formats::model::{Expr, RuleKind, Scanning};
use crate::grammar::Symbol;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Undefined {
    pub name: SmolStr,
    pub uses: Vec<Place>,
    /// Whether the notation's tool makes it a token, with no more than a warning.
    pub becomes_token: bool,
}

/// Also notes the rules that are named where no production shows it.
pub fn find(output: &mut Output<'_>) -> Vec<Undefined> {
    let Output { sources, names, map, resolved, .. } = output;
    let mut found = IndexMap::<SmolStr, Undefined>::new();
    for (document, source) in sources.iter_enumerated() {
        let has_lexer = source.document.conventions.scanning == Scanning::Lexer;
        let mut check = |expr: &Expr, in_parser: bool| {
            if let Some((name, span)) =
                expr.name().filter(|(name, _)| names.resolve(document, name).is_none())
            {
                let becomes_token = has_lexer && in_parser && name.starts_with(char::is_uppercase);
                let new = || Undefined { name: name.clone(), uses: Vec::new(), becomes_token };
                let entry = found.entry(names.key(name)).or_insert_with(new);
                entry.uses.push(Place { document, span });
                entry.becomes_token &= becomes_token;
            }
        };
        for (_, rule) in
            source.document.rules.iter().enumerate().filter(|it| !resolved[document].contains(it.0))
        {
            let is_parameter = |expr: &Expr| {
                rule.parameters.iter().any(|it| expr.name().is_some_and(|(name, _)| *name == it.text))
            };
            rule.walk(&mut |expr| {
                if !is_parameter(expr) {
                    check(expr, rule.kind == RuleKind::Syntactic);
                }
            });
        }
        source.document.skips.iter().for_each(|skip| skip.walk(&mut |expr| check(expr, false)));
        let stray = source.document.stray_names.iter().filter_map(|name| names.resolve(document, &name.text));
        map.used_aside.extend(stray.filter_map(|id| map.symbols[id].and_then(Symbol::nonterminal)));
    }
    if names.open_ended { Vec::new() } else { found.into_values().collect() }
}
