//! Invariants of whatever steps: small facts that hold in every state that real runs reach, and
//! that together survive a step and give the goal.

mod facts;
mod learning;
mod reach;
mod runs;

pub use learning::invariants;
pub use reach::Reached;
pub use runs::Loop;
