//! Which of a sentence's trees the notation's own tool builds, without a word about the others.

use crate::forest::Tree;
use crate::grammar::precedence::Ordered;
use crate::grammar::{Grammar, ProductionId, Role, Symbol};

/// ANTLR decides from left to right, and each time takes the first choice that leads to a parse.
/// So of two trees it builds the one whose list of decisions is the less.
pub fn decisions(tree: &Tree, grammar: &Grammar, ordered: &Ordered) -> Vec<u64> {
    let goes_round = |production: ProductionId| match grammar.role(grammar.lhs(production)) {
        Role::Loop { .. } => {
            grammar.rhs(production).first() == Some(&Symbol::Nonterminal(grammar.lhs(production)))
        }
        _ => ordered.operators.get(&production).is_some_and(|it| it.left.is_some()),
    };
    let mut decisions = Vec::new();
    // Each is made when the tree next comes back to its depth or above.
    let mut deferred: Vec<(u32, u64)> = Vec::new();
    let mut is_earlier_round = false;
    for node in &tree.nodes {
        // The earlier round comes straight after its node, and what waits for its end waits on.
        while let Some((_, decision)) =
            deferred.pop_if(|(depth, _)| node.depth <= *depth && !is_earlier_round)
        {
            decisions.push(decision);
        }
        let continues = std::mem::replace(&mut is_earlier_round, node.production.is_some_and(goes_round));
        let Some(production) = node.production else { continue };
        let lhs = grammar.lhs(production);
        let leave = if ordered.lazy.contains(&lhs) { 0 } else { u64::MAX };
        if !continues && grammar.productions_of(lhs).iter().any(|&it| goes_round(it)) {
            deferred.push((node.depth, leave));
        }
        // Among operators it tries those with a right operand first.
        let is_suffix = ordered.operators.get(&production).is_some_and(|it| it.right.is_none());
        let rank = 1 + u64::from(production.raw()) + (u64::from(is_suffix) << 32);
        let is_absent_option = ordered.options.contains(&lhs) && grammar.productions_of(lhs)[0] == production;
        match is_earlier_round {
            true => deferred.push((node.depth + 1, rank)),
            false => decisions.push(if is_absent_option { leave } else { rank }),
        }
    }
    decisions.extend(deferred.into_iter().rev().map(|(_, decision)| decision));
    decisions
}

/// Lark's Earley parser takes the earlier alternative. What it does where one alternative divides
/// its text in two ways depends on the order of its work, so that is not foretold.
pub fn by_first_alternative(trees: &[Tree], grammar: &Grammar) -> Option<usize> {
    let [one, other] = trees else { return None };
    let node = one.fork(other, grammar)?.node;
    let productions = [one.nodes[node].production?, other.nodes[node].production?];
    let rest_is_equal = one.nodes[one.subtree_end(node)..] == other.nodes[other.subtree_end(node)..];
    let is_plain = grammar.is_written(grammar.lhs(productions[0])) && !one.nodes[node].span.is_empty();
    (rest_is_equal && is_plain && productions[0] != productions[1])
        .then_some(usize::from(productions[1] < productions[0]))
}
