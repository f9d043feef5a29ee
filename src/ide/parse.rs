//! Parses one sentence, and says all that the command line and the editors show of it.

use serde::Serialize;

use super::{View, line_and_column};
use crate::base::limits::Exceeded;
use crate::base::phrasing::excerpt;
use crate::base::{DocumentId, Span};
use crate::db::parsing::prepared;
use crate::db::polling;
use crate::engine::{Accepted, Cause, Engine, Outcome, Rejection};
use crate::forest::Count;
use crate::grammar::NonterminalId;
use crate::render::forest_grammar::{ForestGrammar, forest_grammar};
use crate::render::outline::{Outline, text_spans};
use crate::render::readings::{self, Reading};
use crate::render::steps::Trace;

/// Unless they are asked for, the trees of a longer text are not drawn.
const LONG_TEXT: usize = 20_000;
pub const USUAL_TREES: usize = 3;

#[derive(Debug, Serialize)]
pub struct Parsed {
    pub accepted: bool,
    #[serde(serialize_with = "as_string")]
    pub trees: Count,
    pub start: String,
    pub readings: Vec<ShownTree>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ambiguity: Option<Parting>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<Refusal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub svg: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dot: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub grammar: Option<ForestGrammar>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub traces: Option<Vec<Trace>>,
}

#[derive(Debug, Serialize)]
pub struct ShownTree {
    pub sexp: String,
    /// One line for each of the nodes.
    pub text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub probability: Option<f64>,
    pub nodes: Vec<ShownNode>,
}

/// Offsets count characters.
#[derive(Debug, Serialize)]
pub struct ShownNode {
    pub name: String,
    pub depth: usize,
    pub start: usize,
    pub end: usize,
    /// For a rule, the alternative that derives it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<SourcePosition>,
    pub leaf: bool,
}

#[derive(Debug, Serialize)]
pub struct SourcePosition {
    /// If it is not the grammar's own file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub path: Option<String>,
    pub line: usize,
    pub column: usize,
}

/// Where the first two readings part.
#[derive(Debug, PartialEq, Eq, Serialize)]
pub struct Parting {
    pub rule: String,
    pub start: usize,
    pub end: usize,
    pub phrase: String,
    pub readings: [String; 2],
}

#[derive(Debug, Serialize)]
pub struct Refusal {
    pub offset: usize,
    pub found: String,
    pub unknown: bool,
    pub expected: Vec<String>,
    pub end_expected: bool,
    pub message: String,
    #[serde(skip)]
    pub word: Span,
}

pub fn as_string<S: serde::Serializer>(
    value: &impl std::fmt::Display,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_str(value)
}

pub struct Request<'a> {
    pub start: NonterminalId,
    pub text: &'a str,
    /// How many trees to draw, if the user said.
    pub trees: Option<usize>,
}

pub fn parse(view: &View<'_>, engine: &mut Engine<'_>, request: &Request<'_>) -> Result<Parsed, Exceeded> {
    Ok(parse_and(view, engine, request, |_, _| Ok(()))?.0)
}

/// With the shared forest written as a grammar.
pub fn parse_to_grammar(
    view: &View<'_>,
    engine: &mut Engine<'_>,
    request: &Request<'_>,
) -> Result<Parsed, Exceeded> {
    let over = prepared(view.db, view.file).parsed();
    let (parsed, grammar) = parse_and(view, engine, request, |Accepted { forest, sentence, .. }, _| {
        Ok(polling(view.db, |poll| forest_grammar(forest, over, sentence, request.text, poll)))
    })?;
    Ok(Parsed { grammar, ..parsed })
}

/// If the sentence is accepted, also gives what `more` makes of its forest and its count.
pub fn parse_and<T>(
    view: &View<'_>,
    engine: &mut Engine<'_>,
    request: &Request<'_>,
    more: impl FnOnce(&mut Accepted<'_>, &Count) -> Result<T, Exceeded>,
) -> Result<(Parsed, Option<T>), Exceeded> {
    let mut made = None;
    let start = view.grammar.rule_name(request.start).to_owned();
    let mut parsed = Parsed {
        accepted: false,
        trees: Count::of(0),
        start,
        readings: Vec::new(),
        ambiguity: None,
        error: None,
        svg: None,
        dot: None,
        grammar: None,
        traces: None,
    };
    let shower = Shower { view, text: request.text, characters: ropey::Rope::from_str(request.text) };
    match polling(view.db, |poll| engine.parse(request.start, request.text, poll))? {
        Outcome::Rejected(rejection) => parsed.error = Some(shower.refusal(&rejection)),
        Outcome::Accepted(mut accepted) => {
            let wanted =
                request.trees.unwrap_or(if request.text.len() > LONG_TEXT { 0 } else { USUAL_TREES });
            shower.accept(&mut parsed, &mut accepted, wanted)?;
            made = Some(more(&mut accepted, &parsed.trees)?);
        }
    }
    Ok((parsed, made))
}

struct Shower<'a> {
    view: &'a View<'a>,
    text: &'a str,
    characters: ropey::Rope,
}

