//! The turns of phrase that messages share.

use super::lines::common_ends;
use std::fmt::Display;

/// `a`, `a or b`, `a, b or c`, and past `most` items `a, b, c or 7 more`.
pub fn list<T: Display>(items: impl IntoIterator<Item = T>, conjunction: &str, most: usize) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(most).map(|item| item.to_string()).collect();
    if let Some(next) = items.next() {
        let more = items.count();
        shown.push(if more == 0 { next.to_string() } else { format!("{} more", more + 1) });
    }
    match shown.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} {conjunction} {last}", rest.join(", ")),
        _ => shown.concat(),
    }
}

/// `1 tree`, `2 trees`.
pub fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// The text on one line, with the characters that a terminal would obey or hide written as escapes.
pub fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            ' ' => shown.push(c),
            '\u{200B}' | '\u{FEFF}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => {
                shown.extend(c.escape_unicode());
            }
            _ if c.is_control() || c.is_whitespace() => shown.extend(c.escape_default()),
            _ => shown.push(c),
        }
    }
    shown
}

/// The text in backticks for a message, with its middle left out if it is long.
pub fn excerpt(text: &str) -> String {
    const MOST: usize = 80;
    let length = text.chars().count();
    if length <= MOST {
        return format!("`{}`", visible(text));
    }
    let head: String = text.chars().take(MOST / 2).collect();
    let tail: String = text.chars().skip(length - MOST / 2).collect();
    format!("`{} … {}`", visible(&head), visible(&tail))
}

/// The text as a quoted terminal: `'a'`, or `"it's"`.
pub fn quoted(text: &str) -> String {
    let quote = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
    format!("{quote}{}{quote}", visible(text))
}

/// The candidate that `name` is most likely a misspelling of.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let wanted = name.to_lowercase();
    let length = wanted.chars().count();
    let tolerance = if length == 1 { 0 } else { (length / 3).clamp(1, 3) };
    let distance = |candidate: &str| {
        if !name.is_ascii() || !candidate.is_ascii() {
            return strsim::osa_distance(&wanted, &candidate.to_lowercase());
        }
        // Names often share long beginnings and endings, which cost no edits.
        let (start, end) = common_ends(name.as_bytes(), candidate.as_bytes());
        let [one, other] = [name, candidate].map(|it| &it[start..it.len() - end]);
        if letters_apart(one, other) > 2 * tolerance {
            return usize::MAX;
        }
        strsim::osa_distance(&one.to_lowercase(), &other.to_lowercase())
    };
    candidates
        .into_iter()
        .filter(|candidate| *candidate != name && candidate.len().abs_diff(name.len()) <= tolerance + 1)
        .map(|candidate| (distance(candidate), candidate))
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// How many letters one text has and the other lacks. An edit changes that by two at most.
fn letters_apart(one: &str, other: &str) -> usize {
    let mut surplus = [0i32; 32];
    one.bytes().for_each(|byte| surplus[usize::from(byte % 32)] += 1);
    other.bytes().for_each(|byte| surplus[usize::from(byte % 32)] -= 1);
    surplus.iter().map(|it| it.unsigned_abs()).sum::<u32>() as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_are_cut_short() {
        assert_eq!(list(1..2, "or", 3), "1");
        assert_eq!(list(1..5, "or", 3), "1, 2, 3 or 4");
        assert_eq!(list(1..9, "and", 3), "1, 2, 3 and 5 more");
    }

    #[test]
    fn only_a_likely_slip_is_suggested() {
        let names = ["Noun", "Verb", "NP", "S"];
        assert_eq!(nearest("Nuon", names), Some("Noun"));
        assert_eq!(nearest("np", names), Some("NP"));
        assert_eq!(nearest("Adjective", names), None);
        assert_eq!(nearest("T", names), None);
    }

    #[test]
    fn control_characters_never_reach_a_terminal() {
        assert_eq!(visible("é\x1b[2J\n\u{a0}"), "é\\u{1b}[2J\\n\\u{a0}");
    }
}
