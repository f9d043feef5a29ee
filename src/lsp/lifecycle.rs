//! Mends what tower-lsp gets wrong about `shutdown`, `exit` and malformed messages.

use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Duration;

use tokio::sync::watch;
use tower::Service;
use tower_lsp::jsonrpc::{Error, ErrorCode, Request, Response};

use super::framing::MALFORMED;

#[derive(Clone, Copy, Default)]
struct Stage {
    shut_down: bool,
    exited: bool,
}

pub struct Lifecycle<S> {
    inner: S,
    stage: watch::Sender<Stage>,
}

pub struct Ending(watch::Receiver<Stage>);

impl<S> Lifecycle<S> {
    pub fn new(inner: S) -> (Self, Ending) {
        let (stage, watched) = watch::channel(Stage::default());
        (Lifecycle { inner, stage }, Ending(watched))
    }
}

impl Ending {
    /// Serves until `exit` or the end of the input, and says whether `shutdown` came first.
    pub async fn serve(mut self, server: impl Future<Output = ()>) -> bool {
        /// For answers that are still on their way out.
        const GRACE: Duration = Duration::from_millis(500);
        let exit = async {
            let _ = self.0.wait_for(|stage| stage.exited).await.map(drop);
            tokio::time::sleep(GRACE).await;
        };
        tokio::select! {
            () = server => {}
            () = exit => {}
        }
        self.0.borrow().shut_down
    }
}

impl<S> Service<Request> for Lifecycle<S>
where
    S: Service<Request, Response = Option<Response>, Future: Send + 'static, Error: Send + 'static>,
{
    type Response = Option<Response>;
    type Error = S::Error;
    type Future = Pin<Box<dyn Future<Output = Result<Option<Response>, S::Error>> + Send>>;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(context)
    }

    fn call(&mut self, request: Request) -> Self::Future {
        let (method, id, params) = request.into_parts();
        match method.as_ref() {
            "shutdown" => self.stage.send_modify(|stage| stage.shut_down = true),
            "exit" => self.stage.send_modify(|stage| stage.exited = true),
            MALFORMED => {
                let code =
                    params.and_then(|code| code.as_i64()).map_or(ErrorCode::ParseError, ErrorCode::from);
                let response = Response::from_error(id.unwrap_or_default(), Error::new(code));
                return Box::pin(std::future::ready(Ok(Some(response))));
            }
            _ => {}
        }
        // tower-lsp refuses any parameters, even null, for a method that takes none.
        let takes_none = matches!(method.as_ref(), "shutdown" | "exit");
        let mut request = Request::build(method);
        if let Some(params) = params.filter(|params| !params.is_null() && !takes_none) {
            request = request.params(params);
        }
        if let Some(id) = id {
            request = request.id(id);
        }
        Box::pin(self.inner.call(request.finish()))
    }
}
