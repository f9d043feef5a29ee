//! Decides which rules are lexical, and whether white space may stand between the terminals of the others.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::dialect::{Dialect, Family};
use crate::base::Span;
use crate::base::charset::CharSet;
use crate::base::graph::Graph;
use crate::formats::model::*;

const SPACES: [(char, char); 2] = [('\t', '\t'), (' ', ' ')];
const BLANKS: [(char, char); 2] = [('\t', '\r'), (' ', ' ')];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Ink {
    /// White space that can be within a line.
    Space,
    LineEnd,
    Visible,
}

pub fn decide(document: &mut Document, dialect: &Dialect) {
    let rules = Rules::new(&document.rules);
    let mut lexical = rules.marked(dialect, &document.skips);
    let implied = match document.skips.is_empty() {
        false => CharSet::default(),
        true if rules.spell(Ink::Space, &lexical) => return,
        true if rules.spell(Ink::LineEnd, &lexical) => CharSet::of_ranges(SPACES),
        true => CharSet::of_ranges(BLANKS),
    };
    lexical.union_with(&rules.uses.reach(rules.able_to_take_white_space(&lexical, &implied)));
    if !implied.is_empty() && !lexical.is_full() {
        document.skips.push(Expr { span: Span::default(), kind: ExprKind::Class(implied) });
    }
    for (_, rule) in document
        .rules
        .iter_mut()
        .enumerate()
        .filter(|(index, it)| lexical.contains(*index) && it.kind == RuleKind::Syntactic)
    {
        rule.kind = RuleKind::Lexical;
    }
}

/// The rules by their index, with which uses which.
struct Rules<'a> {
    all: &'a [Rule],
    by_name: FxHashMap<&'a str, usize>,
    uses: Graph,
    users: Graph,
}

fn any(rule: &Rule, test: impl Fn(&Expr) -> bool) -> bool {
    let mut found = false;
    rule.walk(&mut |expr| found |= test(expr));
    found
}

/// For a terminal, the characters in it.
fn characters(expr: &Expr) -> Option<CharSet> {
    match &expr.kind {
        ExprKind::Literal(literal) => {
            Some(CharSet::of_ranges(literal.text.chars().map(|c| (c, c)))).filter(|it| !it.is_empty())
        }
        ExprKind::Class(set) => Some(set.clone()).filter(|it| !it.is_empty()),
        ExprKind::Any => Some(CharSet::any()),
        _ => None,
    }
}

fn ink(terminal: &Expr) -> Option<Ink> {
    Some(match characters(terminal)? {
        set if !set.clone().without(&CharSet::of_ranges(BLANKS)).is_empty() => Ink::Visible,
        set if set.meets(&CharSet::of_ranges(SPACES)) => Ink::Space,
        _ => Ink::LineEnd,
    })
}

impl<'a> Rules<'a> {
    fn new(all: &'a [Rule]) -> Self {
        let by_name: FxHashMap<_, _> =
            all.iter().enumerate().map(|(index, rule)| (rule.name.text.as_str(), index)).collect();
        let mut edges = Vec::new();
        for (index, rule) in (0..).zip(all) {
            // The rules of one name stand or fall together.
            let last = by_name[rule.name.text.as_str()] as u32;
            edges.extend([(index, last), (last, index)].into_iter().filter(|_| last != index));
            rule.walk(&mut |expr| {
                edges.extend(
                    expr.name()
                        .and_then(|(name, _)| by_name.get(name.as_str()))
                        .map(|&used| (index, used as u32)),
                )
            });
        }
        let reversed: Vec<_> = edges.iter().map(|&(user, used)| (used, user)).collect();
        Rules { all, by_name, uses: Graph::new(all.len(), &edges), users: Graph::new(all.len(), &reversed) }
    }

    fn those(&self, test: impl Fn(&Rule) -> bool) -> Vec<usize> {
        (0..self.all.len()).filter(|&index| test(&self.all[index])).collect()
    }

    fn named_in(&self, expr: &Expr) -> Vec<usize> {
        let mut named = Vec::new();
        expr.walk(&mut |it| named.extend(it.name().and_then(|(name, _)| self.by_name.get(name.as_str()))));
        named
    }

    /// Lexical by a section or a comment, by the habit of their names, or by being only classes.
    fn marked(&self, dialect: &Dialect, skips: &[Expr]) -> FixedBitSet {
        let mut seeds = self.those(|rule| rule.kind != RuleKind::Syntactic);
        let has_section = self.all.iter().any(|rule| rule.kind == RuleKind::Lexical);
        seeds.extend(skips.iter().flat_map(|skip| self.named_in(skip)));
        for rule in self.all {
            rule.walk(&mut |expr| {
                if let ExprKind::Except(..) = expr.kind {
                    seeds.extend(self.named_in(expr));
                }
            });
        }
        let capitals = |name: &str| name.len() > 1 && !name.contains(char::is_lowercase);
        let go_style = |name: &str| {
            dialect.family == Family::Equals && !dialect.commas && name.starts_with(char::is_lowercase)
        };
        for habit in [&capitals as &dyn Fn(&str) -> bool, &go_style].into_iter().filter(|_| !has_section) {
            // The habit holds if such rules use no others, and others use them.
            let named = self.those(|rule| habit(&rule.name.text));
            let is_named = |index: usize| habit(&self.all[index].name.text);
            let serves_others = named.iter().any(|&it| !self.users.successors(it).all(is_named));
            if serves_others && named.iter().all(|&it| self.uses.successors(it).all(is_named)) {
                seeds.extend(named);
            }
        }
        let repeats = |expr: &Expr, of_class: bool| matches!(&expr.kind, ExprKind::Repeat(body, Repeat { max: None, .. }) if matches!(body.kind, ExprKind::Class(_)) == of_class);
        let is_word =
            |expr: &Expr| matches!(&expr.kind, ExprKind::Literal(it) if it.text.chars().count() > 2);
        seeds.extend(self.those(|rule| {
            any(rule, |it| repeats(it, true))
                && !any(rule, |it| it.name().is_some() || repeats(it, false) || is_word(it))
        }));
        self.uses.reach(seeds)
    }

