//! Opens the files named on the command line.

use std::path::Path;
use std::sync::Arc;

use super::report;
use crate::base::phrasing::{list, visible};
use crate::base::problem::{Code, Severity};
use crate::db::sources::document;
use crate::db::{Database, Db, File, Unreadable};
use crate::disk::RealDisk;
use crate::formats::{FORMATS, Format};
use crate::ide::{View, line_and_column};

/// The flags of every command that prints results.
#[derive(clap::Args)]
pub struct Common {
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// The grammar's format, if its extension does not tell
    #[arg(long, value_name = "NAME", value_parser = format_named)]
    pub format: Option<&'static Format>,
}

fn format_names() -> String {
    list(FORMATS.iter().map(|format| format.name), "or", usize::MAX)
}

fn format_named(name: &str) -> Result<&'static Format, String> {
    Format::named(name).ok_or_else(|| format!("choose {}", format_names()))
}

pub fn seconds(text: &str) -> Result<std::time::Duration, String> {
    text.parse()
        .ok()
        .and_then(|seconds| std::time::Duration::try_from_secs_f64(seconds).ok())
        .ok_or("give a number of seconds, 0 or more".into())
}

/// Never freed: the process ends with the command, and freeing a large grammar takes a while.
pub fn database() -> &'static mut Database {
    Box::leak(Box::new(Database::new(Arc::new(RealDisk))))
}

pub fn shown(path: &Path) -> String {
    visible(&path.display().to_string())
}

pub fn cannot_read(path: &Path, why: &Unreadable) -> String {
    let code = if matches!(why, Unreadable::TooLarge(_)) { "limit: " } else { "" };
    format!("{code}cannot read {}: {why}", shown(path))
}

/// Unlike an import, a file that the user names may be a pipe.
pub fn read(path: &Path) -> Result<String, String> {
    let opened = std::fs::File::open(path).map_err(Unreadable::from);
    opened.and_then(crate::disk::read_text).map_err(|why| cannot_read(path, &why))
}

pub fn open(db: &mut Database, path: &Path) -> Result<File, String> {
    let file = db.file(path);
    if file.contents(db).is_ok() { Ok(file) } else { Ok(db.set_buffer(path, read(path)?)) }
}

pub fn open_grammar(db: &mut Database, path: &Path, common: &Common) -> Result<File, String> {
    let file = open(db, path)?;
    let format = common.format.or(file.format(db));
    let unknown = || {
        format!(
            "cannot tell the format of {} from its name; pass --format with {}",
            shown(path),
            format_names()
        )
    };
    db.set_format(file, format.ok_or_else(unknown)?);
    match document(db, file).not_a_grammar {
        Some(kind) => Err(format!("{} looks like {kind}, not a grammar", shown(path))),
        None => Ok(file),
    }
}

/// For a command that needs no other file.
pub fn view(path: &Path, common: &Common) -> Result<View<'static>, String> {
    let db = database();
    let file = open_grammar(db, path, common)?;
    let view = View::new(db, file);
    caution(&view);
    Ok(view)
}

/// Tells of what makes a command's results differ from what the author meant.
pub fn caution(view: &View<'_>) {
    let documents = view.loaded.files.iter().flatten().filter(|file| file.format(view.db).is_some());
    let read = documents
        .flat_map(|&file| document(view.db, file).problems.iter().map(move |it| (it, file.at(it.at.span))));
    let problems: Vec<_> =
        read.chain(view.loaded.lowered.problems.iter().map(|it| (it, view.locate(it.at)))).collect();
    let first_error = problems.iter().find(|(it, _)| it.severity == Severity::Error);
    for (problem, at) in
        first_error.into_iter().chain(problems.iter().find(|(it, _)| it.code == Code::Unsupported))
    {
        let (line, column) = line_and_column(view.db, at.file, at.span.start);
        report::aside(&format!(
            "{}:{line}:{column}: {}: {}",
            shown(at.file.path(view.db)),
            problem.code.name(),
            problem.message
        ));
    }
}
