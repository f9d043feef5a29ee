//! Whether one text can be cut into tokens in two ways. A proof about tokens holds for text only if not.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::base::charset::CharSet;
use crate::grammar::TerminalId;
use crate::grammar::lexicon::{Lexicon, Method};
use crate::grammar::pattern::{Pattern, least_widths};

/// How a token begins: for a literal each of its characters, and otherwise its first.
#[derive(Clone)]
struct Opening {
    sets: Vec<CharSet>,
    is_whole: bool,
}

pub struct Rivalry {
    openings: FxHashMap<TerminalId, Opening>,
    /// The text that may be passed over or not.
    skips: Vec<Opening>,
}

impl Opening {
    fn literal(text: &str) -> Opening {
        Opening { sets: text.chars().map(CharSet::single).collect(), is_whole: true }
    }

    fn of(pattern: &Pattern, rules: &[Pattern]) -> Opening {
        let mut first = CharSet::default();
        pattern.visit_first(&least_widths(rules), &mut |it| match it {
            Pattern::Set(set) => first.add(set),
            Pattern::Rule(rule) => first.add(&Opening::of(&rules[*rule], rules).sets[0]),
            _ => {}
        });
        Opening { sets: vec![first], is_whole: false }
    }

    fn of_regex(regex: &str) -> Opening {
        Opening::of(&Pattern::approximating(regex).unwrap_or(Pattern::Set(CharSet::any())), &[])
    }

    fn meets(&self, other: &Opening) -> bool {
        self.sets.iter().zip(&other.sets).all(|(one, other)| one.meets(other))
    }
}

impl Rivalry {
    /// `None` if the scanner never offers a choice.
    pub fn new(lexicon: &Lexicon) -> Option<Rivalry> {
        let mut openings = FxHashMap::default();
        let mut skips = Vec::new();
        match &lexicon.method {
            Method::LongestMatch(_) | Method::Lexer(_) => return None,
            Method::Words(words)
                if lexicon.regexes.is_empty()
                    && words.iter().all(|(_, it)| !it.contains(char::is_whitespace)) =>
            {
                return None;
            }
            Method::Words(words) => openings.extend(words.iter().map(|(id, word)| {
                (*id, Opening { is_whole: false, ..Opening::literal(&format!("{word} ")) })
            })),
            Method::EveryMatch(literals) => {
                openings.extend(literals.iter().map(|(id, text)| (*id, Opening::literal(text))));
                skips.extend(lexicon.skips.iter().map(|regex| Opening::of_regex(regex)));
            }
            Method::Characters(characters) if characters.gap.is_none() && lexicon.regexes.is_empty() => {
                return None;
            }
            Method::Characters(characters) => {
                for &(low, high, terminal) in &characters.ranges {
                    let opening = openings
                        .entry(terminal)
                        .or_insert(Opening { sets: vec![CharSet::default()], is_whole: false });
                    opening.sets[0].add(&CharSet::of_ranges([(low, high)]));
                }
                if let Some((gap, pattern)) = &characters.gap {
                    let mut opening = Opening::of(pattern, &characters.rules);
                    lexicon
                        .skips
                        .iter()
                        .for_each(|regex| opening.sets[0].add(&Opening::of_regex(regex).sets[0]));
                    openings.insert(*gap, opening);
                }
            }
        }
        openings.extend(lexicon.regexes.iter().map(|(id, regex)| (*id, Opening::of_regex(regex))));
        Some(Rivalry { openings, skips })
    }

    /// Whether pieces of skipped text can begin alike, and so end at different places.
    pub fn among_skips(&self) -> bool {
        self.skips
            .iter()
            .enumerate()
            .any(|(index, skip)| self.skips[..index].iter().any(|other| skip.meets(other)))
    }

    pub fn with_skipped_text(&self, terminal: TerminalId) -> bool {
        self.openings.get(&terminal).is_some_and(|opening| self.skips.iter().any(|skip| skip.meets(opening)))
    }

    /// Whether both might match at one place in a sentence. `after` gives what can follow a terminal.
    pub fn between(
        &self,
        one: TerminalId,
        other: TerminalId,
        after: impl Fn(TerminalId) -> FixedBitSet,
    ) -> bool {
        let Some((first, second)) =
            self.openings.get(&one).zip(self.openings.get(&other)).filter(|(one, other)| one.meets(other))
        else {
            return false;
        };
        // `<` is no rival of `<=` unless something that begins with `=` can follow it.
        let ((shorter, short), long) = if first.sets.len() <= second.sets.len() {
            ((one, first), second)
        } else {
            ((other, second), first)
        };
        let Some(next) = long.sets.get(short.sets.len()).filter(|_| short.is_whole) else { return true };
        let followers = after(shorter);
        let mut following =
            followers.ones().filter_map(|it| self.openings.get(&it.into())).chain(&self.skips);
        following.any(|opening| opening.sets.first().is_none_or(|set| set.meets(next)))
    }
}
