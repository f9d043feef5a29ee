//! The language server: each handler converts its request, calls `ide`, and converts back.

mod capabilities;
mod carried;
mod commands;
mod convert;
mod features;
mod framing;
mod lifecycle;
mod pictures;
mod progress;
mod publish;
mod searches;
mod server;
mod settings;
mod shared;
mod work;
mod workspace;

use tower_lsp::{LspService, Server};

/// Serves one client on standard input and output, and says whether it shut down before it left.
pub fn serve() -> std::io::Result<bool> {
    /// tower-lsp reads no further while this many requests are in hand, not even an edit.
    const MOST_REQUESTS: usize = 1024;
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    let runtime = runtime.enable_time().thread_stack_size(crate::base::limits::STACK_BYTES).build()?;
    let orderly = runtime.block_on(async {
        let (service, socket) = LspService::new(server::Backend::new);
        let (service, ending) = lifecycle::Lifecycle::new(service);
        let server = Server::new(framing::checked_input(), tokio::io::stdout(), socket)
            .concurrency_level(MOST_REQUESTS);
        ending.serve(server.serve(service)).await
    });
    // Work may still be running that nobody waits for.
    runtime.shutdown_background();
    Ok(orderly)
}
