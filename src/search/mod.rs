//! From an obligation's approaches to a verdict, as a state machine with no clock, thread or I/O.
//!
//! A [`Search`] names the jobs that it wants done and takes their answers. It acts on answers in an
//! order of its own, so what it finds is a function of the answers alone.

mod agenda;
mod checkpoints;
mod graph;
mod history;
mod job;
mod leads;
mod machine;
mod minimise;
mod plan;
mod planner;
mod refuting;
#[cfg(test)]
mod tests;
mod trace;

pub use graph::{Goal, Graph};
pub use job::{Answer, Attempt, Job, Thought, Trial};
pub use leads::Prospect;
pub use machine::{Ending, Next, Search};
pub use plan::{GoalId, Plan, Reach};
pub use trace::Note;

// Until the front ends keep an `Inquiry` themselves.
pub use crate::inquiry::Options;
pub fn search(
    failure: &crate::acl2::Failure,
    snapshot: &crate::acl2::Snapshot,
    _: &crate::library::Library,
    options: &Options,
    cancel: &tokio_util::sync::CancellationToken,
) -> crate::advice::Advice {
    let library = crate::library::Library::load(&crate::settings::home()).0;
    let (failure, snapshot) = (failure.clone().into(), snapshot.copy().into());
    crate::inquiry::Inquiry::new(failure, snapshot, library.into(), options.clone())
        .pursue(options.budget, cancel)
}
