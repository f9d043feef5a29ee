//! Facts about a grammar, each a pure function of it.

pub mod classes;
pub mod corners;
pub mod cycles;
pub mod derivable;
pub mod first_follow;
pub mod lr;
pub mod sentences;
pub mod shortest;
pub mod usefulness;

#[cfg(test)]
mod tests;
