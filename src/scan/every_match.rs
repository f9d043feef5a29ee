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
        let starts = starts(text, from, regexes)?;
        for &at in &starts {
            let literals = text.as_bytes().get(at).map_or(&[][..], |&byte| &self.literals[usize::from(byte)]);
            for (terminal, literal) in literals.iter().filter(|(_, it)| text[at..].starts_with(it.as_str())) {
                steps.push(Step::over(*terminal, at, at + literal.len()));
            }
            for (terminal, regex) in &regexes.tokens {
                steps.extend(regex.end(text, at)?.map(|end| Step::over(*terminal, at, end)));
            }
        }
        if starts.len() > 1 {
            drop_skippable(steps, text, regexes)?;
        }
        Ok(starts[starts.len() - 1])
    }
}

/// The position, and in order all that skipping leads to from it.
fn starts(text: &str, from: usize, regexes: &Regexes) -> Result<Vec<usize>, Exceeded> {
    let (mut found, mut later) = (Vec::new(), BTreeSet::new());
    let mut next = Some(from);
    while let Some(at) = next {
        found.push(at);
        for skip in &regexes.skips {
            later.extend(skip.end(text, at)?);
        }
        next = later.pop_first();
    }
    Ok(found)
}

/// Skipped text adds no trees: of two matches of a terminal whose ends only such text parts, the first will do.
fn drop_skippable(steps: &mut Vec<Step>, text: &str, regexes: &Regexes) -> Result<(), Exceeded> {
    steps.sort_by_key(|step| (step.terminal, step.to));
    let mut kept = Vec::new();
    for rivals in steps.chunk_by(|one, other| one.terminal == other.terminal) {
        let mut covered = BTreeSet::new();
        for (index, step) in rivals.iter().enumerate() {
            if !covered.contains(&(step.to as usize)) {
                kept.push(*step);
                if index + 1 < rivals.len() {
                    covered.extend(starts(text, step.to as usize, regexes)?);
                }
            }
        }
    }
    *steps = kept;
    Ok(())
}
