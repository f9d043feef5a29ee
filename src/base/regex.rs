//! Compiles the regular expressions that users write, all within the same limits.

use fancy_regex::{Regex, RegexOptionsBuilder};

use super::limits::{BACKTRACKING, Exceeded, REGEX_MEGABYTES};

pub enum Refusal {
    TooLarge(Exceeded),
    Because(String),
}

pub fn compile(pattern: &str) -> Result<Regex, Refusal> {
    let mut options = RegexOptionsBuilder::new();
    options.backtrack_limit(BACKTRACKING.value()).delegate_size_limit(REGEX_MEGABYTES.value() << 20);
    options.build(pattern.into()).map_err(|error| match &error {
        fancy_regex::Error::CompileError(cause)
            if matches!(&**cause, fancy_regex::CompileError::InnerError(it) if it.size_limit().is_some()) =>
        {
            Refusal::TooLarge(Exceeded(&REGEX_MEGABYTES))
        }
        _ => Refusal::Because(error.to_string()),
    })
}
