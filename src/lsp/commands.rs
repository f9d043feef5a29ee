//! `workspace/executeCommand`

use lsp_types::{Location, Url};
use serde::Deserialize;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};

use super::workspace::Snapshot;
use crate::db::parsing::engine;
use crate::db::sources::document;
use crate::ide::View;
use crate::ide::parse::{Request, parse};
use crate::ide::selection::selected;

pub const PARSE: &str = "leftcorner.parse";
const SELECTION: &str = "leftcorner.selection";
pub const ALL: &[&str] = &[PARSE, SELECTION];

/// What a command returns, and what to show the user for a client that would drop that.
pub struct Answer {
    pub value: Value,
    pub message: Option<String>,
}

impl Answer {
    fn of(value: impl serde::Serialize) -> Self {
        Answer { value: serde_json::json!(value), message: None }
    }
}

#[derive(Deserialize)]
struct ParseArgument {
    grammar: Url,
    text: String,
    start: Option<String>,
    trees: Option<usize>,
    #[serde(default)]
    show: bool,
}

pub fn execute(snapshot: &Snapshot, command: &str, argument: &Value) -> Result<Answer> {
    match command {
        PARSE => parse_text(snapshot, read(command, argument)?),
        SELECTION => {
            let Location { uri, range } = read(command, argument)?;
            let file = snapshot.file(&uri);
            Ok(Answer::of(selected(&snapshot.db, file, snapshot.span(file, range))))
        }
        _ => Err(Error::invalid_params(format!("there is no command `{command}`"))),
    }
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

fn parse_text(snapshot: &Snapshot, argument: ParseArgument) -> Result<Answer> {
    let view = grammar(snapshot, &argument.grammar)?;
    let start = view.start_rule(argument.start.as_deref()).map_err(Error::invalid_params)?;
    let request = Request { start, text: &argument.text, trees: argument.trees };
    let parsed = parse(&view, &mut engine(view.db, view.file), &request)
        .map_err(|it| failed(format!("limit: this is {it}")))?;
    let lines = std::iter::once(parsed.summary()).chain(parsed.readings.iter().map(|tree| tree.sexp.clone()));
    let message = argument.show.then(|| lines.collect::<Vec<_>>().join("\n"));
    Ok(Answer { value: serde_json::json!(parsed), message })
}
