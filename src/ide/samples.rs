//! Runs the samples of a grammar.

use crate::base::phrasing::excerpt;
use crate::base::problem::{Code, Problem};
use crate::db::parsing::{Trial, engine, trial_outcome};
use crate::db::sources::directives;
use crate::db::{Db, File, Location};
use crate::engine::{Cause, Rejection};
use crate::forest::Count;
use crate::formats::directives::{Expectation, Sample, Subject};
use crate::grammar::{NonterminalId, ProductionId};

use super::parse::{Parting, Request, parse};
use super::{View, line_and_column};

/// One sentence tried. A sample that names files has one result for each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SampleResult {
    /// Its index among the samples of the file that holds it.
    pub sample: usize,
    /// The file that is the sentence, if one is.
    pub file: Option<File>,
    pub start: Option<NonterminalId>,
    /// `None` if it could not be tried.
    pub trees: Option<Count>,
    /// Those that its trees use.
    pub productions: Vec<ProductionId>,
    pub failure: Option<Problem<Location>>,
}

/// Where the first two readings of an ambiguous sentence part.
#[salsa::tracked]
fn parting<'db>(db: &'db dyn Db, trial: Trial<'db>) -> Option<Parting> {
    let request = Request { start: trial.start(db), text: trial.text(db), trees: Some(0) };
    parse(&View::new(db, trial.file(db)), &mut engine(db, trial.file(db)), &request).ok()?.ambiguity
}

/// A warning for each sample that is only to be accepted and has several trees, with the rule at which they part.
#[salsa::tracked(returns(deref))]
pub fn ambiguous_samples(db: &dyn Db, file: File, host: File) -> Vec<(Problem<Location>, Option<String>)> {
    let mut found: Vec<(Problem<Location>, Option<String>)> = Vec::new();
    for result in sample_results(db, file, host) {
        let sample = &directives(db, host).samples[result.sample];
        let is_new = sample.expectation == Expectation::Accepted
            && found.last().is_none_or(|(last, _)| last.at.span != sample.line);
        let Some((start, trees)) =
            result.start.zip(result.trees.as_ref()).filter(|(_, trees)| is_new && **trees > Count::of(1))
        else {
            continue;
        };
        let (subject, text, cure) = match (&sample.subject, result.file) {
            (Subject::Sentence(sentence), _) => {
                ("this sample".into(), sentence.text.as_str(), format!("write `@trees {trees}`"))
            }
            (_, Some(file)) => {
                (format!("`{}`", file.name(db)), file.text(db), "add `@allow ambiguous`".into())
            }
            _ => continue,
        };
        let mut message = format!("{subject} has {}; if that is meant, {cure}", trees.in_words());
        let parting = parting(db, Trial::new(db, file, start, text));
        if let Some(Parting { readings: [one, other], .. }) =
            parting.as_ref().filter(|it| it.phrase.len() < 200)
        {
            message += &format!("\n    {one}\n    {other}");
        }
        found.push((
            Problem::warning(Code::Ambiguous, host.at(sample.line), message),
            parting.as_ref().map(|it| it.rule.clone()),
        ));
    }
    found
}

/// The results of the samples in `host`, by the grammar in `file`.
#[salsa::tracked(returns(deref))]
pub fn sample_results(db: &dyn Db, file: File, host: File) -> Vec<SampleResult> {
    let view = View::new(db, file);
    let directives = directives(db, host);
    let own_start = directives.start.as_ref().filter(|_| file.extra_samples(db).contains(&host));
    let mut results = Vec::new();
    for (index, sample) in directives.samples.iter().enumerate() {
        let run = Run { view, host, sample, index };
        let named = sample.start.as_ref().or(own_start);
        match view.start_rule(named.map(|name| name.text.as_str())) {
            Ok(start) => run.all(start, &mut results),
            Err(message) => results.push(run.untried(None, Code::SampleFailed, message)),
        }
    }
    results
}

struct Run<'a> {
    view: View<'a>,
    host: File,
    sample: &'a Sample,
    index: usize,
}

