//! The regular expressions of a lexicon, each matched at one position.

use fancy_regex::{ByteSet, RegexInput, RegexOptionsBuilder};

use crate::base::limits::{BACKTRACKING, Exceeded};
use crate::base::regex;
use crate::grammar::TerminalId;
use crate::grammar::lexicon::Lexicon;

pub struct Anchored {
    regex: fancy_regex::Regex,
    first_bytes: Option<ByteSet>,
}

impl Anchored {
    fn new(pattern: &str) -> Option<Self> {
        Some(Anchored {
            regex: regex::compile(pattern).ok()?,
            first_bytes: RegexOptionsBuilder::new().start_bytes(pattern).ok()?,
        })
    }

    /// Where a match that begins at `at` ends, if there is one and it is not empty.
    #[inline]
    pub fn end(&self, text: &str, at: usize) -> Result<Option<usize>, Exceeded> {
        let possible = |&byte: &u8| self.first_bytes.as_ref().is_none_or(|bytes| bytes.contains(byte));
        if !text.as_bytes().get(at).is_some_and(possible) {
            return Ok(None);
        }
        let found = self.regex.find_input(RegexInput::new(text).from_pos(at).anchored(true));
        Ok(found.map_err(|_| Exceeded(&BACKTRACKING))?.map(|it| it.end()).filter(|&end| end > at))
    }
}

pub struct Regexes {
    pub tokens: Vec<(TerminalId, Anchored)>,
    pub skips: Vec<Anchored>,
}

impl Regexes {
    /// Those that do not compile have been reported where they were read.
    pub fn new(lexicon: &Lexicon) -> Self {
        Regexes {
            tokens: lexicon
                .regexes
                .iter()
                .filter_map(|(id, regex)| Some((*id, Anchored::new(regex)?)))
                .collect(),
            skips: lexicon.skips.iter().filter_map(|regex| Anchored::new(regex)).collect(),
        }
    }

    /// The token with the longest match, and of those the first, with its end.
    pub fn longest_token(&self, text: &str, at: usize) -> Result<Option<(TerminalId, usize)>, Exceeded> {
        let mut longest = None;
        for (terminal, regex) in &self.tokens {
            if let Some(end) = regex.end(text, at)?.filter(|&end| longest.is_none_or(|(_, best)| end > best))
            {
                longest = Some((*terminal, end));
            }
        }
        Ok(longest)
    }

    pub fn longest_skip(&self, text: &str, at: usize) -> Result<Option<usize>, Exceeded> {
        self.skips.iter().try_fold(None, |longest, skip| Ok(longest.max(skip.end(text, at)?)))
    }
}
