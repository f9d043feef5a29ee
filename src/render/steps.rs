//! A parser's steps for one tree, as data and as a table.

use serde::Serialize;

use super::table::table;
use crate::base::phrasing::quoted;

#[derive(Debug, Serialize)]
pub struct Trace {
    /// From 1.
    pub reading: usize,
    pub steps: Vec<Step>,
}

#[derive(Debug, Serialize)]
pub struct Step {
    /// The paper's clause, except for the stack at the start.
    pub clause: Option<&'static str>,
    /// From the bottom up.
    pub stack: Vec<String>,
    /// The text of the token that the step reads.
    pub read: Option<String>,
}

impl Trace {
    pub fn table(&self) -> String {
        let mut rows = vec![["step", "clause", "read", "stack"].map(String::from).to_vec()];
        rows.extend(self.steps.iter().enumerate().map(|(number, Step { clause, stack, read })| {
            let stack = if stack.is_empty() { "accept".into() } else { stack.join(" ") };
            let read = read.as_deref().map(quoted).unwrap_or_default();
            vec![number.to_string(), clause.unwrap_or("").into(), read, stack]
        }));
        table(&rows, |column| column == 0)
    }
}
