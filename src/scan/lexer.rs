//! A lexer as ANTLR runs it: longest match, then first rule, within the current mode.

use indexmap::IndexMap;

use super::Step;
use super::machine::Machine;
use super::regexes::Regexes;
use crate::base::charset::CharSet;
use crate::base::limits::Exceeded;
use crate::base::{Poll, Span};
use crate::grammar::TerminalId;
use crate::grammar::lexicon::{self, ModeChange, Outcome};
use crate::grammar::pattern::Pattern;

pub struct Lexer {
    /// One entry a mode.
    machine: Machine,
    commands: Vec<Vec<(Outcome, Vec<ModeChange>)>>,
}

#[derive(Default)]
pub struct Lexed {
    tokens: Vec<Step>,
    /// The end of the text, or the start of what no rule matches.
    stop: usize,
}

impl Lexed {
    pub fn token_count(&self) -> usize {
        self.tokens.len()
    }

    #[inline]
    pub fn steps(&self, position: usize, steps: &mut Vec<Step>) -> usize {
        steps.extend(self.tokens.get(position));
        self.tokens.get(position).map_or(self.stop, |token| token.text.start as usize)
    }
}

impl Lexer {
    pub fn new(lexer: &lexicon::Lexer) -> Self {
        let modes = || lexer.modes.iter().map(|tokens| tokens.iter());
        let entries: Vec<Vec<_>> =
            modes().map(|tokens| tokens.map(|it| (&it.pattern, it.rule)).collect()).collect();
        Lexer {
            machine: Machine::new(&lexer.rules, &entries),
            commands: modes()
                .map(|tokens| tokens.map(|it| (it.outcome, it.mode_changes.clone())).collect())
                .collect(),
        }
    }

    /// The terminals that are just a word which an earlier rule takes, each with what that rule emits.
    pub fn shadowed(&self, lexer: &lexicon::Lexer) -> Vec<(TerminalId, Option<TerminalId>)> {
        let mut matcher = self.machine.matcher();
        let mut rivals = IndexMap::<TerminalId, Option<Outcome>>::new();
        for (mode, tokens) in lexer.modes.iter().enumerate() {
            for token in tokens {
                let Outcome::Emit(terminal) = token.outcome else { continue };
                // With text after it, since a rule may take the word only at the end of the input.
                let text = only_word(&token.pattern).map(|word| word + "\0");
                let winner = text
                    .and_then(|text| matcher.longest(mode, &text, 0).ok()?.filter(|it| it.end < text.len()));
                let rival = winner.map(|it| tokens[it.pattern].outcome).filter(|&it| it != token.outcome);
                rivals.entry(terminal).and_modify(|known| *known = known.and(rival)).or_insert(rival);
            }
        }
        let emitted = |outcome| if let Outcome::Emit(terminal) = outcome { Some(terminal) } else { None };
        rivals.into_iter().filter_map(|(terminal, rival)| Some((terminal, emitted(rival?)))).collect()
    }

    pub fn tokenize(&self, text: &str, regexes: &Regexes, poll: Poll<'_>) -> Result<Lexed, Exceeded> {
        /// Rules that match no text may switch modes, but more in a row than this are a loop.
        const MOST_EMPTY_MATCHES: usize = 64;
        let mut matcher = self.machine.matcher();
        let mut lexed = Lexed::default();
        let (mut mode, mut outer_modes) = (0, Vec::new());
        let (mut at, mut empty_matches) = (0, 0);
        for round in 0usize.. {
            if lexed.stop == text.len() || empty_matches > MOST_EMPTY_MATCHES {
                break;
            }
            if round.is_multiple_of(1024) {
                poll();
            }
            let own = matcher
                .longest(mode, text, at)?
                .map(|found| (found.end, &self.commands[mode][found.pattern]));
            let own = own.filter(|(end, (_, changes))| *end > at || !changes.is_empty() || at > lexed.stop);
            let own = own.map(|(end, (outcome, changes))| (end, *outcome, &changes[..]));
            let skipped = regexes.longest_skip(text, at)?.map(|end| (end, Outcome::Hide, &[][..]));
            let given = regexes
                .longest_token(text, at)?
                .map(|(terminal, end)| (end, Outcome::Emit(terminal), &[][..]));
            let Some((end, outcome, changes)) =
                [skipped, own, given].into_iter().flatten().max_by_key(|it| it.0)
            else {
                break;
            };
            for change in changes {
                match *change {
                    ModeChange::Set(next) => mode = next,
                    ModeChange::Push(next) => outer_modes.push(std::mem::replace(&mut mode, next)),
                    ModeChange::Pop => mode = outer_modes.pop().unwrap_or(0),
                }
            }
            if let Outcome::Emit(terminal) = outcome {
                lexed.tokens.push(Step {
                    terminal,
                    to: lexed.tokens.len() as u32 + 1,
                    text: Span::new(lexed.stop, end),
                });
            }
            if outcome != Outcome::More {
                lexed.stop = end;
            }
            empty_matches = if end > at { 0 } else { empty_matches + 1 };
            at = end;
        }
        Ok(lexed)
    }
}

/// The pattern's text, if it has only one apart from case.
fn only_word(pattern: &Pattern) -> Option<String> {
    match pattern {
        Pattern::Sequence(parts) => parts.iter().map(only_word).collect(),
        Pattern::Set(set) => {
            let (letter, _) = set.ranges().last()?;
            (set.only().is_some() || *set == CharSet::single(letter).in_either_case()).then(|| letter.into())
        }
        _ => None,
    }
}
