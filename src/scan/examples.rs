//! Texts that may do for each terminal. Whether one does depends on its neighbours, so they are
//! only candidates until scanned back.

use fastrand::Rng;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::base::charset::CharSet;
use crate::grammar::TerminalId;
use crate::grammar::lexicon::{Lexer, Lexicon, Method, Outcome};
use crate::grammar::pattern::{Pattern, least_widths};

/// How many texts are drawn from a pattern.
const DRAWS: usize = 12;

#[derive(Default)]
pub struct Examples {
    /// The plainest first.
    texts: FxHashMap<TerminalId, IndexSet<String>>,
    /// Where the texts end that are variety. A Yacc token's spellings are not, nor are kinds of white space.
    variety_ends: FxHashMap<TerminalId, usize>,
    /// What may go between two tokens, the usual first.
    pub separators: IndexSet<String>,
}

impl Examples {
    pub fn new(lexicon: &Lexicon) -> Self {
        let mut examples = Examples::default();
        let from_regex = |regex: &str| {
            Pattern::approximating(regex).map(|it| Sampler::new(&[]).draws(&it)).unwrap_or_default()
        };
        for (terminal, regex) in &lexicon.regexes {
            examples.add(*terminal, from_regex(regex));
        }
        let mut separators = vec![" ".to_owned(), String::new(), "\n".to_owned()];
        separators.extend(lexicon.skips.iter().flat_map(|regex| from_regex(regex).into_iter().take(1)));
        match &lexicon.method {
            Method::Words(literals) | Method::EveryMatch(literals) => {
                literals
                    .iter()
                    .filter(|(_, text)| {
                        !text.trim().is_empty() || !matches!(lexicon.method, Method::Words(_))
                    })
                    .for_each(|(terminal, text)| examples.add(*terminal, [text.to_string()]));
            }
            Method::LongestMatch(spellings) => {
                let mut spellings: Vec<_> = spellings.iter().collect();
                spellings.sort_by_key(|it| it.rank);
                spellings.iter().for_each(|it| examples.add_plain(it.terminal, [it.text.to_string()]));
            }
            Method::Lexer(lexer) => examples.add_lexer(lexer, &mut separators),
            Method::Characters(characters) => {
                let mut sets = FxHashMap::<TerminalId, Vec<(char, char)>>::default();
                characters
                    .ranges
                    .iter()
                    .for_each(|&(low, high, terminal)| sets.entry(terminal).or_default().push((low, high)));
                for (terminal, ranges) in sets {
                    examples.add(
                        terminal,
                        CharSet::of_ranges(ranges).examples().take(2 * DRAWS).map(String::from),
                    );
                }
                if let Some((gap, pattern)) = &characters.gap {
                    examples.add_plain(
                        *gap,
                        std::iter::once(" ".to_owned()).chain(Sampler::new(&characters.rules).draws(pattern)),
                    );
                }
                separators = vec![String::new()];
            }
        }
        lexicon.end.inspect(|&end| examples.add(end, [String::new()]));
        examples.separators = separators.into_iter().collect();
        examples
    }

    fn add_lexer(&mut self, lexer: &Lexer, separators: &mut Vec<String>) {
        let mut sampler = Sampler::new(&lexer.rules);
        for token in lexer.modes.iter().flatten() {
            let texts = sampler.draws(&token.pattern);
            match token.outcome {
                Outcome::Emit(terminal) => self.add(terminal, texts),
                // These can be the only way into the mode that has the next token.
                _ if !token.mode_changes.is_empty() || token.outcome == Outcome::Hide => {
                    separators.extend(texts.into_iter().take(1))
                }
                _ => {}
            }
        }
    }

    fn add(&mut self, terminal: TerminalId, texts: impl IntoIterator<Item = String>) {
        self.texts.entry(terminal).or_default().extend(texts);
    }

    fn add_plain(&mut self, terminal: TerminalId, texts: impl IntoIterator<Item = String>) {
        self.variety_ends.entry(terminal).or_insert(self.texts.get(&terminal).map_or(0, IndexSet::len));
        self.add(terminal, texts);
    }

    pub fn shuffled(&self, terminal: TerminalId, random: &mut Rng) -> Vec<&str> {
        let mut texts = self.of(terminal);
        let end = self.variety_ends.get(&terminal).copied().unwrap_or(texts.len());
        random.shuffle(&mut texts[..end]);
        texts
    }

    pub fn of(&self, terminal: TerminalId) -> Vec<&str> {
        self.texts.get(&terminal).into_iter().flatten().map(String::as_str).collect()
    }
}

struct Sampler<'a> {
    rules: &'a [Pattern],
    least: Vec<u64>,
    random: Rng,
}

impl<'a> Sampler<'a> {
    fn new(rules: &'a [Pattern]) -> Self {
        Sampler { rules, least: least_widths(rules), random: Rng::with_seed(1) }
    }

    /// The shortest and most readable text, and then some others.
    fn draws(&mut self, pattern: &'a Pattern) -> Vec<String> {
        let (least, most) = pattern.widths(&|rule| (self.least[rule], u64::MAX));
        let is_keyword = least == most && least > 1;
        (0..if is_keyword { 2 } else { DRAWS }).filter_map(|round| self.draw(pattern, round)).collect()
    }

    /// `whims` is how many choices may be made at random before the plainest ones end the text.
    fn draw(&mut self, pattern: &'a Pattern, mut whims: usize) -> Option<String> {
        const MOST_STEPS: usize = 2_000;
        // The first texts stand in for the plainest. The later ones are for variety.
        let has_any_letters = whims > 2;
        let mut text = String::new();
        let mut open = vec![pattern];
        for _ in 0..MOST_STEPS {
            let Some(pattern) = open.pop() else { return Some(text) };
            let has_choice = !matches!(pattern, Pattern::Sequence(_) | Pattern::Rule(_));
            let whim = has_choice && whims > 0 && self.random.bool();
            whims -= usize::from(whim);
            match pattern {
                Pattern::Set(set) => {
                    let choices = if whim || has_any_letters { set.examples().take(26).count() } else { 1 };
                    let skipped = self.random.usize(..choices.max(1));
                    text.push(set.examples().nth(skipped)?);
                }
                Pattern::Sequence(parts) => open.extend(parts.iter().rev()),
                Pattern::Choice(parts) if whim => open.push(self.random.choice(parts)?),
                Pattern::Choice(parts) => {
                    open.push(parts.iter().min_by_key(|part| part.least_width(&self.least))?)
                }
                Pattern::Repeat(body, repeat) => {
                    let times = repeat.min.saturating_add(if whim { self.random.u32(1..=2) } else { 0 });
                    open.extend(std::iter::repeat_n(
                        &**body,
                        MOST_STEPS.min(times.min(repeat.max.unwrap_or(times)) as usize),
                    ));
                }
                Pattern::Rule(rule) => open.push(&self.rules[*rule]),
                Pattern::EndOfInput => {}
            }
        }
        None
    }
}