    /// Whether a rule that is not lexical asks for such white space, itself or through a rule that is only that.
    fn spell(&self, wanted: Ink, lexical: &FixedBitSet) -> bool {
        let having = |kind: Ink| self.users.reach(self.those(|rule| any(rule, |it| ink(it) == Some(kind))));
        let (has_wanted, has_more) = (having(wanted), having(Ink::Visible));
        let is_named_so = |name: &str| {
            let name = name.replace([' ', '_', '-'], "").to_lowercase();
            wanted == Ink::Space && ["ws", "sp", "whitespace"].contains(&name.as_str())
        };
        let is_blank = |rule: usize| has_wanted.contains(rule) && !has_more.contains(rule);
        let asks = |expr: &Expr| match expr.name() {
            Some((name, _)) => {
                is_named_so(name) || self.by_name.get(name.as_str()).is_some_and(|&it| is_blank(it))
            }
            None => ink(expr) == Some(wanted),
        };
        // A space in a list of characters is part of some word, and says nothing of what is between words.
        let is_visible = |expr: &Expr| {
            ink(expr) == Some(Ink::Visible) || self.named_in(expr).iter().any(|&it| has_more.contains(it))
        };
        let is_listed = |rule: &Rule| {
            let visible = rule.alternatives.iter().filter(|it| it.items.iter().any(is_visible));
            wanted == Ink::Space
                && self.lists_characters(rule, 1)
                && 2 * visible.count() >= rule.alternatives.len()
        };
        // A comment's line end closes the comment, and says nothing of the others.
        let is_comment =
            |rule: &Rule| wanted == Ink::LineEnd && rule.name.text.to_lowercase().contains("comment");
        let counts = |rule: &Rule| !is_listed(rule) && !is_comment(rule) && any(rule, asks);
        lexical.zeroes().any(|index| !is_blank(index) && counts(&self.all[index]))
    }

    /// Whether each alternative is one character, looking through this many rules.
    fn lists_characters(&self, rule: &Rule, depth: usize) -> bool {
        rule.alternatives.iter().all(|alternative| match &alternative.items[..] {
            [Expr { kind: ExprKind::Class(_), .. }] => true,
            [Expr { kind: ExprKind::Name(name), .. }] => {
                let named = self.by_name.get(name.as_str());
                depth == 0 || named.is_some_and(|&it| self.lists_characters(&self.all[it], depth - 1))
            }
            [only] => only.only_character().is_some(),
            _ => false,
        })
    }

    /// Beside something like `[^"]`, a space could be that or be skipped. Skipped text must add no
    /// trees, so such rules are lexical, and so are their users until a terminal closes them off.
    fn able_to_take_white_space(&self, lexical: &FixedBitSet, skipped: &CharSet) -> Vec<usize> {
        let takes_space = |expr: &Expr| {
            !matches!(expr.kind, ExprKind::Literal(_)) && characters(expr).is_some_and(|it| it.contains(' '))
        };
        let is_skipped = |expr: &Expr| {
            ink(expr) != Some(Ink::Visible) && characters(expr).is_some_and(|it| it.meets(skipped))
        };
        let lists_space = |rule: &Rule| self.lists_characters(rule, 1) && any(rule, is_skipped);
        let (mut open_seeds, mut at_edge_of) = (self.those(lists_space), Vec::new());
        for (index, rule) in self.all.iter().enumerate() {
            visit_edges(&rule.alternatives, &mut |expr| match expr.name() {
                Some(_) => {
                    at_edge_of.extend(self.named_in(expr).into_iter().map(|used| (used as u32, index as u32)))
                }
                None => open_seeds.extend(takes_space(expr).then_some(index)),
            });
        }
        let open = Graph::new(self.all.len(), &at_edge_of).reach(open_seeds);
        let beside_open = |index: usize| self.uses.successors(index).any(|used| open.contains(used));
        lexical
            .zeroes()
            .filter(|&index| {
                beside_open(index) || any(&self.all[index], takes_space) || lists_space(&self.all[index])
            })
            .collect()
    }
}

/// Visits the names and terminals that can come first or last.
fn visit_edges(alternatives: &[Alternative], visit: &mut impl FnMut(&Expr)) {
    let is_optional = |expr: &&Expr| matches!(expr.kind, ExprKind::Repeat(_, Repeat { min: 0, .. }));
    for Alternative { items, .. } in alternatives {
        let (front, back) = (
            items.iter().take_while(is_optional).count(),
            items.iter().rev().take_while(is_optional).count(),
        );
        for (_, item) in
            items.iter().enumerate().filter(|&(index, _)| index <= front || index + 1 + back >= items.len())
        {
            let mut inner = item;
            while let ExprKind::Repeat(body, _) | ExprKind::Except(body, _) = &inner.kind {
                inner = body;
            }
            match &inner.kind {
                ExprKind::Group(alternatives) => visit_edges(alternatives, visit),
                _ => visit(inner),
            }
        }
    }
}
