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
pub use plan::{GoalId, Plan, Reach, Usage};
