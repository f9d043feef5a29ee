//! The comments of every dialect.

use super::Reader;
use super::dialect::Family;
use crate::base::Span;
use crate::formats::model::Comment;
use crate::formats::notation::in_word;

impl Reader<'_> {
    /// Where terminals are bare, most signs are terminals, so a comment must begin its line or read like one.
    pub(super) fn comment(&mut self) -> bool {
        let rest = self.cursor.rest();
        if !rest.starts_with(['/', '(', '#', '-', ';']) {
            return false;
        }
        let begins_line = self.indent().is_some();
        let trails = self.dialect.family == Family::Angles && self.sees_trailing_remark();
        let anywhere = begins_line || trails || !self.dialect.bare_terminals;
        let is_code_point =
            rest.strip_prefix("#x").is_some_and(|it| it.starts_with(|c: char| c.is_ascii_hexdigit()));
        let is_keyword =
            self.dialect.bare_terminals && rest.strip_prefix('#').is_some_and(|it| it.starts_with(in_word));
        let is_remark =
            rest.starts_with("; ") && !self.dialect.terminators && self.dialect.family == Family::Angles;
        (anywhere || rest.starts_with("/* ")) && self.block_comment("/*", "*/")
            || anywhere && (self.nested_comment() || self.line_comment("//"))
            || anywhere && !is_code_point && !is_keyword && self.line_comment("#")
            || !self.dialect.bare_terminals && rest.starts_with("-- ") && self.line_comment("--")
            || begins_line && (self.markup_block() || self.line_comment("--"))
            || (begins_line || trails) && is_remark && self.line_comment(";")
    }

    /// Whether a sign and some words follow an item, and end its line.
    fn sees_trailing_remark(&self) -> bool {
        let before = &self.cursor.text[..self.cursor.at];
        let follows_item = before.ends_with([' ', '\t']) && !before.trim_end().ends_with(['=', '|']);
        let mut ahead = self.cursor;
        let line = ahead.eat_while(|c| c != '\n' && c != '\r').trim_end();
        let Some((opener, said)) = line.split_once(' ').filter(|_| follows_item) else { return false };
        let (is_words, could_be_items) =
            (said.trim_start().starts_with(char::is_alphabetic), said.contains(['<', '|']));
        // The first reading must not take a comment's words for evidence that terminals go bare.
        let is_sure_of_bare_terminals = self.dialect.bare_terminals && !self.is_first_reading();
        is_words
            && match opener {
                "(*" => said.ends_with("*)"),
                "//" | "#" if is_sure_of_bare_terminals => !could_be_items && said.contains(' '),
                "//" | "#" => true,
                ";" => !could_be_items && !is_sure_of_bare_terminals,
                _ => false,
            }
    }

    /// ISO's `(* … *)`, which nests.
    fn nested_comment(&mut self) -> bool {
        let start = self.cursor.at;
        let mut ahead = self.cursor;
        if !(ahead.eat("(*") && ahead.skip_nested("(*", "*)")) {
            return self.block_comment("(*", "*)");
        }
        self.cursor = ahead;
        self.keep(Comment { span: ahead.since(start), body: Span::new(start + 2, ahead.at - 2) });
        true
    }

    /// The published SQL grammars put paragraphs between markers such as `--p` and `--/p`.
    fn markup_block(&mut self) -> bool {
        let mut ahead = self.cursor;
        let tag = if ahead.eat("--") { ahead.eat_while(|c| c.is_ascii_lowercase()) } else { "" };
        let (opener, closer) = (format!("--{tag}"), format!("--/{tag}"));
        !tag.is_empty()
            && ahead.at_line_end()
            && ahead.rest().contains(&closer)
            && self.block_comment(&opener, &closer)
    }
}
