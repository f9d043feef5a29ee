//! Turns expressions into patterns for the scanner, with the rules that they call.

use indexmap::IndexSet;

use super::output::Output;
use crate::base::charset::CharSet;
use crate::base::limits::NESTING;
use crate::base::problem::{Code, Problem, Severity};
use crate::base::{DocumentId, Place};
use crate::formats::model::{Alternative, Expr, ExprKind, Literal};
use crate::grammar::Symbol;
use crate::grammar::names::DefinitionId;
use crate::grammar::pattern::{self, Pattern};

#[derive(Default)]
pub struct Patterns {
    called: IndexSet<DefinitionId>,
    rules: Vec<Pattern>,
}

impl Patterns {
    pub fn expr(&mut self, output: &mut Output<'_>, document: DocumentId, expr: &Expr) -> Pattern {
        let place = Place { document, span: expr.span };
        match &expr.kind {
            ExprKind::Name(name) => match output.names.resolve(document, name) {
                Some(definition) => self.call(output, definition),
                None => Pattern::NOTHING,
            },
            ExprKind::Literal(literal) => literal_pattern(output, document, literal),
            ExprKind::Group(alternatives) => Pattern::Choice(
                alternatives.iter().map(|it| self.alternative(output, document, it)).collect(),
            ),
            ExprKind::Repeat(body, repeat) => {
                let pattern = Pattern::Repeat(Box::new(self.expr(output, document, body)), *repeat);
                let counted = repeat.max.unwrap_or(repeat.min) > 1;
                if !counted || output.may_multiply(pattern.written_out_size(), place) {
                    pattern
                } else {
                    Pattern::NOTHING
                }
            }
            ExprKind::EndOfInput => Pattern::EndOfInput,
            ExprKind::Action => Pattern::Sequence(Vec::new()),
            ExprKind::Opaque => Pattern::NOTHING,
            kind => match (single_characters(output, document, expr), kind) {
                (Some(set), _) => Pattern::Set(set),
                (None, ExprKind::Except(wanted, barred)) => {
                    let message = "an exception within an exception or within skipped text is ignored, \
                                   so that text may match more than it should";
                    output.problems.push(Problem::new(Severity::Note, Code::Unsupported, place, message));
                    barred.walk(&mut |it| note_use(output, document, it));
                    self.expr(output, document, wanted)
                }
                (None, _) => {
                    let message =
                        "only single characters can be negated; write a set, or a choice of characters";
                    output.problems.push(Problem::error(Code::Syntax, place, message));
                    Pattern::NOTHING
                }
            },
        }
    }

    pub fn alternative(
        &mut self,
        output: &mut Output<'_>,
        document: DocumentId,
        alternative: &Alternative,
    ) -> Pattern {
        Pattern::Sequence(alternative.items.iter().map(|item| self.expr(output, document, item)).collect())
    }

    fn call(&mut self, output: &mut Output<'_>, definition: DefinitionId) -> Pattern {
        output.map.used_aside.extend(output.map.symbols[definition].and_then(Symbol::nonterminal));
        Pattern::Rule(self.called.insert_full(definition).0)
    }

    /// The rules called so far, and those that they call.
    pub fn rules(&mut self, output: &mut Output<'_>) -> &[Pattern] {
        let (sources, names) = (output.sources, output.names);
        while let Some(&definition) = self.called.get_index(self.rules.len()) {
            let mut choices = Vec::new();
            for (document, rule) in names.definitions[definition].rules(sources) {
                choices.extend(rule.alternatives.iter().map(|it| self.alternative(output, document, it)));
            }
            self.rules.push(Pattern::Choice(choices));
        }
        &self.rules
    }

    /// The scanner cannot run a left-recursive rule. Such rules are returned, and match nothing.
    pub fn finish(mut self, output: &mut Output<'_>) -> (Vec<Pattern>, Vec<DefinitionId>) {
        let refused = pattern::left_recursive(self.rules(output));
        refused.iter().for_each(|&rule| self.rules[rule] = Pattern::NOTHING);
        (self.rules, refused.into_iter().map(|rule| self.called[rule]).collect())
    }
}

fn inherits_caselessness(output: &Output<'_>, document: DocumentId) -> bool {
    document != DocumentId::OWN && output.sources[DocumentId::OWN].document.imports_ignore_case
}

fn literal_pattern(output: &Output<'_>, document: DocumentId, literal: &Literal) -> Pattern {
    Pattern::literal(&Literal {
        ignores_case: literal.ignores_case || inherits_caselessness(output, document),
        ..literal.clone()
    })
}

fn note_use(output: &mut Output<'_>, document: DocumentId, expr: &Expr) {
    let definition = expr.name().and_then(|(name, _)| output.names.resolve(document, name));
    output.map.used_aside.extend(definition.and_then(|it| output.map.symbols[it]?.nonterminal()));
}

/// The characters that the expression matches, if it always matches exactly one.
pub fn single_characters(output: &mut Output<'_>, document: DocumentId, expr: &Expr) -> Option<CharSet> {
    let mut search = SetSearch { output, steps: 0 };
    let set = search.set(document, expr, 0)?;
    expr.walk(&mut |it| note_use(output, document, it));
    Some(set)
}

struct SetSearch<'a, 'b> {
    output: &'a Output<'b>,
    steps: usize,
}

impl SetSearch<'_, '_> {
    fn set(&mut self, document: DocumentId, expr: &Expr, depth: usize) -> Option<CharSet> {
        /// Rules that each use the next one twice would take for ever.
        const MOST_STEPS: usize = 100_000;
        self.steps += 1;
        if self.steps > MOST_STEPS || NESTING.check(depth).is_err() {
            return None;
        }
        match &expr.kind {
            ExprKind::Class(set) if inherits_caselessness(self.output, document) => {
                // Its ranges may have run together since they were written.
                Some(set.in_either_case().in_ascii_case())
            }
            ExprKind::Class(set) => Some(set.clone()),
            ExprKind::Any => Some(CharSet::any()),
            ExprKind::Literal(literal) => match literal_pattern(self.output, document, literal) {
                Pattern::Sequence(sets) => match <[Pattern; 1]>::try_from(sets) {
                    Ok([Pattern::Set(only)]) => Some(only),
                    _ => None,
                },
                _ => None,
            },
            ExprKind::Not(inner) => Some(self.set(document, inner, depth + 1)?.negated()),
            ExprKind::Except(wanted, barred) => Some(
                self.set(document, wanted, depth + 1)?.without(&self.set(document, barred, depth + 1)?),
            ),
            ExprKind::Group(alternatives) => self.union(alternatives.iter().map(|it| (document, it)), depth),
            ExprKind::Name(name) => {
                let definition = &self.output.names.definitions[self.output.names.resolve(document, name)?];
                let rules = definition.rules(self.output.sources);
                let alternatives =
                    rules.flat_map(|(document, rule)| rule.alternatives.iter().map(move |it| (document, it)));
                self.union(alternatives, depth).filter(|set| !set.is_empty())
            }
            _ => None,
        }
    }

    fn union<'a>(
        &mut self,
        alternatives: impl Iterator<Item = (DocumentId, &'a Alternative)>,
        depth: usize,
    ) -> Option<CharSet> {
        let mut all = CharSet::default();
        for (document, alternative) in alternatives {
            let [only] = &alternative.items[..] else { return None };
            all.add(&self.set(document, only, depth + 1)?);
        }
        Some(all)
    }
}
