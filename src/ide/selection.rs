//! The sentence that the user means by a selection, or by a cursor on a sample.

use crate::base::Span;
use crate::db::sources::{directives, document};
use crate::db::{Db, File};
use crate::formats::directives::Subject;

#[derive(Debug, PartialEq, Eq, serde::Serialize)]
pub struct Selected {
    pub text: String,
    pub start: Option<String>,
}

/// A selection that takes in a sample's directive, or an empty one on its line, means that sample.
pub fn selected(db: &dyn Db, file: File, selection: Span) -> Option<Selected> {
    let text = file.text(db);
    let selection = selection.trimmed(text);
    let line_of = |offset: u32| crate::base::lines::line_start(text, offset as usize);
    let on_line =
        directives(db, file).samples.iter().find(|it| line_of(it.line.start) == line_of(selection.start));
    if let Some(sample) = on_line.filter(|_| line_of(selection.start) == line_of(selection.end))
        && let Subject::Sentence(sentence) = &sample.subject
        && (selection.is_empty() || selection.covers(sentence.span) || selection.start < sentence.span.start)
    {
        return Some(Selected {
            text: sentence.text.clone(),
            start: sample.start.as_ref().map(|it| it.text.to_string()),
        });
    }
    let comment = document(db, file).comments.iter().find(|it| it.span == selection);
    let selection = comment.map_or(selection, |comment| comment.body.trimmed(text));
    (!selection.is_empty()).then(|| Selected { text: selection.of(text).into(), start: None })
}

#[cfg(test)]
mod tests {
    use crate::testing::Fixture;

    fn check(marked: &str, expected: Option<(&str, Option<&str>)>) {
        let fixture = Fixture::new("g.cfg", marked);
        let selected = super::selected(&fixture.db, fixture.file, fixture.selection);
        assert_eq!(selected.as_ref().map(|it| (it.text.as_str(), it.start.as_deref())), expected);
    }

    #[test]
    fn a_sample_is_meant_by_its_line_or_by_a_cursor_on_it() {
        check("$0# @trees[T] 2 `a\\tb`\n$0S -> 'a'", Some(("a\tb", Some("T"))));
        check("# @acc$0ept a b", Some(("a b", None)));
    }

    #[test]
    fn any_other_selection_is_itself() {
        check("# @accept a $0b c$0 d", Some(("b c", None)));
        check("# try$0 a b $0\nS -> 'a'", Some(("a b", None)));
        check("$0# a b$0", Some(("a b", None)));
        check("S -> $0'a'", None);
    }
}
