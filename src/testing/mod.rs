//! What the tests share.

mod fixture;
pub mod naive;
pub mod random;

pub use fixture::{Fixture, MemoryDisk};
