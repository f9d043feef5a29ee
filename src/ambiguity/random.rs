//! Random phrases of random rules, from a fixed seed.

use fastrand::Rng;

use super::witnesses::Witnesses;
use crate::base::Poll;
use crate::grammar::{NonterminalId, ProductionId, Symbol};

pub struct RandomSearch {
    random: Rng,
}

impl Default for RandomSearch {
    fn default() -> Self {
        RandomSearch { random: Rng::with_seed(1993) }
    }
}

impl RandomSearch {
    pub fn run(&mut self, witnesses: &mut Witnesses<'_>, work: usize, poll: Poll<'_>) {
        let grammar = witnesses.sentences.grammar;
        let has_phrases = |&it: &NonterminalId| {
            let productions = witnesses.sentences.productions(it);
            witnesses.sentences.uses(it)
                && productions.iter().any(|&it| !matches!(grammar.rhs(it), [Symbol::Terminal(_)]))
        };
        let rules: Vec<NonterminalId> = grammar.nonterminals().indices().filter(has_phrases).collect();
        let enough = witnesses.work + work;
        while witnesses.work < enough && !witnesses.is_full() {
            let Some(&rule) = self.random.choice(&rules) else { return };
            let scale = self.random.u32(2..9);
            let choices = self.random.usize(2..=1 << scale);
            // An ambiguity mostly needs a few productions to meet, so a phrase tends to repeat its own.
            let mut used: Vec<ProductionId> = Vec::new();
            let habit = self.random.f32() * 0.7;
            let choose = |productions: &[ProductionId], random: &mut Rng| {
                let again = random
                    .choice(used.iter().copied().filter(|it| productions.contains(it)).collect::<Vec<_>>());
                again.filter(|_| random.f32() < habit).unwrap_or_else(|| {
                    used.push(productions[random.usize(..productions.len())]);
                    used[used.len() - 1]
                })
            };
            let phrase =
                witnesses.sentences.grow(&[Symbol::Nonterminal(rule)], choices, &mut self.random, choose);
            witnesses.work += 10 * choices;
            witnesses.try_phrase(rule, &phrase, poll);
        }
    }
}
