//! Writes terminals as a text that scans back to them.

use fastrand::Rng;

use super::examples::Examples;
use super::{Input, Scanner};
use crate::base::Span;
use crate::grammar::lexicon::Method;
use crate::grammar::{Grammar, TerminalId};

/// A text, and where each terminal stands in it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spelled {
    pub text: String,
    pub tokens: Vec<Span>,
}

impl Spelled {
    fn push(&mut self, separator: &str, token: &str) {
        self.text.push_str(separator);
        self.tokens.push(Span::new(self.text.len(), self.text.len() + token.len()));
        self.text.push_str(token);
    }
}

impl Scanner {
    fn examples(&self) -> &Examples {
        self.examples.get_or_init(|| Examples::new(&self.lexicon))
    }

    /// The plainest text for the terminal on its own.
    pub fn example(&self, terminal: TerminalId) -> Option<&str> {
        self.examples().of(terminal).first().copied()
    }

    /// How much to avoid the terminal in an example. `None` if no text is known for it.
    pub fn weight(&self, terminal: TerminalId, grammar: &Grammar) -> Option<u64> {
        let is_odd = Some(terminal) == self.lexicon.end || grammar.terminals()[terminal].name == "error";
        (!self.examples().of(terminal).is_empty()).then_some(if is_odd { 20 } else { 1 })
    }

    /// The plainest such text, or with `random` any. `None` if none was found.
    pub fn spell(&self, terminals: &[TerminalId], mut random: Option<&mut Rng>) -> Option<Spelled> {
        let examples = self.examples();
        let texts = |&terminal: &TerminalId| match &mut random {
            Some(random) => examples.shuffled(terminal, random),
            None => examples.of(terminal),
        };
        let choices: Vec<Vec<&str>> = terminals.iter().map(texts).collect();
        if choices.iter().any(Vec::is_empty) {
            return None;
        }
        let joined = |separator: &String| {
            let mut spelled = Spelled::default();
            for texts in &choices {
                spelled.push(
                    if spelled.text.is_empty() || texts[0].is_empty() { "" } else { separator },
                    texts[0],
                );
            }
            self.scans_as(&spelled.text, terminals).then_some(spelled)
        };
        examples
            .separators
            .iter()
            .take(2)
            .find_map(joined)
            .or_else(|| self.spell_one_by_one(terminals, &choices))
    }

    /// In a grammar over characters, the terminal for skipped text.
    pub fn gap(&self) -> Option<TerminalId> {
        match &self.lexicon.method {
            Method::Characters(characters) => characters.gap.as_ref().map(|it| it.0),
            _ => None,
        }
    }

    /// Tries each separator and text for each terminal in turn, and goes back when stuck.
    fn spell_one_by_one(&self, terminals: &[TerminalId], choices: &[Vec<&str>]) -> Option<Spelled> {
        let separators = &self.examples().separators;
        let mut spelled = Spelled::default();
        let mut tried = vec![0usize];
        for _ in 0..200 + 20 * terminals.len().min(500) {
            let next = spelled.tokens.len();
            let Some(texts) = choices.get(next) else { return Some(spelled) };
            let attempt = tried[next];
            tried[next] += 1;
            // The usual separators with every text come before the odd ones.
            let usual = separators.len().min(2);
            let (separator, text) = match attempt.checked_sub(usual * texts.len()) {
                None => (attempt % usual, attempt / usual),
                Some(odd) => (usual + odd / texts.len().min(2), odd % texts.len().min(2)),
            };
            if let Some(separator) = separators.get_index(separator) {
                let needless = separator == " " && (next == 0 || texts[text].is_empty());
                spelled.push(if needless { "" } else { separator }, texts[text]);
                if self.scans_as(&spelled.text, &terminals[..=next]) {
                    tried.push(0);
                    continue;
                }
            } else {
                tried.pop();
            }
            spelled.tokens.pop()?;
            spelled.text.truncate(spelled.tokens.last().map_or(0, |last| last.end as usize));
        }
        None
    }

    /// Whether the terminals are one way to scan the whole text.
    pub fn scans_as(&self, text: &str, terminals: &[TerminalId]) -> bool {
        let Ok(mut sentence) = self.scan(text, &|| {}) else { return false };
        let (mut positions, mut steps) = (vec![0], Vec::new());
        for &terminal in terminals {
            let mut reached = Vec::new();
            for position in positions {
                steps.clear();
                if sentence.steps(position, &mut steps).is_ok() {
                    reached.extend(steps.iter().filter(|step| step.terminal == terminal).map(|step| step.to));
                }
            }
            reached.sort_unstable();
            reached.dedup();
            positions = reached;
        }
        positions.into_iter().any(|position| {
            steps.clear();
            sentence.steps(position, &mut steps) == Ok(true)
        })
    }
}
