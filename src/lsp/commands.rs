//! `workspace/executeCommand`

use lsp_types::{Command, Location, Url, WorkspaceEdit};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};

use super::pictures;
use super::progress::Progress;
use super::workspace::Snapshot;
use crate::db::File;
use crate::db::parsing::engine;
use crate::db::sources::{directive_files, document};
use crate::grammar::NonterminalId;
use crate::ide::View;
use crate::ide::actions::new_samples;
use crate::ide::ambiguity::shown;
use crate::ide::compare::{compare, strategies};
use crate::ide::generate::Generator;
use crate::ide::hints;
use crate::ide::parse::{Request, parse};
use crate::ide::selection::selected;
use crate::ide::trace::{LAST_READING, no_such_reading, traces};
use crate::render::steps::Trace;
use crate::strategies::Budget;

const PARSE: &str = "leftcorner.parse";
const SELECTION: &str = "leftcorner.selection";
pub const VERDICT: &str = "leftcorner.verdict";
pub const SAMPLES: &str = "leftcorner.samples";
pub const GENERATE: &str = "leftcorner.generate";
const DRAW: &str = "leftcorner.draw";
const DIAGRAM: &str = "leftcorner.diagram";
pub const COMPARE: &str = "leftcorner.compare";
const TRACE: &str = "leftcorner.trace";
pub const ALL: &[&str] = &[PARSE, SELECTION, VERDICT, SAMPLES, GENERATE, DRAW, DIAGRAM, COMPARE, TRACE];

/// A command that shows a sentence's trees: in a view of the client's own, or else in a message.
pub fn show_trees(title: &str, grammar: &Url, text: &str, start: Option<&str>) -> Command {
    Command::new(
        title.into(),
        PARSE.into(),
        Some(vec![json!({"grammar": grammar, "text": text, "start": start, "show": true})]),
    )
}

/// What a command returns. Clients drop that when a user runs one, so `show` asks for the rest.
#[derive(Default)]
pub struct Answer {
    pub value: Value,
    pub message: Option<String>,
    pub edit: Option<WorkspaceEdit>,
}

#[derive(Deserialize)]
struct Argument {
    grammar: Url,
    text: Option<String>,
    start: Option<String>,
    trees: Option<usize>,
    count: Option<usize>,
    seed: Option<u64>,
    reading: Option<usize>,
    #[serde(default)]
    only: Vec<String>,
    budget: Option<f64>,
    #[serde(default)]
    show: bool,
    #[serde(flatten)]
    picture: pictures::Argument,
}

pub fn execute(
    snapshot: &Snapshot,
    command: &str,
    argument: &Value,
    progress: Option<&Progress>,
) -> Result<Answer> {
    let run: &dyn Fn(&Snapshot, &View<'_>, &Argument) -> Result<Answer> = match command {
        SELECTION => {
            let Location { uri, range } = read(command, argument)?;
            let file = snapshot.file(&uri);
            return Ok(Answer {
                value: json!(selected(&snapshot.db, file, snapshot.span(file, range))),
                ..Answer::default()
            });
        }
        PARSE => &parse_text,
        VERDICT => &verdict,
        SAMPLES => &samples,
        GENERATE => &generate,
        DRAW => &draw,
        DIAGRAM => &diagram,
        COMPARE => &|_, view, argument| comparison(view, argument, progress),
        TRACE => &trace,
        _ => return Err(Error::invalid_params(format!("there is no command `{command}`"))),
    };
    let argument: Argument = read(command, argument)?;
    let answer = run(snapshot, &grammar(snapshot, &argument.grammar)?, &argument)?;
    Ok(if argument.show { answer } else { Answer { value: answer.value, ..Answer::default() } })
}

fn read<'a, T: Deserialize<'a>>(command: &str, argument: &'a Value) -> Result<T> {
    T::deserialize(argument)
        .map_err(|error| Error::invalid_params(format!("the argument of `{command}` is wrong: {error}")))
}

/// The protocol's `RequestFailed`: the request was well formed, and cannot be met.
pub fn failed(message: String) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: message.into(), data: None }
}

/// The grammar at a URI, or the one whose side file is there.
fn grammar<'a>(snapshot: &'a Snapshot, uri: &Url) -> Result<View<'a>> {
    let db = &snapshot.db;
    let refuse = |why: String| Error::invalid_params(format!("{uri} cannot serve as a grammar: {why}"));
    let file =
        snapshot.file(uri).grammar_file(db).ok_or_else(|| refuse("its name tells no format".into()))?;
    file.contents(db).as_ref().map_err(|why| refuse(why.to_string()))?;
    document(db, file)
        .not_a_grammar
        .map_or(Ok(View::new(db, file)), |kind| Err(refuse(format!("it looks like {kind}"))))
}

fn start_rule(view: &View<'_>, argument: &Argument) -> Result<NonterminalId> {
    view.start_rule(argument.start.as_deref()).map_err(Error::invalid_params)
}

fn saying(value: impl serde::Serialize, message: String) -> Result<Answer> {
    Ok(Answer { value: json!(value), message: Some(message), edit: None })
}

