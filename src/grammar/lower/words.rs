//! Terminals that are words.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::alphabet::Alphabet;
use super::output::Output;
use crate::base::Place;
use crate::base::phrasing::quoted;
use crate::formats::model::{Expr, ExprKind};
use crate::grammar::lexicon::{Lexicon, Method};
use crate::grammar::{Symbol, TerminalId};

#[derive(Default)]
pub struct Words {
    terminals: FxHashMap<SmolStr, TerminalId>,
}

impl Alphabet for Words {
    fn leaf(&mut self, output: &mut Output<'_>, expr: &Expr, place: Place) -> Symbol {
        let ExprKind::Literal(word) = &expr.kind else { return output.dead_end(place) };
        Symbol::Terminal(self.terminals.get(&word.text).copied().unwrap_or_else(|| {
            let terminal = output.builder.terminal(quoted(&word.text));
            self.terminals.insert(word.text.clone(), terminal);
            terminal
        }))
    }

    fn finish(self: Box<Self>, _: &mut Output<'_>) -> Lexicon {
        let mut words: Vec<_> = self.terminals.into_iter().map(|(word, terminal)| (terminal, word)).collect();
        words.sort_unstable();
        Lexicon::new(Method::Words(words))
    }
}
