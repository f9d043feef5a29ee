//! The handlers. tower-lsp interleaves them at their first `await`, so each applies its edit or
//! takes its snapshot before that.

use std::sync::Arc;

use lsp_types::*;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::{Client, LanguageServer};

use super::features::{actions, navigation, seeing, writing};
use super::progress::Progress;
use super::settings::{self, Settings};
use super::shared::Shared;
use super::workspace::{Snapshot, Workspace};
use super::{capabilities, commands, publish, work};
use crate::base::lines::Unit;
use crate::formats::FORMATS;

pub struct Backend(Arc<Shared>);

impl Backend {
    pub fn new(client: Client) -> Self {
        Backend(Arc::new(Shared::new(client)))
    }

    async fn answer<P: Send + 'static, T: Send + 'static>(
        &self,
        params: P,
        feature: fn(&Snapshot, P) -> T,
    ) -> Result<T> {
        work::run(self.0.snapshot(), move |snapshot| feature(snapshot, params)).await
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let offered = params.capabilities.general.as_ref().and_then(|it| it.position_encodings.clone());
        let utf8 = offered.is_some_and(|it| it.contains(&PositionEncodingKind::UTF8));
        let current = &mut self.0.workspace().current;
        current.unit = if utf8 { Unit::Bytes } else { Unit::Utf16 };
        current.settings = Arc::new(
            Settings::read(params.initialization_options.as_ref().unwrap_or(&Value::Null))
                .unwrap_or_default(),
        );
        let folders = params.workspace_folders.iter().flatten().map(|it| &it.uri).chain(&params.root_uri);
        current.folders = folders
            .filter_map(|uri| uri.to_file_path().ok())
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect();
        current.client = Arc::new(params.capabilities);
        tokio::spawn(publish::keep_publishing(self.0.clone()));
        Ok(InitializeResult {
            server_info: Some(ServerInfo {
                name: "leftcorner".into(),
                version: Some(env!("CARGO_PKG_VERSION").into()),
            }),
            capabilities: capabilities::offered(utf8),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        tokio::spawn(settings::fetch(self.0.clone()));
        let capabilities = self.0.workspace().current.client.clone();
        if capabilities.workspace.as_ref().and_then(|it| it.did_change_watched_files?.dynamic_registration)
            == Some(true)
        {
            let extensions: Vec<_> =
                FORMATS.iter().flat_map(|format| format.extensions).copied().chain(["samples"]).collect();
            let watchers =
                json!({"watchers": [{"globPattern": format!("**/*.{{{}}}", extensions.join(","))}]});
            let method = "workspace/didChangeWatchedFiles".to_owned();
            let registration = Registration { id: method.clone(), method, register_options: Some(watchers) };
            // tower-lsp panics if a reply comes for a handler that was dropped. A task never is.
            let client = self.0.client.clone();
            tokio::spawn(async move { client.register_capability(vec![registration]).await });
        }
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.0.change(|workspace| workspace.open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        self.0.change(|workspace| workspace.change(uri, version, &params.content_changes));
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        self.0.change(Workspace::refresh_folders);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.0.change(|workspace| workspace.close(&params.text_document.uri));
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        // A client that is asked for its settings sends none here.
        if params.settings.as_object().is_some_and(|it| !it.is_empty()) {
            settings::apply(&self.0, &params.settings);
        } else {
            tokio::spawn(settings::fetch(self.0.clone()));
        }
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.0.change(Workspace::refresh_folders);
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.answer(params, navigation::definition).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.answer(params, navigation::references).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.answer(params, navigation::highlights).await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.answer(params, navigation::document_symbols).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        self.answer(params, navigation::workspace_symbols).await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.answer(params, navigation::prepare_calls).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        self.answer(params, navigation::incoming_calls).await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        self.answer(params, navigation::outgoing_calls).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.answer(params, navigation::folding).await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.answer(params, navigation::selection_ranges).await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.answer(params, seeing::hover).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.answer(params, seeing::semantic_tokens).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.answer(params, seeing::inlay_hints).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.answer(params, seeing::code_lenses).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.answer(params, writing::completion).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.answer(params, writing::prepare_rename).await?
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.answer(params, writing::rename).await?
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.answer(params, writing::formatting).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.answer(params, actions::code_actions).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        if self.0.workspace().refresh_files() {
            self.0.changed.notify_one();
        }
        let is_long = params.command == commands::COMPARE;
        let progress =
            is_long.then(|| Progress::begin(&self.0, "Comparing parsing strategies", String::new()));
        let params = Arc::new((params, progress));
        // A command names no position, so after an edit it can simply run again.
        let answer = loop {
            let execute = |snapshot: &Snapshot, shared: Arc<(ExecuteCommandParams, Option<Progress>)>| {
                let (params, progress) = &*shared;
                commands::execute(
                    snapshot,
                    &params.command,
                    params.arguments.first().unwrap_or(&Value::Null),
                    progress.as_ref(),
                )
            };
            match self.answer(params.clone(), execute).await {
                Err(error) if error.code == ErrorCode::ContentModified => {}
                finished => break finished??,
            }
        };
        if let Some(edit) = answer.edit {
            // This handler may be cancelled, so it must not be the one to wait for the reply.
            let client = self.0.client.clone();
            tokio::spawn(async move { client.apply_edit(edit).await });
        }
        if let Some(message) = answer.message {
            self.0.client.show_message(MessageType::INFO, message).await;
        }
        Ok(Some(answer.value))
    }
}
