//! The grammar and its source map, kept in step while they are built.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};
use smol_str::SmolStr;

use crate::base::limits::REPETITIONS;
use crate::base::problem::{Code, Problem};
use crate::base::{DocumentId, Place, Span};
use crate::grammar::names::{DefinitionId, Names, Sources};
use crate::grammar::source_map::SourceMap;
use crate::grammar::{Builder, NonterminalId, ProductionId, Role, Symbol, TerminalId};

/// A symbol of a right side, with the text that it was lowered from.
pub type Item = (Symbol, Span);

pub struct Output<'a> {
    pub sources: &'a Sources<'a>,
    pub names: &'a Names,
    pub builder: Builder,
    pub map: SourceMap,
    pub problems: Vec<Problem>,
    /// By document, rules in which every name has been found defined.
    pub resolved: IndexVec<DocumentId, FixedBitSet>,
    /// How much has been written out that the text says only once.
    multiplied: usize,
}

impl<'a> Output<'a> {
    pub fn new(sources: &'a Sources<'a>, names: &'a Names, problems: Vec<Problem>) -> Self {
        let map = SourceMap { symbols: index_vec![None; names.definitions.len()], ..SourceMap::default() };
        Output {
            sources,
            names,
            builder: Builder::default(),
            map,
            problems,
            resolved: sources.iter().map(|it| FixedBitSet::with_capacity(it.document.rules.len())).collect(),
            multiplied: 0,
        }
    }

    pub fn nonterminal(&mut self, name: impl Into<SmolStr>, role: Role, place: Place) -> NonterminalId {
        self.map.nonterminals.push(place);
        self.builder.nonterminal(name, role)
    }

    pub fn production(&mut self, lhs: NonterminalId, place: Place, items: &[Item]) -> ProductionId {
        self.map.productions.push((place, self.map.spans.len() as u32));
        self.map.spans.extend(items.iter().map(|&(_, span)| span));
        self.builder.production(lhs, items.iter().map(|&(symbol, _)| symbol))
    }

    /// Makes the nonterminal stand for any one of the terminals.
    pub fn choice_of(&mut self, lhs: NonterminalId, terminals: impl IntoIterator<Item = TerminalId>) {
        let place = self.map.nonterminals[lhs];
        for terminal in terminals {
            self.production(lhs, place, &[(Symbol::Terminal(terminal), place.span)]);
        }
    }

    /// The terminal of a token's definition, made if need be.
    pub fn token(&mut self, definition: DefinitionId) -> TerminalId {
        if let Some(Symbol::Terminal(terminal)) = self.map.symbols[definition] {
            return terminal;
        }
        let terminal = self.builder.terminal(self.names.definitions[definition].name.clone());
        self.map.symbols[definition] = Some(Symbol::Terminal(terminal));
        terminal
    }

    /// A symbol that derives nothing, for a reason that is reported elsewhere.
    pub fn dead_end(&mut self, place: Place) -> Symbol {
        let nonterminal = self.nonterminal("", Role::Silent, place);
        self.map.incomplete.push(nonterminal);
        Symbol::Nonterminal(nonterminal)
    }

    /// Whether there is room to write out this many more symbols. If not, it says so.
    pub fn may_multiply(&mut self, symbols: usize, place: Place) -> bool {
        let total = self.multiplied.saturating_add(symbols);
        match REPETITIONS.check(total) {
            Ok(()) => self.multiplied = total,
            Err(exceeded) if self.problems.iter().all(|it| it.at != place) => {
                self.problems.push(Problem::error(
                    Code::Limit,
                    place,
                    format!("written out, this is {exceeded}"),
                ));
            }
            Err(_) => {}
        }
        self.multiplied == total
    }
}
