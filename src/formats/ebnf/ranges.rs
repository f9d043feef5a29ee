//! The informal ways to write a range of characters: `"a" | ... | "z"`, `'0' - '9'`, `a..z`.

use super::Reader;
use crate::base::Span;
use crate::base::charset::CharSet;
use crate::formats::cursor::Cursor;
use crate::formats::model::{Alternative, Expr, ExprKind, Rule};

/// A `...` that is yet to be filled by [`fill_ellipses`]: a class without members.
pub fn ellipsis(span: Span) -> Expr {
    Expr { span, kind: ExprKind::Class(CharSet::default()) }
}

fn is_ellipsis(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Class(set) if set.is_empty())
}

/// Each `...` becomes the characters between its neighbours, with or without a bar on either side.
pub fn fill_ellipses(alternatives: &mut [Alternative]) {
    let character = |alternative: Option<&Alternative>| match &alternative?.items[..] {
        [only] => only.only_character().map(u32::from),
        _ => None,
    };
    for index in 0..alternatives.len() {
        let low = character(alternatives[..index].last()).map(|it| it + 1);
        let high = character(alternatives.get(index + 1)).map(|it| it.saturating_sub(1));
        let Alternative { span, items, .. } = &mut alternatives[index];
        let ends = match &items[..] {
            [dots] if is_ellipsis(dots) => low.zip(high),
            [first, dots] if is_ellipsis(dots) => first.only_character().map(u32::from).zip(high),
            [dots, last] if is_ellipsis(dots) => low.zip(last.only_character().map(u32::from)),
            _ => None,
        };
        if let Some((low, high)) = ends {
            *items = vec![Expr { span: *span, kind: ExprKind::Class(CharSet::range(low, high)) }];
        }
    }
}

/// As an exception, `'0' - '9'` would bar nothing.
pub fn range_between(low: &Expr, high: &Expr) -> Option<CharSet> {
    let (low, high) = (low.only_character()?, high.only_character()?);
    (low < high).then(|| CharSet::range(low.into(), high.into()))
}

fn eat_ellipsis(cursor: &mut Cursor<'_>) -> bool {
    ["...", "..", "…"].iter().any(|sign| cursor.eat(sign))
}

impl Reader<'_> {
    pub(super) fn eat_ellipsis(&mut self) -> bool {
        eat_ellipsis(&mut self.cursor)
    }

    /// Among bare terminals, a `...` between bars, after a letter or a digit.
    pub(super) fn bare_ellipsis(&mut self) -> Option<Expr> {
        let (start, mut ahead) = (self.cursor.at, self.cursor);
        let before = ahead.text[..start].trim_end().strip_suffix('|')?.trim_end();
        before.ends_with(|c: char| c.is_alphanumeric() || c == '"' || c == '\'').then_some(())?;
        (eat_ellipsis(&mut ahead) && ahead.rest().trim_start().starts_with('|')).then_some(())?;
        self.cursor = ahead;
        Some(ellipsis(ahead.since(start)))
    }

    /// `0..9`, `a ... z` or `a-z`
    pub(super) fn bare_range(&mut self) -> Option<Expr> {
        let (start, mut ahead) = (self.cursor.at, self.cursor);
        let low = ahead.bump()?;
        // `a-b` and `0-1` are more likely a difference and a score.
        let is_dashed = ahead.eat("-");
        let least = u32::from(low) + if is_dashed { 4 } else { 1 };
        if !is_dashed {
            ahead.eat_while(|c| c == ' ');
            eat_ellipsis(&mut ahead).then_some(())?;
            ahead.eat_while(|c| c == ' ');
        }
        let high = ahead.bump()?;
        let kinds = [char::is_ascii_digit, char::is_ascii_lowercase, char::is_ascii_uppercase];
        let are_alike = kinds.iter().any(|is| is(&low) && is(&high));
        (are_alike && least <= high.into() && ahead.peek().is_none_or(|c| c.is_whitespace() || c == '|'))
            .then_some(())?;
        self.cursor = ahead;
        Some(self.expr(start, ExprKind::Class(CharSet::range(low.into(), high.into()))))
    }

    pub(super) fn note_unfilled_ellipses(&mut self, rule: &Rule) {
        rule.walk(&mut |expr| {
            if is_ellipsis(expr) && expr.span.of(self.cursor.text).starts_with(['.', '…']) {
                self.unsupported(
                    expr.span,
                    "`...` stands for the characters between two others, and elsewhere matches nothing",
                );
            }
        });
    }
}
