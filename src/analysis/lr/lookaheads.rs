//! LALR(1) lookaheads (DeRemer and Pennello 1982), by closing two relations on the gotos.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use super::{Automaton, StateId};
use crate::analysis::derivable;
use crate::base::Poll;
use crate::base::bit_rows::{BitRows, RowBuilder};
use crate::base::graph::Graph;
use crate::base::limits::{Exceeded, SET_MEGABYTES};
use crate::grammar::{NonterminalId, ProductionId};

/// A transition on a nonterminal.
struct Goto {
    from: StateId,
    symbol: NonterminalId,
    to: StateId,
}

/// The way through the states over all of a production but its first symbol.
#[derive(Clone)]
struct Walk {
    from: Option<StateId>,
    to: StateId,
    /// The gotos on it that have only nullable symbols after them.
    trailing_gotos: Vec<u32>,
}

pub fn lookaheads(
    automaton: &Automaton,
    poll: Poll<'_>,
) -> Result<IndexVec<StateId, Vec<(ProductionId, FixedBitSet)>>, Exceeded> {
    let grammar = &automaton.grammar;
    let reductions: usize = automaton.states().map(|state| automaton.completed(state).len()).sum();
    SET_MEGABYTES.check((reductions * grammar.terminals().len() / 8) >> 20)?;
    let nullable = derivable::nullable(grammar);
    let gotos_of = |from| {
        automaton
            .transitions(from)
            .map_while(move |(symbol, to)| Some(Goto { from, symbol: symbol.nonterminal()?, to }))
    };
    let mut gotos = Vec::new();
    let mut first_gotos: IndexVec<StateId, usize> = IndexVec::new();
    for state in automaton.states() {
        first_gotos.push(gotos.len());
        gotos.extend(gotos_of(state));
    }

    // What a goto reads depends only on the state that it leads to.
    let past_nullables =
        gotos.iter().filter(|it| nullable.contains(it.symbol)).map(|it| (it.from.raw(), it.to.raw()));
    let mut entered = FixedBitSet::with_capacity(first_gotos.len());
    entered.extend(gotos.iter().map(|it| it.to.index()));
    let reads = BitRows::closure(
        &Graph::new(first_gotos.len(), &past_nullables.collect::<Vec<_>>()),
        |state, row| {
            if entered.contains(state) {
                automaton
                    .transitions(state.into())
                    .filter_map(|(symbol, _)| symbol.terminal())
                    .for_each(|it| row.insert(it.index()));
            }
        },
    )?;

    let mut includes = Vec::new();
    let mut lookback: IndexVec<StateId, Vec<(ProductionId, u32)>> =
        automaton.states().map(|_| Vec::new()).collect();
    // Most steps are a production's first, so the state's transitions are laid out by symbol.
    let mut first_steps = vec![(0, StateId::from(0usize)); grammar.symbol_count()];
    let tails: IndexVec<ProductionId, usize> = grammar
        .productions()
        .indices()
        .map(|it| grammar.rhs(it).len() - nullable.trailing(grammar, it).len())
        .collect();
    // Most states lead to the same one on a production's first symbol, and from there all is the same.
    let unwalked = Walk { from: None, to: StateId::from(0usize), trailing_gotos: Vec::new() };
    let mut latest_walks: IndexVec<ProductionId, Walk> = index_vec![unwalked; grammar.productions().len()];
    for (number, goto) in (0..).zip(&gotos) {
        if number as usize == first_gotos[goto.from] {
            poll();
            for (index, (symbol, to)) in automaton.transitions(goto.from).enumerate() {
                first_steps[grammar.number(symbol)] = (index, to);
            }
        }
        for &production in &automaton.usable[goto.symbol.index()] {
            let Some((&first, rest)) = grammar.rhs(production).split_first() else {
                lookback[goto.from].push((production, number));
                continue;
            };
            let (index, after_first) = first_steps[grammar.number(first)];
            if tails[production] == 0 && first.nonterminal().is_some() {
                includes.push(((first_gotos[goto.from] + index) as u32, number));
            }
            let walk = &mut latest_walks[production];
            if walk.from != Some(after_first) {
                (walk.from, walk.to) = (Some(after_first), after_first);
                walk.trailing_gotos.clear();
                for (position, &symbol) in (1..).zip(rest) {
                    let (index, next) =
                        automaton.find(walk.to, symbol).expect("the closure holds the production");
                    if position >= tails[production] && symbol.nonterminal().is_some() {
                        walk.trailing_gotos.push((first_gotos[walk.to] + index) as u32);
                    }
                    walk.to = next;
                }
            }
            includes.extend(walk.trailing_gotos.iter().map(|&it| (it, number)));
            lookback[walk.to].push((production, number));
        }
    }
    let follows = BitRows::closure(&Graph::new(gotos.len(), &includes), |goto, row| {
        row.union(reads.row(gotos[goto].to.index()))
    })?;

    let mut row = RowBuilder::default();
    let of_state = |(state, lookback): (StateId, &Vec<(ProductionId, u32)>)| {
        poll();
        let reduced = automaton.completed(state).iter().filter(|&&it| !automaton.accepts(it));
        let with_lookahead = reduced.map(|&production| {
            lookback
                .iter()
                .filter(|it| it.0 == production)
                .for_each(|&(_, goto)| row.union(follows.row(goto as usize)));
            (production, row.take_set(grammar.terminals().len()))
        });
        with_lookahead.collect()
    };
    Ok(lookback.iter_enumerated().map(of_state).collect())
}
