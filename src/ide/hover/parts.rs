//! Hover on the parts of a rule: terminals, groups and alternatives.

use indexmap::IndexSet;

use super::Hover;
use crate::base::Span;
use crate::db::{analysis, parsing};
use crate::formats::model::{Associativity, ExprKind, Rule};
use crate::grammar::precedence::Precedence;
use crate::grammar::{Role, Symbol, TerminalId};
use crate::ide::View;
use crate::ide::facts::terminal_names;
use crate::render::prose::{Block, Fact};

/// The innermost expression at the cursor, or else the alternative that the cursor is in or before.
pub fn hover(view: &View<'_>, offset: usize) -> Option<Hover> {
    let rule = view.document.rule_at(offset)?;
    let is_under = |span: Span| span.range().contains(&offset);
    if view.document.comments_within(rule.span).iter().any(|it| is_under(it.span)) {
        return None;
    }
    let mut innermost = None;
    rule.walk(&mut |expr| {
        innermost = if is_under(expr.span) && expr.kind != ExprKind::Action { Some(expr) } else { innermost }
    });
    let (span, title) = match innermost {
        Some(expr) => (expr.span, None),
        None => alternative_at(rule, offset).map(|(span, title)| (span, Some(title)))?,
    };
    let symbols = view.symbols_at(span)?;
    let is_leaf = |symbol: Symbol| symbol.nonterminal().is_none_or(|it| view.grammar.role(it) == Role::Leaf);
    let is_terminal = innermost
        .is_some_and(|it| !matches!(it.kind, ExprKind::Group(_) | ExprKind::Repeat(..)))
        && symbols.first().is_some_and(|&it| is_leaf(it));
    let facts = if is_terminal { terminal_facts(view, symbols[0]) } else { sequence_facts(view, &symbols) };
    let written = Some(span.of(view.source())).filter(|it| !it.is_empty() && it.len() < 2000);
    let source =
        written.map(|it| Block::Source(it.into(), view.file.format(view.db).map_or("", |it| it.name)));
    Some(Hover {
        span,
        blocks: source.into_iter().chain(title.map(Block::Paragraph)).chain([Block::Facts(facts)]).collect(),
    })
}

fn alternative_at(rule: &Rule, offset: usize) -> Option<(Span, String)> {
    let index = rule
        .alternatives
        .iter()
        .position(|it| offset < it.span.end as usize)
        .filter(|_| offset + 3 >= rule.body as usize)?;
    Some((rule.alternatives[index].span, format!("Alternative {} of {}", index + 1, rule.alternatives.len())))
}

fn sequence_facts(view: &View<'_>, symbols: &[Symbol]) -> Vec<Fact> {
    let View { db, file, grammar, .. } = *view;
    let empty = symbols.iter().take_while(|&&it| analysis::nullable(db, file).contains_symbol(it)).count();
    let first = match analysis::first(db, file) {
        Ok(sets) => {
            let mut first = IndexSet::new();
            for &symbol in symbols.iter().take(empty + 1) {
                match symbol {
                    Symbol::Nonterminal(it) => first.extend(terminal_names(grammar, sets.row(it.index()))),
                    Symbol::Terminal(_) => _ = first.insert(grammar.name(symbol)),
                }
            }
            Fact::new("FIRST").set(first)
        }
        Err(exceeded) => Fact::new("FIRST").words(exceeded.to_string()),
    };
    vec![
        Fact::new("Nullable").words(if empty == symbols.len() { "yes" } else { "no" }),
        first,
        example(view, symbols),
    ]
}

pub fn terminal_facts(view: &View<'_>, terminal: Symbol) -> Vec<Fact> {
    let grammar = view.grammar;
    let users = grammar
        .productions()
        .indices()
        .filter(|&it| grammar.rhs(it).contains(&terminal))
        .map(|it| grammar.owner(grammar.lhs(it)));
    let users: IndexSet<&str> =
        users.filter(|&it| grammar.is_written(it)).map(|it| grammar.rule_name(it)).collect();
    let mut facts = vec![Fact::new("Terminal").code(grammar.name(terminal)), Fact::new("Used by").set(users)];
    if let Precedence::Declared(declared) = grammar.precedence()
        && let Some((level, associativity)) = terminal.terminal().and_then(|it| declared.terminals.get(&it))
    {
        let grouping = match associativity {
            Associativity::Left => "groups to the left",
            Associativity::Right => "groups to the right",
            Associativity::Neither => "does not group",
            Associativity::Unstated => "says nothing of grouping",
        };
        facts.push(
            Fact::new("Precedence")
                .words(format!("level {level} of {}, {grouping}", view.document.precedence.len())),
        );
    }
    facts.push(example(view, &[terminal]));
    facts
}

pub fn example(view: &View<'_>, symbols: &[Symbol]) -> Fact {
    const MOST_TOKENS: usize = 200;
    let fact = Fact::new("Shortest example");
    let shortest = analysis::shortest(view.db, view.file);
    let tokens: Vec<TerminalId> = shortest.expand(view.grammar, symbols).take(MOST_TOKENS + 1).collect();
    match (shortest.length_of_all(symbols), tokens.len()) {
        (None, _) => fact.words("none, as it derives no sentence"),
        (_, 0) => fact.words("the empty sentence"),
        (_, length) if length > MOST_TOKENS => fact.words(format!("longer than {MOST_TOKENS} tokens")),
        _ => match parsing::scanner(view.db, view.file).spell(&tokens, None) {
            Some(spelled) if !spelled.text.is_empty() => fact.code(spelled.text),
            _ => fact.words("the tokens ").code(
                tokens
                    .iter()
                    .map(|&it| view.grammar.name(Symbol::Terminal(it)))
                    .collect::<Vec<_>>()
                    .join(" "),
            ),
        },
    }
}
