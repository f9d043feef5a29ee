//! Runs the ambiguity search of each open grammar in the background.
//!
//! A search owns its grammar and holds no snapshot. So nothing waits for it, and an edit stops
//! it only by changing the question.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use lsp_types::Url;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use tokio::sync::Semaphore;

use super::progress::Progress;
use super::shared::Shared;
use super::workspace::Answer;
use crate::ambiguity::{Question, investigate};

/// Longer than the gap between two keys, so that typing starts no searches.
const PAUSE: Duration = Duration::from_millis(120);
const PROGRESS_STEP: Duration = Duration::from_millis(250);

pub struct Searches {
    shared: Arc<Shared>,
    asked: FxHashMap<Url, Search>,
    /// One at a time leaves the other cores to the editor.
    turn: Arc<Semaphore>,
}

struct Search {
    question: Question,
    budget: Duration,
    cancelled: Arc<AtomicBool>,
}

impl Drop for Search {
    fn drop(&mut self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }
}

/// Tells the client a grammar's verdict, or that it is being searched for.
enum VerdictChanged {}

impl lsp_types::notification::Notification for VerdictChanged {
    type Params = Value;
    const METHOD: &'static str = "leftcorner/verdict";
}

impl Searches {
    pub fn new(shared: Arc<Shared>) -> Self {
        Searches { shared, asked: FxHashMap::default(), turn: Arc::new(Semaphore::new(1)) }
    }

    /// Makes this the grammar's question. Asking the same again changes nothing.
    pub fn ask(&mut self, uri: &Url, question: Option<Question>) {
        let (budget, is_answered) = {
            let current = &self.shared.workspace().current;
            (
                current.settings.ambiguity.budget(),
                current.answers.get(uri).map(|it| &it.question) == question.as_ref(),
            )
        };
        let earlier = self.asked.get(uri);
        let is_running = earlier.is_some_and(|it| Arc::strong_count(&it.cancelled) > 1);
        if earlier.is_some_and(|it| Some(&it.question) == question.as_ref() && it.budget == budget)
            && (is_running || is_answered)
        {
            return;
        }
        self.asked.remove(uri);
        if let Some(question) = question {
            let cancelled = Arc::new(AtomicBool::new(false));
            tokio::spawn(search(
                self.shared.clone(),
                self.turn.clone(),
                uri.clone(),
                question.clone(),
                budget,
                cancelled.clone(),
            ));
            self.asked.insert(uri.clone(), Search { question, budget, cancelled });
        }
    }
}

async fn search(
    shared: Arc<Shared>,
    turn: Arc<Semaphore>,
    uri: Url,
    question: Question,
    budget: Duration,
    cancelled: Arc<AtomicBool>,
) {
    // The question may be out of date as soon as there is an edit, before anyone has looked.
    let mut seen = None;
    while !cancelled.load(Ordering::Relaxed) {
        let revision = Some(shared.workspace().current.revision);
        if std::mem::replace(&mut seen, revision) == revision {
            break;
        }
        tokio::time::sleep(PAUSE).await;
    }
    let _turn = turn.acquire().await;
    if cancelled.load(Ordering::Relaxed) {
        return;
    }
    shared.client.send_notification::<VerdictChanged>(json!({"uri": uri, "verdict": "searching"})).await;
    let name = uri.path().rsplit('/').next().unwrap_or_default();
    let (progress, began) = (Progress::begin(&shared, "Looking for ambiguity", name.into()), Instant::now());
    let stop = cancelled.clone();
    let mut running = tokio::task::spawn_blocking(move || {
        let poll = || {
            if stop.load(Ordering::Relaxed) {
                std::panic::resume_unwind(Box::new(()));
            }
        };
        Answer { report: investigate(&question, budget, &poll), question }
    });
    let ended = loop {
        match tokio::time::timeout(PROGRESS_STEP, &mut running).await {
            Ok(ended) => break ended,
            Err(_) => progress.report(began.elapsed().as_secs_f64() / budget.as_secs_f64(), None),
        }
    };
    let Some(answer) = ended.ok().filter(|_| !cancelled.load(Ordering::Relaxed)) else { return };
    let verdict = &answer.report.verdict;
    let news = json!({"uri": uri, "verdict": verdict.name(), "detail": verdict.in_words(), "witnesses": answer.report.witnesses.len()});
    shared.change(|workspace| {
        drop(Arc::make_mut(&mut workspace.current.answers).insert(uri, Arc::new(answer)))
    });
    shared.refresh_views();
    shared.client.send_notification::<VerdictChanged>(news).await;
}
