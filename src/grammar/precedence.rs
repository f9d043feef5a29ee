//! What a grammar says about choosing among its trees, and what its tool does in silence.

use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Builder, Grammar, NonterminalId, ProductionId, Symbol, TerminalId};
use crate::formats::model::Associativity;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Precedence {
    #[default]
    None,
    /// Yacc's, which settles the conflicts of an LALR(1) parser.
    Declared(Declared),
    /// ANTLR's, from the order of the alternatives of a left-recursive rule.
    Ordered(Ordered),
    /// Lark removes no trees. It picks one by the priorities, if there are any, and then by order.
    FirstAlternative { has_priorities: bool },
}

/// A higher level binds tighter.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Declared {
    pub terminals: FxHashMap<TerminalId, (u32, Associativity)>,
    pub productions: FxHashMap<ProductionId, u32>,
    /// The token that the grammar itself uses for the end of the input.
    pub end: Option<TerminalId>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Ordered {
    pub operators: FxHashMap<ProductionId, Operator>,
    /// The helpers for options, whose first production is the empty one.
    pub options: FxHashSet<NonterminalId>,
    /// The options and repetitions that match as little as they can.
    pub lazy: FxHashSet<NonterminalId>,
}

/// An alternative of a left-recursive rule that begins or ends with that rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    /// Its level, if it has a left operand.
    pub left: Option<u32>,
    /// The lowest level of operator that its right operand takes in, if it has one.
    pub right: Option<u32>,
}

/// A grammar that has only the trees that the order of operators leaves.
pub struct Layered {
    pub grammar: Grammar,
    /// For each of its productions, the written one.
    pub origins: IndexVec<ProductionId, ProductionId>,
}

/// A rule as an operand.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Layer {
    rule: NonterminalId,
    /// Operators down its left edge have at least this level.
    least: u32,
    /// An operator follows it that a right operand of this level or lower would have taken in.
    followed: u32,
}

impl Ordered {
    /// Makes a copy of each left-recursive rule for each layer that it can stand in. This is
    /// what ANTLR's precedence climbing does, and it keeps long expressions linear to parse.
    /// Symbols keep their ids.
    pub fn layered(&self, written: &Grammar) -> Layered {
        let mut builder = written.symbols_only();
        let mut origins = IndexVec::new();
        let mut layers: IndexMap<_, _> = written
            .nonterminals()
            .indices()
            .map(|rule| (Layer { rule, least: 0, followed: 0 }, rule))
            .collect();
        let mut next = 0;
        while let Some((&layer, &lhs)) = layers.get_index(next) {
            next += 1;
            let productions = written.productions_of(layer.rule);
            let mut operand = |builder: &mut Builder, least: u32, followed: u32| {
                // Levels that the rule's operators do not tell apart make one layer.
                let operators = || productions.iter().filter_map(|it| self.operators.get(it));
                let least = operators()
                    .filter_map(|it| it.left)
                    .filter(|&it| it < least)
                    .max()
                    .map_or(0, |barred| barred + 1);
                let followed =
                    operators().filter_map(|it| it.right).filter(|&it| it <= followed).max().unwrap_or(0);
                let copy = || builder.nonterminals.push(written.nonterminals()[layer.rule].clone());
                Symbol::Nonterminal(*layers.entry(Layer { least, followed, ..layer }).or_insert_with(copy))
            };
            for &production in productions {
                let mut rhs = written.rhs(production).to_vec();
                let Operator { left, right } =
                    self.operators.get(&production).copied().unwrap_or(Operator { left: None, right: None });
                if left.is_some_and(|level| level < layer.least)
                    || right.is_some_and(|level| level <= layer.followed)
                {
                    continue;
                }
                if let Some((level, first)) = left.zip(rhs.first_mut()) {
                    *first = operand(&mut builder, layer.least, level);
                }
                if let Some((level, last)) = right.zip(rhs.last_mut()) {
                    *last = operand(&mut builder, level, layer.followed);
                }
                builder.production(lhs, rhs);
                origins.push(production);
            }
        }
        Layered { grammar: builder.finish(written.entries().to_vec()), origins }
    }
}
