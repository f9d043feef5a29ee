//! Where terminals compete for text, two token sequences can spell one sentence. They first differ
//! at two terminals that one state of the LR parser accepts, so only those need to be compared.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::lr::Lalr;
use crate::grammar::{Symbol, TerminalId};
use crate::scan::Rivalry;

/// Why a proof about tokens would not hold for text, if it would not.
pub fn obstacle(lalr: &Lalr, rivalry: &Rivalry) -> Option<String> {
    let name = |terminal: TerminalId| lalr.grammar().name(Symbol::Terminal(terminal));
    let mut after = FxHashMap::<TerminalId, FixedBitSet>::default();
    let mut choices = FxHashSet::default();
    for state in lalr.live_states() {
        let acceptable = lalr.acceptable(state);
        let entered_by = lalr.automaton.kernel(state).find_map(|item| {
            lalr.grammar().rhs(item.production)[..item.position as usize].last()?.terminal()
        });
        entered_by.inspect(|&terminal| after.entry(terminal).or_default().union_with(&acceptable));
        choices.insert(acceptable);
    }
    if rivalry.among_skips() {
        return Some("two kinds of ignored text can begin alike".into());
    }
    let mut compared = FxHashSet::default();
    for terminals in choices.iter().map(|set| set.ones().map(TerminalId::from).collect::<Vec<_>>()) {
        for (index, &one) in terminals.iter().enumerate() {
            if compared.insert((one, one)) && rivalry.with_skipped_text(one) {
                return Some(format!("{} can begin like ignored text", name(one)));
            }
            let competes = |&&other: &&TerminalId| {
                compared.insert((one, other))
                    && rivalry.between(one, other, |it| after.get(&it).cloned().unwrap_or_default())
            };
            if let Some(&other) = terminals[..index].iter().find(competes) {
                return Some(format!("{} and {} may match at the same place", name(other), name(one)));
            }
        }
    }
    None
}
