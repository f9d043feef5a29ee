//! A grammar made ready to parse with.

use std::sync::{Arc, Mutex, PoisonError};

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::analysis::lr::{Lalr, StateId};
use crate::base::Poll;
use crate::base::limits::Exceeded;
use crate::forest::Tree;
use crate::glc::Tables;
use crate::grammar::precedence::{Layered, Precedence};
use crate::grammar::{Grammar, NonterminalId, ProductionId, Symbol};

pub struct Prepared {
    pub written: Arc<Grammar>,
    pub tables: Tables,
    /// The written production of each that is parsed, if the two grammars differ.
    origins: Option<IndexVec<ProductionId, ProductionId>>,
    /// By start rule, built when first needed. The entry points share that of the first.
    automata: Mutex<FxHashMap<NonterminalId, Result<Arc<Lalr>, Exceeded>>>,
}

impl Prepared {
    pub fn new(written: Arc<Grammar>) -> Self {
        let (parsed, origins) = match written.precedence() {
            Precedence::Ordered(ordered) if !ordered.operators.is_empty() => {
                let Layered { grammar, origins } = ordered.layered(&written);
                (Arc::new(grammar), Some(origins))
            }
            _ => (written.clone(), None),
        };
        Prepared { written, tables: Tables::new(parsed), origins, automata: Mutex::default() }
    }

    /// The written grammar, with the order of its operators worked in.
    pub fn parsed(&self) -> &Grammar {
        self.tables.grammar()
    }

    pub fn is_layered(&self) -> bool {
        self.origins.is_some()
    }

    pub fn has_declared_precedence(&self) -> bool {
        matches!(self.written.precedence(), Precedence::Declared(declared) if !declared.productions.is_empty())
    }

    pub fn origin(&self, production: ProductionId) -> ProductionId {
        self.origins.as_ref().map_or(production, |origins| origins[production])
    }

    pub fn as_written(&self, mut tree: Tree) -> Tree {
        for node in tree.nodes.iter_mut().filter(|_| self.is_layered()) {
            node.production = node.production.map(|it| self.origin(it));
            node.symbol = node.production.map_or(node.symbol, |it| Symbol::Nonterminal(self.written.lhs(it)));
        }
        tree
    }

    /// The LALR(1) parser for a start rule, and its first state.
    pub fn lalr(&self, start: NonterminalId, poll: Poll<'_>) -> Result<(Arc<Lalr>, StateId), Exceeded> {
        let automata = || self.automata.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = self.written.entries().iter().position(|&it| it == start);
        let starts = if entry.is_some() { self.written.entries() } else { std::slice::from_ref(&start) };
        // It is built outside the lock, where a waiting thread could not be cancelled.
        let known = automata().get(&starts[0]).cloned();
        let lalr = known.unwrap_or_else(|| Lalr::build(self.parsed(), starts, poll).map(Arc::new));
        automata().insert(starts[0], lalr.clone());
        Ok((lalr?, entry.unwrap_or(0).into()))
    }

    /// Keeps the entry points' parser, which the caller has built a little at a time.
    pub fn keep_lalr(&self, lalr: Result<Arc<Lalr>, Exceeded>) {
        self.automata.lock().unwrap_or_else(PoisonError::into_inner).insert(self.written.start(), lalr);
    }
}
