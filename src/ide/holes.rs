//! Fills the holes of an incomplete sentence: `?` is any one token and `*` any run of them.
//!
//! Each filling is written out and parsed again, so that all that is shown is a sentence: the
//! search itself knows nothing of precedence, of exceptions or of tokens that run together.

use serde::Serialize;

use super::View;
use super::parse::as_string;
use crate::base::Poll;
use crate::base::limits::Exceeded;
use crate::base::phrasing::{counted, excerpt};
use crate::db::parsing::{engine, prepared, scanner};
use crate::db::polling;
use crate::forest::Count;
use crate::grammar::lexicon::Method;
use crate::grammar::{NonterminalId, TerminalId};
use crate::scan::Scanner;
use crate::strategies::Lattice;
use crate::strategies::holes::{Completions, Filling, Hole, Pattern, complete};

pub const USUAL_FILLINGS: usize = 5;
/// When fillings fail to parse, more are tried, up to this many.
const MOST_TRIED: usize = 256;

#[derive(Debug, Serialize)]
pub struct Filled {
    pub accepted: bool,
    /// Of all the ways to fill the holes together, if the search can tell.
    pub trees: Option<String>,
    pub fillings: Vec<Completed>,
    /// Why there are none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
}

#[derive(Debug, Serialize)]
pub struct Completed {
    pub sentence: String,
    /// The text put in each hole.
    pub holes: Vec<String>,
    #[serde(serialize_with = "as_string")]
    pub trees: Count,
}

/// The text around the holes, and the holes. A backslash makes `?` or `*` plain text.
fn split(text: &str) -> (Vec<String>, Vec<Hole>) {
    let (mut pieces, mut holes) = (vec![String::new()], Vec::new());
    let mut characters = text.chars().peekable();
    while let Some(c) = characters.next() {
        if let '?' | '*' = c {
            holes.push(if c == '?' { Hole::OneToken } else { Hole::AnyRun });
            pieces.push(String::new());
        } else {
            pieces[holes.len()].push(characters.next_if(|it| c == '\\' && "?*".contains(*it)).unwrap_or(c));
        }
    }
    (pieces, holes)
}

pub fn fill(view: &View<'_>, start: NonterminalId, text: &str, most: usize) -> Result<Filled, Exceeded> {
    let (pieces, holes) = split(text);
    let filler = Filler { view, scanner: scanner(view.db, view.file), start, pieces };
    polling(view.db, |poll| filler.fill(&holes, most, poll))
}

struct Filler<'a> {
    view: &'a View<'a>,
    scanner: &'a Scanner,
    start: NonterminalId,
    pieces: Vec<String>,
}

impl Filled {
    fn none(message: String, is_certain: bool) -> Filled {
        Filled {
            accepted: false,
            trees: is_certain.then(|| "0".into()),
            fillings: Vec::new(),
            message: Some(message),
        }
    }
}