impl Shower<'_> {
    fn offset(&self, byte: u32) -> usize {
        self.characters.byte_to_char(byte as usize)
    }

    fn accept(
        &self,
        parsed: &mut Parsed,
        accepted: &mut Accepted<'_>,
        wanted: usize,
    ) -> Result<(), Exceeded> {
        let View { db, grammar, .. } = *self.view;
        parsed.accepted = true;
        parsed.trees = polling(db, |poll| accepted.forest.count(poll))?;
        let wants_parting = parsed.trees > Count::of(1) && (wanted > 0 || self.text.len() <= LONG_TEXT);
        let needed = parsed.trees.at_most(wanted.max(if wants_parting { 2 } else { 0 }));
        if needed == 0 {
            return Ok(());
        }
        let trees = match polling(db, |poll| accepted.trees(&parsed.trees, needed, poll)) {
            Err(_) if wanted == 0 => return Ok(()),
            trees => trees?,
        };
        let spans: Vec<Vec<Span>> =
            trees.iter().map(|tree| text_spans(tree, grammar, &accepted.sentence)).collect();
        let readings: Vec<Reading<'_>> =
            trees.iter().zip(&spans).map(|(tree, spans)| Reading { tree, spans }).collect();
        parsed.readings = readings.iter().take(wanted).map(|&reading| self.tree(reading)).collect();
        parsed.ambiguity = readings.first_chunk().and_then(|&pair| self.parting(pair));
        Ok(())
    }

    fn tree(&self, Reading { tree, spans }: Reading<'_>) -> ShownTree {
        let view = self.view;
        let outline = Outline::new(tree, spans, view.grammar, self.text);
        let source = |production| {
            let place = view.map.production(production);
            let file = view.loaded.files[place.document]?;
            let (line, column) = line_and_column(view.db, file, place.span.start);
            let path = (place.document != DocumentId::OWN).then(|| file.path(view.db).display().to_string());
            Some(SourcePosition { path, line, column })
        };
        let nodes = outline.nodes.iter().map(|node| ShownNode {
            name: node.name.into(),
            depth: node.depth,
            start: self.offset(node.span.start),
            end: self.offset(node.span.end),
            source: node.production.and_then(source),
            leaf: node.production.is_none(),
        });
        let probability = tree.log_probability(view.grammar).map(f64::exp);
        ShownTree { sexp: outline.sexp(), text: outline.drawing(), probability, nodes: nodes.collect() }
    }

    fn parting(&self, pair: [Reading<'_>; 2]) -> Option<Parting> {
        let grammar = self.view.grammar;
        let fork = pair[0].tree.fork(pair[1].tree, grammar)?;
        let phrase = readings::phrase(pair, fork);
        Some(Parting {
            rule: grammar.name(pair[0].tree.nodes[fork.rule].symbol).into(),
            start: self.offset(phrase.start),
            end: self.offset(phrase.end),
            phrase: phrase.of(self.text).into(),
            readings: readings::bracketed(pair, fork, grammar, self.text),
        })
    }

    fn refusal(&self, rejection: &Rejection) -> Refusal {
        Refusal {
            offset: self.offset(rejection.word.start),
            found: rejection.word.of(self.text).into(),
            unknown: rejection.cause == Cause::Unknown,
            expected: rejection.expected_names(self.view.grammar).into_iter().map(String::from).collect(),
            end_expected: rejection.end_expected,
            message: rejection.message(self.view.grammar, self.text),
            word: rejection.word,
        }
    }
}

impl Parsed {
    /// The count and where the readings part, or the reason for the rejection.
    pub fn summary(&self) -> String {
        match (&self.error, &self.ambiguity) {
            (Some(error), _) => format!("rejected: {}", error.message),
            (None, None) => self.trees.in_words(),
            (None, Some(Parting { rule, phrase, readings: [one, other], .. })) => {
                let phrase = if phrase.is_empty() { "no text".into() } else { excerpt(phrase) };
                format!(
                    "{}; the first two part at `{rule}` over {phrase}:\n    {one}\n    {other}",
                    self.trees.in_words()
                )
            }
        }
    }
}
