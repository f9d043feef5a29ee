//! Declares the precedence that settles a shift/reduce conflict of a Yacc grammar.

use super::rewrite::Rewrite;
use super::{Action, Purpose};
use crate::base::lines;
use crate::grammar::precedence::Precedence;
use crate::grammar::{ProductionId, Symbol, TerminalId};
use crate::ide::View;
use crate::ide::edit::line_end_of;

pub fn declare(view: &View<'_>, reduction: ProductionId, next: TerminalId) -> Option<Vec<Action>> {
    let (text, grammar) = (view.source(), view.grammar);
    let Precedence::Declared(declared) = grammar.precedence() else { return None };
    let own = grammar.rhs(reduction).iter().rev().find_map(|it| it.terminal())?;
    let name = |terminal| grammar.name(Symbol::Terminal(terminal));
    let level = |terminal| {
        declared.terminals.get(&terminal).map(|&(level, _)| view.document.precedence[level as usize - 1].span)
    };
    let before_rules =
        lines::line_start(text, text[..view.document.rules.first()?.span.start as usize].rfind("%%")?);
    let is_binary = |terminal| {
        let has_shape = |it| matches!(grammar.rhs(it), &[left, middle, right] if middle == Symbol::Terminal(terminal) && left == right && left.nonterminal().is_some());
        grammar.productions().indices().any(has_shape)
    };
    let usual = |terminal| {
        format!("{} {}", if is_binary(terminal) { "%left" } else { "%precedence" }, name(terminal))
    };
    let action = |title: String, at: usize, declarations: &[String]| {
        let mut rewrite = Rewrite::new(view);
        rewrite.insert(at, declarations.iter().map(|it| it.clone() + line_end_of(text)).collect());
        rewrite.checked(title, Purpose::Fix(false), |_| true)
    };
    if own == next {
        let ways = ["%left", "%right", "%nonassoc"].map(|word| format!("{word} {}", name(own)));
        return level(own).is_none().then(|| {
            ways.into_iter().filter_map(|it| action(format!("Declare {it}"), before_rules, &[it])).collect()
        });
    }
    let ways = [(own, next), (next, own)].into_iter().filter_map(|(looser, tighter)| {
        let title = format!("Declare that {} binds tighter than {}", name(tighter), name(looser));
        match (level(looser), level(tighter)) {
            (None, None) => action(title, before_rules, &[usual(looser), usual(tighter)]),
            (Some(below), None) => {
                action(title, lines::next_line(text, below.end as usize), &[usual(tighter)])
            }
            (None, Some(above)) => {
                action(title, lines::line_start(text, above.start as usize), &[usual(looser)])
            }
            (Some(_), Some(_)) => None,
        }
    });
    Some(ways.collect())
}
