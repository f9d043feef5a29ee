//! Every place where a file names a symbol.

use smol_str::SmolStr;

use super::View;
use crate::base::Span;
use crate::db::sources::{directives, document};
use crate::db::{Db, File, parsing, polling};
use crate::formats::directives::Subject;
use crate::formats::in_word;
use crate::formats::model::{Expr, ExprKind, ImportedNames, Name, Rule, Scanning};
use crate::grammar::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Definition,
    Use,
    /// In an import, the name that it has in the other file.
    Imported(usize),
    /// A template's parameter, with where the template begins.
    Parameter(u32),
    /// Its text stands for its name.
    Literal,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mention {
    pub span: Span,
    pub name: SmolStr,
    pub kind: Kind,
}

/// In the order of the text.
#[salsa::tracked(returns(deref))]
pub fn mentions(db: &dyn Db, file: File) -> Vec<Mention> {
    let (document, directives, text) = (document(db, file), directives(db, file), file.text(db));
    let of = |kind| {
        move |name: &Name| Mention {
            span: bare(text, name.span),
            name: name.text.trim_matches(['<', '>']).into(),
            kind,
        }
    };
    let mut all: Vec<Mention> = Vec::new();
    for rule in &document.rules {
        all.push(Mention { span: rule.name.span, name: rule.name.text.clone(), kind: Kind::Definition });
        all.extend(rule.parameters.iter().map(of(Kind::Parameter(rule.span.start))));
        rule.walk(&mut |expr| all.extend(in_expr(expr, Some(rule), text)));
        let marked = rule.alternatives.iter().filter_map(|it| it.marks.as_ref()?.precedence.as_ref());
        all.extend(marked.filter_map(|expr| in_expr(expr, None, text)));
        if !document.annotations_within(rule.span).is_empty() {
            all.extend(in_actions(rule, document.annotations_within(rule.span), text));
        }
    }
    for expr in document.skips.iter().chain(document.precedence.iter().flat_map(|level| &level.tokens)) {
        expr.walk(&mut |expr| all.extend(in_expr(expr, None, text)));
    }
    all.extend(document.tokens.iter().map(|token| &token.name).map(of(Kind::Definition)));
    for (index, import) in document.imports.iter().enumerate() {
        let ImportedNames::Listed(names) = &import.names else { continue };
        for (name, alias) in names {
            all.push(of(Kind::Imported(index))(name));
            all.extend(alias.iter().map(of(Kind::Definition)));
        }
    }
    let declared = document
        .start
        .iter()
        .chain(&document.further_starts)
        .chain(&document.mentions)
        .chain(&document.stray_names);
    let directed = directives
        .samples
        .iter()
        .filter_map(|it| it.start.as_ref())
        .chain(&directives.start)
        .chain(directives.tokens.iter().map(|it| &it.0));
    all.extend(declared.chain(directed).map(of(Kind::Use)));
    all.extend(
        file.grammar_file(db).into_iter().flat_map(|grammar| in_sentences(&View::new(db, grammar), file)),
    );
    all.sort_by_key(|it| (it.span.start, it.kind));
    all.dedup_by_key(|it| it.span);
    all
}

/// The innermost at the cursor.
pub fn mention_at(db: &dyn Db, file: File, offset: usize) -> Option<&Mention> {
    let all = mentions(db, file);
    all[..all.partition_point(|it| it.span.start as usize <= offset)]
        .last()
        .filter(|it| it.span.touches(offset))
}

/// Without angle brackets, or REx's `^context`.
fn bare(text: &str, span: Span) -> Span {
    let written = span.of(text);
    match written.strip_prefix('<').and_then(|it| it.strip_suffix('>')) {
        Some(_) => Span { start: span.start + 1, end: span.end - 1 }.trimmed(text),
        None => span,
    }
}

fn in_expr(expr: &Expr, rule: Option<&Rule>, text: &str) -> Option<Mention> {
    if let ExprKind::Literal(literal) = &expr.kind {
        return Some(Mention { span: expr.span, name: literal.text.clone(), kind: Kind::Literal });
    }
    let (name, span) = expr.name()?;
    // REx's `^context` is no part of the name, though in NLTK a `^` is.
    let written = span.of(text);
    let span = match written.find('^').filter(|_| written != name) {
        Some(context) => Span { end: span.start + context as u32, ..span },
        None => bare(text, span),
    };
    let template = rule.filter(|rule| rule.parameters.iter().any(|it| it.text == *name));
    Some(Mention {
        span,
        name: name.clone(),
        kind: template.map_or(Kind::Use, |rule| Kind::Parameter(rule.span.start)),
    })
}

/// Whether a mention is one of those that [`in_actions`] finds.
pub fn is_in_action(text: &str, mention: Span) -> bool {
    text[..mention.start as usize].ends_with(['$', '@'])
}

/// Actions refer to the symbols of their rule as `$name` or `@name`.
fn in_actions(rule: &Rule, annotations: &[Span], text: &str) -> Vec<Mention> {
    let mut own = vec![rule.name.text.as_str()];
    rule.walk(&mut |expr| own.extend(expr.name().map(|(name, _)| name.as_str())));
    let (code, labels): (Vec<Span>, Vec<Span>) =
        annotations.iter().partition(|it| it.of(text).starts_with('{'));
    let is_label = |word: &str| labels.iter().any(|it| it.of(text).trim_matches(|c| !in_word(c)) == word);
    let signs = code
        .iter()
        .flat_map(|span| span.of(text).match_indices(['$', '@']).map(|(at, _)| span.start as usize + at + 1));
    let named = signs.filter_map(|start| {
        let word = text[start..]
            .split(|c| !in_word(c))
            .next()
            .filter(|word| own.contains(word) && !is_label(word))?;
        Some(Mention { span: Span::new(start, start + word.len()), name: word.into(), kind: Kind::Use })
    });
    named.collect()
}

/// Where tokens have no text of their own, samples spell them by name.
fn in_sentences(view: &View<'_>, host: File) -> Vec<Mention> {
    let mut found = Vec::new();
    for sample in directives(view.db, host)
        .samples
        .iter()
        .filter(|_| view.document.conventions.scanning == Scanning::TokenNames)
    {
        let Subject::Sentence(sentence) = &sample.subject else { continue };
        let steps = polling(view.db, |poll| {
            parsing::scanner(view.db, view.file).scan(&sentence.text, poll)?.only_tokens()
        });
        for step in steps.unwrap_or_default() {
            let name = view.grammar.name(Symbol::Terminal(step.terminal));
            found.extend((step.text.of(&sentence.text) == name).then(|| Mention {
                span: sentence.locate(step.text),
                name: name.into(),
                kind: Kind::Use,
            }));
        }
    }
    found
}