fn request<'a>(view: &View<'_>, argument: &'a Argument) -> Result<Request<'a>> {
    let text = argument
        .text
        .as_deref()
        .ok_or_else(|| Error::invalid_params("the argument needs a `text` to parse"))?;
    Ok(Request { start: start_rule(view, argument)?, text, trees: argument.trees })
}

fn draw(snapshot: &Snapshot, view: &View<'_>, argument: &Argument) -> Result<Answer> {
    let request = Request { trees: Some(0), ..request(view, argument)? };
    let value = pictures::sentence(snapshot, view, &request, &argument.picture).map_err(failed)?;
    Ok(Answer { value, ..Answer::default() })
}

fn diagram(snapshot: &Snapshot, view: &View<'_>, argument: &Argument) -> Result<Answer> {
    let value = pictures::diagram(snapshot, view, &argument.picture).map_err(failed)?;
    Ok(Answer { value, ..Answer::default() })
}

fn parse_text(_: &Snapshot, view: &View<'_>, argument: &Argument) -> Result<Answer> {
    let request = request(view, argument)?;
    let parsed = parse(view, &mut engine(view.db, view.file), &request)
        .map_err(|it| failed(format!("limit: this is {it}")))?;
    let lines = std::iter::once(parsed.summary()).chain(parsed.readings.iter().map(|tree| tree.sexp.clone()));
    saying(&parsed, lines.collect::<Vec<_>>().join("\n"))
}

fn comparison(view: &View<'_>, argument: &Argument, progress: Option<&Progress>) -> Result<Answer> {
    let strategies = strategies(&argument.only).map_err(Error::invalid_params)?;
    let budget = Budget::seconds(argument.budget.unwrap_or(Budget::USUAL_SECONDS));
    let report = |index: usize, name: &str| {
        progress.inspect(|it| it.report(index as f64 / strategies.len() as f64, Some(name.into())));
    };
    let comparison = compare(view, &strategies, budget, &report).map_err(failed)?;
    with_text(&comparison, comparison.table())
}

fn trace(_: &Snapshot, view: &View<'_>, argument: &Argument) -> Result<Answer> {
    let reading = argument.reading.unwrap_or(1);
    if !(1..=LAST_READING).contains(&reading) {
        return Err(Error::invalid_params(format!(
            "only the readings from 1 to {LAST_READING} can be traced"
        )));
    }
    let request = Request { trees: Some(0), ..request(view, argument)? };
    let (parsed, mut found) = traces(view, &mut engine(view.db, view.file), &request, reading..=reading)
        .map_err(|it| failed(format!("limit: this is {it}")))?;
    if !parsed.accepted {
        return with_text(Trace { reading, steps: Vec::new() }, parsed.summary());
    }
    let trace = found.pop().ok_or_else(|| failed(no_such_reading(reading, &parsed)))?;
    with_text(&trace, trace.table())
}

/// The object, with a `text` that a client can show as it is.
fn with_text(object: impl serde::Serialize, text: String) -> Result<Answer> {
    let mut value = json!(object);
    value["text"] = json!(text);
    saying(value, text)
}

/// Null while the search has not ended.
fn verdict(snapshot: &Snapshot, view: &View<'_>, _: &Argument) -> Result<Answer> {
    let report = snapshot.report(view);
    saying(
        report.map(|it| shown(view, it)),
        report.map_or("the search for ambiguity has not ended".into(), |it| it.verdict.in_words()),
    )
}

fn samples(snapshot: &Snapshot, view: &View<'_>, _: &Argument) -> Result<Answer> {
    let of_file = |host: File| {
        hints::samples(view, host).map(move |(sample, results)| {
            let failures: Vec<_> = results.iter().filter_map(|it| Some(it.failure.as_ref()?.message.as_str())).collect();
            let (label, outcome) = (sample.line.of(host.text(view.db)), hints::outcome(sample, results));
            json!({"location": snapshot.location(host.at(sample.line)), "label": label, "outcome": outcome, "failures": failures})
        })
    };
    let all: Vec<Value> = directive_files(view.db, view.file).into_iter().flat_map(of_file).collect();
    saying(all, hints::samples_summary(view).unwrap_or("there are no samples".into()))
}

fn generate(snapshot: &Snapshot, view: &View<'_>, argument: &Argument) -> Result<Answer> {
    const MOST: usize = 10_000;
    let start = start_rule(view, argument)?;
    // Each new sample changes the length of the text, so asking again gives others.
    let seed = argument.seed.unwrap_or(view.source().len() as u64);
    let sentences = Generator::new(view, start, seed).varied(argument.count.unwrap_or(10).min(MOST));
    let can_edit = snapshot.client.workspace.as_ref().is_some_and(|it| it.apply_edit == Some(true));
    match new_samples(view, start, &sentences).filter(|_| can_edit) {
        Some(action) => Ok(Answer {
            value: json!(sentences),
            message: None,
            edit: Some(snapshot.workspace_edit([(view.file, action.edits)].into())),
        }),
        None if sentences.is_empty() => {
            saying(&sentences, format!("no sentence of `{}` was found", view.grammar.rule_name(start)))
        }
        None => saying(&sentences, sentences.join("\n")),
    }
}
