//! Pushes diagnostics after each change. One task does it, so they arrive in order.
//!
//! Pushing also spares us `workspace.diagnostics.refreshSupport`, which lsp-types fails to read.

use std::sync::Arc;
use std::time::Duration;

use lsp_types::{Diagnostic, Url};
use rustc_hash::FxHashMap;

use super::shared::Shared;
use super::work;
use super::workspace::Snapshot;
use crate::db::File;
use crate::ide::diagnostics::diagnostics;

/// Many clients watch no files, so the few that matter are looked at this often.
const DISK_POLL: Duration = Duration::from_secs(1);

type Published = (Option<i32>, Vec<Diagnostic>);

pub async fn keep_publishing(shared: Arc<Shared>) {
    let mut published = FxHashMap::<Url, Published>::default();
    loop {
        let woken = tokio::time::timeout(DISK_POLL, shared.changed.notified()).await.is_ok();
        if woken || shared.workspace().refresh_files() {
            publish(&shared, &mut published).await;
        }
    }
}

async fn publish(shared: &Shared, published: &mut FxHashMap<Url, Published>) {
    let (revision, files) = {
        let snapshot = shared.snapshot();
        (snapshot.revision, shown_files(&snapshot))
    };
    let closed: Vec<Url> =
        published.extract_if(|uri, _| files.iter().all(|it| it.0 != *uri)).map(|it| it.0).collect();
    for uri in closed {
        shared.client.publish_diagnostics(uri, Vec::new(), None).await;
    }
    for (uri, file, version) in files {
        let Some(snapshot) = Some(shared.snapshot()).filter(|it| it.revision == revision) else { return };
        let convert =
            move |it: &Snapshot| diagnostics(&it.db, file).iter().map(|found| it.diagnostic(found)).collect();
        let Ok(found) = work::run(snapshot, convert).await else { continue };
        let news: Published = (version, found);
        if shared.workspace().current.revision == revision && published.get(&uri) != Some(&news) {
            published.insert(uri.clone(), news.clone());
            shared.client.publish_diagnostics(uri, news.1, version).await;
        }
    }
}

/// The open files, the latest edited first, and then the side files of open grammars.
fn shown_files(snapshot: &Snapshot) -> Vec<(Url, File, Option<i32>)> {
    let db = &snapshot.db;
    let mut open: Vec<_> = snapshot.open.iter().collect();
    open.sort_by_key(|(_, it)| std::cmp::Reverse(it.revision));
    let sides = open.iter().filter(|(file, _)| file.format(db).is_some()).map(|(file, _)| file.side_file(db));
    let sides = sides.filter(|side| side.contents(db).is_ok() && !snapshot.open.contains_key(side));
    let sides: Vec<_> = sides.filter_map(|side| Some((snapshot.uri(side)?, side, None))).collect();
    open.into_iter().map(|(&file, it)| (it.uri.clone(), file, Some(it.version))).chain(sides).collect()
}
