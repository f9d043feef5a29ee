//! Writes all that some items match except the empty string.

use rustc_hash::FxHashMap;

use super::rewrite::{Items, Rewrite};
use crate::db::analysis;
use crate::formats::model::{Expr, ExprKind, Repeat, Rule};
use crate::grammar::NonterminalId;

pub struct NonEmpty<'a, 'db> {
    pub rewrite: &'a mut Rewrite<'db>,
    /// The rules written so far for what a nullable rule matches besides nothing.
    made: FxHashMap<NonterminalId, String>,
    near: &'db Rule,
}

impl<'a, 'db> NonEmpty<'a, 'db> {
    /// New rules go below `near`.
    pub fn new(rewrite: &'a mut Rewrite<'db>, near: &'db Rule) -> Self {
        NonEmpty { rewrite, made: FxHashMap::default(), near }
    }

    pub fn is_nullable(&self, expr: &Expr) -> bool {
        let view = &self.rewrite.view;
        match &expr.kind {
            ExprKind::Name(name) => {
                view.nonterminal(name).is_some_and(|it| analysis::nullable(view.db, view.file).contains(it))
            }
            ExprKind::Group(choice) => choice.iter().any(|it| it.items.iter().all(|it| self.is_nullable(it))),
            ExprKind::Repeat(body, repeat) => repeat.min == 0 || self.is_nullable(body),
            _ => view.symbols_at(expr.span).is_none_or(|all| {
                all.iter().all(|&it| analysis::nullable(view.db, view.file).contains_symbol(it))
            }),
        }
    }

    /// One alternative for each item that can be the first to match something. `None` if it cannot be written.
    pub fn sequence(&mut self, items: &[Expr]) -> Option<Vec<Items>> {
        if !items.iter().all(|it| self.is_nullable(it)) {
            return Some(vec![self.rewrite.items(items)]);
        }
        let mut all = Vec::new();
        for (index, item) in items.iter().enumerate() {
            let rest = self.rewrite.items(&items[index + 1..]);
            all.extend(self.expr(item)?.into_iter().map(|begun| [begun, rest.clone()].concat()));
        }
        Some(all)
    }

    pub fn expr(&mut self, expr: &Expr) -> Option<Vec<Items>> {
        let itself = self.rewrite.text(expr.span);
        match &expr.kind {
            // The parts of ABNF's `#x` have no text of their own.
            ExprKind::Group(choice)
                if choice.iter().flat_map(|it| &it.items).any(|it| it.span == expr.span) =>
            {
                None
            }
            ExprKind::Group(choice) => {
                Some(choice.iter().map(|it| self.sequence(&it.items)).collect::<Option<Vec<_>>>()?.concat())
            }
            _ if !self.is_nullable(expr) => Some(vec![vec![itself]]),
            ExprKind::Literal(_) => Some(Vec::new()),
            ExprKind::Repeat(body, Repeat { max: Some(1), .. }) => self.expr(body),
            ExprKind::Repeat(body, Repeat { max: None, .. }) => {
                Some(self.expr(body)?.into_iter().map(|once| [once, vec![itself.clone()]].concat()).collect())
            }
            ExprKind::Name(name) => self.rule(name),
            _ => None,
        }
    }

    fn rule(&mut self, name: &str) -> Option<Vec<Items>> {
        let view = self.rewrite.view;
        let nonterminal = view.nonterminal(name)?;
        if analysis::first(view.db, view.file).ok()?.row(nonterminal.index()).ones().next().is_none() {
            return Some(Vec::new());
        }
        if !self.made.contains_key(&nonterminal) {
            // Each nullable rule on the way down is one call deeper.
            crate::base::limits::NESTING.check(self.made.len()).ok()?;
            let choices = self.rewrite.plain_choices(name)?;
            (choices[0].0.keeps_tokens == self.near.keeps_tokens).then_some(())?;
            let new = self.rewrite.new_name(choices[0].0, "nonempty")?;
            self.made.insert(nonterminal, new.clone());
            let body =
                choices.iter().map(|(_, it)| self.sequence(&it.items)).collect::<Option<Vec<_>>>()?.concat();
            self.rewrite.add_rule(self.near, &new, &Some(body).filter(|it| !it.is_empty())?);
        }
        Some(vec![vec![self.rewrite.style.reference(&self.made[&nonterminal])]])
    }
}
