//! Turns what the searches come up with into witnesses: checked on real text, shrunk, one a cause.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::lr::Action;
use crate::analysis::sentences::Sentences;
use crate::analysis::shortest::Shortest;
use crate::base::Poll;
use crate::engine::{Engine, Outcome, Prepared};
use crate::forest::{ChoicePoint, Count, Tree};
use crate::glc::Parser;
use crate::grammar::lexicon::Method;
use crate::grammar::{NonterminalId, Occurrence, ProductionId, Symbol, TerminalId};
use crate::render::outline::text_spans;
use crate::render::readings::{self, Reading};
use crate::scan::Scanner;

const MOST_WITNESSES: usize = 10;
/// Longer phrases cost more than they find.
const LONGEST_PHRASE: usize = 300;

/// Two productions as written, in order. They are one if it divides its text in two ways.
type Cause = [ProductionId; 2];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    pub start: NonterminalId,
    pub sentence: String,
    pub tokens: Vec<TerminalId>,
    pub trees: Count,
    /// Where the two readings part.
    pub rule: NonterminalId,
    pub phrase: String,
    pub readings: [String; 2],
    /// That of each reading.
    pub productions: [ProductionId; 2],
    /// If the productions are one: the first and the last of its symbols that take different text.
    pub rivals: Option<[Occurrence; 2]>,
    /// What a bottom-up parser would first have to choose between, in order, and before which token.
    pub conflict: Option<([Action; 2], Option<TerminalId>)>,
    /// Whether the notation's tool is known to build the first reading.
    pub first_is_favourite: bool,
}

/// A text with two trees of the parsed grammar that show a cause.
struct Exhibit {
    start: NonterminalId,
    text: String,
    trees: [Tree; 2],
    symbol: NonterminalId,
}

pub struct Witnesses<'a> {
    pub sentences: Sentences<'a>,
    /// A measure of the time spent that is the same on every run.
    pub work: usize,
    pub tried: usize,
    prepared: &'a Prepared,
    scanner: &'a Scanner,
    engine: Engine<'a>,
    parser: Parser<'a>,
    allowed: &'a FixedBitSet,
    found: Vec<Witness>,
    /// The causes that need no more witnesses.
    settled: FxHashSet<Cause>,
    /// How often a cause was seen among tokens and then not in their text.
    failures: FxHashMap<Cause, usize>,
    conflicts: FxHashSet<[Action; 2]>,
}

impl<'a> Witnesses<'a> {
    pub fn new(prepared: &'a Prepared, scanner: &'a Scanner, allowed: &'a FixedBitSet) -> Self {
        let grammar = prepared.parsed();
        Witnesses {
            sentences: Sentences::new(
                grammar,
                Shortest::weighted(grammar, |it| scanner.weight(it, grammar)),
                grammar.entries(),
            ),
            work: 0,
            tried: 0,
            prepared,
            scanner,
            engine: Engine::new(prepared, scanner),
            parser: Parser::new(&prepared.tables),
            allowed,
            found: Vec::new(),
            settled: FxHashSet::default(),
            failures: FxHashMap::default(),
            conflicts: FxHashSet::default(),
        }
    }

    pub fn len(&self) -> usize {
        self.found.len()
    }

    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    pub fn is_full(&self) -> bool {
        // Causes that go unreported, being cycles, must not keep the search going for ever.
        let most = if self.allowed.is_full() { 1 } else { MOST_WITNESSES };
        self.found.len() >= most || self.settled.len() >= 4 * MOST_WITNESSES && !self.is_empty()
    }

    /// Whether some sentence has been seen to part at this choice of actions.
    pub fn explains(&self, conflict: [Action; 2]) -> bool {
        self.conflicts.contains(&conflict)
    }

    /// Those from the start rule first, and then in the order of the grammar.
    pub fn into_sorted(mut self) -> Vec<Witness> {
        self.found.sort_by_key(|it| {
            (
                it.start != self.prepared.written.start(),
                it.trees == Count::Infinite,
                it.rule,
                sorted(it.productions),
            )
        });
        self.found
    }

    fn cause(&self, point: &ChoicePoint) -> Cause {
        sorted(point.productions.map(|it| self.prepared.origin(it)))
    }

    fn is_wanted(&self, cause: Cause) -> bool {
        /// After this many, its tokens probably have no text that brings it out.
        const MOST_FAILURES: usize = 30;
        let written = &self.prepared.written;
        let is_allowed = self.allowed.contains(written.owner(written.lhs(cause[0])).index());
        !self.settled.contains(&cause)
            && self.failures.get(&cause).is_none_or(|&it| it < MOST_FAILURES)
            && (!is_allowed || self.is_empty())
    }

