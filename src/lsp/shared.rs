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

    /// Asks the client to fetch again what it shows besides diagnostics.
    pub fn refresh_views(&self) {
        let capabilities = self.workspace().current.client.workspace.clone().unwrap_or_default();
        let client = self.client.clone();
        tokio::spawn(async move {
            let lenses = async {
                if capabilities.code_lens.is_some_and(|it| it.refresh_support == Some(true)) {
                    _ = client.code_lens_refresh().await
                }
            };
            let hints = async {
                if capabilities.inlay_hint.is_some_and(|it| it.refresh_support == Some(true)) {
                    _ = client.inlay_hint_refresh().await
                }
            };
            let colours = async {
                if capabilities.semantic_tokens.is_some_and(|it| it.refresh_support == Some(true)) {
                    _ = client.semantic_tokens_refresh().await
                }
            };
            tokio::join!(lenses, hints, colours);
        });
    }

    pub fn change(&self, change: impl FnOnce(&mut Workspace)) {
        change(&mut self.workspace());
        self.changed.notify_one();
    }
}
