//! Finds the end of program code in a grammar, in any of the languages that actions are written in.

use super::cursor::{Cursor, Read, syntax};
use super::notation::in_word;
use crate::base::Span;

/// Where languages disagree about quotes and comments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    /// Or C++.
    C,
    /// C, C++, Java, Go or Rust, where nothing has given away which.
    Compiled,
    Rust,
    /// Also Python and JavaScript, whose strings can be in single quotes.
    Any,
}

/// Passes over the bracket that comes next, and everything up to its partner.
pub fn skip_bracketed(cursor: &mut Cursor<'_>, closer: char, language: Language) -> Read<()> {
    let start = cursor.at;
    let opener = cursor.bump();
    let mut depth = 1;
    while depth > 0 {
        match next_plain(cursor, language) {
            None => {
                return Err(syntax(
                    Span::new(start, start + 1),
                    format!("this is never closed; end it with {closer}"),
                ));
            }
            found if found == opener => depth += 1,
            Some(c) => depth -= usize::from(c == closer),
        }
    }
    Ok(())
}

/// Passes over Yacc's `%{ … %}`.
pub fn skip_prologue(cursor: &mut Cursor<'_>, language: Language) -> Read<()> {
    let start = cursor.at;
    while let Some(c) = next_plain(cursor, language) {
        if c == '%' && cursor.eat("}") {
            return Ok(());
        }
    }
    Err(syntax(Span::new(start, start + 2), "this is never closed; end it with %}"))
}

/// The next character that is in no string, comment or word.
fn next_plain(cursor: &mut Cursor<'_>, language: Language) -> Option<char> {
    loop {
        let word = cursor.eat_while(in_word);
        if skip_raw_string(cursor, word) {
            continue;
        }
        match cursor.bump()? {
            '/' if cursor.sees("/") => skip_line_comment(cursor, language),
            '/' if language == Language::Rust && cursor.eat("*") => _ = cursor.skip_nested("/*", "*/"),
            '/' if cursor.eat("*") => skip_past(cursor, "*/"),
            '"' if language != Language::C && cursor.eat("\"\"") => skip_past(cursor, "\"\"\""),
            '"' => skip_string(cursor, '"', language == Language::Rust),
            '`' if language != Language::C => skip_past(cursor, "`"),
            '\'' if word.starts_with(|c: char| c.is_ascii_digit()) => {}
            '\'' if matches!(language, Language::Any | Language::C) || !is_lifetime(cursor.rest()) => {
                skip_string(cursor, '\'', false)
            }
            '\\' => drop(cursor.bump()),
            c => return Some(c),
        }
    }
}

/// In Python `//` divides, and so may be followed by the end of the action.
fn skip_line_comment(cursor: &mut Cursor<'_>, language: Language) {
    let start = cursor.at;
    cursor.skip_to_line_end();
    let comment = cursor.since(start).of(cursor.text);
    if language == Language::Any && comment.contains("}?") && !comment.contains('{') {
        cursor.at = start + 1;
    }
}

/// As against a character, or C's constant of up to four, such as `'fmt '`.
fn is_lifetime(after_quote: &str) -> bool {
    let closer = after_quote.char_indices().take(5).find(|&(_, c)| c == '\'');
    let is_constant = closer.is_some_and(|(at, _)| after_quote[..at].trim_end().chars().all(in_word));
    after_quote.starts_with(in_word)
        && !is_constant
        && !after_quote.trim_start_matches(in_word).starts_with('\'')
}

/// Without the closer nothing is passed over, so that a slip stays small.
fn skip_past(cursor: &mut Cursor<'_>, closer: &str) {
    cursor.at += cursor.rest().find(closer).map_or(0, |length| length + closer.len());
}

fn skip_string(cursor: &mut Cursor<'_>, quote: char, spans_lines: bool) {
    let mut ahead = *cursor;
    while spans_lines || !ahead.at_line_end() {
        match ahead.bump() {
            None => return,
            Some('\\') if ahead.eat("\r\n") => {}
            Some('\\') => drop(ahead.bump()),
            Some(c) if c == quote => return *cursor = ahead,
            Some(_) => {}
        }
    }
}

/// C++'s `R"x( … )x"` and Rust's `r#" … "#`, after their `prefix`.
fn skip_raw_string(cursor: &mut Cursor<'_>, prefix: &str) -> bool {
    let mut ahead = *cursor;
    let closer = match prefix {
        "R" | "LR" | "uR" | "UR" | "u8R" if ahead.eat("\"") => {
            format!("){}\"", ahead.eat_while(|c| c != '(' && !c.is_whitespace()))
        }
        "r" | "br" | "cr" => {
            let hashes = ahead.eat_while(|c| c == '#');
            if !ahead.eat("\"") {
                return false;
            }
            format!("\"{hashes}")
        }
        _ => return false,
    };
    skip_past(&mut ahead, &closer);
    *cursor = ahead;
    true
}
