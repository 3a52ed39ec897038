//! The tool server. One thread speaks the protocol, and another runs the calls in turn.

mod bench;
mod brevity;
mod conjecture;
mod failures;
mod file;
mod handler;
mod input;
mod project;
mod tools;
mod workspace;

use std::error::Error;
use std::time::Duration;

use crossbeam_channel::{bounded, unbounded};
use rmcp::ServiceExt;
use rmcp::service::ServerInitializeError;
use tokio_util::sync::CancellationToken;

use super::serving::{self, FAREWELL};
use crate::session::Setup;
use crate::settings::Settings;
use bench::Bench;
use handler::Handler;

/// Serves until the client goes. `time_limit` is for a call that gives none.
pub fn serve(setup: Setup, settings: Settings, time_limit: Duration) -> Result<(), Box<dyn Error>> {
    let ((orders, inbox), (working, finished)) = (unbounded(), bounded::<()>(0));
    serving::spawn(move || {
        Bench::new(setup, settings).work(inbox);
        drop(working);
    })?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    let closing = CancellationToken::new();
    let served = runtime.block_on(async {
        let (handler, transport) =
            (Handler { orders, time_limit }, (input::screened(), tokio::io::stdout()));
        match handler.serve_with_ct(transport, closing.clone()).await {
            Ok(service) => Ok(service.waiting().await.map(drop)?),
            Err(ServerInitializeError::ConnectionClosed(_)) => Ok(()),
            Err(error) => Err(error.into()),
        }
    });
    closing.cancel();
    // A read of standard input cannot be broken off.
    runtime.shutdown_background();
    let _ = finished.recv_timeout(FAREWELL);
    served
}
