//! What the handlers and the background tasks share.

use std::sync::{Mutex, MutexGuard, PoisonError};

use tokio::sync::Notify;
use tower_lsp::Client;

use super::workspace::{Snapshot, Workspace};

pub struct Shared {
    pub client: Client,
    pub changed: Notify,
    workspace: Mutex<Workspace>,
}

impl Shared {
    pub fn new(client: Client) -> Self {
        Shared { client, changed: Notify::new(), workspace: Mutex::new(Workspace::new()) }
    }

    pub fn workspace(&self) -> MutexGuard<'_, Workspace> {
        self.workspace.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Hand it to a worker or drop it before any `await`: an edit waits for it on this very thread.
    pub fn snapshot(&self) -> Snapshot {
        self.workspace().current.clone()
    }

    pub fn change(&self, change: impl FnOnce(&mut Workspace)) {
        change(&mut self.workspace());
        self.changed.notify_one();
    }
}
