//! One token a character.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Step;
use super::machine::Machine;
use super::regexes::Regexes;
use crate::base::limits::Exceeded;
use crate::grammar::{NonterminalId, TerminalId, lexicon};

pub struct Characters {
    ascii: [Option<TerminalId>; 128],
    ranges: Vec<(char, char, TerminalId)>,
    gap: Option<TerminalId>,
    exceptions: FxHashMap<NonterminalId, Barred>,
    /// Its first entry matches skipped text, and the others exceptions.
    machine: Machine,
}

enum Barred {
    Padding,
    Entry(usize),
}

impl Characters {
    pub fn new(characters: &lexicon::Characters) -> Self {
        let lexicon::Characters { ranges, gap, exceptions, unpadded, rules } = characters;
        let mut entries = vec![gap.iter().map(|(_, pattern)| (pattern, 0)).collect()];
        entries.extend(exceptions.iter().map(|(_, pattern)| vec![(pattern, 0)]));
        let barred =
            exceptions.iter().zip(1..).map(|(&(nonterminal, _), entry)| (nonterminal, Barred::Entry(entry)));
        Characters {
            ascii: std::array::from_fn(|code| terminal_of(ranges, char::from(code as u8))),
            ranges: ranges.clone(),
            gap: gap.as_ref().map(|&(terminal, _)| terminal),
            exceptions: barred.chain(unpadded.iter().map(|&it| (it, Barred::Padding))).collect(),
            machine: Machine::new(rules, &entries),
        }
    }

    #[inline]
    pub fn steps(
        &self,
        text: &str,
        from: usize,
        regexes: &Regexes,
        steps: &mut Vec<Step>,
    ) -> Result<usize, Exceeded> {
        let mut at = from;
        match self.gap {
            // The grammar takes a gap after each token. There is none to take the first.
            Some(_) if from == 0 => at = self.past_gap(text, 0, regexes)?,
            Some(gap) => {
                let end = self.past_gap(text, from, regexes)?;
                steps.extend((end > from).then(|| Step::over(gap, from, end)));
            }
            None => {
                while let Some(end) = regexes.longest_skip(text, at)? {
                    at = end;
                }
            }
        }
        if let Some(c) = text[at..].chars().next() {
            let terminal =
                self.ascii.get(c as usize).copied().unwrap_or_else(|| terminal_of(&self.ranges, c));
            steps.extend(terminal.map(|terminal| Step::over(terminal, at, at + c.len_utf8())));
        }
        for (terminal, regex) in &regexes.tokens {
            let step = regex.end(text, at)?.map(|end| Step::over(*terminal, at, end));
            steps.extend(step.filter(|step| !steps.contains(step)));
        }
        Ok(at)
    }

    fn past_gap(&self, text: &str, mut at: usize, regexes: &Regexes) -> Result<usize, Exceeded> {
        let mut matcher = self.machine.matcher();
        loop {
            let own = matcher.longest(0, text, at)?.map(|found| found.end);
            match own.max(regexes.longest_skip(text, at)?) {
                Some(end) if end > at => at = end,
                _ => return Ok(at),
            }
        }
    }

    pub fn excludes(&self, nonterminal: NonterminalId, text: &str, range: Range<usize>) -> bool {
        let start = match range.start {
            0 if self.gap.is_some() => text.len() - text.trim_start().len(),
            start => start,
        };
        let part = &text[start.min(range.end)..range.end];
        match self.exceptions.get(&nonterminal) {
            None => false,
            Some(Barred::Padding) => part.starts_with(char::is_whitespace),
            Some(&Barred::Entry(entry)) => self
                .machine
                .matcher()
                .longest(entry, part, 0)
                .is_ok_and(|found| found.is_some_and(|it| it.end == part.len())),
        }
    }
}

fn terminal_of(ranges: &[(char, char, TerminalId)], c: char) -> Option<TerminalId> {
    let &(low, _, terminal) = ranges.get(ranges.partition_point(|&(_, high, _)| high < c))?;
    (low <= c).then_some(terminal)
}
