//! `leftcorner test`

use std::io::Write;
use std::path::PathBuf;

use serde::Serialize;

use super::input::{self, Common};
use super::report::{self, JsonAlternative, JsonDiagnostic};
use super::{Out, Status, Stop};
use crate::base::phrasing::{counted, visible};
use crate::db::sources::{directive_files, directives};
use crate::db::{Database, File, Unreadable};
use crate::ide::View;
use crate::ide::coverage::coverage;
use crate::ide::diagnostics::Diagnostic;
use crate::ide::samples::sample_results;

#[derive(clap::Args)]
pub struct Arguments {
    grammar: PathBuf,
    /// Samples files to run besides the grammar's own samples and its side file
    samples: Vec<PathBuf>,
    /// Also list the alternatives that no sample uses
    #[arg(long)]
    coverage: bool,
    #[command(flatten)]
    common: Common,
}

#[derive(Serialize)]
struct Report {
    passed: usize,
    failed: usize,
    failures: Vec<Failure>,
    #[serde(skip_serializing_if = "Option::is_none")]
    coverage: Option<Coverage>,
}

#[derive(Serialize)]
struct Coverage {
    alternatives: usize,
    covered: usize,
    uncovered: Vec<JsonAlternative>,
}

impl Coverage {
    fn of(view: &View<'_>) -> Self {
        let found = coverage(view);
        let uncovered: Vec<_> = found.unused.iter().map(|it| JsonAlternative::new(view, it)).collect();
        Coverage {
            alternatives: found.alternatives,
            covered: found.alternatives - uncovered.len(),
            uncovered,
        }
    }

    fn print(&self, path: &str, out: Out<'_>) -> std::io::Result<()> {
        for JsonAlternative { rule, text, line, column } in &self.uncovered {
            writeln!(
                out,
                "{path}:{line}:{column}: no sample uses {rule} → {}",
                if text.is_empty() { "ε".into() } else { visible(text) }
            )?;
        }
        writeln!(out, "samples use {} of {}", self.covered, counted(self.alternatives, "alternative"))
    }
}

#[derive(Serialize)]
struct Failure {
    path: String,
    #[serde(flatten)]
    diagnostic: JsonDiagnostic,
}

/// Opens a grammar with the samples files named for it.
pub fn open(
    db: &mut Database,
    grammar: &std::path::Path,
    samples: &[PathBuf],
    common: &Common,
) -> Result<File, String> {
    let file = input::open_grammar(db, grammar, common)?;
    let named = samples.iter().map(|path| input::open(db, path)).collect::<Result<Vec<_>, _>>()?;
    let side = file.side_file(db);
    if let Some(why) = side.contents(db).as_ref().err().filter(|&why| *why != Unreadable::Missing) {
        return Err(input::cannot_read(side.path(db), why));
    }
    db.set_extra_samples(file, named);
    input::caution(&View::new(db, file));
    Ok(file)
}

pub fn run(arguments: &Arguments, out: Out<'_>) -> Result<Status, Stop> {
    let db = input::database();
    let file = open(db, &arguments.grammar, &arguments.samples, &arguments.common)?;
    let mut passed = 0;
    let mut failures: Vec<Diagnostic> = Vec::new();
    for host in directive_files(db, file) {
        // A directive that cannot be read may be a sample that never ran.
        let unread = directives(db, host)
            .problems
            .iter()
            .filter(|it| !it.at.span.of(host.text(db)).starts_with("@allow"));
        failures.extend(unread.map(|it| it.clone().relocated(|place| host.at(place.span))));
        for result in sample_results(db, file, host) {
            passed += usize::from(result.failure.is_none());
            failures.extend(result.failure.clone());
        }
    }
    let failed = failures.len();
    let coverage = arguments.coverage.then(|| Coverage::of(&View::new(db, file)));
    if arguments.common.json {
        let failure = |it: &Diagnostic| Failure {
            path: it.at.file.path(db).display().to_string(),
            diagnostic: JsonDiagnostic::new(db, it),
        };
        report::json(
            out,
            &Report { passed, failed, failures: failures.iter().map(failure).collect(), coverage },
        )?;
    } else {
        failures.iter().try_for_each(|failure| report::print(db, failure, out))?;
        coverage.iter().try_for_each(|it| it.print(&input::shown(&arguments.grammar), out))?;
        writeln!(out, "{passed} passed, {failed} failed")?;
    }
    if passed + failed == 0 {
        report::aside("there are no samples; write `@accept SENTENCE` in a comment of the grammar");
    }
    Ok(Status::finding_if(failed > 0))
}