impl Run<'_> {
    fn all(&self, start: NonterminalId, results: &mut Vec<SampleResult>) {
        let db = self.view.db;
        let pattern = match &self.sample.subject {
            Subject::Sentence(sentence) => return results.push(self.one(start, &sentence.text, None)),
            Subject::Files(pattern) => pattern.of(self.host.text(db)),
        };
        let failed = |file, message| self.untried(file, Code::SampleFailed, message);
        match db.glob(self.host.folder(db), pattern) {
            Err(why) => {
                results.push(failed(None, format!("{} cannot serve as a pattern: {why}", excerpt(pattern))))
            }
            Ok(files) if files.is_empty() => {
                results.push(failed(None, format!("no file matches {}", excerpt(pattern))))
            }
            Ok(files) => results.extend(files.into_iter().map(|file| match file.contents(db) {
                Ok(text) => self.one(start, text, Some(file)),
                Err(why) => failed(Some(file), format!("`{}` cannot be read: {why}", file.name(db))),
            })),
        }
    }

    fn untried(&self, file: Option<File>, code: Code, message: String) -> SampleResult {
        let failure = Some(Problem::error(code, self.host.at(self.sample.line), message));
        SampleResult { sample: self.index, file, start: None, trees: None, productions: Vec::new(), failure }
    }

    fn one(&self, start: NonterminalId, text: &str, file: Option<File>) -> SampleResult {
        let db = self.view.db;
        let subject = file.map_or("this sample".into(), |file| format!("`{}`", file.name(db)));
        let outcome = match trial_outcome(db, Trial::new(db, self.view.file, start, text)) {
            Ok(outcome) => outcome,
            Err(exceeded) => {
                return self.untried(file, Code::Limit, format!("parsing {subject} is {exceeded}"));
            }
        };
        let trees = outcome.as_ref().map_or(Count::of(0), |it| it.trees.clone());
        let productions = outcome.iter().flat_map(|it| &it.productions).copied().collect();
        let wanted = match &self.sample.expectation {
            Expectation::Accepted => None,
            Expectation::Trees(number) => Some(Count::Finite(number.clone())),
            Expectation::InfinitelyMany => Some(Count::Infinite),
        };
        let mismatch = |should: String| {
            let message = format!("{subject} should {should}, but has {}", trees.in_words());
            Some(Problem::error(Code::SampleFailed, self.host.at(self.sample.line), message))
        };
        let failure = match (outcome, wanted) {
            (_, Some(wanted)) if wanted == trees => None,
            (Ok(_), None) => None,
            (Ok(_), Some(wanted)) if wanted == Count::of(0) => mismatch("be rejected".into()),
            (Ok(_), Some(wanted)) => mismatch(format!("have {}", wanted.in_words())),
            (Err(rejection), _) => Some(self.rejected(rejection, &subject, text, file)),
        };
        SampleResult {
            sample: self.index,
            file,
            start: Some(start),
            trees: Some(trees),
            productions,
            failure,
        }
    }

    fn rejected(
        &self,
        rejection: &Rejection,
        subject: &str,
        text: &str,
        file: Option<File>,
    ) -> Problem<Location> {
        let why = rejection.message(self.view.grammar, text);
        let failed = |span, message| Problem::error(Code::SampleFailed, self.host.at(span), message);
        match (&self.sample.subject, file) {
            (_, Some(file)) => {
                let (line, column) = line_and_column(self.view.db, file, rejection.word.start);
                failed(
                    self.sample.line,
                    format!("{subject} is rejected at line {line}, column {column}: {why}"),
                )
                .see(file.at(rejection.word), "rejected here")
            }
            (Subject::Sentence(sentence), _) if rejection.cause != Cause::EndsEarly => {
                failed(sentence.locate(rejection.word), format!("{subject} is rejected: {why}"))
            }
            _ => failed(self.sample.line, format!("{subject} is rejected: {why}")),
        }
    }
}
