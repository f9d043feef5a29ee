//! Lark's dynamic scanning: each terminal's one match at a position is a token there, and the
//! parser takes those that it expects. Ignored text may be passed over but need not be.

use std::collections::BTreeSet;

use smol_str::SmolStr;

use super::Step;
use super::regexes::Regexes;
use crate::base::limits::Exceeded;
use crate::grammar::TerminalId;

pub struct EveryMatch {
    /// By first byte.
    literals: Vec<Vec<(TerminalId, SmolStr)>>,
}

impl EveryMatch {
    pub fn new(literals: &[(TerminalId, SmolStr)]) -> Self {
        let mut by_byte = vec![Vec::new(); 256];
        for literal in literals {
            literal.1.bytes().take(1).for_each(|byte| by_byte[usize::from(byte)].push(literal.clone()));
        }
        EveryMatch { literals: by_byte }
    }

    pub fn steps(
        &self,
        text: &str,
        from: usize,
        regexes: &Regexes,
        steps: &mut Vec<Step>,
    ) -> Result<usize, Exceeded> {
        let mut later_starts = BTreeSet::new();
        let mut at = from;
        loop {
            let literals = text.as_bytes().get(at).map_or(&[][..], |&byte| &self.literals[usize::from(byte)]);
            for (terminal, literal) in literals.iter().filter(|(_, it)| text[at..].starts_with(it.as_str())) {
                steps.push(Step::over(*terminal, at, at + literal.len()));
            }
            for (terminal, regex) in &regexes.tokens {
                steps.extend(regex.end(text, at)?.map(|end| Step::over(*terminal, at, end)));
            }
            for skip in &regexes.skips {
                later_starts.extend(skip.end(text, at)?);
            }
            match later_starts.pop_first() {
                Some(next) => at = next,
                None => break,
            }
        }
        // Skipped text adds no trees: a token that could take it or leave it is one token.
        steps.sort_by_key(|step| (step.terminal, step.to));
        steps.dedup_by_key(|step| (step.terminal, step.to));
        Ok(at)
    }
}
