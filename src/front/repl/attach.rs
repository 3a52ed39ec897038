//! The co-pilot for an ACL2 that is already running: acl2-books/start.lsp starts this process, and
//! evaluates what it prints.

use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Instant;

use tokio::signal::unix::{SignalKind, signal};

use super::copilot::{Attention, Copilot};
use crate::acl2::channel::{Channel, Patience};
use crate::acl2::hook::{self, Role};
use crate::acl2::{Driver, Error, Launch, Link};
use crate::settings::Settings;

/// Returns when ACL2 has ended.
pub fn serve(launch: &Launch, settings: Settings) -> Result<ExitCode, Error> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let mut interrupts = runtime.block_on(async { signal(SignalKind::interrupt()) })?;
    let ends = Channel::open()?;
    io::stdout().write_all(&hook::boot_form(&ends.1, Role::Repl))?;
    io::stdout().flush()?;
    // ACL2 reads up to the end of our output.
    rustix::stdio::dup2_stdout(std::fs::File::create("/dev/null")?).map_err(io::Error::from)?;

    let deadline = Some(Instant::now() + hook::START_TIME);
    let link = Link::connect(ends, launch, Driver::replay, Patience { deadline, cancel: None })?;
    let attention = Arc::new(Attention::default());
    let interrupted = attention.clone();
    std::thread::Builder::new().spawn(move || {
        while runtime.block_on(interrupts.recv()).is_some() {
            interrupted.interrupt();
        }
    })?;
    Copilot::new(link, settings, None, attention).serve();
    Ok(ExitCode::SUCCESS)
}
