//! `leftcorner parse`

use std::io::Write;
use std::path::{Path, PathBuf};

use super::input::{self, Common};
use super::output::Output;
use super::{Out, Status, Stop, holes, picture, report};
use crate::base::limits::Exceeded;
use crate::base::phrasing::visible;
use crate::base::{Span, lines};
use crate::db::parsing::engine;
use crate::engine::Engine;
use crate::forest::Count;
use crate::formats::directives::Sentence;
use crate::grammar::NonterminalId;
use crate::ide::View;
use crate::ide::holes::{USUAL_FILLINGS, fill};
use crate::ide::parse::{Parsed, Request, parse, parse_to_grammar};
use crate::ide::trace::{LAST_READING, no_such_reading, traces};

#[derive(clap::Args)]
pub struct Arguments {
    grammar: PathBuf,
    /// The sentence. Without one, standard input is read
    #[arg(group = "source", allow_hyphen_values = true)]
    sentence: Option<String>,
    /// Parse this file as one sentence
    #[arg(long, group = "source", value_name = "F")]
    file: Option<PathBuf>,
    /// Parse each line of this file, or of standard input for `-`
    #[arg(long, group = "source", value_name = "F")]
    lines: Option<PathBuf>,
    /// Start from this rule
    #[arg(long, value_name = "RULE")]
    start: Option<String>,
    /// Show up to this many trees [default: 3, or none with --lines or a text over 20 kB]
    #[arg(long, value_name = "N")]
    trees: Option<usize>,
    /// How to show the trees
    #[arg(long, value_enum)]
    emit: Option<Emit>,
    /// With --emit trace, the one tree to trace, from 1
    #[arg(long, value_name = "N", conflicts_with = "trees")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=LAST_READING as i64))]
    reading: Option<u16>,
    /// Take `?` as any one token and `*` as any run of them, and show the shortest ways to fill them:
    /// 5, or as many as --trees says. `\?` and `\*` are plain text
    #[arg(long, conflicts_with_all = ["lines", "emit"])]
    holes: bool,
    #[command(flatten)]
    picture: picture::Arguments,
    #[command(flatten)]
    common: Common,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Emit {
    /// Drawn in box characters
    Text,
    /// One S-expression a line
    Sexp,
    /// One picture, with the differences between the trees marked
    Svg,
    /// The same for Graphviz
    Dot,
    /// The shared forest, as a grammar whose only sentence is this one
    Grammar,
    /// The steps of a left-corner parser, for the first tree unless --trees or --reading says otherwise
    Trace,
}

impl Arguments {
    fn wants_picture(&self) -> bool {
        matches!(self.emit, Some(Emit::Svg | Emit::Dot))
    }

    /// Whether the output is meant for a file or for another program.
    fn wants_document(&self) -> bool {
        self.wants_picture() || self.emit == Some(Emit::Grammar)
    }
}

struct Run<'a> {
    arguments: &'a Arguments,
    view: View<'a>,
    engine: Engine<'a>,
    start: NonterminalId,
}

pub fn run(arguments: &Arguments, out: Out<'_>) -> Result<Status, Stop> {
    if arguments.wants_picture() && arguments.lines.is_some() {
        return Err(Stop::Because("a picture shows one sentence, so it cannot go with --lines".into()));
    }
    if !arguments.wants_picture() && (arguments.picture.forest || arguments.picture.unfold) {
        return Err(Stop::Because("--forest and --unfold need --emit svg or --emit dot".into()));
    }
    if matches!(arguments.emit, Some(Emit::Grammar | Emit::Trace)) && arguments.lines.is_some() {
        return Err(Stop::Because(
            "a grammar or a trace is of one sentence, so it cannot go with --lines".into(),
        ));
    }
    if arguments.reading.is_some() && arguments.emit != Some(Emit::Trace) {
        return Err(Stop::Because("--reading needs --emit trace".into()));
    }
    let view = input::view(&arguments.grammar, &arguments.common)?;
    let start = view.start_rule(arguments.start.as_deref())?;
    let mut run = Run { arguments, view, engine: engine(view.db, view.file), start };
    if let Some(path) = &arguments.lines {
        return run.lines(&read(path)?, out);
    }
    let (name, text) = match (&arguments.sentence, &arguments.file) {
        (Some(sentence), _) => ("sentence".into(), sentence.clone()),
        (_, Some(path)) => (input::shown(path), read(path)?),
        _ => ("standard input".into(), read(Path::new("-"))?),
    };
    // `echo` adds a line end that its user may not mean.
    let without_ending = text.strip_suffix('\n').map(|it| it.strip_suffix('\r').unwrap_or(it));
    let without_ending = without_ending.filter(|_| arguments.sentence.is_none() && arguments.file.is_none());
    if arguments.holes {
        let most = arguments.trees.unwrap_or(USUAL_FILLINGS);
        let filled = fill(&view, start, without_ending.unwrap_or(&text), most)?;
        return holes::print(&filled, arguments.common.json, out);
    }
    let mut parsed = run.sentence(&text)?;
    if let Some(text) = without_ending.filter(|_| !parsed.accepted) {
        parsed = run.sentence(text)?;
    }
    match &parsed.error {
        _ if arguments.common.json => report::json(out, &parsed)?,
        None if let Some(traces) = &parsed.traces => {
            writeln!(out, "{}", parsed.trees.in_words())?;
            traces.iter().try_for_each(|it| write!(out, "\ntree {}\n{}", it.reading, it.table()))?;
        }
        Some(error) if arguments.wants_document() => {
            report::print_word(
                &name,
                &text,
                error.word,
                &error.message,
                &mut Output::new(std::io::stderr()),
            )?;
        }
        None if arguments.wants_document() => write!(
            out,
            "{}",
            parsed.svg.or(parsed.dot).or(parsed.grammar.map(|it| it.text)).unwrap_or_default()
        )?,
        Some(error) => report::print_word(&name, &text, error.word, &error.message, out)?,
        None => {
            writeln!(
                out,
                "{}",
                if arguments.emit == Some(Emit::Sexp) { parsed.trees.in_words() } else { parsed.summary() }
            )?;
            run.print_trees(&parsed, out)?;
        }
    }
    Ok(Status::finding_if(!parsed.accepted))
}

