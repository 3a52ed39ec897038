//! The native evaluator, test cases and the search for counter-examples.
//!
//! A [`Machine`] evaluates terms. A [`Tester`] makes cases for a statement: it infers each
//! variable's shape, samples it, and has a solver repair the samples that miss the hypotheses.

mod backtrack;
mod construct;
mod machine;
mod refute;
mod shape;
mod shrink;
mod solve;
mod supply;
mod tester;

pub use machine::{Cases, Code, DEFAULT_FUEL, FnId, Kinds, Machine, STACK_BYTES, Val};
pub use supply::Typing;
pub use tester::{TestResult, Tester};
