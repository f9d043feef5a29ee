//! Lowers precedence declarations, and the order of a left-recursive rule's alternatives.

use super::alphabet::Alphabet;
use super::output::Output;
use crate::base::problem::{Code, Problem};
use crate::base::{DocumentId, Place};
use crate::formats::model::{Alternative, Expr, ExprKind, Rule, Scanning};
use crate::grammar::precedence::{Declared, Operator, Ordered, Precedence};
use crate::grammar::{ProductionId, Symbol, TerminalId};

/// What holds before any rule is lowered.
pub fn declarations(output: &mut Output<'_>, alphabet: &mut dyn Alphabet) -> Precedence {
    let document = output.sources[DocumentId::OWN].document;
    match document.conventions.scanning {
        Scanning::Lexer => Precedence::Ordered(Ordered::default()),
        Scanning::Patterns => {
            let mut rules = output.sources.iter().flat_map(|source| &source.document.rules);
            Precedence::FirstAlternative { has_priorities: rules.any(|rule| rule.priority != 0) }
        }
        Scanning::TokenNames => {
            let end = document.tokens.iter().find(|token| token.is_end_of_input);
            let mut declared = Declared {
                end: end.and_then(|it| token(output, alphabet, &it.name.clone().into())),
                ..Declared::default()
            };
            for (level, declaration) in (1..).zip(&document.precedence) {
                for written in &declaration.tokens {
                    let Some(terminal) = token(output, alphabet, written) else { continue };
                    let (first, _) =
                        *declared.terminals.entry(terminal).or_insert((level, declaration.associativity));
                    if first != level {
                        let message = format!(
                            "{} already has a precedence; remove one of the two",
                            output.builder.terminals[terminal].name
                        );
                        let earlier = document.precedence[first as usize - 1].span;
                        output.problems.push(
                            Problem::error(Code::Duplicate, written.span, message)
                                .see(earlier, "declared here"),
                        );
                    }
                }
            }
            Precedence::Declared(declared)
        }
        Scanning::Words | Scanning::Characters => Precedence::None,
    }
}

fn token(output: &mut Output<'_>, alphabet: &mut dyn Alphabet, expr: &Expr) -> Option<TerminalId> {
    match expr.name() {
        Some((name, _)) => output.map.symbols[output.names.resolve(DocumentId::OWN, name)?]?.terminal(),
        None => alphabet.leaf(output, expr, Place::from(expr.span)).terminal(),
    }
}

/// Notes the precedence of the productions that a rule's alternatives became.
pub fn note(output: &mut Output<'_>, alphabet: &mut dyn Alphabet, rule: &Rule, productions: &[ProductionId]) {
    let mut precedence = std::mem::take(&mut output.builder.precedence);
    let pairs = || productions.iter().copied().zip(&rule.alternatives);
    let is_own = |expr: Option<&Expr>| {
        expr.is_some_and(|it| matches!(&it.kind, ExprKind::Name(name) if *name == rule.name.text))
    };
    match &mut precedence {
        Precedence::Declared(declared) if !declared.terminals.is_empty() => {
            let by_default = !output.sources[DocumentId::OWN].document.only_stated_precedence;
            for (production, alternative) in pairs() {
                let terminal = match alternative.marks.as_ref().and_then(|marks| marks.precedence.as_ref()) {
                    Some(stated) => token(output, alphabet, stated),
                    None => output
                        .builder
                        .rhs(production)
                        .iter()
                        .copied()
                        .rev()
                        .find_map(Symbol::terminal)
                        .filter(|_| by_default),
                };
                declared.productions.extend(
                    terminal
                        .and_then(|it| declared.terminals.get(&it))
                        .map(|&(level, _)| (production, level)),
                );
            }
        }
        Precedence::Ordered(ordered) if rule.alternatives.iter().any(|it| is_own(it.items.first())) => {
            let is_right = |it: &Alternative| it.marks.as_ref().is_some_and(|marks| marks.right_associative);
            for ((production, alternative), level) in pairs().zip((1..=productions.len() as u32).rev()) {
                let (first, last) = (is_own(alternative.items.first()), is_own(alternative.items.last()));
                let right = level + u32::from(first && !is_right(alternative));
                if (first || last) && output.builder.rhs(production).len() > 1 {
                    ordered.operators.insert(
                        production,
                        Operator { left: first.then_some(level), right: last.then_some(right) },
                    );
                }
            }
        }
        _ => {}
    }
    output.builder.precedence = precedence;
}
