//! Rewrites a regular expression of Python's `re` in the syntax of the `fancy-regex` crate.

use std::fmt::Write;

use crate::formats::cursor::Cursor;

pub fn translate(pattern: &str, flags: &str) -> String {
    let mut cursor = Cursor { text: pattern, at: 0 };
    let mut flags = flags.to_owned();
    let mut ahead = cursor;
    if ahead.eat("(?") {
        let leading = ahead.eat_while(|c| "aimsux".contains(c));
        if ahead.eat(")") {
            flags += leading;
            cursor = ahead;
        }
    }
    let mut out = format!("(?{}:", "ims".chars().filter(|&flag| flags.contains(flag)).collect::<String>());
    let verbose = flags.contains('x');
    while let Some(c) = cursor.bump() {
        match c {
            '\\' => escape(&mut cursor, false, &mut out),
            '[' => class(&mut cursor, &mut out),
            '{' => braces(&mut cursor, &mut out),
            '}' | ']' => literal(c, &mut out),
            // Python's also matches before a line end that ends the text.
            '$' if !flags.contains('m') => out += r"(?=\n?\z)",
            '#' if verbose => cursor.skip_to_line_end(),
            ' ' | '\t' | '\n' | '\r' if verbose => {}
            _ => out.push(c),
        }
    }
    out + ")"
}

fn literal(c: char, out: &mut String) {
    if c.is_alphanumeric() {
        out.push(c);
    } else {
        let _ = write!(out, r"\x{{{:x}}}", c as u32);
    }
}

fn escape(cursor: &mut Cursor<'_>, in_class: bool, out: &mut String) {
    let octal = cursor.rest().bytes().take(3).take_while(|byte| matches!(byte, b'0'..=b'7')).count();
    let is_octal = octal > 0 && (in_class || octal == 3 || cursor.sees("0"));
    let number = match cursor.peek() {
        _ if is_octal => Some((0, octal, 8)),
        Some('x') => Some((1, 2, 16)),
        Some('u') => Some((1, 4, 16)),
        Some('U') => Some((1, 8, 16)),
        _ => None,
    };
    if let Some((letter, digits, radix)) = number
        && let Some(code) =
            cursor.rest().get(letter..letter + digits).and_then(|it| u32::from_str_radix(it, radix).ok())
    {
        cursor.at += letter + digits;
        // Text never holds a surrogate, so a neighbour that is no character either can stand in.
        return literal(char::from_u32(code).unwrap_or('\u{D7FF}'), out);
    }
    match cursor.bump() {
        Some('Z') => *out += r"\z",
        Some('b') if in_class => literal('\u{8}', out),
        Some(c @ ('p' | 'P')) if cursor.sees("{") => {
            let _ = write!(out, "\\{c}{}}}", cursor.eat_while(|c| c != '}'));
            cursor.bump();
        }
        Some(c) if c.is_ascii_alphanumeric() => out.extend(['\\', c]),
        Some(c) => literal(c, out),
        None => out.push('\\'),
    }
}

/// In Python a class has no nested classes and no operators, and its first `]` is a member.
fn class(cursor: &mut Cursor<'_>, out: &mut String) {
    *out += if cursor.eat("^") { "[^" } else { "[" };
    let first = cursor.at;
    let member = |cursor: &mut Cursor<'_>, out: &mut String| match cursor.bump() {
        Some('\\') => escape(cursor, true, out),
        other => other.into_iter().for_each(|c| literal(c, out)),
    };
    while !cursor.at_end() {
        if cursor.at > first && cursor.eat("]") {
            return out.push(']');
        }
        let is_set =
            [r"\d", r"\D", r"\s", r"\S", r"\w", r"\W", r"\p", r"\P"].iter().any(|it| cursor.sees(it));
        member(cursor, out);
        if !is_set && !cursor.sees("-]") && cursor.eat("-") {
            out.push('-');
            member(cursor, out);
        }
    }
}

/// A brace that begins no count is itself, and a count may leave out its least number.
fn braces(cursor: &mut Cursor<'_>, out: &mut String) {
    let mut ahead = *cursor;
    let counts = ahead.eat_while(|c| c.is_ascii_digit() || c == ',');
    if counts.is_empty() || counts.matches(',').count() > 1 || !ahead.eat("}") {
        return literal('{', out);
    }
    *cursor = ahead;
    let _ = write!(out, "{{{}{counts}}}", if counts.starts_with(',') { "0" } else { "" });
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_matches_what_it_does_in_python() {
        for (pattern, flags, text, matched) in [
            (r"[]&&[~~a-c-]+", "", "]&[~b-d", "]&[~b-"),
            (r"a{,2}{x}\<\/", "", "aa{x}</", "aa{x}</"),
            ("a + # note\n [ ]b", "xi", "AA b", "AA b"),
            (r"(?s)a.$", "", "a\n\n", "a\n"),
            (r"(?P<q>['\x22]).*?(?<!\\)(?P=q)", "", r"'a\'b'c'", r"'a\'b'"),
            (r"\0[\b\101-\u0043]+\Z", "", "\0\u{8}B", "\0\u{8}B"),
        ] {
            let regex = fancy_regex::Regex::new(&super::translate(pattern, flags)).unwrap();
            assert_eq!(regex.find(text).unwrap().map(|it| it.as_str()), Some(matched), "{pattern}");
        }
    }
}
