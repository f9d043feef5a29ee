//! Runs parsing strategies on a grammar's samples, and sets what they cost side by side.

use serde::Serialize;

use super::View;
use super::samples::sample_results;
use crate::base::phrasing::{counted, excerpt, nearest};
use crate::db::parsing::{prepared, scanner};
use crate::db::polling;
use crate::db::sources::{directive_files, directives};
use crate::forest::Count;
use crate::formats::directives::Subject;
use crate::render::table::table;
use crate::strategies::{Budget, Lattice, Measurement, Sample, Strategy, measure};

#[derive(Debug, Serialize)]
pub struct Comparison {
    pub samples: usize,
    /// Those that could not be tried at all. `test` says why.
    pub skipped: usize,
    pub strategies: Vec<Row>,
}

/// The sums are `None` unless the strategy finished all the samples.
#[derive(Debug, Serialize)]
pub struct Row {
    pub name: String,
    pub size: Option<usize>,
    pub prepare_seconds: Option<f64>,
    pub parse_seconds: Option<f64>,
    pub items: Option<usize>,
    pub forest_nodes: Option<usize>,
    pub accepted: Option<usize>,
    pub trees: Option<String>,
    /// How many samples.
    pub finished: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped: Option<String>,
    /// The first sample whose count is not the engine's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub disagreement: Option<String>,
}

/// Those with the names, or all if there are none.
pub fn strategies(names: &[String]) -> Result<Vec<Strategy>, String> {
    let all = Strategy::all();
    let named = |name: &String| {
        all.iter().find(|it| it.name == *name).cloned().ok_or_else(|| {
            let advice = match nearest(name, all.iter().map(|it| it.name.as_str())) {
                Some(near) => format!("did you mean `{near}`?"),
                None => "`compare --help` lists them".into(),
            };
            format!("there is no strategy {}; {advice}", excerpt(name))
        })
    };
    if names.is_empty() { Ok(all) } else { names.iter().map(named).collect() }
}

/// Before each strategy, `progress` is told its index and its name.
pub fn compare(
    view: &View<'_>,
    strategies: &[Strategy],
    budget: Budget,
    progress: &dyn Fn(usize, &str),
) -> Result<Comparison, String> {
    let View { db, file, .. } = *view;
    let (mut samples, mut expected, mut skipped) = (Vec::new(), Vec::new(), 0);
    for host in directive_files(db, file) {
        for result in sample_results(db, file, host) {
            let text = match (&directives(db, host).samples[result.sample].subject, result.file) {
                (Subject::Sentence(sentence), _) => sentence.text.as_str(),
                (_, file) => file.map_or("", |it| it.text(db)),
            };
            let scanned = || polling(db, |poll| Lattice::new(scanner(db, file).scan(text, poll)?, poll)).ok();
            match result.start.zip(result.trees.as_ref()).and_then(|known| Some((known, scanned()?))) {
                Some(((start, trees), lattice)) => {
                    samples.push(Sample { start, lattice });
                    expected.push((text, trees));
                }
                None => skipped += 1,
            }
        }
    }
    if samples.is_empty() {
        return Err(match skipped {
            0 => "there are no samples to compare on; write `@accept SENTENCE` in a comment of the grammar",
            _ => "none of the samples can be tried; `leftcorner test` says why",
        }
        .into());
    }
    let row = |(index, strategy): (usize, &Strategy)| {
        progress(index, &strategy.name);
        let found = polling(db, |poll| measure(strategy, prepared(db, file), &samples, budget, poll));
        Row::new(strategy, &found, &expected, budget)
    };
    let strategies = strategies.iter().enumerate().map(row).collect();
    Ok(Comparison { samples: samples.len(), skipped, strategies })
}

impl Row {
    fn new(strategy: &Strategy, found: &Measurement, expected: &[(&str, &Count)], budget: Budget) -> Row {
        let whole = found.stopped.is_none().then_some(found);
        let add = |sum: Count, trees: &Count| match (sum, trees) {
            (Count::Finite(sum), Count::Finite(trees)) => Count::Finite(sum + trees),
            _ => Count::Infinite,
        };
        let differing = found.trees.iter().zip(expected).find(|(trees, (_, wanted))| trees != wanted);
        Row {
            name: strategy.name.clone(),
            size: found.prepared.map(|it| it.0),
            prepare_seconds: found.prepared.map(|it| it.1),
            parse_seconds: whole.map(|it| it.parse_seconds),
            items: whole.map(|it| it.items),
            forest_nodes: whole.map(|it| it.forest_nodes),
            accepted: whole.map(|it| it.trees.iter().filter(|&trees| *trees > Count::of(0)).count()),
            trees: whole.map(|it| it.trees.iter().fold(Count::of(0), add).to_string()),
            finished: found.trees.len(),
            stopped: found.stopped.map(|it| budget.explain(it)),
            disagreement: differing.map(|(trees, (text, wanted))| {
                format!("{} for {}, where the engine has {wanted}", trees.in_words(), excerpt(text))
            }),
        }
    }

    fn cells(&self, samples: usize) -> Vec<String> {
        let number = |value: Option<usize>| value.map(|it| it.to_string());
        let milliseconds = |value: Option<f64>| value.map(|it| format!("{:.2}", it * 1e3));
        let trees = self.trees.as_ref().map(|it| match it.parse() {
            Ok(count @ Count::Finite(_)) => count.briefly(),
            _ => it.clone(),
        });
        let stopped = self.stopped.as_ref().map(|why| match self.size {
            Some(_) => format!("stopped after {} of {samples}: {why}", self.finished),
            None => format!("stopped while preparing: {why}"),
        });
        let figures = [
            number(self.size),
            milliseconds(self.prepare_seconds),
            milliseconds(self.parse_seconds),
            number(self.items),
            number(self.forest_nodes),
            number(self.accepted),
            trees,
        ];
        let note = self.disagreement.as_ref().map(|it| format!("DISAGREES: {it}")).or(stopped);
        let figures = figures.map(|it| it.unwrap_or("-".into()));
        [self.name.clone()].into_iter().chain(figures).chain(note).collect()
    }
}

impl Comparison {
    pub fn table(&self) -> String {
        let heads = ["strategy", "size", "prepare ms", "parse ms", "items", "forest", "accepted", "trees"];
        let mut rows = vec![heads.map(String::from).to_vec()];
        rows.extend(self.strategies.iter().map(|it| it.cells(self.samples)));
        let skipped = match self.skipped {
            0 => String::new(),
            skipped => format!("; {skipped} more could not be tried, and `leftcorner test` says why"),
        };
        let figures = table(&rows, |column| (1..heads.len()).contains(&column));
        format!("{figures}\n{}{skipped}\n", counted(self.samples, "sample"))
    }
}
