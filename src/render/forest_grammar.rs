//! The shared forest as a grammar (Billot and Lang 1989, section 2.2): a rule for each node, an
//! alternative for each derivation. Its one sentence is the one parsed, with as many trees.
//!
//! NLTK's notation has neither escapes nor tokens that touch, so a sentence that it cannot spell
//! is written in GBNF, white space and all.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::base::phrasing::visible;
use crate::base::{Poll, Span};
use crate::forest::{Forest, Label, NodeId};
use crate::grammar::Grammar;
use crate::scan::Sentence;

#[derive(Debug, Serialize)]
pub struct ForestGrammar {
    /// `cfg` or `gbnf`.
    pub format: &'static str,
    pub text: String,
}

struct Writer<'a> {
    forest: &'a Forest,
    grammar: &'a Grammar,
    text: &'a str,
    as_words: bool,
    /// By position of the input, how many others come before it, and its offset in the text.
    positions: BTreeMap<u32, (usize, usize)>,
    /// The nodes that have a rule, in the order of their first use, and their names.
    nodes: IndexSet<NodeId>,
    names: Vec<String>,
    /// How often each name has been given. Precedence can split a node in several.
    given: FxHashMap<String, usize>,
}

/// `grammar` is the one that the forest is over.
pub fn forest_grammar(
    forest: &Forest,
    grammar: &Grammar,
    sentence: &Sentence<'_>,
    text: &str,
    poll: Poll<'_>,
) -> ForestGrammar {
    let token = |node: NodeId| match forest.label(node) {
        Label::Token(terminal) => Some((forest.span(node), sentence.token_text(terminal, forest.span(node)))),
        _ => None,
    };
    let tokens: Vec<_> = forest.bottom_up(poll).nodes.into_iter().filter_map(token).collect();
    let mut positions = BTreeMap::from([(0, (0, 0))]);
    positions.extend(tokens.iter().map(|(span, Span { end, .. })| (span.end, (0, *end as usize))));
    positions.values_mut().enumerate().for_each(|(rank, it)| it.0 = rank);
    let is_boundary = |at: usize| {
        let mut sides = [text[..at].chars().next_back(), text[at..].chars().next()].into_iter();
        sides.any(|side| side.is_none_or(char::is_whitespace))
    };
    let is_quotable = |word: &str| !(word.contains('\'') && word.contains('"')) && visible(word) == word;
    let as_words = positions.values().all(|it| is_boundary(it.1)) && text.split_whitespace().all(is_quotable);
    let (nodes, names, given) = Default::default();
    let mut writer = Writer { forest, grammar, text, as_words, positions, nodes, names, given };
    let format = if as_words { "cfg" } else { "gbnf" };
    let text = format!("# The shared forest of one sentence. Read it with `--format {format}`.\n");
    ForestGrammar { format, text: text + &writer.rules(poll) }
}

impl Writer<'_> {
    fn rules(&mut self, poll: Poll<'_>) -> String {
        let (forest, root) = (self.forest, self.forest.root());
        let readings: Vec<NodeId> = match forest.label(root) {
            Label::Prefix(_) => forest.derivations(root).map(|it| it.parts[1]).collect(),
            _ => vec![root],
        };
        let whole = |reading: NodeId| {
            let skipped = self.literal(&self.text[self.positions[&forest.span(reading).end].1..]);
            [vec![self.name(reading)], skipped].concat()
        };
        let readings: Vec<Vec<String>> = readings.into_iter().map(whole).collect();
        let is_needless = self.as_words && readings.concat().len() == 1;
        let mut rules = if is_needless { String::new() } else { self.rule("root", &readings) };
        let mut next = 0;
        while let Some(&node) = self.nodes.get_index(next) {
            poll();
            let alternatives: Vec<_> = forest.derivations(node).map(|it| self.symbols(it.parts)).collect();
            rules += &self.rule(&self.names[next], &alternatives);
            next += 1;
        }
        rules
    }

    fn rule(&self, name: &str, alternatives: &[Vec<String>]) -> String {
        let (sign, empty) = if self.as_words { ("->", "") } else { ("::=", " \"\"") };
        let written = |symbols: &Vec<String>| match symbols.is_empty() {
            true => empty.to_owned(),
            false => format!(" {}", symbols.join(" ")),
        };
        format!("{name} {sign}{}\n", alternatives.iter().map(written).collect::<Vec<_>>().join(" |"))
    }

    /// A list of children that can be made in only one way needs no rule of its own.
    fn symbols(&mut self, [left, right]: [NodeId; 2]) -> Vec<String> {
        let mut symbols = Vec::new();
        let mut open = vec![right, left];
        while let Some(part) = open.pop() {
            let Some(node) = part.get() else { continue };
            match self.forest.label(node) {
                Label::Token(_) => {
                    let span = self.forest.span(node);
                    let [start, end] = [span.start, span.end].map(|it| self.positions[&it].1);
                    symbols.extend(self.literal(&self.text[start..end]));
                }
                Label::Prefix(_) if self.forest.derivations(node).len() == 1 => {
                    open.extend(self.forest.derivation(node, 0).parts.into_iter().rev());
                }
                _ => symbols.push(self.name(node)),
            }
        }
        symbols
    }

    fn literal(&self, text: &str) -> Vec<String> {
        if self.as_words {
            return text.split_whitespace().map(crate::base::phrasing::quoted).collect();
        }
        let escaped = |c: char| match c {
            '"' | '\\' => format!("\\{c}"),
            '\n' | '\r' | '\t' => c.escape_default().to_string(),
            _ if visible(&c.to_string()).chars().count() > 1 => format!("\\U{:08X}", u32::from(c)),
            _ => c.into(),
        };
        Vec::from_iter(
            (!text.is_empty()).then(|| format!("\"{}\"", text.chars().map(escaped).collect::<String>())),
        )
    }

    /// `NP_0_2`, for the rule and the tokens that it spans.
    fn name(&mut self, node: NodeId) -> String {
        let (index, is_new) = self.nodes.insert_full(node);
        if is_new {
            let joiner = if self.as_words { "_" } else { "-" };
            let stem = match self.forest.label(node) {
                Label::Symbol(rule) if self.grammar.is_written(rule) => self.grammar.rule_name(rule),
                _ => "part",
            };
            let is_kept =
                |c: char| if self.as_words { c.is_alphanumeric() } else { c.is_ascii_alphanumeric() };
            let words: Vec<&str> = stem.split(|c| !is_kept(c)).filter(|it| !it.is_empty()).collect();
            let stem = if words.is_empty() { "rule".into() } else { words.join(joiner) };
            let span = self.forest.span(node);
            let name = match span.is_empty() {
                true => format!("{stem}{joiner}empty"),
                false => {
                    format!(
                        "{stem}{joiner}{}{joiner}{}",
                        self.positions[&span.start].0, self.positions[&span.end].0
                    )
                }
            };
            let times = self.given.entry(name.clone()).and_modify(|it| *it += 1).or_insert(1);
            self.names.push(if *times == 1 { name } else { format!("{name}{joiner}v{times}") });
        }
        self.names[index].clone()
    }
}
