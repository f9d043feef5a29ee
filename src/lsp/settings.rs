//! The settings under `leftcorner`. They take effect at once.

use std::sync::Arc;
use std::time::Duration;

use lsp_types::{ConfigurationItem, MessageType};
use serde::Deserialize;
use serde_json::Value;

use super::shared::Shared;

const SECTION: &str = "leftcorner";

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Settings {
    pub ambiguity: Ambiguity,
    pub hover: bool,
    pub semantic_tokens: bool,
    pub inlay_hints: InlayHints,
    pub code_lens: CodeLens,
}

impl Default for Settings {
    fn default() -> Self {
        let (ambiguity, inlay_hints, code_lens) = Default::default();
        Settings { ambiguity, hover: true, semantic_tokens: true, inlay_hints, code_lens }
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct InlayHints {
    pub nullable: bool,
    pub hidden_left_recursion: bool,
    pub tree_counts: bool,
    pub coverage: bool,
}

impl Default for InlayHints {
    fn default() -> Self {
        InlayHints { nullable: true, hidden_left_recursion: true, tree_counts: true, coverage: true }
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default)]
pub struct CodeLens {
    pub verdict: bool,
    pub samples: bool,
}

impl Default for CodeLens {
    fn default() -> Self {
        CodeLens { verdict: true, samples: true }
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default)]
pub struct Ambiguity {
    /// In seconds.
    budget: f64,
}

impl Default for Ambiguity {
    fn default() -> Self {
        Ambiguity { budget: 2.0 }
    }
}

impl Ambiguity {
    pub fn budget(&self) -> Duration {
        Duration::try_from_secs_f64(self.budget).unwrap_or_default()
    }
}

impl Settings {
    /// From the section itself, or from all of a client's settings.
    pub fn read(value: &Value) -> serde_json::Result<Settings> {
        match value.get(SECTION).unwrap_or(value) {
            Value::Null => Ok(Settings::default()),
            section => Settings::deserialize(section),
        }
    }
}

pub fn apply(shared: &Shared, value: &Value) {
    match Settings::read(value) {
        Ok(settings) if *shared.workspace().current.settings == settings => {}
        Ok(settings) => {
            shared.change(|workspace| workspace.current.settings = Arc::new(settings));
            shared.refresh_views();
        }
        Err(error) => {
            let (client, message) = (
                shared.client.clone(),
                format!("leftcorner keeps its old settings, since a new one is wrong: {error}"),
            );
            tokio::spawn(async move { client.show_message(MessageType::WARNING, message).await });
        }
    }
}

/// Asks the client, if it can be asked. Run it as a task of its own.
pub async fn fetch(shared: Arc<Shared>) {
    let can_ask =
        shared.workspace().current.client.workspace.as_ref().is_some_and(|it| it.configuration == Some(true));
    let item = ConfigurationItem { scope_uri: None, section: Some(SECTION.into()) };
    if can_ask && let Ok(values) = shared.client.configuration(vec![item]).await {
        values.iter().filter(|value| !value.is_null()).for_each(|value| apply(&shared, value));
    }
}
