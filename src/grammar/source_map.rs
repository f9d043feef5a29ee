//! The way back from a grammar to the text that it was lowered from.

use index_vec::IndexVec;

use super::names::DefinitionId;
use super::{NonterminalId, Occurrence, ProductionId, Symbol};
use crate::base::{Place, Span};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SourceMap {
    /// A rule's name where it is defined, an undefined name's first use, a helper's expression.
    pub nonterminals: IndexVec<NonterminalId, Place>,
    /// Each production's alternative, and where its symbols begin in `spans`.
    pub(super) productions: IndexVec<ProductionId, (Place, u32)>,
    pub(super) spans: Vec<Span>,
    /// What each definition became. Templates and fragments became nothing.
    pub symbols: IndexVec<DefinitionId, Option<Symbol>>,
    /// Those that lack productions through a problem that is reported elsewhere.
    pub incomplete: Vec<NonterminalId>,
    /// Those that are used in ways that no production shows.
    pub used_aside: Vec<NonterminalId>,
    /// Those that program code chooses between.
    pub guarded: Vec<ProductionId>,
}

impl SourceMap {
    pub fn production(&self, production: ProductionId) -> Place {
        self.productions[production].0
    }

    pub fn occurrence(&self, occurrence: Occurrence) -> Place {
        let (place, first) = self.productions[occurrence.production];
        Place { span: self.spans[(first + occurrence.position) as usize], ..place }
    }
}
