//! Lowers the documents of a grammar to plain productions and a lexicon.
//!
//! Lowering adds no ambiguity: each tree of the result is one derivation of the text as written.

mod alphabet;
mod characters;
mod lexer;
mod output;
mod patterns;
mod precedence;
mod regexes;
mod rules;
mod start;
mod token_names;
mod undefined;
mod words;

use std::sync::Arc;

use smol_str::SmolStr;

use super::lexicon::Lexicon;
use super::names::{Names, Sources};
use super::source_map::SourceMap;
use super::{Grammar, Symbol};
use crate::base::problem::{Code, Problem};
use crate::base::{DocumentId, Place};
use crate::formats::model::Scanning;
use alphabet::Alphabet;
use output::Output;
pub use undefined::Undefined;

/// What the `@start`, `@token` and `@skip` directives say.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Overrides {
    pub start: Option<(SmolStr, Place)>,
    pub tokens: Vec<(SmolStr, Place, String)>,
    pub skips: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lowered {
    pub grammar: Arc<Grammar>,
    pub lexicon: Arc<Lexicon>,
    pub names: Names,
    pub map: SourceMap,
    pub undefined: Vec<Undefined>,
    pub problems: Vec<Problem>,
}

pub fn lower(sources: &Sources<'_>, overrides: &Overrides) -> Lowered {
    let mut problems = Vec::new();
    let given_text: Vec<_> = overrides.tokens.iter().map(|(name, place, _)| (name.clone(), *place)).collect();
    let names = Names::link(sources, &given_text, &mut problems);
    let mut output = Output::new(sources, &names, problems);
    let mut alphabet = alphabet(&mut output);
    output.builder.precedence = precedence::declarations(&mut output, alphabet.as_mut());
    rules::lower(&mut output, alphabet.as_mut(), overrides.start.as_ref().map(|it| it.0.as_str()));
    let regexes = given_regexes(&mut output, alphabet.as_mut(), overrides);
    let mut lexicon = alphabet.finish(&mut output);
    lexicon.regexes.retain(|(terminal, _)| regexes.iter().all(|(given, _)| given != terminal));
    lexicon.regexes.extend(regexes);
    lexicon.skips.extend(overrides.skips.iter().cloned());
    let undefined = undefined::find(&mut output);
    let entries = start::entries(&mut output, overrides);
    let Output { builder, map, problems, .. } = output;
    Lowered {
        grammar: Arc::new(builder.finish(entries)),
        lexicon: Arc::new(lexicon),
        names,
        map,
        undefined,
        problems,
    }
}

fn alphabet(output: &mut Output<'_>) -> Box<dyn Alphabet> {
    match output.sources[DocumentId::OWN].document.conventions.scanning {
        Scanning::Words => Box::new(words::Words::default()),
        Scanning::TokenNames => Box::new(token_names::TokenNames::new(output)),
        Scanning::Lexer => Box::new(lexer::LexerRules::new(output)),
        Scanning::Patterns => Box::new(regexes::Regexes::new(output)),
        Scanning::Characters => Box::new(characters::CharacterSets::new(output)),
    }
}

fn given_regexes(
    output: &mut Output<'_>,
    alphabet: &mut dyn Alphabet,
    overrides: &Overrides,
) -> Vec<(super::TerminalId, String)> {
    let mut regexes = Vec::new();
    for (name, place, regex) in &overrides.tokens {
        let Some(id) = output.names.resolve(DocumentId::OWN, name) else { continue };
        let definition = &output.names.definitions[id];
        if definition.is_nonterminal() {
            let message = format!("`{name}` is a rule, and `@token` gives text only to a token");
            output
                .problems
                .push(Problem::warning(Code::Directive, *place, message).see(definition.place, "the rule"));
        } else if let Symbol::Terminal(terminal) = alphabet.token(output, id) {
            regexes.push((terminal, regex.clone()));
        }
    }
    regexes
}
