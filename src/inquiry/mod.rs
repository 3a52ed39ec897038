//! Runs a search against ACL2: its threads, its provers and its clock.

use std::sync::Arc;
use std::time::Duration;

use tokio_util::sync::CancellationToken;

use crate::acl2::{Failure, Snapshot};
use crate::advice::Advice;
use crate::library::Library;
pub use crate::search::Options;

/// The search for one failure's repair. Dropping it ends its threads and provers.
pub struct Inquiry {
    failure: Arc<Failure>,
    snapshot: Arc<Snapshot>,
    library: Arc<Library>,
    options: Options,
}

impl Inquiry {
    pub fn new(
        failure: Arc<Failure>,
        snapshot: Arc<Snapshot>,
        library: Arc<Library>,
        options: Options,
    ) -> Inquiry {
        Inquiry { failure, snapshot, library, options }
    }

    /// Blocks until there is a verdict, the budget is spent or `cancel` fires, and never panics.
    /// After an open verdict, another call goes on from there.
    pub fn pursue(&mut self, budget: Duration, cancel: &CancellationToken) -> Advice {
        let options = Options { budget, ..self.options.clone() };
        crate::search::search(&self.failure, &self.snapshot, &self.library, &options, cancel)
    }
}
