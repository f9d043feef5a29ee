//! The scanner, the parser and precedence put together: text in, a forest or a rejection out.

mod preference;
mod prepared;
mod rejection;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use fixedbitset::FixedBitSet;
pub use prepared::Prepared;
pub use rejection::{Cause, Rejection};

use crate::analysis::lr::{Lalr, Run, StateId};
use crate::base::Poll;
use crate::base::limits::{Exceeded, FURTHER_NODES};
use crate::forest::{Count, Forest, Tree};
use crate::glc::{Expected, Parser};
use crate::grammar::precedence::Precedence;
use crate::grammar::{NonterminalId, ProductionId, Symbol, TerminalId};
use crate::scan::{Input, Scanner, Sentence, Step};

pub struct Engine<'a> {
    prepared: &'a Prepared,
    scanner: &'a Scanner,
    parser: Parser<'a>,
}

pub enum Outcome<'a> {
    Accepted(Accepted<'a>),
    Rejected(Rejection),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tally {
    pub trees: Count,
    /// Those that any tree uses.
    pub productions: Vec<ProductionId>,
}

pub struct Accepted<'a> {
    /// Over the grammar that is [parsed](Prepared::parsed).
    pub forest: Cow<'a, Forest>,
    pub sentence: Sentence<'a>,
    prepared: &'a Prepared,
    start: NonterminalId,
}

impl<'a> Engine<'a> {
    pub fn new(prepared: &'a Prepared, scanner: &'a Scanner) -> Self {
        Engine { prepared, scanner, parser: Parser::new(&prepared.tables) }
    }

    pub fn parse<'b>(
        &'b mut self,
        start: NonterminalId,
        text: &'b str,
        poll: Poll<'_>,
    ) -> Result<Outcome<'b>, Exceeded> {
        let mut sentence = self.scanner.scan(text, poll)?;
        let (prepared, method) = (self.prepared, &self.scanner.lexicon().method);
        let found = if prepared.has_declared_precedence() {
            self.with_precedence(start, &mut sentence, poll)?.map(Cow::Owned)
        } else if self.parser.parse(start, &mut sentence, poll)? {
            Ok(Cow::Borrowed(self.parser.forest()))
        } else {
            Err(self.parser.expected(&mut sentence, poll)?)
        };
        Ok(match found {
            Ok(forest) => Outcome::Accepted(Accepted { forest, sentence, prepared, start }),
            Err(expected) => Outcome::Rejected(Rejection::new(expected, &sentence, text, method)?),
        })
    }

    /// What the text's trees come to, or why there are none.
    pub fn tally(
        &mut self,
        start: NonterminalId,
        text: &str,
        poll: Poll<'_>,
    ) -> Result<Result<Tally, Rejection>, Exceeded> {
        Ok(match self.parse(start, text, poll)? {
            Outcome::Accepted(Accepted { forest, prepared, .. }) => {
                let order = forest.bottom_up(poll);
                let derivations = order.nodes.iter().flat_map(|&node| forest.derivations(node));
                let used: FixedBitSet =
                    derivations.filter_map(|it| Some(prepared.origin(it.production?).index())).collect();
                Ok(Tally {
                    trees: forest.count_in(&order, poll)?,
                    productions: used.ones().map(ProductionId::from).collect(),
                })
            }
            Outcome::Rejected(rejection) => Err(rejection),
        })
    }

    /// What can come after the text, if it begins a sentence.
    pub fn continuations(
        &mut self,
        start: NonterminalId,
        text: &str,
        poll: Poll<'_>,
    ) -> Result<Vec<Symbol>, Exceeded> {
        let mut sentence = self.scanner.scan(text, poll)?.unfinished();
        self.parser.parse(start, &mut sentence, poll)?;
        let expected = self.parser.expected(&mut sentence, poll)?;
        Ok(if sentence.steps(expected.position, &mut Vec::new())? { expected.symbols } else { Vec::new() })
    }

    fn with_precedence(
        &mut self,
        start: NonterminalId,
        sentence: &mut Sentence<'_>,
        poll: Poll<'_>,
    ) -> Result<Result<Forest, Expected>, Exceeded> {
        /// Before it is filtered, the forest of an expression is cubic in its length.
        const LONG: usize = 64;
        let (lalr, first) = self.prepared.lalr(start, poll)?;
        let steps = sentence.only_tokens()?;
        let run = run_as_yacc(&lalr, first, &steps, sentence, poll)?;
        let position = |token: usize| token.checked_sub(1).map_or(0, |before| steps[before].to);
        let stuck = run.stuck.as_ref().map(|(token, stack)| {
            let (end, others) =
                lalr.expected(stack).into_iter().partition::<Vec<_>, _>(|&it| it == lalr.automaton.end);
            Expected {
                position: position(*token),
                symbols: others.into_iter().map(Symbol::Terminal).collect(),
                end: !end.is_empty(),
            }
        });
        match stuck {
            Some(expected) if !run.chose => return Ok(Err(expected)),
            None if !run.chose && steps.len() > LONG => {
                if let Some(forest) = forest_of(&lalr, &run, &steps) {
                    return Ok(Ok(forest));
                }
            }
            _ => {}
        }
        if !self.parser.parse(start, sentence, poll)? {
            return Ok(Err(self.parser.expected(sentence, poll)?));
        }
        let next = |at: u32| {
            steps
                .get(steps.partition_point(|step| step.to <= at))
                .map_or(lalr.automaton.end, |step| step.terminal)
        };
        let kept = self.parser.forest().filtered(&lalr, first, next, poll)?;
        Ok(kept.ok_or_else(|| {
            stuck.unwrap_or(Expected { position: position(steps.len()), symbols: Vec::new(), end: false })
        }))
    }
}

