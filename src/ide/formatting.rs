//! Tidies the white space within rules, and lines them up. Nothing but white space changes.

use super::View;
use super::ambiguity::has_syntax_errors;
use super::edit::{Edit, Edits, Preview, line_end_of};
use crate::base::{Span, lines};
use crate::formats::model::{ExprKind, Layout, Rule, Style};

const INDENT: usize = 4;
/// A name longer than this does not push its neighbours' signs out.
const WIDEST_ALIGNED: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Sign,
    /// With how many groups are around it.
    Bar(usize),
    Terminator,
    /// A comment or an action, which keeps the space before it.
    Aside,
    Other,
}

/// Text that is kept as it is.
#[derive(Clone, Copy)]
struct Atom {
    span: Span,
    sort: Sort,
}

pub fn format(view: &View<'_>) -> Vec<Edit> {
    if has_syntax_errors(view) || view.document.rules.iter().any(|rule| rule.broken) {
        return Vec::new();
    }
    let text = view.source();
    let rules: Vec<Tidied<'_>> = view.document.rules.iter().map(|rule| Tidied::new(view, rule)).collect();
    let are_neighbours = |one: &Tidied<'_>, next: &Tidied<'_>| {
        let adjoins = lines::next_line(text, one.rule.span.end as usize)
            == lines::line_start(text, next.rule.span.start as usize);
        adjoins && one.is_aligned() && next.is_aligned()
    };
    let mut edits = Vec::new();
    for block in rules.chunk_by(are_neighbours) {
        let width =
            block.iter().map(Tidied::head_width).filter(|&it| it <= WIDEST_ALIGNED).max().unwrap_or(0);
        block.iter().for_each(|rule| rule.add_edits(width, &mut edits));
    }
    edits.retain(|edit| edit.span.of(text) != edit.text);
    // Where lines carry meaning, an odd file might read differently afterwards. It is then left alone.
    let is_safe = |preview: Preview| !preview.breaks && *preview.loaded.lowered.grammar == *view.grammar;
    if edits.is_empty() || is_safe(Preview::new(view, &Edits::from([(view.file, edits.clone())]))) {
        edits
    } else {
        Vec::new()
    }
}

struct Tidied<'a> {
    text: &'a str,
    style: Style,
    rule: &'a Rule,
    atoms: Vec<Atom>,
    /// The index of the sign.
    sign: usize,
    begins_line: bool,
    is_stacked: bool,
    /// The spans of its groups.
    groups: Vec<Span>,
}

impl<'a> Tidied<'a> {
    fn new(view: &View<'a>, rule: &'a Rule) -> Self {
        let (text, style) = (view.source(), view.document.style);
        let mut groups = Vec::new();
        rule.walk(&mut |expr| groups.extend(matches!(expr.kind, ExprKind::Group(_)).then_some(expr.span)));
        let atoms = atoms(view, rule, &groups);
        let start = rule.span.start as usize;
        let begins_line = text[lines::line_start(text, start)..start].trim().is_empty();
        let breaks = atoms
            .windows(2)
            .any(|pair| text[pair[0].span.end as usize..pair[1].span.start as usize].contains(['\n', '\r']));
        let sign = atoms.iter().position(|it| it.sort == Sort::Sign).unwrap_or(0);
        Tidied {
            text,
            style,
            rule,
            atoms,
            sign,
            begins_line,
            is_stacked: style.layout == Layout::Stacked && breaks,
            groups,
        }
    }

    fn gap_before(&self, index: usize) -> Span {
        Span { start: self.atoms[index - 1].span.end, end: self.atoms[index].span.start }
    }

    fn is_aligned(&self) -> bool {
        let on_one_line =
            !self.text[self.rule.span.start as usize..self.rule.body as usize].contains(['\n', '\r']);
        self.begins_line && !self.is_stacked && self.style.layout != Layout::Tight && on_one_line
    }

    fn head_width(&self) -> usize {
        let spaces = (1..self.sign).filter(|&index| !self.gap_before(index).is_empty()).count();
        spaces + self.atoms[..self.sign].iter().map(|it| it.span.of(self.text).chars().count()).sum::<usize>()
    }

