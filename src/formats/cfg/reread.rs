//! Reads only the lines that have changed. Grammars in this notation can run to megabytes.

use std::ops::Range;

use super::{Reader, is_settings_file};
use crate::base::Span;
use crate::base::lines::common_ends;
use crate::formats::cursor::Cursor;
use crate::formats::model::{Document, Rule};
use crate::formats::notation::is_pasted_space;

/// What reading `new` would give, made from the document of `old`. `None` if the change can have
/// effects beyond its own lines, as `%start`, features, probabilities and pasted spaces do.
pub fn reread(mut document: Document, old: &str, new: &str) -> Option<Document> {
    let (before, after) = changed_lines(old, new)?;
    let mut reader = Reader::new(Cursor { text: &new[..after.end], at: after.start });
    reader.lines();
    let part = reader.document;
    let has_marks = |rule: &Rule| rule.alternatives.iter().any(|it| it.marks.is_some());
    // In a whole document, every alternative has a probability if any has.
    let had_marks = document.rules.iter().find(|it| !it.alternatives.is_empty()).is_some_and(has_marks);
    let reaches_further =
        [&old[before.clone()], &new[after.clone()]].iter().any(|lines| lines.contains(is_pasted_space))
            || part.start.is_some()
            || document.start.as_ref().is_some_and(|it| before.contains(&(it.span.start as usize)))
            || had_marks
            || part.rules.iter().any(has_marks)
            || [&document, &part].iter().any(|it| !it.annotations.is_empty())
            || document.not_a_grammar.is_some()
            || is_settings_file(Cursor::new(new).rest());
    if reaches_further {
        return None;
    }
    let growth = (after.end as u32).wrapping_sub(before.end as u32);
    // What stands at the very end of the text belongs to its last line.
    let gone = before.start as u32..if before.end == old.len() { u32::MAX } else { before.end as u32 };
    let shift = |span: &mut Span| {
        if span.start >= gone.end {
            *span = Span { start: span.start.wrapping_add(growth), end: span.end.wrapping_add(growth) };
        }
    };
    for rule in replace(&mut document.rules, part.rules, &gone, |it| it.span) {
        rule.body = rule.body.wrapping_add(growth);
        [&mut rule.span, &mut rule.name.span].into_iter().for_each(shift);
        for alternative in &mut rule.alternatives {
            shift(&mut alternative.span);
            alternative.items.iter_mut().for_each(|it| shift(&mut it.span));
        }
    }
    for comment in replace(&mut document.comments, part.comments, &gone, |it| it.span) {
        [&mut comment.span, &mut comment.body].into_iter().for_each(shift);
    }
    let stray = replace(&mut document.stray_names, part.stray_names, &gone, |it| it.span);
    stray.iter_mut().chain(&mut document.start).for_each(|it| shift(&mut it.span));
    document.problems.iter_mut().flat_map(|it| &mut it.related).for_each(|(at, _)| shift(&mut at.span));
    replace(&mut document.problems, part.problems, &gone, |it| it.at.span)
        .iter_mut()
        .for_each(|it| shift(&mut it.at.span));
    Some(document)
}

/// Puts `new` in place of those that begin within `gone`, and returns those that come after.
fn replace<'a, T>(all: &'a mut Vec<T>, new: Vec<T>, gone: &Range<u32>, span: fn(&T) -> Span) -> &'a mut [T] {
    let [first, end] = [gone.start, gone.end].map(|offset| all.partition_point(|it| span(it).start < offset));
    let later = first + new.len();
    all.splice(first..end, new);
    &mut all[later..]
}

/// In each text, whole lines that hold every difference, with the lines that they continue or go on in.
fn changed_lines(old: &str, new: &str) -> Option<(Range<usize>, Range<usize>)> {
    /// How many lines to look through for one that does not go on.
    const NEAR: usize = 50;
    let (same_start, same_end) = common_ends(old.as_bytes(), new.as_bytes());
    let is_break = |text: &str, at: usize| !text[..at].trim_end().ends_with('\\');
    let earlier = memchr::memrchr_iter(b'\n', &old.as_bytes()[..same_start]).map(|at| at + 1);
    let start = earlier.chain([0]).take(NEAR).find(|&at| is_break(old, at))?;
    let rests =
        memchr::memchr_iter(b'\n', &old.as_bytes()[old.len() - same_end..]).map(|at| same_end - at - 1);
    let ends_both =
        |&rest: &usize| rest == 0 || [old, new].iter().all(|text| is_break(text, text.len() - rest));
    let rest = rests.chain([0]).take(NEAR).find(ends_both)?;
    Some((start..old.len() - rest, start..new.len() - rest))
}

#[cfg(test)]
mod tests {
    use super::reread;
    use crate::formats::cfg::read;

    #[test]
    fn it_gives_what_reading_all_would() {
        let usual = [
            "S -> A 'é' | B\n",
            "A -> 'a' |\r\n",
            "B -> b \\\n",
            "# note\n",
            "\n",
            "'",
            "|",
            " -> ",
            "x",
            "\\",
            " ",
            "\r",
        ];
        let rare = ["%start A\n", "%", "[0.5]", "N[x=1]", "\u{A0}", "\u{FEFF}", "[section]\n", "'😀'", "''"];
        let mut random = fastrand::Rng::with_seed(1993);
        let mut pieces = |most: usize| -> Vec<&str> {
            let count = random.usize(..=most);
            (0..count)
                .map(|_| {
                    if random.usize(..15) == 0 {
                        rare[random.usize(..rare.len())]
                    } else {
                        usual[random.usize(..usual.len())]
                    }
                })
                .collect()
        };
        let mut reused = 0;
        for _ in 0..30_000 {
            let [head, gone, typed, tail] = [8, 2, 2, 8].map(|most| pieces(most).concat());
            let (old, new) = (format!("{head}{gone}{tail}"), format!("{head}{typed}{tail}"));
            if let Some(document) = reread(read(&old), &old, &new) {
                assert_eq!(format!("{document:?}"), format!("{:?}", read(&new)), "{old:?} to {new:?}");
                reused += 1;
            }
        }
        assert!(reused > 10_000, "{reused}");
    }
}
