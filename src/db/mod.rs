//! The salsa database: files are its inputs, and its queries are thin wrappers of pure functions.

pub mod analysis;
mod files;
pub mod parsing;
pub mod sources;
mod spare;

pub use files::{Database, Db, Disk, File, Location, Unreadable};

use crate::base::Poll;

/// Runs `work` with a poll that unwinds once an edit or the client has made it pointless.
pub fn polling<T>(db: &dyn Db, work: impl FnOnce(Poll<'_>) -> T) -> T {
    work(&|| db.unwind_if_revision_cancelled())
}

#[cfg(test)]
mod tests;
