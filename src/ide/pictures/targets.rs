//! The places in the grammar that a picture's nodes lead to.

use indexmap::IndexSet;

use crate::base::{DocumentId, Place, Span};
use crate::db::Location;
use crate::ide::View;

#[derive(Default)]
pub struct Targets(IndexSet<(DocumentId, Span)>);

impl Targets {
    pub fn number(&mut self, place: Place) -> usize {
        self.0.insert_full((place.document, place.span)).0
    }

    /// In the order of their numbers.
    pub fn locations(&self, view: &View<'_>) -> impl Iterator<Item = Location> {
        self.0.iter().map(|&(document, span)| view.locate(Place { document, span }))
    }
}
