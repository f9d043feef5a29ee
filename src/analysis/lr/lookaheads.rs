//! LALR(1) lookaheads (DeRemer and Pennello 1982), by closing two relations on the gotos.

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;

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
    for (number, goto) in (0..).zip(&gotos) {
        if number as usize == first_gotos[goto.from] {
            poll();
            for (index, (symbol, to)) in automaton.transitions(goto.from).enumerate() {
                first_steps[grammar.number(symbol)] = (index, to);
            }
        }
        for &production in &automaton.usable[goto.symbol.index()] {
            let mut state = goto.from;
            for (position, &symbol) in grammar.rhs(production).iter().enumerate() {
                let (index, next) = match position {
                    0 => first_steps[grammar.number(symbol)],
                    _ => automaton.find(state, symbol).expect("the closure holds the production"),
                };
                if position >= tails[production] && symbol.nonterminal().is_some() {
                    includes.push(((first_gotos[state] + index) as u32, number));
                }
                state = next;
            }
            lookback[state].push((production, number));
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
