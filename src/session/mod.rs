//! One live ACL2, and the work on the proofs that fail in it. Every front end goes through this.
//!
//! A [`Session`] runs commands and undoes them. A [`Case`] takes one failed command through its
//! failures: it searches, and edits the command until ACL2 admits it. A [`Checker`] does that for
//! a whole text, and for the next version of it redoes only what has changed. No edit is offered that
//! has not passed the gate.

mod advisor;
mod assumed;
mod blame;
mod case;
mod check;
mod checked;
mod commands;
mod finding;
mod gate;
mod likeness;
mod live;
mod mending;
mod mends;
mod objection;
mod outcome;
mod placing;
mod spelling;
mod stepping;
mod unskipping;
mod working;

pub use advisor::Advisor;
pub use case::{Case, CaseStep, Policy, State};
pub use check::Checker;
pub use checked::{CheckEnd, Checked, Observer, Problem};
pub use commands::{Command, command_at};
pub use finding::{Fate, Finding, Fix};
pub use live::{Error, Run, Session, Setup};
pub use outcome::{Failed, Submission};
