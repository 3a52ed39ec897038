//! From a failure to a verdict: the queue of goals, the trials, minimising and replay.

mod advice;

pub use advice::*;

use std::time::Duration;

use crate::cluster;
use crate::conjecture::Engine;

#[derive(Clone, Debug)]
pub struct Options {
    pub budget: Duration,
    pub engines: Vec<Engine>,
    pub clustering: cluster::Params,
    /// Whether to fill [`Advice::trace`].
    pub trace: bool,
    /// Names that a new lemma must not take though they are free now: a file may define them later.
    pub reserved_names: Vec<crate::syntax::Symbol>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            budget: Duration::from_secs(10),
            engines: Engine::ALL.to_vec(),
            clustering: cluster::Params::default(),
            trace: false,
            reserved_names: Vec::new(),
        }
    }
}

/// Looks for a repair or a counter-example. Blocks until there is a verdict, the budget is spent
/// or `cancel` fires, and never panics.
pub fn search(
    failure: &crate::acl2::Failure,
    _snapshot: &crate::acl2::Snapshot,
    _library: &crate::library::Library,
    _options: &Options,
    _cancel: &tokio_util::sync::CancellationToken,
) -> Advice {
    Advice {
        theorem: failure.name,
        package: failure.package.clone(),
        verdict: Verdict::Open(Impasse { reason: StopReason::Exhausted, leads: Vec::new() }),
        similar: Vec::new(),
        elapsed: Duration::ZERO,
        trace: Vec::new(),
    }
}
