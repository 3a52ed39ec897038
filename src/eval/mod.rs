//! The native evaluator, test cases and the search for counter-examples.
//!
//! A [`Machine`] evaluates terms. A [`Tester`] makes cases for a statement: it infers each
//! variable's shape, samples it, and has a solver repair the samples that miss the hypotheses.

mod backtrack;
mod boundary;
mod constants;
mod construct;
mod machine;
mod models;
mod refute;
mod scale;
mod shape;
mod shrink;
mod solve;
mod supply;
mod tester;
mod undecided;

pub use machine::{Cases, Code, DEFAULT_FUEL, FnId, Kinds, Machine, Obstacle, STACK_BYTES, Val};
pub use models::meeting_axioms;
pub use supply::Typing;
pub use tester::{TestResult, Tester};
