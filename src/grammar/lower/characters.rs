//! Terminals of a grammar over characters.
//!
//! Classes overlap, and the analyses need terminals that do not. So the characters are cut into
//! the sets that the grammar never tells apart. Those are the terminals, and each class or
//! literal is a leaf nonterminal over them.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::alphabet::Alphabet;
use super::output::Output;
use super::patterns::{Patterns, single_characters};
use crate::base::charset::CharSet;
use crate::base::phrasing::quoted;
use crate::base::problem::{Code, Problem, Severity};
use crate::base::{DocumentId, Place};
use crate::formats::model::{Expr, ExprKind, Literal};
use crate::grammar::lexicon::{Characters, Lexicon, Method};
use crate::grammar::pattern::{Pattern, least_widths};
use crate::grammar::{Exception, NonterminalId, Role, Symbol, TerminalId};

#[derive(Default)]
pub struct CharacterSets {
    sets: IndexMap<Vec<(char, char)>, Symbol>,
    literals: FxHashMap<Literal, Symbol>,
    /// The terminal for skipped text, and the nonterminal that makes it optional.
    gap: Option<(TerminalId, NonterminalId)>,
    end: Option<TerminalId>,
    exceptions: Vec<(NonterminalId, Pattern)>,
    unpadded: Vec<NonterminalId>,
    patterns: Patterns,
}

impl CharacterSets {
    pub fn new(output: &mut Output<'_>) -> Self {
        let gap = output.sources[DocumentId::OWN].document.skips.first().map(|skip| {
            let terminal = output.builder.terminal("white space");
            let optional = output.nonterminal("", Role::Silent, skip.span.into());
            output.production(optional, skip.span.into(), &[]);
            output.choice_of(optional, [terminal]);
            (terminal, optional)
        });
        CharacterSets { gap, ..CharacterSets::default() }
    }

    /// The symbol for a set, named as the first expression that wanted it.
    fn set(
        &mut self,
        output: &mut Output<'_>,
        set: &CharSet,
        name: impl FnOnce() -> String,
        place: Place,
    ) -> Symbol {
        *self.sets.entry(set.ranges().collect()).or_insert_with(|| match set.only() {
            Some(_) => Symbol::Terminal(output.builder.terminal(set.to_string())),
            None => Symbol::Nonterminal(output.nonterminal(name(), Role::Leaf, place)),
        })
    }

    fn literal(&mut self, output: &mut Output<'_>, literal: &Literal, place: Place) -> Symbol {
        if let Some(&known) = self.literals.get(literal) {
            return known;
        }
        let letter = |c: char| {
            let set =
                if literal.ignores_case { CharSet::single(c).in_ascii_case() } else { CharSet::single(c) };
            (self.set(output, &set, || quoted(&c.to_string()), place), place.span)
        };
        let items: Vec<_> = literal.text.chars().map(letter).collect();
        let symbol = if let [(only, _)] = items[..] {
            only
        } else {
            let leaf = output.nonterminal(quoted(&literal.text), Role::Leaf, place);
            output.production(leaf, place, &items);
            Symbol::Nonterminal(leaf)
        };
        self.literals.insert(literal.clone(), symbol);
        symbol
    }

    /// Cuts the characters into terminals, and gives each class its productions.
    fn cut(&self, output: &mut Output<'_>) -> Vec<(char, char, TerminalId)> {
        let cuts = self.sets.keys().flatten().flat_map(|&(low, high)| [u32::from(low), u32::from(high) + 1]);
        let cuts: Vec<u32> = cuts.collect::<BTreeSet<_>>().into_iter().collect();
        let mut holders = vec![Vec::new(); cuts.len()];
        for (ranges, &symbol) in &self.sets {
            for &(low, high) in ranges {
                let piece = |c: char| cuts.partition_point(|&cut| cut <= c.into()) - 1;
                holders[piece(low)..=piece(high)].iter_mut().for_each(|holders| holders.push(symbol));
            }
        }
        let mut alike = IndexMap::<&[Symbol], CharSet>::new();
        for (piece, holders) in cuts.windows(2).zip(&holders).filter(|(_, holders)| !holders.is_empty()) {
            alike.entry(holders).or_default().add(&CharSet::range(piece[0], piece[1] - 1));
        }
        let mut ranges = Vec::new();
        for (holders, set) in alike.into_iter().filter(|(_, set)| !set.is_empty()) {
            let written = holders.iter().find_map(|it| it.terminal());
            let terminal = written.unwrap_or_else(|| output.builder.terminal(set.to_string()));
            holders
                .iter()
                .filter_map(|it| it.nonterminal())
                .for_each(|class| output.choice_of(class, [terminal]));
            ranges.extend(set.ranges().map(|(low, high)| (low, high, terminal)));
        }
        ranges.sort_unstable();
        ranges
    }
}

impl Alphabet for CharacterSets {
    fn leaf(&mut self, output: &mut Output<'_>, expr: &Expr, place: Place) -> Symbol {
        match &expr.kind {
            ExprKind::Literal(literal) => self.literal(output, literal, place),
            ExprKind::EndOfInput => {
                Symbol::Terminal(*self.end.get_or_insert_with(|| output.builder.terminal("EOF")))
            }
            _ => self.difference(output, expr, place).unwrap_or_else(|| output.dead_end(place)),
        }
    }

    fn skips_empty_literals(&self) -> bool {
        true
    }

    fn gap(&self) -> Option<Symbol> {
        self.gap.map(|(_, optional)| Symbol::Nonterminal(optional))
    }

    fn forbid_padding(&mut self, nonterminal: NonterminalId) {
        self.unpadded.push(nonterminal);
    }

    fn difference(&mut self, output: &mut Output<'_>, expr: &Expr, place: Place) -> Option<Symbol> {
        let set = single_characters(output, place.document, expr)?;
        Some(self.set(output, &set, || set.to_string(), place))
    }

    fn except(&mut self, output: &mut Output<'_>, nonterminal: NonterminalId, barred: &Expr, place: Place) {
        self.exceptions.push((nonterminal, self.patterns.expr(output, place.document, barred)));
    }

    fn finish(mut self: Box<Self>, output: &mut Output<'_>) -> Lexicon {
        let ranges = self.cut(output);
        let skips = &output.sources[DocumentId::OWN].document.skips;
        let skipped =
            Pattern::Choice(skips.iter().map(|it| self.patterns.expr(output, DocumentId::OWN, it)).collect());
        let (rules, refused) = self.patterns.finish(output);
        if let Some(definition) = refused.first().map(|&it| &output.names.definitions[it]) {
            let message = format!(
                "`{}` is left recursive, so it cannot serve in an exception or as skipped text; there it matches nothing",
                definition.name
            );
            output.problems.push(Problem::new(Severity::Note, Code::Unsupported, definition.place, message));
        }
        let least = least_widths(&rules);
        for (nonterminal, barred) in &self.exceptions {
            output.builder.nonterminals[*nonterminal].exception =
                Some(Exception { bars_empty: barred.least_width(&least) == 0 });
        }
        for &nonterminal in &self.unpadded {
            output.builder.nonterminals[nonterminal].exception = Some(Exception { bars_empty: false });
        }
        let gap = self.gap.map(|(terminal, _)| (terminal, skipped));
        let characters =
            Characters { ranges, gap, exceptions: self.exceptions, unpadded: self.unpadded, rules };
        Lexicon { end: self.end, ..Lexicon::new(Method::Characters(characters)) }
    }
}
