//! `leftcorner check`

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Serialize;

use super::input::{self, Common};
use super::report::{self, JsonDiagnostic};
use super::{Out, Status, Stop};
use crate::ambiguity;
use crate::base::phrasing::counted;
use crate::base::problem::Severity;
use crate::db::sources::document;
use crate::db::{Database, Db, File};
use crate::formats::Format;
use crate::ide::View;
use crate::ide::ambiguity::{ShownVerdict, findings, question, shown};
use crate::ide::diagnostics::{Diagnostic, diagnostics};

#[derive(clap::Args)]
pub struct Arguments {
    /// Grammars, their side files, or folders to search for grammars
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// How long to search each grammar for ambiguity; 0 for not at all
    #[arg(long, value_name = "SECONDS", default_value = "2", value_parser = input::seconds)]
    budget: Duration,
    /// Count a warning as a finding
    #[arg(long)]
    deny_warnings: bool,
    #[command(flatten)]
    common: Common,
}

#[derive(Serialize)]
struct Report {
    files: Vec<FileReport>,
}

#[derive(Serialize)]
struct FileReport {
    path: String,
    format: &'static str,
    diagnostics: Vec<JsonDiagnostic>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ambiguity: Option<ShownVerdict>,
}

struct Checked {
    path: PathBuf,
    file: File,
    diagnostics: Vec<Diagnostic>,
    report: Option<ambiguity::Report>,
}

impl Checked {
    fn new(db: &Database, path: PathBuf, file: File, budget: Duration) -> Self {
        let view = file.format(db).map(|_| View::new(db, file));
        let report = view
            .as_ref()
            .and_then(question)
            .map(|question| ambiguity::investigate(&question, budget, &|| {}));
        let mut diagnostics = diagnostics(db, file).to_vec();
        diagnostics.extend(
            view.iter()
                .zip(&report)
                .flat_map(|(view, report)| findings(view, report))
                .map(|it| it.diagnostic),
        );
        diagnostics.sort_by_key(|it| it.at.span.start);
        Checked { path, file, diagnostics, report }
    }
}

pub fn run(arguments: &Arguments, out: Out<'_>) -> Result<Status, Stop> {
    let db = input::database();
    let mut status = Status::Fine;
    let mut checked: Vec<Checked> = Vec::new();
    let paths: Vec<_> = arguments.paths.iter().flat_map(|path| grammars_at(db, path)).collect();
    for path in paths {
        match check(db, path, arguments) {
            Ok(files) => checked.extend(
                files
                    .into_iter()
                    .filter(|new| checked.iter().all(|it| it.file != new.file))
                    .collect::<Vec<_>>(),
            ),
            Err(reason) => {
                report::aside(&reason);
                status = Status::CouldNotRun;
            }
        }
    }
    let all = || checked.iter().flat_map(|it| &it.diagnostics);
    let [errors, warnings] = [Severity::Error, Severity::Warning]
        .map(|severity| all().filter(|it| it.severity == severity).count());
    if checked.is_empty() {
        return if status == Status::Fine {
            Err("there are no grammars there".to_owned().into())
        } else {
            Ok(status)
        };
    }
    if arguments.common.json {
        report::json(out, &Report { files: checked.iter().map(|it| file_report(db, it)).collect() })?;
    } else {
        all().try_for_each(|diagnostic| report::print(db, diagnostic, out))?;
        for (path, report) in checked
            .iter()
            .filter_map(|it| Some((&it.path, it.report.as_ref()?)))
            .filter(|_| !arguments.budget.is_zero())
        {
            writeln!(out, "{}: {}", input::shown(path), report.verdict.in_words())?;
        }
        writeln!(
            out,
            "{}, {} in {}",
            counted(errors, "error"),
            counted(warnings, "warning"),
            counted(checked.len(), "file")
        )?;
    }
    Ok(status.max(Status::finding_if(errors > 0 || arguments.deny_warnings && warnings > 0)))
}

/// The path itself, or the grammars below a folder, but for hidden ones.
fn grammars_at(db: &Database, path: &Path) -> Vec<PathBuf> {
    if !path.is_dir() {
        return vec![path.into()];
    }
    crate::disk::grammars_below(path).filter(|it| document(db, db.file(it)).not_a_grammar.is_none()).collect()
}

/// A grammar, and its side file if that has something to report. Or a side file alone.
fn check(db: &mut Database, path: PathBuf, arguments: &Arguments) -> Result<Vec<Checked>, String> {
    let is_side_file = Format::of_path(&path).is_none()
        && path.extension().is_some_and(|it| it.eq_ignore_ascii_case("samples"));
    if is_side_file {
        let file = input::open(db, &path)?;
        input::open_grammar(db, &path.with_extension(""), &arguments.common)?;
        return Ok(vec![Checked::new(db, path, file, arguments.budget)]);
    }
    let file = input::open_grammar(db, &path, &arguments.common)?;
    let side = Checked::new(db, path.with_added_extension("samples"), file.side_file(db), arguments.budget);
    let own = Checked::new(db, path, file, arguments.budget);
    Ok(std::iter::once(own).chain(Some(side).filter(|it| !it.diagnostics.is_empty())).collect())
}

fn file_report(db: &Database, checked: &Checked) -> FileReport {
    FileReport {
        path: checked.path.display().to_string(),
        format: checked.file.format(db).map_or("samples", |format| format.name),
        diagnostics: checked.diagnostics.iter().map(|it| JsonDiagnostic::new(db, it)).collect(),
        ambiguity: checked.report.as_ref().map(|report| shown(&View::new(db, checked.file), report)),
    }
}
