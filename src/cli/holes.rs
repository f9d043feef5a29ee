//! `leftcorner parse --holes`

use std::io::Write;

use super::{Out, Status, Stop, report};
use crate::base::phrasing::visible;
use crate::forest::Count;
use crate::ide::holes::Filled;

pub fn print(filled: &Filled, json: bool, out: Out<'_>) -> Result<Status, Stop> {
    if json {
        report::json(out, filled)?;
    } else if let Some(message) = &filled.message {
        writeln!(out, "rejected: {message}")?;
    } else {
        let trees = filled.trees.as_ref().and_then(|it| it.parse::<Count>().ok());
        let all = trees.map(|it| format!(", with {} in all", it.in_words())).unwrap_or_default();
        writeln!(out, "the holes can be filled{all}")?;
        for filling in &filled.fillings {
            writeln!(out, "{} : {}", filling.trees, visible(&filling.sentence))?;
        }
    }
    Ok(Status::finding_if(!filled.accepted))
}
