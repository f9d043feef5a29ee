//! Words between white space, as NLTK's users split them.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::Step;
use super::regexes::Regexes;
use crate::base::limits::Exceeded;
use crate::grammar::TerminalId;

pub struct Words {
    terminals: FxHashMap<SmolStr, TerminalId>,
    /// The most words in one terminal, such as two in `'New York'`.
    longest: usize,
}

impl Words {
    pub fn new(words: &[(TerminalId, SmolStr)]) -> Self {
        Words {
            terminals: words.iter().map(|(terminal, word)| (word.clone(), *terminal)).collect(),
            longest: words.iter().map(|(_, word)| word.split_whitespace().count()).max().unwrap_or(0).max(1),
        }
    }

    pub fn steps(
        &self,
        text: &str,
        from: usize,
        regexes: &Regexes,
        steps: &mut Vec<Step>,
    ) -> Result<usize, Exceeded> {
        let past_space = |at: usize| text.len() - text[at..].trim_start().len();
        let word_end =
            |at: usize| text[at..].find(char::is_whitespace).map_or(text.len(), |length| at + length);
        let mut start = past_space(from);
        while let Some(end) = regexes.longest_skip(text, start)? {
            start = past_space(end);
        }
        let mut next = start;
        for _ in 0..self.longest {
            if next == text.len() {
                break;
            }
            let end = word_end(next);
            steps.extend(
                self.terminals.get(&text[start..end]).map(|&terminal| Step::over(terminal, start, end)),
            );
            next = past_space(end);
        }
        for (terminal, regex) in &regexes.tokens {
            let whole_words = regex.end(text, start)?.filter(|&end| word_end(end) == end);
            let step = whole_words.map(|end| Step::over(*terminal, start, end));
            steps.extend(step.filter(|step| !steps.contains(step)));
        }
        Ok(start)
    }
}
