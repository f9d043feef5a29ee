//! The product's own source up to the engine, opened to the benchmarks and the fuzzers.
//! Building it a second time here spares the product from exporting any of it.

// These hold for what a crate exports, and in the product none of this is exported.
#![allow(clippy::new_without_default, clippy::should_implement_trait, clippy::len_without_is_empty)]

#[path = "../../../src/analysis/mod.rs"]
pub mod analysis;
#[path = "../../../src/base/mod.rs"]
pub mod base;
#[path = "../../../src/engine/mod.rs"]
pub mod engine;
#[path = "../../../src/forest/mod.rs"]
pub mod forest;
#[path = "../../../src/formats/mod.rs"]
pub mod formats;
#[path = "../../../src/glc/mod.rs"]
pub mod glc;
#[path = "../../../src/grammar/mod.rs"]
pub mod grammar;
#[path = "../../../src/scan/mod.rs"]
pub mod scan;

use formats::model::{Document, ImportSource};
use grammar::lower::{Lowered, Overrides, lower};
use grammar::names::Source;

/// Lowers a document with its notation's own definitions, and no other files.
pub fn lowered(document: &Document) -> Lowered {
    let mut sources = index_vec::index_vec![Source { document, stem: "".into(), imports: Vec::new() }];
    for import in &document.imports {
        let found = match import.source {
            ImportSource::Library(name, library) => {
                let imports = vec![None; library.imports.len()];
                Some(sources.push(Source { document: library, stem: name.into(), imports }))
            }
            ImportSource::File(_) => None,
        };
        sources[base::DocumentId::OWN].imports.push(found);
    }
    lower(&sources, &Overrides::default())
}
