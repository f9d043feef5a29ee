//! Terminals whose text the grammar leaves to a lexer elsewhere, so that a sentence names them.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::alphabet::Alphabet;
use super::output::Output;
use crate::base::phrasing::{quoted, visible};
use crate::base::{DocumentId, Place};
use crate::formats::model::{Expr, ExprKind, Literal};
use crate::grammar::lexicon::{Lexicon, Method, Rank, Spelling};
use crate::grammar::{Symbol, TerminalId};

#[derive(Default)]
pub struct TokenNames {
    literals: FxHashMap<Literal, TerminalId>,
    spellings: Vec<Spelling>,
    end: Option<TerminalId>,
}

impl TokenNames {
    pub fn new(output: &mut Output<'_>) -> Self {
        let mut alphabet = TokenNames::default();
        let names = output.names;
        for (id, token) in names.definitions.iter_enumerated().filter(|(_, it)| !it.is_nonterminal()) {
            let rank = if token.name == "error" { Rank::LastResort } else { Rank::Name };
            alphabet.spell(output.token(id), token.name.clone(), rank);
        }
        for declaration in &output.sources[DocumentId::OWN].document.tokens {
            let id = names.resolve(DocumentId::OWN, &declaration.name.text);
            let Some(Symbol::Terminal(terminal)) = id.and_then(|id| output.map.symbols[id]) else { continue };
            if let Some(alias) = &declaration.alias {
                alphabet.add_literal(Literal::new(alias.clone()), terminal);
            }
            if declaration.is_end_of_input {
                alphabet.end = Some(terminal);
            }
        }
        alphabet
    }

    fn spell(&mut self, terminal: TerminalId, text: impl Into<SmolStr>, rank: Rank) {
        self.spellings.push(Spelling { terminal, text: text.into(), rank });
    }

    fn add_literal(&mut self, literal: Literal, terminal: TerminalId) {
        self.spell(terminal, literal.text.clone(), Rank::Literal);
        self.spell(terminal, written(&literal), Rank::LastResort);
        self.literals.insert(literal, terminal);
    }
}

fn written(literal: &Literal) -> String {
    if literal.is_character { quoted(&literal.text) } else { format!("\"{}\"", visible(&literal.text)) }
}

impl Alphabet for TokenNames {
    fn leaf(&mut self, output: &mut Output<'_>, expr: &Expr, place: Place) -> Symbol {
        let ExprKind::Literal(literal) = &expr.kind else { return output.dead_end(place) };
        if !self.literals.contains_key(literal) {
            self.add_literal(literal.clone(), output.builder.terminal(written(literal)));
        }
        Symbol::Terminal(self.literals[literal])
    }

    fn finish(mut self: Box<Self>, _: &mut Output<'_>) -> Lexicon {
        self.spellings.retain(|it| !it.text.is_empty() && Some(it.terminal) != self.end);
        Lexicon { end: self.end, ..Lexicon::new(Method::LongestMatch(self.spellings)) }
    }
}
