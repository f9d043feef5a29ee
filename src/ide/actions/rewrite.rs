//! Collects changes to rules as edits that touch as little text as they can, and lose no comment.

use indexmap::IndexMap;

use super::{Action, Purpose};
use crate::base::{DocumentId, Span, lines};
use crate::db::analysis;
use crate::db::sources::document;
use crate::formats::model::{Alternative, Expr, ExprKind, Layout, LeftRecursion, Rule, Style};
use crate::grammar::Grammar;
use crate::grammar::precedence::Precedence;
use crate::ide::View;
use crate::ide::edit::{Edit, Edits, Preview, line_end_of};

/// Actions are worked out at every move of the cursor, and nobody could review a larger one.
const MOST_NEW_RULES: usize = 200;
const MOST_ALTERNATIVES: usize = 5_000;

/// An alternative as the text of each item.
pub type Items = Vec<String>;

/// An alternative of a rule.
pub type Choice<'db> = (&'db Rule, &'db Alternative);

pub struct Rewrite<'db> {
    pub view: View<'db>,
    pub style: Style,
    edits: Vec<Edit>,
    /// By the start of their rule, the alternatives to remove.
    removals: IndexMap<u32, (&'db Rule, Vec<Span>)>,
    /// Each new rule's name, and the rule that it comes out of.
    added: Vec<(String, &'db Rule)>,
}

impl<'db> Rewrite<'db> {
    pub fn new(view: &View<'db>) -> Self {
        Rewrite {
            view: *view,
            style: view.document.style,
            edits: Vec::new(),
            removals: IndexMap::new(),
            added: Vec::new(),
        }
    }

    pub fn text(&self, span: Span) -> String {
        span.of(self.view.source()).into()
    }

    pub fn items(&self, exprs: &[Expr]) -> Items {
        let is_nothing = |expr: &Expr| {
            matches!(&expr.kind, ExprKind::Literal(it) if it.text.is_empty()) && !self.style.empty.is_empty()
        };
        exprs.iter().filter(|it| !is_nothing(it)).map(|it| self.text(it.span)).collect()
    }

    /// Whether it can be rewritten without dropping an action, a label, a probability or a precedence.
    pub fn is_plain(&self, alternative: &Alternative) -> bool {
        let View { grammar, map, document, .. } = self.view;
        let mut has_marks = alternative.marks.is_some();
        alternative.walk(&mut |expr| {
            has_marks |=
                matches!(&expr.kind, ExprKind::Group(inner) if inner.iter().any(|it| it.marks.is_some()))
        });
        let is_here = |production| map.production(production) == alternative.span.into();
        let has_precedence = match grammar.precedence() {
            Precedence::Declared(declared) if !declared.terminals.is_empty() => {
                grammar.productions().indices().filter(|&it| is_here(it)).any(|it| {
                    declared.productions.contains_key(&it)
                        || grammar
                            .rhs(it)
                            .iter()
                            .any(|it| it.terminal().is_some_and(|it| declared.terminals.contains_key(&it)))
                })
            }
            Precedence::Ordered(ordered) => {
                ordered.operators.iter().any(|(&it, operator)| operator.right.is_some() && is_here(it))
            }
            _ => false,
        };
        !has_marks && !has_precedence && document.annotations_within(alternative.span).is_empty()
    }

    /// All the alternatives of a name, if they all stand in this file.
    pub fn choices(&self, name: &str) -> Option<Vec<Choice<'db>>> {
        let definition = &self.view.names.definitions[self.view.names.resolve(DocumentId::OWN, name)?];
        let rules = definition.parts.iter().map(|&(document, index)| {
            (document == DocumentId::OWN).then(|| &self.view.document.rules[index as usize])
        });
        let rules = rules
            .collect::<Option<Vec<_>>>()
            .filter(|rules| definition.is_nonterminal() && rules.iter().all(|it| it.parameters.is_empty()))?;
        Some(
            rules
                .into_iter()
                .flat_map(|rule| rule.alternatives.iter().map(move |it| (rule, it)))
                .collect::<Vec<_>>(),
        )
        .filter(|it| (1..=MOST_ALTERNATIVES).contains(&it.len()))
    }

    /// The same, if they are all plain and final too, and the rules hold no other code.
    pub fn plain_choices(&self, name: &str) -> Option<Vec<Choice<'db>>> {
        self.choices(name).filter(|_| !self.is_changed_by_importer(name)).filter(|all| {
            all.iter().all(|(rule, it)| {
                self.is_plain(it) && self.view.document.annotations_within(rule.span).is_empty()
            })
        })
    }

    /// Whether a grammar that imports this one gives the name other alternatives.
    fn is_changed_by_importer(&self, name: &str) -> bool {
        self.view.importers().iter().any(|importer| {
            let Some(own) = importer.loaded.document_of(self.view.file) else { return false };
            let definition = importer.names.resolve(own, name).map(|it| &importer.names.definitions[it]);
            definition.is_some_and(|it| it.parts.iter().any(|&(document, _)| document != own))
        })
    }

    /// Whether the rule is left recursive in a notation whose tool would refuse that once it is moved.
    pub fn is_pinned(&self, rule: &Rule) -> bool {
        let is_looped = |it| analysis::left_corners(self.view.db, self.view.file).is_looped(it);
        self.view.document.conventions.left_recursion != LeftRecursion::Allowed
            && self.view.nonterminal(&rule.name.text).is_some_and(is_looped)
    }

    /// A name for a new rule that comes out of this one, in the manner of its name. `None` if there are too many.
    pub fn new_name(&mut self, source: &'db Rule, suffix: &str) -> Option<String> {
        (self.added.len() < MOST_NEW_RULES).then_some(())?;
        let base = source.name.text.as_str();
        let has = |test: fn(char) -> bool| base.contains(test);
        let stem = match self.style.joiner {
            _ if base.contains(' ') => format!("{base} {suffix}"),
            joiner if !has(char::is_lowercase) => format!("{base}{joiner}{}", suffix.to_uppercase()),
            _ if has(char::is_uppercase) && !base.contains(['_', '-']) => {
                format!("{base}{}{}", suffix[..1].to_uppercase(), &suffix[1..])
            }
            joiner => format!("{base}{joiner}{suffix}"),
        };
        let is_free = |name: &String| {
            let is_used =
                self.view.loaded.lowered.undefined.iter().any(|it| it.name.eq_ignore_ascii_case(name));
            !is_used
                && self.view.names.resolve(DocumentId::OWN, name).is_none()
                && self.added.iter().all(|(added, _)| added != name)
        };
        let numbered = (2..).map(|number| format!("{stem}{number}"));
        let name = std::iter::once(stem.clone()).chain(numbered).find(is_free)?;
        self.added.push((name.clone(), source));
        Some(name)
    }

    /// Writes a rule below the last rule of the same name as `near`.
    pub fn add_rule(&mut self, near: &Rule, name: &str, alternatives: &[Items]) {
        let (text, rules) = (self.view.source(), &self.view.document.rules);
        let after = rules
            .iter()
            .skip_while(|it| it.span != near.span)
            .take_while(|it| it.name.text == near.name.text)
            .last()
            .unwrap_or(near);
        let line_end = line_end_of(text);
        let mut at = lines::line_end(text, after.span.end as usize);
        // What shares its line, be it a rule or a comment that goes on below, is not to be split.
        if rules
            .iter()
            .map(|it| it.span)
            .chain(self.view.document.comments.iter().map(|it| it.span))
            .any(|it| it.range().contains(&at))
        {
            at = after.span.end as usize;
        }
        let margin = &text[lines::line_start(text, after.span.start as usize)..after.span.start as usize];
        let margin = if margin.trim().is_empty() { margin } else { "" };
        let is_airy = after.span.of(text).contains(['\n', '\r']) && self.style.layout == Layout::Stacked;
        let keeps_tokens = self.added.iter().any(|(added, source)| added == name && source.keeps_tokens);
        let modifier = if keeps_tokens { "!" } else { "" };
        let rule = format!("{modifier}{}", self.style.rule(name, alternatives, line_end));
        self.edits
            .push(Edit::insert(at, format!("{}{margin}{rule}", line_end.repeat(1 + usize::from(is_airy)))));
    }

    /// Puts a line above the rule, as indented as it is.
    pub fn add_line_above(&mut self, rule: &Rule, line: &str) {
        let (text, start) = (self.view.source(), rule.span.start as usize);
        let margin = &text[lines::line_start(text, start)..start];
        self.edits.push(Edit::insert(
            start,
            format!("{line}{}{}", line_end_of(text), if margin.trim().is_empty() { margin } else { "" }),
        ));
    }

    /// The comments that the new text lacks move to above the rule.
    pub fn replace(&mut self, rule: &Rule, span: Span, mut text: String) {
        let source = self.view.source();
        for comment in self
            .view
            .document
            .comments_within(span)
            .iter()
            .map(|it| it.span.of(source))
            .filter(|it| !text.contains(it))
        {
            self.add_line_above(rule, comment);
        }
        if span.is_empty() && !text.is_empty() {
            text.insert(0, ' ');
        }
        self.edits.push(Edit { span, text });
    }

    /// Puts any number of alternatives in place of one, laid out like its neighbours.
    pub fn replace_alternative(&mut self, (rule, old): Choice<'db>, new: &[Items]) {
        if new.is_empty() {
            return self.removals.entry(rule.span.start).or_insert((rule, Vec::new())).1.push(old.span);
        }
        let text = self.view.source();
        let line_before =
            |it: &Alternative| &text[lines::line_start(text, it.span.start as usize)..it.span.start as usize];
        let stacked = rule
            .alternatives
            .iter()
            .map(line_before)
            .find(|before| before.trim() == self.style.bar && self.style.comment.0 != "#");
        let written = match stacked {
            Some(before) => new.iter().map(|it| self.style.sequence(it)).collect::<Vec<_>>().join(&format!(
                "{}{} ",
                line_end_of(text),
                before.trim_end()
            )),
            None => self.style.choice(new),
        };
        self.replace(rule, old.span, written);
    }

    pub fn remove_rule(&mut self, rule: &Rule) {
        let text = self.view.source();
        let (start, end) = (rule.span.start as usize, rule.span.end as usize);
        let (line_start, next_line) = (lines::line_start(text, start), lines::next_line(text, end));
        let comments = self
            .view
            .document
            .comments_within(rule.span)
            .iter()
            .map(|it| it.span.of(text).to_owned() + line_end_of(text));
        let has_own_lines =
            text[line_start..start].trim().is_empty() && text[end..next_line].trim().is_empty();
        self.edits.push(Edit {
            span: if has_own_lines { Span::new(line_start, next_line) } else { rule.span },
            text: comments.collect(),
        });
    }

    pub fn delete(&mut self, span: Span) {
        self.edits.push(Edit { span, text: String::new() });
    }

    pub fn insert(&mut self, offset: usize, text: String) {
        self.edits.push(Edit::insert(offset, text));
    }

    /// Takes each alternative out of its choice with one bar, and leaves the comments between them.
    pub fn remove_alternatives(&mut self, rule: &Rule, choice: &[Alternative], removed: &[Span]) {
        let Some(first_kept) = choice.iter().position(|it| !removed.contains(&it.span)) else {
            return self.remove_rule(rule);
        };
        for (index, alternative) in choice.iter().enumerate().filter(|(_, it)| removed.contains(&it.span)) {
            let next_to = if index < first_kept { index + 1 } else { index };
            let gap = Span { start: choice[next_to - 1].span.end, end: choice[next_to].span.start };
            let comments = self.view.document.comments_within(gap);
            let is_bar = |&at: &usize| {
                b"|/!".contains(&self.view.source().as_bytes()[at])
                    && comments.iter().all(|it| !it.span.range().contains(&at))
            };
            self.delete(
                gap.range()
                    .find(is_bar)
                    .filter(|_| !comments.is_empty())
                    .map_or(gap, |at| Span::new(at, at + 1)),
            );
            if !alternative.span.is_empty() {
                self.replace(rule, alternative.span, String::new());
            }
        }
    }

    /// `None` if edits overlap.
    pub fn into_action(mut self, title: impl Into<String>, purpose: Purpose) -> Option<Action> {
        for (rule, removed) in std::mem::take(&mut self.removals).into_values() {
            self.remove_alternatives(rule, &rule.alternatives, &removed);
        }
        // A new rule that was to follow a removed one takes the line after it.
        let removed: Vec<Span> = self.edits.iter().map(|it| it.span).filter(|it| !it.is_empty()).collect();
        let line_end = line_end_of(self.view.source());
        for edit in self.edits.iter_mut().filter(|it| it.span.is_empty() && it.text.starts_with(line_end)) {
            if let Some(around) =
                removed.iter().find(|it| it.start < edit.span.start && edit.span.start < it.end)
            {
                *edit = Edit::insert(
                    around.end as usize,
                    format!("{}{line_end}", edit.text.trim_start_matches(line_end)),
                );
            }
        }
        self.edits.sort_by_key(|it| (it.span, it.text.starts_with(line_end)));
        let are_apart = self.edits.windows(2).all(|pair| pair[0].span.end <= pair[1].span.start);
        (are_apart && !self.edits.is_empty()).then(|| Action {
            title: title.into(),
            purpose,
            edits: self.edits,
        })
    }

    /// The action, if the result reads back without new errors, with every rule in its role, and as `meant`.
    pub fn checked(
        self,
        title: impl Into<String>,
        purpose: Purpose,
        meant: impl Fn(&Grammar) -> bool,
    ) -> Option<Action> {
        let (view, added) = (self.view, self.added.clone());
        let action = self.into_action(title, purpose)?;
        let preview = Preview::new(&view, &Edits::from([(view.file, action.edits.clone())]));
        let (names, has_gaps) =
            (&preview.loaded.lowered.names, !document(view.db, view.file).skips.is_empty());
        let fits = |(name, source): &(String, &Rule)| {
            names
                .resolve(DocumentId::OWN, name)
                .is_some_and(|it| !has_gaps || names.definitions[it].kind == source.kind)
        };
        (!preview.breaks
            && preview.keeps_roles(&view, |_| None)
            && added.iter().all(fits)
            && meant(&preview.loaded.lowered.grammar))
        .then_some(action)
    }
}
