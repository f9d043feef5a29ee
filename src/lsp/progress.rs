//! Shows that work is under way, for as long as a value lives.

use std::sync::atomic::{AtomicU64, Ordering};

use lsp_types::notification::Progress as Notification;
use lsp_types::request::WorkDoneProgressCreate;
use lsp_types::*;
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};

use super::shared::Shared;

pub struct Progress(UnboundedSender<WorkDoneProgressReport>);

impl Progress {
    pub fn begin(shared: &Shared, title: &str, message: String) -> Progress {
        static NEXT_TOKEN: AtomicU64 = AtomicU64::new(0);
        let (sender, mut reports) = unbounded_channel();
        if shared
            .workspace()
            .current
            .client
            .window
            .as_ref()
            .is_none_or(|it| it.work_done_progress != Some(true))
        {
            return Progress(sender);
        }
        let token =
            NumberOrString::String(format!("leftcorner/{}", NEXT_TOKEN.fetch_add(1, Ordering::Relaxed)));
        let begin = WorkDoneProgressBegin {
            title: title.into(),
            message: Some(message),
            percentage: Some(0),
            cancellable: None,
        };
        let client = shared.client.clone();
        // The work does not wait for the client's reply, and the reply always finds this task.
        tokio::spawn(async move {
            let send = |value| {
                client.send_notification::<Notification>(ProgressParams {
                    token: token.clone(),
                    value: ProgressParamsValue::WorkDone(value),
                })
            };
            if client
                .send_request::<WorkDoneProgressCreate>(WorkDoneProgressCreateParams { token: token.clone() })
                .await
                .is_ok()
            {
                send(WorkDoneProgress::Begin(begin)).await;
                while let Some(report) = reports.recv().await {
                    send(WorkDoneProgress::Report(report)).await;
                }
                send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
            }
        });
        Progress(sender)
    }

    pub fn report(&self, fraction: f64, message: Option<String>) {
        let percentage = Some((fraction.clamp(0.0, 1.0) * 100.0) as u32);
        // Nobody listens if the client shows no progress.
        let _ = self.0.send(WorkDoneProgressReport { percentage, message, cancellable: None });
    }
}
