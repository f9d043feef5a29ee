//! A grammar without recursion has finitely many derivations. If they all differ, it is unambiguous.

use rustc_hash::FxHashSet;

use crate::analysis::{derivable, usefulness};
use crate::base::Poll;
use crate::grammar::{Grammar, NonterminalId, Symbol, TerminalId};

/// `None` if there are more than about `work` to list.
pub fn prove(grammar: &Grammar, mut work: usize, poll: Poll<'_>) -> Option<bool> {
    let productive = derivable::productive(grammar);
    let uses = usefulness::uses(grammar, |it| productive.contains(it));
    let (reachable, components) = (usefulness::reachable(grammar, &uses), uses.components());
    if reachable.ones().any(|it| components.on_loop(it)) {
        return Some(false);
    }
    let mut phrases: Vec<Vec<Vec<TerminalId>>> = vec![Vec::new(); grammar.nonterminals().len()];
    for rule in
        (0..components.count()).flat_map(|it| components.members(it)).filter(|&it| reachable.contains(it))
    {
        let mut all = Vec::new();
        for &production in grammar.productions_of(NonterminalId::from(rule)) {
            let mut begun = vec![Vec::new()];
            for symbol in grammar.rhs(production) {
                poll();
                let endings = match *symbol {
                    Symbol::Terminal(terminal) => &vec![vec![terminal]],
                    Symbol::Nonterminal(nonterminal) => &phrases[nonterminal.index()],
                };
                let size = |some: &[Vec<TerminalId>]| some.iter().map(|it| 2 + it.len() / 8).sum::<usize>();
                work = work.checked_sub(
                    (size(&begun) * endings.len()).saturating_add(size(endings) * begun.len()),
                )?;
                begun = begun
                    .iter()
                    .flat_map(|start| endings.iter().map(move |end| [&start[..], end].concat()))
                    .collect();
            }
            all.append(&mut begun);
        }
        if all.iter().collect::<FxHashSet<_>>().len() < all.len() {
            return Some(false);
        }
        phrases[rule] = all;
    }
    Some(true)
}
