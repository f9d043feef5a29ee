//! The exact number of trees in a forest.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::{BottomUp, Forest, NodeId};
use crate::base::Poll;
use crate::base::limits::{COUNT_DIGITS, Exceeded};
use crate::base::phrasing::counted;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Count {
    Finite(BigUint),
    Infinite,
}

impl Count {
    pub fn of(number: usize) -> Self {
        Count::Finite(number.into())
    }

    pub fn at_most(&self, most: usize) -> usize {
        match self {
            Count::Finite(number) => usize::try_from(number).unwrap_or(most).min(most),
            Count::Infinite => most,
        }
    }

    /// For where there is little room: `12`, `3.14e27`, `infinitely many`.
    pub fn briefly(&self) -> String {
        let Count::Finite(number) = self else { return "infinitely many".into() };
        let digits = number.to_string();
        if digits.len() <= 15 {
            digits
        } else {
            format!("{}.{}e{}", &digits[..1], &digits[1..3], digits.len() - 1)
        }
    }

    /// `1 tree`, `2 trees`, `infinitely many trees`.
    pub fn in_words(&self) -> String {
        match self {
            Count::Finite(number) => counted(number, "tree"),
            Count::Infinite => "infinitely many trees".into(),
        }
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Count::Finite(number) => number.fmt(f),
            Count::Infinite => f.write_str("infinite"),
        }
    }
}

impl FromStr for Count {
    type Err = num_bigint::ParseBigIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text == "infinite" { Ok(Count::Infinite) } else { text.parse().map(Count::Finite) }
    }
}

/// Stands in the table of small counts for one that is in the table of large ones.
const LARGE: u64 = u64::MAX;

impl Forest {
    pub fn count(&self, poll: Poll<'_>) -> Result<Count, Exceeded> {
        self.count_in(&self.bottom_up(poll), poll)
    }

    pub fn count_in(&self, order: &BottomUp, poll: Poll<'_>) -> Result<Count, Exceeded> {
        // Every node has a finite tree, so any cycle in use can be gone round any number of times.
        if order.cyclic {
            return Ok(Count::Infinite);
        }
        let mut small = vec![1u64; self.node_count()];
        for &node in order.nodes.iter().filter(|&&node| self.derivations(node).len() > 0) {
            let of = |part: NodeId| part.get().map_or(1, |part| small[part.index()]);
            let products = self.derivations(node).map(|it| of(it.parts[0]).saturating_mul(of(it.parts[1])));
            small[node.index()] = products.fold(0, u64::saturating_add);
        }
        Ok(Count::Finite(match small[self.root.index()] {
            LARGE => self.large_count(&order.nodes, &small, poll)?,
            count => count.into(),
        }))
    }

    /// Each large number is dropped after its last use: a long text can have one at every word.
    fn large_count(&self, order: &[NodeId], small: &[u64], poll: Poll<'_>) -> Result<BigUint, Exceeded> {
        let is_large = |node: &NodeId| node.get().is_some_and(|node| small[node.index()] == LARGE);
        let large_parts = |node: NodeId| self.derivations(node).flat_map(|it| it.parts).filter(is_large);
        let mut uses = vec![0u32; self.node_count()];
        for part in order.iter().copied().filter(is_large).flat_map(large_parts) {
            uses[part.index()] += 1;
        }
        let mut large = FxHashMap::<NodeId, BigUint>::default();
        for node in order.iter().copied().filter(is_large) {
            poll();
            let of = |part: NodeId| part.get().map_or(1, |part| small[part.index()]);
            let mut sum = BigUint::ZERO;
            for [left, right] in self.derivations(node).map(|it| it.parts) {
                sum += match (of(left), of(right)) {
                    (LARGE, LARGE) => &large[&left] * &large[&right],
                    (LARGE, factor) => &large[&left] * factor,
                    (factor, LARGE) => &large[&right] * factor,
                    (left, right) => BigUint::from(u128::from(left) * u128::from(right)),
                };
            }
            // Empty phrases can square the count at every rule.
            COUNT_DIGITS.check((sum.bits() as f64 * std::f64::consts::LOG10_2) as usize)?;
            for part in large_parts(node) {
                uses[part.index()] -= 1;
                if uses[part.index()] == 0 {
                    large.remove(&part);
                }
            }
            large.insert(node, sum);
        }
        Ok(large.remove(&self.root).unwrap_or_default())
    }
}
