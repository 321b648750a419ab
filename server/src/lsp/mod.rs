//! The language server: a thin front over `ide`. This layer alone sees tower-lsp and the protocol's types.
//!
//! Handlers apply edits before their first `await`, so edits apply in order. One thread feeds the
//! solver, and one task publishes; neither holds the state's lock while it waits.

mod abilities;
mod actions;
mod answers;
mod background;
mod convert;
mod diagnostic;
mod difference;
mod extensions;
mod formatting;
mod hosts;
mod hover;
mod lifecycle;
mod navigation;
mod publish;
mod server;
mod settings;
mod state;
mod status;
mod transport;
mod twins;

use std::process::ExitCode;
use std::sync::Arc;

use tower_lsp::LspService;
use tower_lsp::lsp_types::Url;

use crate::syntax::STACK_SIZE;
use server::Server;
use state::Shared;

/// Serves one editor on standard input and output.
pub fn serve() -> ExitCode {
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(2)
        .thread_stack_size(STACK_SIZE)
        .enable_time()
        .build();
    let Ok(runtime) = runtime.inspect_err(|error| tracing::error!("cannot start: {error}")) else {
        return ExitCode::from(2);
    };
    let status = runtime.block_on(async {
        let (shared, (outbox, writer)) = (Arc::new(Shared::default()), transport::Outbox::open());
        let (service, socket) = LspService::build(|client| Server::start(client, shared.clone(), outbox.clone()))
            .custom_method("aspguard/status", Server::status)
            .custom_method("aspguard/explain", Server::explain)
            .custom_method("aspguard/witness", Server::witness)
            .custom_method("aspguard/graph", Server::graph)
            .custom_method("aspguard/instances", Server::instances)
            .custom_method("aspguard/flatten", Server::flatten)
            .custom_method("aspguard/typingEnded", Server::typing_ended)
            .custom_method("aspguard/solve", Server::solve)
            .custom_method("aspguard/stop", Server::stop)
            .custom_method("aspguard/answerSet", Server::answer_set)
            .custom_method("aspguard/why", Server::why)
            .custom_method("aspguard/cost", Server::cost)
            .custom_method("aspguard/claim", Server::claim)
            .custom_method("aspguard/pin", Server::pin)
            .custom_method("aspguard/isOutdated", Server::is_outdated)
            .custom_method("aspguard/keepView", Server::keep_view)
            .custom_method("aspguard/diff", Server::diff)
            .custom_method("notebookDocument/didOpen", Server::did_open_notebook)
            .custom_method("notebookDocument/didChange", Server::did_change_notebook)
            .custom_method("notebookDocument/didClose", Server::did_close_notebook)
            .custom_method("window/workDoneProgress/cancel", Server::cancel_progress)
            .finish();
        let attend_to = |uri: &Url| shared.read(|state| state.attend_to(uri)).unwrap_or_default();
        transport::run(service, socket, (outbox, writer), attend_to).await
    });
    // The solver processes end when their pipes close with this process.
    runtime.shutdown_background();
    status
}
