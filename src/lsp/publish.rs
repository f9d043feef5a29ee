//! Pushes diagnostics after each change. One task does it, so they arrive in order.
//!
//! Pushing also spares us `workspace.diagnostics.refreshSupport`, which lsp-types fails to read.

use std::sync::Arc;
use std::time::Duration;

use lsp_types::{Diagnostic, Url};
use rustc_hash::FxHashMap;

use super::carried::Carried;
use super::searches::Searches;
use super::shared::Shared;
use super::work;
use super::workspace::Snapshot;
use crate::ambiguity::Question;
use crate::db::File;
use crate::ide::View;
use crate::ide::ambiguity::{findings, has_syntax_errors, question};
use crate::ide::diagnostics::diagnostics;

/// Many clients watch no files, so the few that matter are looked at this often.
const DISK_POLL: Duration = Duration::from_secs(1);

type Published = (Option<i32>, Vec<Diagnostic>);

struct Publisher {
    shared: Arc<Shared>,
    published: FxHashMap<Url, Published>,
    searches: Searches,
    /// By grammar, the warnings of the latest search that has ended.
    carried: FxHashMap<Url, Arc<Carried>>,
}

pub async fn keep_publishing(shared: Arc<Shared>) {
    let searches = Searches::new(shared.clone());
    let mut publisher = Publisher {
        shared: shared.clone(),
        published: FxHashMap::default(),
        searches,
        carried: FxHashMap::default(),
    };
    loop {
        let woken = tokio::time::timeout(DISK_POLL, shared.changed.notified()).await.is_ok();
        if woken || shared.workspace().refresh_files() {
            publisher.publish().await;
        }
    }
}

/// What one look at a file gives.
struct Look {
    diagnostics: Vec<Diagnostic>,
    carried: Arc<Carried>,
    /// What the search should be at, if anything.
    question: Option<Question>,
}

impl Publisher {
    async fn publish(&mut self) {
        let (revision, files) = {
            let snapshot = self.shared.snapshot();
            (snapshot.revision, shown_files(&snapshot))
        };
        let closed: Vec<Url> =
            self.published.extract_if(|uri, _| files.iter().all(|it| it.0 != *uri)).map(|it| it.0).collect();
        for uri in closed {
            self.carried.remove(&uri);
            self.searches.ask(&uri, None);
            self.shared.client.publish_diagnostics(uri, Vec::new(), None).await;
        }
        let mut others_changed = false;
        for (index, (uri, file, version)) in files.into_iter().enumerate() {
            let Some(snapshot) = Some(self.shared.snapshot()).filter(|it| it.revision == revision) else {
                return;
            };
            let earlier = self.carried.get(&uri).cloned().unwrap_or_default();
            let Ok(look) = work::run(snapshot, move |snapshot| look(snapshot, file, &earlier)).await else {
                continue;
            };
            if self.shared.workspace().current.revision != revision {
                return;
            }
            self.carried.insert(uri.clone(), look.carried);
            self.searches.ask(&uri, look.question);
            let news: Published = (version, look.diagnostics);
            if self.published.get(&uri) != Some(&news) {
                others_changed |= index > 0;
                self.published.insert(uri.clone(), news.clone());
                self.shared.client.publish_diagnostics(uri, news.1, version).await;
            }
        }
        if others_changed {
            self.shared.refresh_views();
        }
    }
}

fn look(snapshot: &Snapshot, file: File, earlier: &Carried) -> Look {
    let db = &snapshot.db;
    let mut found = diagnostics(db, file).to_vec();
    let view = file.format(db).filter(|_| snapshot.open.contains_key(&file)).map(|_| View::new(db, file));
    let Some((view, question)) = view.and_then(|view| Some((view, question(&view)?))) else {
        return Look {
            diagnostics: found.iter().map(|it| snapshot.diagnostic(it)).collect(),
            carried: Arc::default(),
            question: None,
        };
    };
    // A half-typed rule takes its ambiguities with it for a moment, and their warnings should not blink.
    let waits = has_syntax_errors(&view) && !earlier.is_empty();
    let slow = match snapshot.report(&view).filter(|_| !waits) {
        Some(report) => findings(&view, report).into_iter().map(|it| it.diagnostic).collect(),
        None => earlier.moved_to(&view),
    };
    let carried = Arc::new(Carried::new(&view, &slow));
    found.extend(slow);
    Look {
        diagnostics: found.iter().map(|it| snapshot.diagnostic(it)).collect(),
        carried,
        question: (!waits).then_some(question),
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
