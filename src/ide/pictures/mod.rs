//! Chooses what the pictures show. `render::picture` draws it.

pub mod corners;
pub mod folding;
pub mod forest;
pub mod rules;
mod targets;
pub mod trees;

pub use targets::Targets;

use crate::render::picture::scene::Scene;
use crate::render::picture::svg;

/// The scenes as one SVG document.
pub fn drawn(title: &str, scenes: &[Scene]) -> Result<String, String> {
    const WIDEST: f64 = 900.0;
    Ok(svg::sheet(title, &scenes.iter().map(svg::figure).collect::<Result<Vec<_>, _>>()?, WIDEST))
}
