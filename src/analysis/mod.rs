//! Facts about a grammar, each a pure function of it.

pub mod corners;
pub mod cycles;
pub mod derivable;
pub mod first_follow;
pub mod shortest;
pub mod usefulness;

#[cfg(test)]
mod tests;
