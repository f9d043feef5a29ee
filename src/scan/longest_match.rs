//! The names, aliases and literals of tokens, with white space optional.

use std::cmp::Reverse;

use super::Step;
use super::regexes::Regexes;
use crate::base::limits::Exceeded;
use crate::grammar::lexicon::{Rank, Spelling};

pub struct LongestMatch {
    /// By first byte, the best first.
    spellings: Vec<Vec<Spelling>>,
}

impl LongestMatch {
    pub fn new(spellings: &[Spelling]) -> Self {
        let mut by_byte = vec![Vec::new(); 256];
        spellings.iter().for_each(|it| by_byte[usize::from(it.text.as_bytes()[0])].push(it.clone()));
        by_byte.iter_mut().for_each(|list| list.sort_by_key(|it| (Reverse(it.text.len()), it.rank)));
        LongestMatch { spellings: by_byte }
    }

    pub fn steps(
        &self,
        text: &str,
        from: usize,
        regexes: &Regexes,
        steps: &mut Vec<Step>,
    ) -> Result<usize, Exceeded> {
        let mut at = from;
        while let Some(next) = text[at..].chars().next() {
            let candidates = &self.spellings[usize::from(text.as_bytes()[at])];
            let spelled = candidates.iter().find(|it| text[at..].starts_with(it.text.as_str()));
            let spelled = spelled.map(|it| (at + it.text.len(), Reverse(it.rank), it.terminal));
            let matched =
                regexes.longest_token(text, at)?.map(|(terminal, end)| (end, Reverse(Rank::Regex), terminal));
            let skipped =
                regexes.longest_skip(text, at)?.or(next.is_whitespace().then_some(at + next.len_utf8()));
            match (spelled.max(matched), skipped) {
                (Some((end, _, terminal)), _) if Some(end) >= skipped => {
                    steps.push(Step::over(terminal, at, end));
                    break;
                }
                (_, Some(end)) => at = end,
                (_, None) => break,
            }
        }
        Ok(at)
    }
}
