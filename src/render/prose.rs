//! Short formatted text, such as a hover, as Markdown or as plain text.

use crate::base::phrasing::visible;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Block {
    /// Grammar text, with the name of its format.
    Source(String, &'static str),
    Paragraph(String),
    Facts(Vec<Fact>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fact {
    pub label: &'static str,
    pub pieces: Vec<Piece>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Words(String),
    Code(String),
}

impl Fact {
    pub fn new(label: &'static str) -> Self {
        Fact { label, pieces: Vec::new() }
    }

    pub fn words(mut self, words: impl Into<String>) -> Self {
        self.pieces.push(Piece::Words(words.into()));
        self
    }

    pub fn code(mut self, code: impl Into<String>) -> Self {
        self.pieces.push(Piece::Code(code.into()));
        self
    }

    /// The first few of the items, and how many more there are.
    pub fn set(mut self, items: impl IntoIterator<Item = impl Into<String>>) -> Self {
        const MOST: usize = 12;
        let mut items = items.into_iter().peekable();
        if items.peek().is_none() {
            return self.words("none");
        }
        for (index, item) in items.by_ref().take(MOST).enumerate() {
            self = if index == 0 { self } else { self.words(", ") }.code(item);
        }
        match items.count() {
            0 => self,
            more => self.words(format!(" and {more} more")),
        }
    }
}

pub fn markdown(blocks: &[Block]) -> String {
    let piece = |piece: &Piece| match piece {
        Piece::Words(words) => escaped(words),
        Piece::Code(code) => {
            let ticks = fence(code, 1);
            let pad =
                if code.contains('`') || code.starts_with(' ') && code.ends_with(' ') { " " } else { "" };
            format!("{ticks}{pad}{}{pad}{ticks}", visible(code))
        }
    };
    let block = |block: &Block| match block {
        Block::Source(text, format) => format!("{0}{format}\n{text}\n{0}", fence(text, 3)),
        Block::Paragraph(text) => escaped(text),
        Block::Facts(facts) => lines(facts, |fact| {
            format!("- **{}**: {}", fact.label, fact.pieces.iter().map(piece).collect::<String>())
        }),
    };
    blocks.iter().map(block).collect::<Vec<_>>().join("\n\n")
}

pub fn plain(blocks: &[Block]) -> String {
    let piece = |(Piece::Words(text) | Piece::Code(text)): &Piece| visible(text);
    let block = |block: &Block| match block {
        Block::Source(text, _) | Block::Paragraph(text) => text.clone(),
        Block::Facts(facts) => lines(facts, |fact| {
            format!("{}: {}", fact.label, fact.pieces.iter().map(piece).collect::<String>())
        }),
    };
    blocks.iter().map(block).collect::<Vec<_>>().join("\n\n")
}

fn lines(facts: &[Fact], line: impl Fn(&Fact) -> String) -> String {
    facts.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// More backticks in a row than the text has anywhere.
fn fence(text: &str, least: usize) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    let mut line_is_blank = true;
    for c in text.chars() {
        if "\\`*_[]<>&|~#$".contains(c) || line_is_blank && "-+=".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
        line_is_blank = c == '\n' || line_is_blank && c == ' ';
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_users_text_stays_text_in_markdown() {
        let blocks = [
            Block::Source("S -> '```'".into(), "cfg"),
            Block::Paragraph("![x](y) <img>\n# no\n- list".into()),
            Block::Facts(vec![Fact::new("FIRST").set(["'`'", "a\nb"])]),
        ];
        let expected = "````cfg\nS -> '```'\n````\n\n!\\[x\\](y) \\<img\\>\n\\# no\n\\- list\n\n- **FIRST**: `` '`' ``, `a\\nb`";
        assert_eq!(markdown(&blocks), expected);
    }
}
