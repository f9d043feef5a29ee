//! A colour for everything in a file that is not white space.

use super::View;
use super::symbols::{Kind, mentions};
use crate::base::{DocumentId, Span, lines};
use crate::db::sources::{directives, document};
use crate::db::{Db, File, analysis};
use crate::formats::directives::Subject;
use crate::formats::in_word;
use crate::formats::model::ExprKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    Rule,
    Token,
    Parameter,
    Literal,
    Pattern,
    Number,
    Keyword,
    Operator,
    Comment,
    Code,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traits {
    pub defines: bool,
    pub nullable: bool,
    pub recursive: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Highlight {
    pub span: Span,
    pub colour: Colour,
    pub traits: Traits,
}

fn plain(span: Span, colour: Colour) -> Highlight {
    Highlight { span, colour, traits: Traits::default() }
}

/// In order, apart, and each within one line.
pub fn highlights(db: &dyn Db, file: File) -> Vec<Highlight> {
    let Some(view) =
        file.grammar_file(db).map(|it| View::new(db, it)).filter(|it| it.document.not_a_grammar.is_none())
    else {
        return Vec::new();
    };
    let (document, text) = (document(db, file), file.text(db));
    let mut broad: Vec<Highlight> =
        document.comments.iter().map(|it| plain(it.span, Colour::Comment)).collect();
    broad.extend(document.annotations.iter().map(|&it| plain(it, Colour::Code)));
    for rule in &document.rules {
        rule.walk(&mut |expr| match expr.kind {
            ExprKind::Class(_) | ExprKind::Regex(_) | ExprKind::Any => {
                broad.push(plain(expr.span, Colour::Pattern))
            }
            ExprKind::Opaque => broad.push(plain(expr.span, Colour::Comment)),
            _ => {}
        });
    }
    if file.format(db).is_none() {
        let all = lines::split(text, Span::new(0, text.len())).map(|line| line.trimmed(text));
        broad.extend(
            all.filter(|line| line.of(text).starts_with('#')).map(|line| plain(line, Colour::Comment)),
        );
    }
    // Each layer shows through where those after it are silent.
    let painted = [directed(db, file), named(&view, file)]
        .into_iter()
        .fold(in_order(broad), |below, above| overlay(below, &in_order(above)));
    let all = overlay(signs_between(text, &painted), &painted);
    let by_line = all.into_iter().flat_map(|it| {
        lines::split(text, it.span).map(move |line| Highlight { span: line.trimmed(text), ..it })
    });
    by_line.filter(|it| !it.span.is_empty()).collect()
}

fn directed(db: &dyn Db, file: File) -> Vec<Highlight> {
    let (directives, text) = (directives(db, file), file.text(db));
    let mut sentences = Vec::new();
    let mut rest = Vec::new();
    for sample in &directives.samples {
        rest.push(plain(sample.line, Colour::Number));
        sentences.push(plain(
            match &sample.subject {
                Subject::Sentence(it) if it.in_backticks => {
                    Span { start: it.span.start - 1, end: it.span.end + 1 }
                }
                Subject::Sentence(it) => it.span,
                Subject::Files(pattern) => *pattern,
            },
            Colour::Literal,
        ));
    }
    for &(keyword, line) in &directives.keywords {
        sentences.push(plain(keyword, Colour::Keyword));
        rest.extend(matches!(keyword.of(text), "@token" | "@skip").then(|| plain(line, Colour::Pattern)));
    }
    overlay(in_order(rest), &in_order(sentences))
}

fn named(view: &View<'_>, file: File) -> Vec<Highlight> {
    let View { db, names, .. } = *view;
    let (nullable, recursion) = (analysis::nullable(db, view.file), analysis::recursion(db, view.file));
    let highlight = |mention: &super::symbols::Mention| {
        let definition =
            names.resolve(DocumentId::OWN, &mention.name).filter(|_| mention.kind != Kind::Literal);
        let rule = definition.and_then(|it| view.map.symbols[it]?.nonterminal());
        let colour = match mention.kind {
            Kind::Literal => Colour::Literal,
            Kind::Parameter(_) => Colour::Parameter,
            _ if definition.is_some_and(|it| !names.definitions[it].is_nonterminal()) => Colour::Token,
            _ => Colour::Rule,
        };
        let (nullable, recursive) = (
            rule.is_some_and(|it| nullable.contains(it)),
            rule.is_some_and(|it| recursion.on_loop(it.index())),
        );
        Highlight {
            span: mention.span,
            colour,
            traits: Traits { defines: mention.kind == Kind::Definition, nullable, recursive },
        }
    };
    mentions(db, file).iter().map(highlight).collect()
}

fn in_order(mut highlights: Vec<Highlight>) -> Vec<Highlight> {
    highlights.retain(|it| !it.span.is_empty());
    highlights.sort_by_key(|it| (it.span.start, it.span.end));
    highlights.dedup_by(|later, earlier| later.span.start < earlier.span.end);
    highlights
}

fn overlay(below: Vec<Highlight>, above: &[Highlight]) -> Vec<Highlight> {
    let mut all = above.to_vec();
    for mut rest in below {
        for cover in above[above.partition_point(|it| it.span.end <= rest.span.start)..]
            .iter()
            .take_while(|it| it.span.start < rest.span.end)
        {
            all.extend(
                (rest.span.start < cover.span.start)
                    .then_some(Highlight { span: Span { end: cover.span.start, ..rest.span }, ..rest }),
            );
            rest.span.start = cover.span.end.min(rest.span.end);
        }
        all.push(rest);
    }
    in_order(all)
}

/// What the model does not record is told by its looks: words of the notation, numbers, strings and signs.
fn signs_between(text: &str, painted: &[Highlight]) -> Vec<Highlight> {
    let starts = [0].into_iter().chain(painted.iter().map(|it| it.span.end as usize));
    let mut found = Vec::new();
    for (mut at, end) in starts.zip(painted.iter().map(|it| it.span.start as usize).chain([text.len()])) {
        while let Some(first) = text[at..end].chars().next() {
            let rest = &text[at + first.len_utf8()..end];
            let run = |test: &dyn Fn(char) -> bool| rest.find(|c| !test(c)).unwrap_or(rest.len());
            let closed_by =
                |closer| rest[..run(&|c| c != '\n' && c != '\r')].find(closer).map(|length| length + 1);
            let (length, colour) = match first {
                '"' | '\'' if let Some(length) = closed_by(first) => (length, Colour::Literal),
                '/' if let Some(length) = closed_by('/').filter(|_| !rest.starts_with(' ')) => {
                    (length, Colour::Pattern)
                }
                '<' if let Some(length) = closed_by('>').filter(|_| !rest.trim_start().is_empty()) => {
                    (length, Colour::Code)
                }
                '0'..='9' => (run(&|c| c.is_ascii_alphanumeric()), Colour::Number),
                _ if in_word(first) || matches!(first, '%' | '@') => {
                    (run(&|c| in_word(c) || matches!(c, '-' | '%')), Colour::Keyword)
                }
                _ => (0, Colour::Operator),
            };
            let span = Span::new(at, at + first.len_utf8() + length);
            match found
                .last_mut()
                .filter(|last: &&mut Highlight| last.span.end == span.start && last.colour == colour)
            {
                _ if first.is_whitespace() || first == '\u{FEFF}' => {}
                Some(last) => last.span.end = span.end,
                None => found.push(plain(span, colour)),
            }
            at = span.end as usize;
        }
    }
    found
}
