//! What can be typed at the cursor: symbols, keywords, directives, and in a sample what the parser expects.

use super::View;
use crate::base::problem::Code;
use crate::base::{DocumentId, Span, lines};
use crate::db::sources::{directives, document};
use crate::db::{Db, File, analysis, parsing, polling};
use crate::formats::directives::{KEYWORDS, Sample, Sentence, Subject, comment_lines};
use crate::formats::in_word;
use crate::formats::model::Scanning;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Rule,
    Token,
    Keyword,
    Text,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Completion {
    pub label: String,
    pub text: String,
    pub sort: Sort,
    pub detail: Option<String>,
}

/// What has been typed of it so far, and the candidates.
pub type Completions = (Span, Vec<Completion>);

fn word(text: impl Into<String>, sort: Sort) -> Completion {
    let text = text.into();
    Completion { label: text.clone(), text, sort, detail: None }
}

/// The run of such characters that ends at the cursor.
fn typed(text: &str, offset: usize, belongs: impl Fn(char) -> bool) -> Span {
    Span::new(text[..offset].trim_end_matches(belongs).len(), offset)
}

pub fn completions(db: &dyn Db, file: File, offset: usize) -> Option<Completions> {
    let view = View::new(db, file.grammar_file(db)?);
    view.document.not_a_grammar.is_none().then_some(())?;
    let text = file.text(db);
    let line = Span::new(lines::line_start(text, offset), offset);
    let comment = document(db, file).comments.iter().find(|it| it.body.touches(offset));
    let directive = match comment {
        Some(comment) => comment_lines(text, comment).find(|it| line.touches(it.start as usize))?.start,
        None if file.format(db).is_none() => line.trimmed(text).start,
        None => return Some(symbols(&view, text, offset)),
    };
    let so_far = &text[directive as usize..offset];
    let (keyword, rest) = so_far.split_once([' ', '\t', '[']).unwrap_or((so_far, ""));
    let name = typed(text, offset, |c| in_word(c) || c == '-');
    let names = |rules: bool| (name, visible(&view).filter(|it| (it.sort == Sort::Rule) == rules).collect());
    if so_far == keyword && (keyword.starts_with('@') || keyword.is_empty() && comment.is_some()) {
        let all = KEYWORDS.map(|(keyword, meaning)| Completion {
            detail: Some(meaning.into()),
            ..word(format!("@{keyword}"), Sort::Keyword)
        });
        return Some((Span::new(directive as usize, offset), all.into()));
    }
    match keyword {
        "@allow" | "@allow-file" => {
            Some((name, Code::ALL.iter().map(|code| word(code.name(), Sort::Keyword)).collect()))
        }
        "@start" => Some(names(true)),
        "@token" => (!rest.trim_start().contains(' ')).then(|| names(false)),
        _ if keyword.starts_with('@') && so_far[keyword.len()..].starts_with('[') && !rest.contains(']') => {
            Some(names(true))
        }
        _ => {
            let sample = directives(db, file).samples.iter().find(|it| it.line.start == directive);
            (sample.is_some() || comment.is_none() && so_far.is_empty()).then_some(())?;
            let (span, mut all) = next_terminals(&view, file, sample, offset)?;
            let closer = comment.map_or("", |it| &text[it.body.end as usize..it.span.end as usize]);
            all.retain(|it| closer.is_empty() || !it.text.contains(closer));
            Some((span, all))
        }
    }
}

fn visible(view: &View<'_>) -> impl Iterator<Item = Completion> {
    let definitions = view.names.visible(DocumentId::OWN).into_iter().map(|it| &view.names.definitions[it]);
    definitions.map(|it| word(it.name.as_str(), if it.is_nonterminal() { Sort::Rule } else { Sort::Token }))
}

fn symbols(view: &View<'_>, text: &str, offset: usize) -> Completions {
    let style = view.document.style;
    let mut span = typed(text, offset, |c| in_word(c) || c == '%' || c == '-' && style.joiner == '-');
    let mut all: Vec<Completion> = visible(view).collect();
    all.extend(
        view.document
            .rule_at(offset)
            .iter()
            .flat_map(|rule| &rule.parameters)
            .map(|it| word(it.text.as_str(), Sort::Rule)),
    );
    if style.angled {
        let opened = typed(text, offset, |c| in_word(c) || c == '-' || c == ' ');
        if text[..opened.start as usize].ends_with('<') {
            span =
                Span::new(opened.start as usize - 1, offset + usize::from(text[offset..].starts_with('>')));
        }
        all.iter_mut().for_each(|it| it.text = style.reference(&it.text));
    }
    all.extend(style.keywords.iter().map(|&keyword| word(keyword, Sort::Keyword)));
    (span, all)
}

fn next_terminals(
    view: &View<'_>,
    host: File,
    sample: Option<&Sample>,
    offset: usize,
) -> Option<Completions> {
    let View { db, file, grammar, .. } = *view;
    let text = host.text(db);
    let (begin, in_backticks) = match sample.map(|it| &it.subject) {
        Some(Subject::Sentence(sentence)) if sentence.text.is_empty() && !sentence.in_backticks => {
            (offset, false)
        }
        Some(Subject::Sentence(sentence)) => {
            (Some(sentence.span.start as usize).filter(|&it| it <= offset)?, sentence.in_backticks)
        }
        Some(Subject::Files(_)) => return None,
        None => (offset, false),
    };
    let start = view.start_rule(sample.and_then(|it| it.start.as_ref()).map(|it| it.text.as_str())).ok()?;
    let partial = match view.document.conventions.scanning {
        Scanning::Characters => offset,
        Scanning::Words => typed(text, offset, |c| !c.is_whitespace()).start as usize,
        _ => typed(text, offset, in_word).start as usize,
    };
    let (scanner, mut engine) = (parsing::scanner(db, file), parsing::engine(db, file));
    let mut after = |end: usize| {
        let written = if in_backticks { format!("`{}`", &text[begin..end]) } else { text[begin..end].into() };
        let before =
            if in_backticks { Sentence::read(&written, Span::new(0, written.len())).text } else { written };
        Some((
            end,
            polling(db, |poll| engine.continuations(start, &before, poll))
                .ok()
                .filter(|it| !it.is_empty())?,
        ))
    };
    let (end, expected) = after(partial.max(begin)).or_else(|| after(offset))?;
    let completion = |symbol| {
        let terminals = analysis::shortest(db, file).expand(grammar, &[symbol]).take(100);
        let text = terminals
            .map(|it| scanner.example(it))
            .collect::<Option<String>>()
            .filter(|it| !it.is_empty())?;
        let quoted = Sentence::written(&format!(" {text}"));
        let text = if in_backticks {
            quoted[2..quoted.len() - 1].into()
        } else {
            Some(text).filter(|it| !it.contains(['\n', '\r']))?
        };
        Some(Completion {
            detail: Some(grammar.name(symbol).into()),
            label: crate::base::phrasing::visible(&text),
            text,
            sort: Sort::Text,
        })
    };
    Some((Span::new(end, offset), expected.into_iter().filter_map(completion).collect()))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_sample_is_not_offered_what_would_end_its_comment() {
        let fixture =
            crate::testing::Fixture::new("g.y", "/* @accept x $0 */\n%%\ns: 'x' \"*/\" | 'x' 'a' ;");
        let (_, all) = super::completions(&fixture.db, fixture.file, fixture.offset()).unwrap();
        assert_eq!(all.iter().map(|it| &it.text).collect::<Vec<_>>(), ["a"]);
    }
}
