//! The sources of ideas, one file or folder each. `list.rs` names them all.
//!
//! An engine looks at an impasse, tests its ideas with the native evaluator and returns the
//! survivors with a cost. The search decides what to try.

mod accumulator;
mod analogy;
mod blocked;
mod congruence;
mod contracts;
mod engine;
mod existing;
mod explore;
mod functional;
mod general_call;
mod generalize;
mod groundwork;
mod hints;
mod induction;
mod invariants;
mod list;
mod notions;
mod offender;
mod opener;
mod panel;
mod quantifiers;
mod recall;
mod result_type;
mod revision;
mod siblings;
#[cfg(test)]
mod tests;
mod two_ways;
mod unblock;
mod way_back;

pub use crate::conjecture::vocabulary::background;
pub use engine::{Precedents, WaysBack};
pub use list::{Task, names, tasks};
pub use panel::{Panel, Proposals, Widening};