    /// Looks for new causes in a phrase of a rule.
    pub fn try_phrase(&mut self, rule: NonterminalId, phrase: &[TerminalId], poll: Poll<'_>) {
        poll();
        if phrase.len() > LONGEST_PHRASE {
            return;
        }
        self.tried += 1;
        // With precedence only whole sentences tell, and with competing terminals only text does.
        let has_rivals = matches!(self.scanner.lexicon().method, Method::EveryMatch(_))
            || !self.scanner.lexicon().regexes.is_empty();
        if self.prepared.has_declared_precedence() || has_rivals {
            if let Some((start, sentence)) = self.sentences.around(rule, phrase) {
                self.try_sentence(start, &sentence, poll);
            }
            return;
        }
        let accepted = self.parser.parse(rule, &mut { phrase }, poll) == Ok(true);
        let forest = self.parser.forest();
        self.work += 20 + (forest.bytes() - self.prepared.tables.empty_forest_bytes()) / 12;
        if !accepted || !forest.may_be_ambiguous() {
            return;
        }
        for point in forest.choices().points {
            let cause = self.cause(&point);
            let sentence = self.is_wanted(cause).then(|| {
                self.sentences
                    .around(point.symbol, &phrase[point.span.start as usize..point.span.end as usize])
            });
            if let Some((start, sentence)) = sentence.flatten().filter(|_| !self.is_full()) {
                self.try_sentence(start, &sentence, poll);
                *self.failures.entry(cause).or_default() += 1;
            }
        }
    }

    /// Looks for new causes in a sentence of an entry point, and says whether it is ambiguous.
    pub fn try_sentence(&mut self, start: NonterminalId, tokens: &[TerminalId], poll: Poll<'_>) -> bool {
        let Some(text) = self.spell(tokens) else { return false };
        let Ok(Outcome::Accepted(accepted)) = self.engine.parse(start, &text, poll) else { return false };
        self.work += accepted.forest.bytes() / 8;
        let points = accepted.forest.choices().points;
        for cause in points.iter().map(|point| self.cause(point)).collect::<Vec<_>>() {
            if self.is_wanted(cause)
                && !self.is_full()
                && let Some(exhibit) = self.exhibit(start, text.clone(), cause, poll)
            {
                let exhibit = self.shrunk(exhibit, cause, poll);
                self.record(exhibit, cause, poll);
            }
        }
        !points.is_empty()
    }

    fn spell(&mut self, tokens: &[TerminalId]) -> Option<String> {
        let spelled =
            (tokens.len() <= 4 * LONGEST_PHRASE).then(|| self.scanner.spell(tokens, None)).flatten();
        self.work += tokens.len() * if spelled.is_some() { 20 } else { 500 };
        spelled.map(|it| it.text)
    }

    fn exhibit(
        &mut self,
        start: NonterminalId,
        text: String,
        cause: Cause,
        poll: Poll<'_>,
    ) -> Option<Exhibit> {
        let prepared = self.prepared;
        let Ok(Outcome::Accepted(accepted)) = self.engine.parse(start, &text, poll) else { return None };
        let choices = accepted.forest.choices();
        let point =
            choices.points.iter().find(|it| sorted(it.productions.map(|it| prepared.origin(it))) == cause)?;
        let ranking = accepted.forest.trees(prepared.parsed(), poll);
        let [one, other] = choices.routes(point).map(|route| ranking.along(&route).ok());
        Some(Exhibit { start, trees: [one?, other?], symbol: point.symbol, text: text.clone() })
    }

