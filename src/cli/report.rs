//! Diagnostics for a terminal and as JSON.

use std::io::Write;

use annotate_snippets::{AnnotationKind, Level, Snippet};
use serde::Serialize;

use super::Out;
use super::input::shown;
use super::output::Output;
use crate::base::phrasing::visible;
use crate::base::problem::Severity;
use crate::base::{Span, lines};
use crate::db::{Db, Location};
use crate::ide::coverage::Written;
use crate::ide::diagnostics::Diagnostic;
use crate::ide::{View, line_and_column};

/// A remark on standard error, where nobody may be listening.
pub fn aside(remark: &str) {
    let _ = writeln!(Output::new(std::io::stderr()), "leftcorner: {remark}");
}

pub fn json(out: Out<'_>, value: &impl Serialize) -> std::io::Result<()> {
    out.write_all(&serde_json::to_vec(value)?)?;
    writeln!(out)
}

#[derive(Serialize)]
pub struct JsonDiagnostic {
    code: &'static str,
    severity: &'static str,
    message: String,
    #[serde(flatten)]
    range: JsonRange,
    related: Vec<JsonRelated>,
}

#[derive(Serialize)]
struct JsonRelated {
    path: String,
    message: String,
    #[serde(flatten)]
    range: JsonRange,
}

#[derive(Serialize)]
struct JsonRange {
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

impl JsonRange {
    fn new(db: &dyn Db, Location { file, span }: Location) -> Self {
        let ((line, column), (end_line, end_column)) =
            (line_and_column(db, file, span.start), line_and_column(db, file, span.end));
        JsonRange { line, column, end_line, end_column }
    }
}

impl JsonDiagnostic {
    pub fn new(db: &dyn Db, diagnostic: &Diagnostic) -> Self {
        let related = diagnostic.related.iter().map(|(at, message)| JsonRelated {
            path: at.file.path(db).display().to_string(),
            message: message.clone(),
            range: JsonRange::new(db, *at),
        });
        JsonDiagnostic {
            code: diagnostic.code.name(),
            severity: diagnostic.severity.name(),
            message: diagnostic.message.clone(),
            range: JsonRange::new(db, diagnostic.at),
            related: related.collect(),
        }
    }
}

#[derive(Serialize)]
pub struct JsonAlternative {
    pub rule: String,
    pub text: String,
    pub line: usize,
    pub column: usize,
}

impl JsonAlternative {
    pub fn new(view: &View<'_>, alternative: &Written<'_>) -> Self {
        let (line, column) = line_and_column(view.db, view.file, alternative.span.start);
        JsonAlternative {
            rule: alternative.rule.name.text.to_string(),
            text: view.text(alternative.span.into()),
            line,
            column,
        }
    }
}

/// Some whole lines of a file, with marks on them.
struct Excerpt<'a> {
    path: String,
    first_line: usize,
    lines: Span,
    text: String,
    marks: Vec<(Span, Option<&'a str>)>,
}

pub fn print(db: &dyn Db, diagnostic: &Diagnostic, out: Out<'_>) -> std::io::Result<()> {
    const MOST_LINKS: usize = 4;
    let links = diagnostic.related.iter().take(MOST_LINKS).map(|(at, part)| (*at, Some(part.as_str())));
    let mut excerpts: Vec<Excerpt<'_>> = Vec::new();
    for (Location { file, span }, label) in std::iter::once((diagnostic.at, None)).chain(links) {
        let (path, text) = (shown(file.path(db)), file.text(db));
        let lines =
            Span::new(lines::line_start(text, span.start as usize), lines::line_end(text, span.end as usize));
        match excerpts.iter_mut().find(|it| it.path == path && it.lines.covers(lines)) {
            Some(same) => same.marks.push((span, label)),
            None => {
                let first_line = line_and_column(db, file, span.start).0;
                excerpts.push(Excerpt {
                    path,
                    first_line,
                    lines,
                    text: with_line_feeds(lines.of(text)),
                    marks: vec![(span, label)],
                });
            }
        }
    }
    let snippets = excerpts.iter().map(|excerpt| {
        let marks = excerpt.marks.iter().map(|&(span, label)| {
            let range =
                (span.start - excerpt.lines.start) as usize..(span.end - excerpt.lines.start) as usize;
            if label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary }
                .span(range)
                .label(label)
        });
        Snippet::source(&excerpt.text).path(&excerpt.path).line_start(excerpt.first_line).annotations(marks)
    });
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
        Severity::Hint => Level::HELP.with_name("hint"),
    };
    let (title, details) = diagnostic.message.split_once('\n').unwrap_or((&diagnostic.message, ""));
    // The renderer trusts this part, to let it bring styles of its own.
    let details = details.lines().map(visible).collect::<Vec<_>>().join("\n");
    let details = (!details.is_empty()).then(|| Level::NOTE.no_name().message(details));
    let group = level.primary_title(title).id(diagnostic.code.name()).elements(snippets).elements(details);
    out.report(group)?;
    writeln!(out)
}

/// The same bytes, but for a lone CR, which the renderer does not take for a line end.
pub fn with_line_feeds(text: &str) -> String {
    text.split("\r\n").map(|piece| piece.replace('\r', "\n")).collect::<Vec<_>>().join("\r\n")
}

/// The line of a sentence that holds the word, with the word marked.
pub fn print_word(name: &str, sentence: &str, word: Span, title: &str, out: Out<'_>) -> std::io::Result<()> {
    let sentence = with_line_feeds(sentence);
    let snippet =
        Snippet::source(&sentence).path(name).annotation(AnnotationKind::Primary.span(word.range()));
    out.report(Level::ERROR.with_name("rejected").primary_title(title).element(snippet))
}
