//! Runs work on a thread, so that it neither blocks the protocol nor takes the server down with it.

use std::panic::AssertUnwindSafe;

use salsa::{CancellationToken, Cancelled, Database};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};

use super::workspace::Snapshot;

/// tower-lsp cancels a request by dropping its future, and with it this.
struct CancelOnDrop(CancellationToken);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// An edit meanwhile gives the error `ContentModified`, and a panic an internal error.
pub async fn run<T: Send + 'static>(
    snapshot: Snapshot,
    work: impl FnOnce(&Snapshot) -> T + Send + 'static,
) -> Result<T> {
    let _guard = CancelOnDrop(snapshot.db.cancellation_token());
    match tokio::task::spawn_blocking(move || attempt(&snapshot, work)).await {
        Ok(Ok(done)) => Ok(done),
        Ok(Err(Cancelled::PendingWrite | Cancelled::Local)) => Err(Error::content_modified()),
        Ok(Err(cancelled)) => Err(failure(cancelled)),
        Err(panic) => Err(failure(panic)),
    }
}

fn attempt<T>(snapshot: &Snapshot, work: impl FnOnce(&Snapshot) -> T) -> std::result::Result<T, Cancelled> {
    Cancelled::catch(AssertUnwindSafe(|| work(snapshot))).map_err(|cause| {
        // When an edit ends a query, salsa tells the threads that wait for it that it panicked.
        // The edit is still pending then, because it waits for this snapshot.
        Cancelled::catch(AssertUnwindSafe(|| snapshot.db.unwind_if_revision_cancelled()))
            .err()
            .unwrap_or(cause)
    })
}

fn failure(cause: impl std::fmt::Display) -> Error {
    Error {
        code: ErrorCode::InternalError,
        message: format!("a bug in leftcorner: {cause}").into(),
        data: None,
    }
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, mpsc};

    use super::*;
    use crate::db::{Db, File, polling};
    use crate::disk::RealDisk;
    use crate::lsp::workspace::Workspace;

    /// Work that ends only by being cancelled, and a channel that says when it began and ended.
    fn endless() -> (impl FnOnce(&Snapshot) + Send, mpsc::Receiver<()>) {
        let (sender, receiver) = mpsc::channel();
        let work = move |snapshot: &Snapshot| {
            sender.send(()).unwrap();
            polling(&snapshot.db, |poll| {
                loop {
                    poll();
                }
            })
        };
        (work, receiver)
    }

    #[tokio::test]
    async fn a_panic_costs_that_request_only() {
        let workspace = Workspace::new();
        let error =
            run(workspace.current.clone(), |_| panic!("on purpose")).await.map(|(): ()| ()).unwrap_err();
        assert_eq!(error.code, ErrorCode::InternalError);
        assert_eq!(run(workspace.current.clone(), |_| 7).await, Ok(7));
    }

    #[tokio::test]
    async fn a_write_ends_a_long_loop() {
        let mut workspace = Workspace::new();
        let (work, began) = endless();
        let request = tokio::spawn(run(workspace.current.clone(), work));
        tokio::task::yield_now().await;
        began.recv().unwrap();
        workspace.refresh_folders();
        assert_eq!(request.await.unwrap().unwrap_err().code, ErrorCode::ContentModified);
    }

    #[salsa::tracked]
    fn endless_query(db: &dyn Db, _file: File) -> bool {
        loop {
            db.unwind_if_revision_cancelled();
        }
    }

    #[tokio::test]
    async fn a_write_is_no_bug_for_a_request_that_waits_for_anothers_query() {
        let (sender, blocked) = mpsc::channel();
        let observer = move |event: salsa::Event| {
            if matches!(event.kind, salsa::EventKind::WillBlockOn { .. }) {
                sender.send(()).unwrap();
            }
        };
        let mut workspace = Workspace::new();
        workspace.current.db = crate::db::Database::observed(Arc::new(RealDisk), Some(Box::new(observer)));
        let file = workspace.current.db.file("nowhere.cfg".as_ref());
        let ask = || tokio::spawn(run(workspace.current.clone(), move |it| *endless_query(&it.db, file)));
        let requests = [ask(), ask()];
        tokio::task::yield_now().await;
        blocked.recv().unwrap();
        workspace.refresh_folders();
        for request in requests {
            assert_eq!(request.await.unwrap().unwrap_err().code, ErrorCode::ContentModified);
        }
    }

    #[tokio::test]
    async fn dropping_a_request_ends_its_loop() {
        let workspace = Workspace::new();
        let (work, alive) = endless();
        let request = tokio::spawn(run(workspace.current.clone(), work));
        tokio::task::yield_now().await;
        alive.recv().unwrap();
        request.abort();
        assert!(request.await.unwrap_err().is_cancelled());
        assert_eq!(alive.recv(), Err(mpsc::RecvError));
    }
}
