//! Makes sentences of a grammar. Each is parsed before it is given out.

use fastrand::Rng;
use indexmap::IndexSet;

use super::View;
use super::coverage::{Written, alternatives};
use crate::analysis::sentences::Sentences;
use crate::analysis::shortest::Shortest;
use crate::db::{parsing, polling};
use crate::engine::{Engine, Tally};
use crate::grammar::{NonterminalId, ProductionId, Symbol, TerminalId};

/// How often to try again for one sentence: text may not scan back, or precedence may refuse it.
const PATIENCE: usize = 40;

pub struct Generator<'db> {
    view: View<'db>,
    start: NonterminalId,
    engine: Engine<'db>,
    /// The first makes sentences that fit on one line, and the second any.
    makers: [Sentences<'db>; 2],
    random: Rng,
    /// By production, how often it has been chosen.
    chosen: Vec<usize>,
}

impl<'db> Generator<'db> {
    pub fn new(view: &View<'db>, start: NonterminalId, seed: u64) -> Self {
        let View { db, file, grammar, .. } = *view;
        let scanner = parsing::scanner(db, file);
        let makers = [true, false].map(|one_line| {
            let fits = |terminal| {
                !one_line || scanner.example(terminal).is_some_and(|text| !text.contains(['\n', '\r']))
            };
            Sentences::new(
                grammar,
                Shortest::weighted(grammar, |it| scanner.weight(it, grammar).filter(|_| fits(it))),
                &[start],
            )
        });
        let chosen = vec![0; grammar.productions().len()];
        Generator {
            view: *view,
            start,
            engine: parsing::engine(db, file),
            makers,
            random: Rng::with_seed(seed),
            chosen,
        }
    }

    /// They repeat only if no new one turns up. Empty if none was found at all.
    pub fn varied(&mut self, count: usize) -> Vec<String> {
        let mut found = IndexSet::new();
        for maker in (0..2).filter(|&it| self.makers[it].uses(self.start)).collect::<Vec<_>>() {
            let mut failures = 0;
            while found.len() < count && failures < 5 * PATIENCE {
                let tokens = self.grow(
                    maker,
                    &[Symbol::Nonterminal(self.start)],
                    12 + 4 * failures + found.len().min(30),
                );
                let sentence = self.checked(self.start, &tokens, failures % 4 < 3).map(|(text, _)| text);
                let is_new =
                    sentence.is_some_and(|it| (maker == 1 || !it.contains(['\n', '\r'])) && found.insert(it));
                failures = if is_new { 0 } else { failures + 1 };
            }
        }
        found.iter().cycle().take(count).cloned().collect()
    }

    /// Sentences that between them use every alternative that they can, and the alternatives left over.
    pub fn covering(&mut self) -> (Vec<String>, Vec<Written<'db>>) {
        let mut used = fixedbitset::FixedBitSet::with_capacity(self.chosen.len());
        let (mut sentences, mut missed) = (Vec::new(), alternatives(&self.view));
        // Deep alternatives come first, and their sentences cover much on the way down.
        for alternative in missed.iter().rev() {
            for (attempt, &production) in (0..PATIENCE).zip(alternative.productions.iter().cycle()) {
                if alternative.productions.iter().any(|it| used.contains(it.index())) {
                    break;
                }
                let Some((text, tally)) =
                    self.using(production, attempt).filter(|(_, it)| it.productions.contains(&production))
                else {
                    continue;
                };
                used.extend(tally.productions.iter().map(|it| it.index()));
                sentences.push(text);
            }
        }
        missed.retain(|it| !it.productions.iter().any(|it| used.contains(it.index())));
        (sentences, missed)
    }

    fn using(&mut self, production: ProductionId, attempt: usize) -> Option<(String, Tally)> {
        let grammar = self.view.grammar;
        let lhs = grammar.lhs(production);
        let maker = (usize::from(attempt > PATIENCE / 2)..2).find(|&it| {
            self.makers[it].uses(lhs) && self.makers[it].productions(lhs).contains(&production)
        })?;
        let phrase = self.grow(maker, grammar.rhs(production), attempt);
        let (start, tokens) = self.makers[maker].around(lhs, &phrase)?;
        self.checked(start, &tokens, attempt > 0)
    }

    /// Of two productions drawn, the less used one is taken, so that all get their turn.
    fn grow(&mut self, maker: usize, from: &[Symbol], most_choices: usize) -> Vec<TerminalId> {
        let choices = self.random.usize(most_choices / 4..=most_choices);
        self.makers[maker].grow(from, choices, &mut self.random, |productions, random| {
            let drawn = [(); 2].map(|()| productions[random.usize(..productions.len())]);
            let production = if self.chosen[drawn[1].index()] < self.chosen[drawn[0].index()] {
                drawn[1]
            } else {
                drawn[0]
            };
            self.chosen[production.index()] += 1;
            production
        })
    }

    fn checked(
        &mut self,
        start: NonterminalId,
        tokens: &[TerminalId],
        varies: bool,
    ) -> Option<(String, Tally)> {
        let scanner = parsing::scanner(self.view.db, self.view.file);
        let tokens = tokens
            .split_last()
            .filter(|(last, _)| scanner.gap() == Some(**last))
            .map_or(tokens, |(_, rest)| rest);
        let text = scanner.spell(tokens, varies.then_some(&mut self.random))?.text;
        let tally = polling(self.view.db, |poll| self.engine.tally(start, &text, poll)).ok()?.ok()?;
        Some((text, tally))
    }
}