impl Filler<'_> {
    fn fill(&self, holes: &[Hole], most: usize, poll: Poll<'_>) -> Result<Filled, Exceeded> {
        let has_modes = matches!(self.method(), Method::Lexer(lexer) if lexer.modes.len() > 1);
        let doubt =
            if has_modes { "; the text after a hole is scanned in the lexer's first mode" } else { "" };
        let mut lattices = Vec::new();
        for (index, piece) in self.pieces.iter().enumerate() {
            let sentence = self.scanner.scan(piece, poll)?;
            let lattice =
                Lattice::new(if index < holes.len() { sentence.unfinished() } else { sentence }, poll)?;
            if !lattice.has_end() {
                let piece = excerpt(if piece.trim().is_empty() { piece } else { piece.trim() });
                return Ok(Filled::none(
                    format!("{piece} is not made of the grammar's tokens{doubt}"),
                    !has_modes,
                ));
            }
            lattices.push(lattice);
        }
        let prepared = prepared(self.view.db, self.view.file);
        let grammar = prepared.parsed();
        let fillers = grammar.terminals().indices().filter(|&it| self.may_fill(it)).map(TerminalId::index);
        let pattern = Pattern::new(&lattices, holes, fillers.collect());
        let Some(completions) = complete(grammar, self.start, &pattern, poll)? else {
            let verdict =
                if has_modes { "no filling was found" } else { "no way to fill the holes gives a sentence" };
            return Ok(Filled::none(format!("{verdict}{doubt}"), !has_modes));
        };
        let (mut fillings, tried) = self.shortest(&completions, most.max(1), poll)?;
        if fillings.is_empty() {
            let causes = "precedence, an exception or the scanner rules out";
            return Ok(Filled::none(
                format!("{causes} the shortest {}{doubt}", counted(tried, "filling")),
                false,
            ));
        }
        fillings.truncate(most);
        let is_exact = !has_modes
            && !prepared.has_declared_precedence()
            && grammar.nonterminals().iter().all(|it| it.exception.is_none())
            && (completions.endings == 1 || self.scanner.lexicon().end.is_none());
        Ok(Filled {
            accepted: true,
            trees: is_exact.then(|| completions.trees.to_string()),
            fillings,
            message: None,
        })
    }

    /// Up to so many different sentences, and how many fillings were tried for them.
    fn shortest(
        &self,
        completions: &Completions,
        wanted: usize,
        poll: Poll<'_>,
    ) -> Result<(Vec<Completed>, usize), Exceeded> {
        let mut sentences: Vec<Completed> = Vec::new();
        let (mut asked, mut tried) = (wanted, 0);
        loop {
            for filling in &completions.shortest(asked, poll)?[tried..] {
                tried += 1;
                let found = self.written(filling, poll)?;
                sentences.extend(found.filter(|new| sentences.iter().all(|it| it.sentence != new.sentence)));
                if sentences.len() == wanted {
                    return Ok((sentences, tried));
                }
            }
            if tried < asked || asked >= MOST_TRIED {
                return Ok((sentences, tried));
            }
            asked = MOST_TRIED.min(asked * 4);
        }
    }

    fn method(&self) -> &Method {
        &self.scanner.lexicon().method
    }

    /// Not skipped text, the end of the input, Yacc's `error`, nor a token that has no known text.
    fn may_fill(&self, terminal: TerminalId) -> bool {
        Some(terminal) != self.scanner.gap() && self.scanner.weight(terminal, self.view.grammar) == Some(1)
    }

    /// `None` if no text for it was found that parses.
    fn written(&self, filling: &Filling, poll: Poll<'_>) -> Result<Option<Completed>, Exceeded> {
        let in_hole = |hole: usize| filling.iter().filter(move |it| it.0 as usize == hole).map(|it| it.1);
        let spelled = |hole: usize| Some(self.scanner.spell(&in_hole(hole).collect::<Vec<_>>(), None)?.text);
        let Some(holes) = (0..self.pieces.len() - 1).map(spelled).collect::<Option<Vec<String>>>() else {
            return Ok(None);
        };
        let mut attempts = self.joined(&holes);
        // These scanners take the longest match, so tokens that were apart may have run together.
        if let Method::Lexer(_) | Method::LongestMatch(_) = self.method() {
            let mut terminals = Vec::new();
            for (index, piece) in self.pieces.iter().enumerate() {
                let known = self.scanner.scan(piece, poll)?.unfinished().only_tokens()?;
                terminals.extend(known.iter().map(|it| it.terminal).chain(in_hole(index)));
            }
            attempts.retain(|sentence| self.scanner.scans_as(sentence, &terminals));
        }
        let mut engine = engine(self.view.db, self.view.file);
        for sentence in attempts {
            if let Ok(tally) = engine.tally(self.start, &sentence, poll)? {
                return Ok(Some(Completed { sentence, holes, trees: tally.trees }));
            }
        }
        Ok(None)
    }

    /// The ways to put the pieces and the texts for the holes together, the most readable first.
    fn joined(&self, holes: &[String]) -> Vec<String> {
        let texts = self.pieces.iter().zip(holes.iter().map(String::as_str).chain([""]));
        let exact: String = texts.clone().flat_map(|(piece, hole)| [piece, hole]).collect();
        match self.method() {
            // The search passed over the white space after each hole, which may lie inside a literal.
            Method::Characters(_) if self.scanner.gap().is_some() => {
                vec![exact, texts.flat_map(|(piece, hole)| [piece.trim_start(), hole]).collect()]
            }
            Method::Characters(_) => vec![exact],
            _ => {
                let parts = texts.flat_map(|(piece, hole)| [piece.trim_matches(' '), hole]);
                vec![parts.filter(|it| !it.is_empty()).collect::<Vec<_>>().join(" "), exact]
            }
        }
    }
}