    /// Replaces parts by shorter ones for as long as the cause still shows.
    fn shrunk(&mut self, mut exhibit: Exhibit, cause: Cause, poll: Poll<'_>) -> Exhibit {
        const MOST_ATTEMPTS: usize = 300;
        let mut seen = FxHashSet::default();
        'smaller: loop {
            for (start, tokens) in self.smaller(&exhibit) {
                if seen.len() < MOST_ATTEMPTS
                    && seen.insert(tokens.clone())
                    && let Some(better) =
                        self.spell(&tokens).and_then(|text| self.exhibit(start, text, cause, poll))
                {
                    exhibit = better;
                    continue 'smaller;
                }
            }
            return exhibit;
        }
    }

    /// Sentences like the exhibit's but shorter, the shortest first.
    fn smaller(&self, exhibit: &Exhibit) -> Vec<(NonterminalId, Vec<TerminalId>)> {
        /// A node gives way to a descendant of its own kind only from this near the top of it.
        const NEAREST: usize = 4;
        let mut all = Vec::new();
        for tree in &exhibit.trees {
            let tokens: Vec<TerminalId> = tree.terminals().collect();
            let mut before = vec![0];
            before.extend(tree.nodes.iter().scan(0, |count, node| {
                *count += usize::from(node.production.is_none());
                Some(*count)
            }));
            let range = |node: usize| before[node]..before[tree.subtree_end(node)];
            for (index, node) in tree
                .nodes
                .iter()
                .enumerate()
                .filter(|&(index, node)| node.production.is_some() && !range(index).is_empty())
            {
                let own = range(index);
                let with = |part: &[TerminalId]| {
                    (exhibit.start, [&tokens[..own.start], part, &tokens[own.end..]].concat())
                };
                all.push(with(&self.sentences.expand(&[node.symbol])));
                let alike =
                    (index + 1..tree.subtree_end(index)).filter(|&it| tree.nodes[it].symbol == node.symbol);
                all.extend(alike.take(NEAREST).map(|inner| with(&tokens[range(inner)])));
                if node.symbol == Symbol::Nonterminal(exhibit.symbol) {
                    all.extend(self.sentences.around(exhibit.symbol, &tokens[own.clone()]));
                }
            }
        }
        let length = exhibit.trees.iter().map(|tree| tree.terminals().count()).min().unwrap_or(0);
        all.retain(|(_, tokens)| tokens.len() < length);
        all.sort_by_key(|(_, tokens)| tokens.len());
        all
    }

    fn record(
        &mut self,
        Exhibit { start, text, trees, .. }: Exhibit,
        cause: Cause,
        poll: Poll<'_>,
    ) -> Option<()> {
        let grammar = &*self.prepared.written;
        self.settled.insert(cause);
        self.conflicts.extend(first_choice(&trees).map(|(actions, _)| actions));
        let Ok(Outcome::Accepted(mut accepted)) = self.engine.parse(start, &text, poll) else { return None };
        let count = accepted.forest.count(poll).ok()?;
        // A cycle has a diagnostic of its own, and would give a witness at every rule above it.
        if count == Count::Infinite && self.found.iter().any(|it| it.trees == Count::Infinite) {
            return None;
        }
        let mut trees = trees.map(|tree| self.prepared.as_written(tree));
        let fork = trees[0].fork(&trees[1], grammar)?;
        let favourite = accepted.favourite(&count, poll);
        if favourite
            .as_ref()
            .map_or(trees[0].nodes[fork.node].production > trees[1].nodes[fork.node].production, |it| {
                *it == trees[1]
            })
        {
            trees.reverse();
        }
        let spans = trees.each_ref().map(|tree| text_spans(tree, grammar, &accepted.sentence));
        let pair = [0, 1].map(|index| Reading { tree: &trees[index], spans: &spans[index] });
        let productions = [trees[0].nodes[fork.node].production?, trees[1].nodes[fork.node].production?];
        // One choice can show at several rules, as a dangling else does. The shortest sentence stands for it.
        let (conflict, length) = (first_choice(&trees), trees[0].terminals().count());
        if let Some(same) = self.found.iter().position(|it| it.conflict == conflict && conflict.is_some()) {
            (length < self.found[same].tokens.len()).then(|| self.found.remove(same))?;
        }
        self.found.push(Witness {
            start,
            tokens: trees[0].terminals().collect(),
            trees: count,
            rule: trees[0].nodes[fork.rule].symbol.nonterminal()?,
            phrase: readings::phrase(pair, fork).of(&text).into(),
            readings: readings::bracketed(pair, fork, grammar, &text),
            productions,
            rivals: (productions[0] == productions[1])
                .then(|| rivals(&trees, fork.node, productions[0]))
                .flatten(),
            conflict,
            first_is_favourite: favourite.as_ref() == Some(&trees[0]),
            sentence: text.clone(),
        });
        Some(())
    }
}

fn sorted<T: Ord>(mut pair: [T; 2]) -> [T; 2] {
    pair.sort_unstable();
    pair
}

fn first_choice(trees: &[Tree; 2]) -> Option<([Action; 2], Option<TerminalId>)> {
    let [one, other] = trees.each_ref().map(|tree| [tree.actions(), vec![Action::Shift]].concat());
    let at = one.iter().zip(&other).position(|(one, other)| one != other)?;
    let shifted = one[..at].iter().filter(|&&it| it == Action::Shift).count();
    Some((sorted([one[at], other[at]]), trees[0].terminals().nth(shifted)))
}

fn rivals(trees: &[Tree; 2], node: usize, production: ProductionId) -> Option<[Occurrence; 2]> {
    let [one, other] = trees
        .each_ref()
        .map(|tree| tree.children(node).map(|child| tree.nodes[child].span.clone()).collect::<Vec<_>>());
    let differing: Vec<u32> = (0..)
        .zip(one.iter().zip(&other))
        .filter(|(_, (one, other))| one.len() != other.len())
        .map(|it| it.0)
        .collect();
    Some([*differing.first()?, *differing.last()?].map(|position| Occurrence { production, position }))
}
