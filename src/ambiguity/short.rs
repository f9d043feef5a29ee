//! Short phrases of each rule: all that a few steps of derivation give, fewest steps first.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::witnesses::Witnesses;
use crate::base::Poll;
use crate::grammar::{NonterminalId, Role, Symbol};

/// Enough to keep the search busy for its whole budget.
const MOST_WAITING: usize = 400_000;

struct Form {
    rule: NonterminalId,
    symbols: Vec<Symbol>,
    /// Only symbols from here on are expanded, so that each derivation is made in one order.
    frozen: usize,
}

#[derive(Default)]
pub struct ShortSearch {
    open: Option<VecDeque<Form>>,
    /// Hashes of the phrases tried.
    seen: FxHashSet<u64>,
}

impl ShortSearch {
    pub fn run(&mut self, witnesses: &mut Witnesses<'_>, work: usize, poll: Poll<'_>) {
        let grammar = witnesses.sentences.grammar;
        let open = self.open.get_or_insert_with(|| {
            let rules = grammar.nonterminals().indices().filter(|&it| witnesses.sentences.uses(it));
            rules.map(|rule| Form { rule, symbols: vec![Symbol::Nonterminal(rule)], frozen: 0 }).collect()
        });
        let enough = witnesses.work + work;
        while witnesses.work < enough && !witnesses.is_full() {
            let Some(Form { rule, symbols, frozen }) = open.pop_front() else { return };
            let phrase = witnesses.sentences.expand(&symbols);
            witnesses.work += 10 + phrase.len();
            if self.seen.insert(FxBuildHasher.hash_one((rule, &phrase))) {
                witnesses.try_phrase(rule, &phrase, poll);
            }
            // Lists of words and of characters would swamp the rest. They are tried as rules of their own.
            let is_word_list = |it: NonterminalId| {
                grammar.role(it) == Role::Leaf
                    || grammar
                        .productions_of(it)
                        .iter()
                        .all(|&it| matches!(grammar.rhs(it), [Symbol::Terminal(_)]))
            };
            for (at, symbol) in symbols.iter().enumerate().skip(frozen) {
                let Some(expanded) = symbol.nonterminal().filter(|_| open.len() < MOST_WAITING) else {
                    continue;
                };
                let most = if symbols.len() > 1 && is_word_list(expanded) { 3 } else { usize::MAX };
                for &production in witnesses.sentences.productions(expanded).iter().take(most) {
                    witnesses.work += 2;
                    open.push_back(Form {
                        rule,
                        symbols: [&symbols[..at], grammar.rhs(production), &symbols[at + 1..]].concat(),
                        frozen: at,
                    });
                }
            }
        }
    }
}
