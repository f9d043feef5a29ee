//! Rules that no sentence uses, traced to the few that are to blame.

use fixedbitset::FixedBitSet;

use super::derivable::Derivable;
use crate::base::graph::Graph;
use crate::grammar::{Grammar, NonterminalId};

/// An edge from each nonterminal to those that it uses, where both are `among` the chosen.
pub fn uses(grammar: &Grammar, among: impl Fn(NonterminalId) -> bool) -> Graph {
    let mut edges = Vec::new();
    for lhs in grammar.nonterminals().indices().filter(|&it| among(it)) {
        for &production in grammar.productions_of(lhs) {
            let used = grammar.rhs(production).iter().filter_map(|symbol| symbol.nonterminal());
            edges.extend(used.filter(|&it| among(it)).map(|it| (lhs.raw(), it.raw())));
        }
    }
    Graph::new(grammar.nonterminals().len(), &edges)
}

pub fn reachable(grammar: &Grammar, uses: &Graph) -> FixedBitSet {
    uses.reach(grammar.entries().iter().map(|entry| entry.index()))
}

/// Nonterminals with one cause for being unreachable.
#[derive(Debug, PartialEq, Eq)]
pub struct Island {
    /// Nothing uses these but they themselves.
    pub heads: Vec<NonterminalId>,
    /// These would be reachable if the heads were.
    pub behind: Vec<NonterminalId>,
}

/// Sorts the unreachable nonterminals by cause. Those `excused` count as reachable.
pub fn islands(grammar: &Grammar, reachable: &FixedBitSet, excused: &[NonterminalId]) -> Vec<Island> {
    if reachable.is_full() {
        return Vec::new();
    }
    let graph = uses(grammar, |it| !reachable.contains(it.index()));
    let components = graph.components();
    let mut settled = graph.reach(excused.iter().map(|it| it.index()));
    settled.union_with(reachable);
    let mut islands = Vec::new();
    for component in (0..components.count()).rev() {
        let mut members: Vec<usize> = components.members(component).filter(|&it| !settled.put(it)).collect();
        let heads = members.len();
        let mut next = 0;
        while let Some(&member) = members.get(next) {
            next += 1;
            members.extend(graph.successors(member).filter(|&it| !settled.put(it)));
        }
        if heads > 0 {
            let ids = |members: &[usize]| members.iter().map(|&it| it.into()).collect();
            islands.push(Island { heads: ids(&members[..heads]), behind: ids(&members[heads..]) });
        }
    }
    islands
}

/// The groups of nonterminals that need each other for ever. Any other that derives no sentence
/// only needs one of these, or one that has no productions, or one that is `excused`.
pub fn endless_groups(
    grammar: &Grammar,
    productive: &Derivable,
    excused: impl Fn(NonterminalId) -> bool,
) -> Vec<Vec<NonterminalId>> {
    let suspect = |it| !productive.contains(it) && !grammar.productions_of(it).is_empty() && !excused(it);
    let suspects: FixedBitSet =
        grammar.nonterminals().indices().filter(|&it| suspect(it)).map(NonterminalId::index).collect();
    if suspects.is_clear() {
        return Vec::new();
    }
    let suspect = |it: NonterminalId| suspects.contains(it.index());
    let knots = uses(grammar, suspect).components();
    let of_suspects = grammar.productions().indices().filter(|&it| suspect(grammar.lhs(it)));
    let on_their_own = Derivable::new(grammar, of_suspects, |lhs, needed| {
        !suspect(needed) || !knots.together(lhs.index(), needed.index())
    });
    let guilty = uses(grammar, |it| suspect(it) && !on_their_own.contains(it));
    let groups = guilty.components();
    let needs_no_other = |group: usize| {
        groups.members(group).all(|member| {
            groups.on_loop(member)
                && guilty.successors(member).all(|it| groups.of(it) == group || !knots.together(member, it))
        })
    };
    (0..groups.count())
        .filter(|&group| needs_no_other(group))
        .map(|group| groups.members(group).map(NonterminalId::from).collect())
        .collect()
}
