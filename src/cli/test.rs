//! `leftcorner test`

use std::path::PathBuf;

use serde::Serialize;

use super::input::{self, Common};
use super::report::{self, JsonDiagnostic};
use super::{Out, Status, Stop};
use crate::db::sources::{directive_files, directives};
use crate::db::{Database, File, Unreadable};
use crate::ide::View;
use crate::ide::diagnostics::Diagnostic;
use crate::ide::samples::sample_results;

#[derive(clap::Args)]
pub struct Arguments {
    grammar: PathBuf,
    /// Samples files to run besides the grammar's own samples and its side file
    samples: Vec<PathBuf>,
    #[command(flatten)]
    common: Common,
}

#[derive(Serialize)]
struct Report {
    passed: usize,
    failed: usize,
    failures: Vec<Failure>,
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
        failures.extend(
            directives(db, host).problems.iter().map(|it| it.clone().relocated(|place| host.at(place.span))),
        );
        for result in sample_results(db, file, host) {
            passed += usize::from(result.failure.is_none());
            failures.extend(result.failure.clone());
        }
    }
    let failed = failures.len();
    if arguments.common.json {
        let failure = |it: &Diagnostic| Failure {
            path: it.at.file.path(db).display().to_string(),
            diagnostic: JsonDiagnostic::new(db, it),
        };
        report::json(out, &Report { passed, failed, failures: failures.iter().map(failure).collect() })?;
    } else {
        failures.iter().try_for_each(|failure| report::print(db, failure, out))?;
        writeln!(out, "{passed} passed, {failed} failed")?;
    }
    if passed + failed == 0 {
        report::aside("there are no samples; write `@accept SENTENCE` in a comment of the grammar");
    }
    Ok(Status::finding_if(failed > 0))
}
