//! What the tests share.

pub mod bundled;
mod fixture;
pub mod naive;
pub mod random;

pub use fixture::{Fixture, MemoryDisk};