fn read(path: &Path) -> Result<String, String> {
    if path != "-" {
        return input::read(path);
    }
    crate::disk::read_text(std::io::stdin().lock())
        .map_err(|why| input::cannot_read(Path::new("standard input"), &why))
}

impl Run<'_> {
    fn parse(&mut self, text: &str, trees: Option<usize>) -> Result<Parsed, Exceeded> {
        parse(&self.view, &mut self.engine, &Request { start: self.start, text, trees })
    }

    fn sentence(&mut self, text: &str) -> Result<Parsed, Stop> {
        let Arguments { trees, emit, reading, ref picture, .. } = *self.arguments;
        let request = Request { start: self.start, text, trees };
        match emit {
            Some(Emit::Svg | Emit::Dot) => {
                picture::parse(&self.view, &mut self.engine, &request, picture, emit == Some(Emit::Dot))
            }
            Some(Emit::Grammar) => {
                // Only JSON shows trees beside the grammar.
                let request =
                    Request { trees: if self.arguments.common.json { trees } else { Some(0) }, ..request };
                Ok(parse_to_grammar(&self.view, &mut self.engine, &request)?)
            }
            Some(Emit::Trace) => {
                let readings = reading.map(usize::from).map_or(1..=trees.unwrap_or(1), |it| it..=it);
                let request = Request { trees: Some(0), ..request };
                let (parsed, found) = traces(&self.view, &mut self.engine, &request, readings)?;
                match reading.filter(|_| parsed.accepted && found.is_empty()) {
                    Some(absent) => Err(no_such_reading(absent.into(), &parsed).into()),
                    None => Ok(Parsed { traces: parsed.accepted.then_some(found), ..parsed }),
                }
            }
            _ => Ok(self.parse(text, trees)?),
        }
    }

    fn lines(&mut self, text: &str, out: Out<'_>) -> Result<Status, Stop> {
        let Arguments { trees, emit, common, .. } = self.arguments;
        let mut status = Status::Fine;
        for line in lines::split(text, Span::new(0, text.len())).map(|line| line.of(text)) {
            let trees = trees.or(emit.is_none().then_some(0));
            let mut parsed = self.parse(line, trees);
            // `generate` writes a sentence of several lines in backticks.
            let exact = Sentence::read(line, Span::new(0, line.len()));
            if exact.text.contains(['\n', '\r']) && parsed.as_ref().is_ok_and(|it| !it.accepted) {
                parsed = self.parse(&exact.text, trees);
            }
            status = status
                .max(parsed.as_ref().map_or(Status::CouldNotRun, |it| Status::finding_if(!it.accepted)));
            match parsed {
                Ok(parsed) if common.json => report::json(out, &parsed)?,
                Ok(parsed) => {
                    let why =
                        parsed.error.as_ref().map(|it| format!("\t({})", it.message)).unwrap_or_default();
                    writeln!(out, "{} : {}{why}", parsed.trees, visible(line))?;
                    self.print_trees(&parsed, out)?;
                }
                Err(exceeded) if common.json => {
                    report::json(
                        out,
                        &serde_json::json!({"error": {"code": "limit", "message": format!("this is {exceeded}")}}),
                    )?;
                }
                Err(exceeded) => writeln!(out, "limit : this line is {exceeded}")?,
            }
        }
        Ok(status)
    }

    fn print_trees(&self, parsed: &Parsed, out: Out<'_>) -> std::io::Result<()> {
        for (number, tree) in (1..).zip(&parsed.readings) {
            if self.arguments.emit == Some(Emit::Sexp) {
                writeln!(out, "{}", tree.sexp)?;
                continue;
            }
            writeln!(out)?;
            match tree.probability {
                Some(probability) => writeln!(out, "tree {number}, probability {probability:.3e}")?,
                None if parsed.trees > Count::of(1) => writeln!(out, "tree {number}")?,
                None => {}
            }
            write!(out, "{}", tree.text)?;
        }
        Ok(())
    }
}