fn run_as_yacc(
    lalr: &Lalr,
    first: StateId,
    steps: &[Step],
    sentence: &mut Sentence<'_>,
    poll: Poll<'_>,
) -> Result<Run, Exceeded> {
    let mut tokens: Vec<TerminalId> =
        steps.iter().map(|step| step.terminal).take_while(|&it| it != lalr.automaton.end).collect();
    // Text that is no token stands for a terminal that no state takes.
    if !sentence.steps(steps.last().map_or(0, |last| last.to), &mut Vec::new())? {
        tokens.push(lalr.grammar().terminals().len().into());
    }
    Ok(lalr.run(first, &tokens, poll))
}

fn forest_of(lalr: &Lalr, run: &Run, steps: &[Step]) -> Option<Forest> {
    Forest::of_actions(lalr.grammar(), &run.actions, steps.iter().map(|step| (step.terminal, step.to)))
}

impl Accepted<'_> {
    /// Up to `most` trees of the grammar as written: the one that its tool would build, and then the best.
    pub fn trees(&mut self, count: &Count, most: usize, poll: Poll<'_>) -> Result<Vec<Tree>, Exceeded> {
        Ok(self.readings(count, most, |_| true, poll)?.into_iter().map(|(_, tree)| tree).collect())
    }

    /// The wanted ones of those, each with its number from 1.
    pub fn readings(
        &mut self,
        count: &Count,
        most: usize,
        is_wanted: impl Fn(usize) -> bool,
        poll: Poll<'_>,
    ) -> Result<Vec<(usize, Tree)>, Exceeded> {
        let favourite = if *count > Count::of(1) && most > 0 { self.favourite(count, poll) } else { None };
        let others =
            self.ranked(poll).filter(|tree| tree.as_ref().ok() != favourite.as_ref() || tree.is_err());
        let (mut kept, mut further_nodes) = (Vec::new(), 0);
        for (number, tree) in
            (1..=count.at_most(most)).zip(favourite.clone().map(Ok).into_iter().chain(others))
        {
            let tree = tree?;
            if is_wanted(number) {
                further_nodes += if kept.is_empty() { 0 } else { tree.nodes.len() };
                FURTHER_NODES.check(further_nodes)?;
                kept.push((number, tree));
            }
        }
        Ok(kept)
    }

    fn ranked<'b>(&'b self, poll: Poll<'b>) -> impl Iterator<Item = Result<Tree, Exceeded>> {
        self.forest.trees(self.prepared.parsed(), poll).map(|tree| Ok(self.prepared.as_written(tree?)))
    }

    /// The tree that the notation's tool builds in silence, where that can be told.
    pub fn favourite(&mut self, count: &Count, poll: Poll<'_>) -> Option<Tree> {
        /// ANTLR's choice is found by comparing the readings of each phrase, if together they have no more nodes than this.
        const MOST_NODES: usize = 20_000_000;
        let grammar = &*self.prepared.written;
        match grammar.precedence() {
            Precedence::Declared(_) => {
                let (lalr, first) = self.prepared.lalr(self.start, poll).ok()?;
                let steps = self.sentence.only_tokens().ok()?;
                let run = run_as_yacc(&lalr, first, &steps, &mut self.sentence, poll)
                    .ok()
                    .filter(|run| run.stuck.is_none())?;
                forest_of(&lalr, &run, &steps)?.trees(grammar, poll).next()?.ok()
            }
            Precedence::Ordered(ordered) => {
                let decisions =
                    |tree| preference::decisions(&self.prepared.as_written(tree), grammar, ordered);
                Some(self.prepared.as_written(self.forest.least_tree(decisions, MOST_NODES, poll)?))
            }
            Precedence::FirstAlternative { has_priorities: false } if *count == Count::of(2) => {
                let mut trees: Vec<Tree> = self.ranked(poll).map_while(Result::ok).collect();
                preference::by_first_alternative(&trees, grammar).map(|index| trees.swap_remove(index))
            }
            _ => None,
        }
    }
}
