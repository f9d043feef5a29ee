//! The part of lowering that depends on how sentences are scanned.

use smol_str::SmolStr;

use super::output::Output;
use crate::base::Place;
use crate::formats::model::Expr;
use crate::grammar::lexicon::Lexicon;
use crate::grammar::names::DefinitionId;
use crate::grammar::{NonterminalId, Symbol};

pub trait Alphabet {
    /// The symbol for a literal, a class or another expression that matches one token.
    fn leaf(&mut self, output: &mut Output<'_>, expr: &Expr, place: Place) -> Symbol;

    fn token(&mut self, output: &mut Output<'_>, definition: DefinitionId) -> Symbol {
        Symbol::Terminal(output.token(definition))
    }

    /// The token that a name stands for though nothing defines it.
    fn implicit_token(&mut self, _output: &mut Output<'_>, _name: &SmolStr) -> Option<Symbol> {
        None
    }

    /// Whether an empty literal is the empty string, and not a token that never comes.
    fn skips_empty_literals(&self) -> bool {
        false
    }

    /// The nullable symbol to put after each token of a rule, where the grammar itself must skip text.
    fn gap(&self) -> Option<Symbol> {
        None
    }

    /// Keeps the nonterminal from taking white space that belongs to the gap before it.
    fn forbid_padding(&mut self, _nonterminal: NonterminalId) {}

    /// The symbol for `A - B`, if that comes to one token.
    fn difference(&mut self, _output: &mut Output<'_>, _expr: &Expr, _place: Place) -> Option<Symbol> {
        None
    }

    /// Keeps the nonterminal from matching what `barred` does.
    fn except(
        &mut self,
        _output: &mut Output<'_>,
        _nonterminal: NonterminalId,
        _barred: &Expr,
        _place: Place,
    ) {
    }

    fn finish(self: Box<Self>, output: &mut Output<'_>) -> Lexicon;
}
