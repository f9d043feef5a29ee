//! Pictures of trees, forests, graphs and rules, as SVG or DOT.
//!
//! An SVG stands alone, with a light style of its own. An editor can drop that style and theme
//! the classes, and can act on `data-target` (a number of the caller's) and `data-fold`.
//! An edge's `data-ends` are the places of its two nodes among those of its figure.

pub mod dot;
mod layered;
pub mod railroad;
pub mod scene;
pub mod svg;
mod tidy;
