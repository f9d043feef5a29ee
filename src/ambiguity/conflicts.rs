//! The conflicts of a Yacc grammar, gathered by the rules that clash.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;

use crate::analysis::lr::{Action, Conflict, ConflictCounts, Lalr, Paths};
use crate::analysis::shortest::Shortest;
use crate::grammar::{Grammar, Occurrence, ProductionId, Symbol};

const MOST_GROUPS: usize = 30;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflicts {
    pub counts: ConflictCounts,
    pub groups: Vec<ConflictGroup>,
    pub is_capped: bool,
    /// The productions that precedence has left no input for.
    pub useless: Vec<ProductionId>,
}

/// One reduction against one other action, in however many states.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ConflictGroup {
    pub preferred: Action,
    pub reduction: ProductionId,
    /// The names of the terminals on which they clash after the example.
    pub terminals: Vec<String>,
    /// A shortest stack that shows it.
    pub example: Vec<Symbol>,
    /// Where the rules would go on if the parser shifted.
    pub shifted: Vec<Occurrence>,
}

impl Conflicts {
    pub fn of(lalr: &Lalr, grammar: &Grammar) -> Conflicts {
        let mut conflicts = Conflicts {
            counts: lalr.conflicts,
            groups: Vec::new(),
            is_capped: false,
            useless: useless(lalr),
        };
        if lalr.conflicts.is_zero() {
            return conflicts;
        }
        let shortest = Shortest::new(grammar);
        let paths = Paths::new(lalr, |symbol| shortest.length(symbol).map(|length| length + 1));
        let mut nearest = IndexMap::<_, Conflict>::new();
        for conflict in lalr.each_conflict() {
            let key = (conflict.reduction, conflict.preferred);
            if nearest.len() == MOST_GROUPS && !nearest.contains_key(&key) {
                conflicts.is_capped = true;
                break;
            }
            if nearest
                .get(&key)
                .is_none_or(|known| paths.distance(conflict.state) < paths.distance(known.state))
            {
                nearest.insert(key, conflict);
            }
        }
        let group = |Conflict { state, preferred, reduction, terminals }: Conflict| {
            let shifts = lalr
                .transitions(state)
                .filter(|(symbol, _)| symbol.terminal().is_some_and(|it| terminals.contains(it.index())));
            let items = shifts
                .filter(|_| preferred == Action::Shift)
                .flat_map(|(_, next)| lalr.automaton.kernel(next));
            ConflictGroup {
                preferred,
                reduction,
                terminals: terminals
                    .ones()
                    .map(|it| lalr.grammar().terminals()[it].name.to_string())
                    .collect(),
                example: paths.prefix(state).map(|(_, symbols)| symbols).unwrap_or_default(),
                shifted: items
                    .filter(|it| !lalr.automaton.accepts(it.production))
                    .map(|it| Occurrence { position: it.position - 1, ..it })
                    .collect(),
            }
        };
        conflicts.groups = nearest.into_values().map(group).collect();
        conflicts
    }
}

/// Those of a rule that the parser can still wait for. Others are useless only for that reason.
fn useless(lalr: &Lalr) -> Vec<ProductionId> {
    let grammar = lalr.grammar();
    let mut awaited = FixedBitSet::with_capacity(grammar.nonterminals().len());
    let mut reduced = FixedBitSet::with_capacity(grammar.productions().len());
    for state in lalr.live_states() {
        awaited.extend(lalr.transitions(state).map_while(|(symbol, _)| Some(symbol.nonterminal()?.index())));
        reduced.extend(
            lalr.reductions(state).iter().filter(|(_, next)| !next.is_clear()).map(|it| it.0.index()),
        );
    }
    let usable = awaited.ones().flat_map(|rule| &lalr.automaton.usable[rule]);
    usable.copied().filter(|it| !reduced.contains(it.index())).take(MOST_GROUPS).collect()
}
