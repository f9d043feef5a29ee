//! A grammar as items that ignore the daughters before the dot (Leermakers' optimization, section 5).

use rustc_hash::{FxHashMap, FxHashSet};

use super::transform::Transformed;
use crate::base::groups::Groups;
use crate::base::limits::Exceeded;
use crate::grammar::{ProductionId, Symbol};
use crate::strategies::draft::Kind;
use crate::strategies::filters::{Corners, FollowCheck};

/// `A → . β`. A complete item is just a symbol, and has that symbol's number.
pub type Item = u32;

/// `A → . X β`
#[derive(Clone, Copy)]
pub struct Incomplete {
    pub mother: u32,
    pub daughter: u32,
    /// `A → . β`
    pub rest: Item,
}

pub struct Rules {
    pub corners: Corners,
    pub follow: Option<FollowCheck>,
    /// By symbol.
    kinds: Vec<Kind>,
    /// They are numbered after the symbols.
    incomplete: Vec<Incomplete>,
    /// From `X` and `A → . β` to `A → . X β`.
    longer: FxHashMap<(u32, Item), Item>,
    /// By nonterminal, its items with nothing before the dot.
    pub initial: Groups<Item>,
    /// By symbol, the items that have it as the left-most daughter that is not empty.
    pub openings: Groups<Incomplete>,
    /// By item, the origin of each production that it is the whole of.
    pub whole_of: Groups<Option<ProductionId>>,
    /// By item, the nullable symbols that can stand before its dot with only nullable ones before them.
    pub after_empty: Groups<u32>,
}

impl Rules {
    pub fn new(
        Transformed { grammar, origins, first_helper }: &Transformed,
        follow: bool,
    ) -> Result<Self, Exceeded> {
        let corners = Corners::new(grammar)?;
        let symbols = grammar.symbol_count();
        let (mut incomplete, mut longer) = (Vec::new(), FxHashMap::default());
        let (mut initial, mut whole_of, mut openings, mut after_empty) = (vec![], vec![], vec![], vec![]);
        let mut opened = FxHashSet::default();
        for (production, &origin) in grammar.productions().indices().zip(origins) {
            let mother = grammar.lhs(production).raw();
            let mut item = mother;
            for daughter in grammar.rhs(production).iter().rev().map(|&it| grammar.number(it) as u32) {
                item = *longer.entry((daughter, item)).or_insert_with(|| {
                    incomplete.push(Incomplete { mother, daughter, rest: item });
                    (symbols + incomplete.len() - 1) as Item
                });
            }
            initial.push((mother, item));
            whole_of.push((item, origin));
            while item as usize >= symbols && opened.insert(item) {
                let opening = incomplete[item as usize - symbols];
                openings.push((opening.daughter, opening));
                if !corners.is_nullable(opening.daughter) {
                    break;
                }
                after_empty.push((opening.rest, opening.daughter));
                item = opening.rest;
            }
        }
        let kind = |symbol| match grammar.numbered(symbol) {
            Symbol::Terminal(terminal) => Kind::Token(terminal),
            Symbol::Nonterminal(written) if symbol < *first_helper => Kind::Phrase(written),
            Symbol::Nonterminal(_) => Kind::List,
        };
        Ok(Rules {
            follow: follow.then(|| FollowCheck::new(grammar, &corners)).transpose()?,
            kinds: (0..symbols).map(kind).collect(),
            initial: Groups::new(grammar.nonterminals().len(), &initial),
            openings: Groups::new(symbols, &openings),
            whole_of: Groups::new(symbols + incomplete.len(), &whole_of),
            after_empty: Groups::new(symbols + incomplete.len(), &after_empty),
            corners,
            incomplete,
            longer,
        })
    }

    pub fn incomplete_items(&self) -> usize {
        self.incomplete.len()
    }

    /// `None` for a complete item.
    #[inline]
    pub fn incomplete(&self, item: Item) -> Option<Incomplete> {
        self.incomplete.get((item as usize).wrapping_sub(self.kinds.len())).copied()
    }

    /// The item with the dot moved back over the daughter.
    pub fn before(&self, daughter: u32, item: Item) -> Item {
        self.longer[&(daughter, item)]
    }

    /// The nonterminals that a transformation added are lists, so their children go to the phrase above.
    pub fn kind(&self, item: Item) -> Kind {
        self.kinds.get(item as usize).copied().unwrap_or(Kind::List)
    }
}
