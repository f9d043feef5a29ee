//! Lines and columns. A line ends at LF, CRLF or CR and nowhere else, as in the protocol.

use ropey::Rope;

use super::Span;

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unit {
    Bytes,
    #[default]
    Utf16,
    Characters,
}

/// A line and a column, both from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineColumn {
    pub line: usize,
    pub column: usize,
}

pub fn line_column(text: &Rope, offset: usize, unit: Unit) -> LineColumn {
    let offset = offset.min(text.len_bytes());
    let line = text.byte_to_line(offset);
    let before = text.slice(text.line_to_char(line)..text.byte_to_char(offset));
    let column = match unit {
        Unit::Bytes => before.len_bytes(),
        Unit::Utf16 => before.len_utf16_cu(),
        Unit::Characters => before.len_chars(),
    };
    LineColumn { line, column }
}

/// The byte offset of a position. One past the end of a line or of the text means that end,
/// and one inside a character means its start.
pub fn offset(text: &Rope, at: LineColumn, unit: Unit) -> usize {
    let Some(line) = text.get_line(at.line) else { return text.len_bytes() };
    let ending = line.chars_at(line.len_chars()).reversed().take_while(|c| matches!(c, '\n' | '\r')).count();
    let line = line.slice(..line.len_chars() - ending);
    let characters = match unit {
        Unit::Bytes => line.byte_to_char(at.column.min(line.len_bytes())),
        Unit::Utf16 => line.utf16_cu_to_char(at.column.min(line.len_utf16_cu())),
        Unit::Characters => at.column.min(line.len_chars()),
    };
    text.line_to_byte(at.line) + line.char_to_byte(characters)
}

/// The lines within `span`, without their endings.
pub fn split(text: &str, span: Span) -> impl Iterator<Item = Span> {
    let (mut start, end) = (span.start as usize, span.end as usize);
    std::iter::from_fn(move || {
        let line = (start < end).then(|| Span::new(start, line_end(&text[..end], start)))?;
        start = next_line(text, line.end as usize);
        Some(line)
    })
}

pub fn line_start(text: &str, offset: usize) -> usize {
    memchr::memrchr2(b'\n', b'\r', &text.as_bytes()[..offset]).map_or(0, |at| at + 1)
}

/// Where the line that holds `offset` ends, before its ending.
pub fn line_end(text: &str, offset: usize) -> usize {
    memchr::memchr2(b'\n', b'\r', &text.as_bytes()[offset..]).map_or(text.len(), |at| offset + at)
}

/// The start of the line after the one that holds `offset`, or the end of the text.
pub fn next_line(text: &str, offset: usize) -> usize {
    let end = line_end(text, offset);
    (end + if text[end..].starts_with("\r\n") { 2 } else { 1 }).min(text.len())
}

/// How many bytes two texts share at their start, and then how many of the rest at their end.
pub fn common_ends(one: &[u8], other: &[u8]) -> (usize, usize) {
    /// Whole blocks compare many times faster than single bytes.
    const BLOCK: usize = 256;
    fn equal<T: PartialEq>(one: impl Iterator<Item = T>, other: impl Iterator<Item = T>) -> usize {
        one.zip(other).take_while(|(one, other)| one == other).count()
    }
    let mut start = BLOCK * equal(one.chunks_exact(BLOCK), other.chunks_exact(BLOCK));
    start += equal(one[start..].iter(), other[start..].iter());
    let (one, other) = (&one[start..], &other[start..]);
    let end = BLOCK * equal(one.rchunks_exact(BLOCK), other.rchunks_exact(BLOCK));
    (start, end + equal(one.iter().rev().skip(end), other.iter().rev().skip(end)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(line: usize, column: usize) -> LineColumn {
        LineColumn { line, column }
    }

    #[test]
    fn only_the_protocols_line_endings_end_a_line() {
        let text = Rope::from("a\u{c}b\u{85}c\u{2028}d\re\r\nf\ng");
        assert_eq!(line_column(&text, 9, Unit::Characters), at(0, 6));
        assert_eq!(line_column(&text, text.len_bytes(), Unit::Characters), at(3, 1));
    }

    #[test]
    fn columns_count_the_chosen_unit() {
        let text = Rope::from("x\r\n😀é!");
        for (unit, column) in [(Unit::Bytes, 6), (Unit::Utf16, 3), (Unit::Characters, 2)] {
            assert_eq!(line_column(&text, 9, unit), at(1, column));
            assert_eq!(offset(&text, at(1, column), unit), 9);
        }
    }

    #[test]
    fn positions_out_of_range_are_clamped() {
        let text = Rope::from("ab\r\n😀");
        assert_eq!(offset(&text, at(0, 99), Unit::Utf16), 2);
        assert_eq!(offset(&text, at(1, 1), Unit::Utf16), 4);
        assert_eq!(offset(&text, at(9, 0), Unit::Utf16), 8);
    }
}
