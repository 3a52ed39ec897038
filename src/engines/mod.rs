//! The sources of ideas, one folder each. `list.rs` names them all.
//!
//! An engine looks at an impasse, tests its ideas with the native evaluator and returns the
//! survivors with a cost. The search decides what to try.

mod existing;
mod explore;
mod generalize;
mod induct;
mod instantiate;
mod list;
mod method;
mod mutate;
mod panel;
mod ranking;
mod retrieve;
mod run;
mod shared;
mod templates;
#[cfg(test)]
mod tests;
mod transfer;
mod unblock;

pub use crate::conjecture::vocabulary::background;
pub use list::{Task, tasks};
pub use method::{Precedents, WaysBack};
pub use panel::{Panel, Proposals, Widening};
