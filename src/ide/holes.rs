//! Fills the holes of an incomplete sentence: `?` is any one token and `*` any run of them.
//!
//! Each filling is written out and parsed again, so that all that is shown is a sentence: the
//! search itself knows nothing of precedence, of exceptions or of tokens that run together.

use serde::Serialize;

use super::View;
use super::parse::as_string;
use crate::base::Poll;
use crate::base::limits::Exceeded;
use crate::base::phrasing::excerpt;
use crate::db::parsing::{engine, prepared, scanner};
use crate::db::polling;
use crate::forest::Count;
use crate::grammar::lexicon::Method;
use crate::grammar::{NonterminalId, TerminalId};
use crate::scan::Scanner;
use crate::strategies::Lattice;
use crate::strategies::holes::{Filling, Hole, Pattern, complete};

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

impl Filler<'_> {
    fn fill(&self, holes: &[Hole], most: usize, poll: Poll<'_>) -> Result<Filled, Exceeded> {
        let none = |trees: Option<&str>, message: String| {
            Ok(Filled {
                accepted: false,
                trees: trees.map(Into::into),
                fillings: vec![],
                message: Some(message),
            })
        };
        let mut lattices = Vec::new();
        for (index, piece) in self.pieces.iter().enumerate() {
            let sentence = self.scanner.scan(piece, poll)?;
            let lattice =
                Lattice::new(if index < holes.len() { sentence.unfinished() } else { sentence }, poll)?;
            if !lattice.has_end() {
                return none(
                    Some("0"),
                    format!("{} is not made of the grammar's tokens", excerpt(piece.trim())),
                );
            }
            lattices.push(lattice);
        }
        let prepared = prepared(self.view.db, self.view.file);
        let grammar = prepared.parsed();
        let fillers = grammar.terminals().indices().filter(|&it| self.may_fill(it)).map(TerminalId::index);
        let pattern = Pattern::new(&lattices, holes, fillers.collect());
        let Some(completions) = complete(grammar, self.start, &pattern, poll)? else {
            return none(Some("0"), "no way to fill the holes gives a sentence".into());
        };
        let wanted = most.max(1);
        let mut tried = wanted;
        let mut fillings: Vec<Completed> = Vec::new();
        let mut checked = 0;
        let is_exhausted = loop {
            let candidates = completions.shortest(tried, poll)?;
            for candidate in &candidates[checked..] {
                if fillings.len() < wanted {
                    let found = self.written(candidate, poll)?;
                    fillings
                        .extend(found.filter(|new| fillings.iter().all(|it| it.sentence != new.sentence)));
                }
            }
            checked = candidates.len();
            if fillings.len() == wanted || checked < tried || tried >= MOST_TRIED {
                break checked < tried;
            }
            tried *= 4;
        };
        if fillings.is_empty() {
            let which = if is_exhausted { "the".into() } else { format!("the {checked} shortest") };
            let causes = "by precedence, by an exception or by how its text is scanned";
            return none(None, format!("each of {which} ways to fill the holes is ruled out {causes}"));
        }
        fillings.truncate(most);
        let is_exact = !prepared.has_declared_precedence()
            && grammar.nonterminals().iter().all(|it| it.exception.is_none())
            && (completions.endings == 1 || self.scanner.lexicon().end.is_none());
        Ok(Filled {
            accepted: true,
            trees: is_exact.then(|| completions.trees.to_string()),
            fillings,
            message: None,
        })
    }

    /// Not skipped text, the end of the input, Yacc's `error`, nor a token that has no known text.
    fn may_fill(&self, terminal: TerminalId) -> bool {
        let is_gap = match &self.scanner.lexicon().method {
            Method::Characters(characters) => characters.gap.as_ref().is_some_and(|it| it.0 == terminal),
            _ => false,
        };
        !is_gap && self.scanner.weight(terminal, self.view.grammar) == Some(1)
    }

    /// `None` if no text for it was found that parses.
    fn written(&self, filling: &Filling, poll: Poll<'_>) -> Result<Option<Completed>, Exceeded> {
        let spelled = |hole: usize| {
            let terminals: Vec<_> =
                filling.iter().filter(|it| it.0 as usize == hole).map(|it| it.1).collect();
            if terminals.is_empty() {
                Some(String::new())
            } else {
                Some(self.scanner.spell(&terminals, None)?.text)
            }
        };
        let Some(holes) = (0..self.pieces.len() - 1).map(spelled).collect::<Option<Vec<String>>>() else {
            return Ok(None);
        };
        let texts = || self.pieces.iter().zip(holes.iter().map(String::as_str).chain([""]));
        let parts = || texts().flat_map(|(piece, hole)| [piece.as_str(), hole]);
        let spaced = parts().map(|it| it.trim_matches(' ')).filter(|it| !it.is_empty()).collect::<Vec<_>>();
        let mut attempts = [spaced.join(" "), parts().collect()];
        if matches!(self.scanner.lexicon().method, Method::Characters(_)) {
            attempts.reverse();
        }
        let mut engine = engine(self.view.db, self.view.file);
        for sentence in attempts {
            if let Ok(tally) = engine.tally(self.start, &sentence, poll)? {
                return Ok(Some(Completed { sentence, holes, trees: tally.trees }));
            }
        }
        Ok(None)
    }
}
