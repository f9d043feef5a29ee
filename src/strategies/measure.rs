//! Runs one strategy on some sentences, within a budget.

use std::sync::Arc;
use std::time::Instant;

use super::budget::Stopped;
use super::catalog::Recipe;
use super::prefixes::Prefixes;
use super::rechain::rechain;
use super::{Budget, Lattice, Meter, Strategy};
use crate::base::Poll;
use crate::base::limits::Exceeded;
use crate::engine::Prepared;
use crate::forest::{Count, Forest};
use crate::glc;
use crate::grammar::precedence::Precedence;
use crate::grammar::{Grammar, NonterminalId};

pub struct Sample<'a> {
    pub start: NonterminalId,
    pub lattice: Lattice<'a>,
}

/// Sums over the samples that were finished.
#[derive(Debug, Default)]
pub struct Measurement {
    /// The parser's size and the seconds that it took to make, if that was finished.
    pub prepared: Option<(usize, f64)>,
    /// For filling the table. Reading the trees from it is not timed.
    pub parse_seconds: f64,
    pub items: usize,
    /// Those that some tree uses, in the strategy's own shape of forest and before precedence.
    pub forest_nodes: usize,
    /// By sample.
    pub trees: Vec<Count>,
    pub stopped: Option<Stopped>,
}

pub fn measure(
    strategy: &Strategy,
    prepared: &Prepared,
    samples: &[Sample<'_>],
    budget: Budget,
    poll: Poll<'_>,
) -> Measurement {
    let grammar = plain(prepared.parsed(), samples);
    let mut measurement = Measurement::default();
    let outcome = budget.spend(poll, |meter| {
        let mut bench = Bench { prepared, samples, meter, measurement: &mut measurement };
        match strategy.recipe {
            Some(recipe) => bench.run(recipe, &grammar),
            None => bench.run_engine(Arc::new(grammar)),
        }
    });
    Measurement { stopped: outcome.err(), ..measurement }
}

/// The grammar without its precedence, and with the samples' start rules as its entries.
fn plain(grammar: &Grammar, samples: &[Sample<'_>]) -> Grammar {
    let mut entries: Vec<NonterminalId> = samples.iter().map(|it| it.start).collect();
    entries.extend(samples.is_empty().then(|| grammar.start()));
    entries.sort_unstable();
    entries.dedup();
    let mut builder = grammar.to_builder();
    builder.precedence = Precedence::None;
    builder.finish(entries)
}

fn timed<T>(seconds: &mut f64, work: impl FnOnce() -> T) -> T {
    let began = Instant::now();
    let done = work();
    *seconds += began.elapsed().as_secs_f64();
    done
}

struct Bench<'a, 'text> {
    prepared: &'a Prepared,
    samples: &'a [Sample<'text>],
    meter: &'a Meter<'a>,
    measurement: &'a mut Measurement,
}

impl Bench<'_, '_> {
    fn run(&mut self, recipe: Recipe, grammar: &Grammar) -> Result<(), Exceeded> {
        let (meter, mut seconds) = (self.meter, 0.0);
        let parser = timed(&mut seconds, || recipe.prepare(grammar, meter))?;
        self.measurement.prepared = Some((parser.size(), seconds));
        for sample in self.samples {
            meter.poll();
            let parse = || parser.parse(sample.start, &sample.lattice, meter);
            let table = timed(&mut self.measurement.parse_seconds, parse);
            self.measurement.items += table.items();
            let mut draft = table.into_draft();
            draft.keep_readings(grammar, &sample.lattice);
            let forest = draft.forest(meter).map(|(forest, used)| {
                self.measurement.forest_nodes += used.count_ones(..);
                if self.prepared.has_declared_precedence() { rechain(&forest, meter) } else { forest }
            });
            self.count(forest.as_ref(), sample)?;
        }
        Ok(())
    }

    fn run_engine(&mut self, grammar: Arc<Grammar>) -> Result<(), Exceeded> {
        let (meter, mut seconds) = (self.meter, 0.0);
        let poll = &|| meter.poll();
        let tables = timed(&mut seconds, || glc::Tables::new(grammar.clone()));
        let mut parser = timed(&mut seconds, || glc::Parser::new(&tables));
        self.measurement.prepared = Some((Prefixes::new(&grammar, false).size(), seconds));
        for sample in self.samples {
            meter.poll();
            let parse = || parser.parse(sample.start, &mut &sample.lattice, poll);
            let accepted = timed(&mut self.measurement.parse_seconds, parse)?;
            meter.check(parser.forest().bytes());
            self.measurement.items += parser.forest().node_count();
            let forest = accepted.then(|| parser.forest());
            self.measurement.forest_nodes += forest.map_or(0, |it| it.bottom_up(poll).nodes.len());
            self.count(forest, sample)?;
        }
        Ok(())
    }

    /// Counts the trees that precedence leaves.
    fn count(&mut self, forest: Option<&Forest>, sample: &Sample<'_>) -> Result<(), Exceeded> {
        let poll = &|| self.meter.poll();
        let trees = match forest {
            Some(forest) if self.prepared.has_declared_precedence() => {
                let (lalr, first) = self.prepared.lalr(sample.start, poll)?;
                let next = |column: u32| {
                    let token = sample.lattice.columns[column as usize].next.first();
                    token.map_or(lalr.automaton.end, |it| it.terminal)
                };
                forest.filtered(&lalr, first, next, poll)?.map(|kept| kept.count(poll))
            }
            _ => forest.map(|it| it.count(poll)),
        };
        self.measurement.trees.push(trees.transpose()?.unwrap_or(Count::of(0)));
        Ok(())
    }
}