    fn add_edits(&self, width: usize, edits: &mut Vec<Edit>) {
        let Tidied { text, style, .. } = self;
        if self.begins_line {
            let start = self.rule.span.start as usize;
            edits.push(Edit {
                span: Span::new(text[..start].trim_end_matches([' ', '\t']).len(), start),
                text: String::new(),
            });
        }
        let sign_width = self.atoms[self.sign].span.of(text).chars().count();
        let sign_column = match style.layout {
            _ if self.is_aligned() => width.max(self.head_width()) + 1,
            _ => INDENT,
        };
        for index in 1..self.atoms.len() {
            let (before, Atom { span, sort }, gap) =
                (self.atoms[index - 1], self.atoms[index], self.gap_before(index));
            let line_ends: String = gap.of(text).chars().filter(|c| matches!(c, '\n' | '\r')).collect();
            let depth =
                self.groups.iter().filter(|group| group.start < span.start && span.end < group.end).count();
            let column = match sort {
                Sort::Sign | Sort::Terminator => sign_column,
                Sort::Bar(depth) => sign_column + sign_width - 1 + 2 * depth,
                _ if index < self.sign => {
                    if span.start == self.rule.name.span.start {
                        0
                    } else {
                        INDENT
                    }
                }
                _ => sign_column + sign_width + 1 + 2 * depth,
            };
            let starts_line = self.is_stacked && matches!(sort, Sort::Sign | Sort::Bar(0) | Sort::Terminator);
            // What a bar or a sign opens stays on its line, or the alternative would look empty.
            let joins =
                self.is_stacked && matches!(before.sort, Sort::Sign | Sort::Bar(0)) && sort == Sort::Other;
            let is_spaced = |it: Atom| matches!(it.sort, Sort::Sign | Sort::Bar(_));
            let new = match sort {
                _ if joins => " ".into(),
                _ if !line_ends.is_empty() => line_ends + &" ".repeat(column),
                _ if starts_line => line_end_of(text).to_owned() + &" ".repeat(column),
                Sort::Sign if style.layout == Layout::Tight => String::new(),
                Sort::Sign if self.is_aligned() => " ".repeat(sign_column - self.head_width()),
                Sort::Aside if index > self.sign && !is_spaced(before) => continue,
                _ if is_spaced(before) || is_spaced(self.atoms[index]) || !gap.is_empty() => " ".into(),
                _ => continue,
            };
            edits.push(Edit { span: gap, text: new });
        }
    }
}

/// The rule, cut wherever there is white space that may change, and around its sign and bars.
fn atoms(view: &View<'_>, rule: &Rule, groups: &[Span]) -> Vec<Atom> {
    let (text, document) = (view.source(), view.document);
    let asides = document
        .comments_within(rule.span)
        .iter()
        .map(|it| it.span)
        .chain(document.annotations_within(rule.span).iter().copied());
    let mut fixed: Vec<Atom> = asides.map(|span| Atom { span, sort: Sort::Aside }).collect();
    fixed.push(Atom { span: rule.name.span, sort: Sort::Other });
    rule.walk(&mut |expr| {
        if !matches!(
            expr.kind,
            ExprKind::Group(_)
                | ExprKind::Repeat(..)
                | ExprKind::Except(..)
                | ExprKind::Not(_)
                | ExprKind::Call(..)
        ) {
            fixed.push(Atom { span: expr.span, sort: Sort::Other });
        }
    });
    let marked = rule.alternatives.iter().filter_map(|it| it.marks.as_ref()?.precedence.as_ref());
    fixed.extend(marked.map(|it| Atom { span: it.span, sort: Sort::Other }));
    let sign = Style::sign_before(&text[..rule.body as usize]).map_or(0, str::len);
    fixed.push(Atom { span: Span { start: rule.body - sign as u32, end: rule.body }, sort: Sort::Sign });
    let is_loose = |offset: usize| {
        !document.comments_within(rule.span).iter().any(|it| it.span.range().contains(&offset))
    };
    for pair in rule.choices().into_iter().flat_map(|choice| choice.windows(2)) {
        let between = pair[0].span.end as usize..pair[1].span.start as usize;
        if let Some(at) =
            between.into_iter().find(|&at| matches!(text.as_bytes()[at], b'|' | b'/' | b'!') && is_loose(at))
        {
            let span = Span::new(
                at - usize::from(
                    text[..at].ends_with('=') && at > rule.body as usize && text[at..].starts_with('/'),
                ),
                at + 1,
            );
            fixed.push(Atom { span, sort: Sort::Bar(groups.iter().filter(|it| it.covers(span)).count()) });
        }
    }
    let last = Span { start: rule.span.end - 1, end: rule.span.end };
    if rule.alternatives.last().is_some_and(|it| it.span.end <= last.start)
        && matches!(text.as_bytes()[last.start as usize], b';' | b'.')
    {
        fixed.push(Atom { span: last, sort: Sort::Terminator });
    }
    fixed.retain(|it| !it.span.is_empty());
    fixed.sort_by_key(|it| (it.span.start, std::cmp::Reverse(it.span.end)));
    fixed.dedup_by(|later, earlier| later.span.start < earlier.span.end);
    let mut all = Vec::new();
    let mut at = rule.span.start as usize;
    for atom in fixed.into_iter().map(Some).chain([None]) {
        let end = atom.map_or(rule.span.end, |it| it.span.start) as usize;
        for word in text[at..end.max(at)].split_whitespace() {
            let start = word.as_ptr() as usize - text.as_ptr() as usize;
            all.push(Atom { span: Span::new(start, start + word.len()), sort: Sort::Other });
        }
        all.extend(atom);
        at = atom.map_or(end, |it| it.span.end as usize);
    }
    all
}
