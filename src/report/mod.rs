//! Advice as people and programs read it.
//!
//! Text is returned as ACL2's bytes. Its prose is in comments, so that a block can be pasted whole.

mod block;
mod causes;
mod json;
mod page;
mod refutation;
mod remark;
#[cfg(test)]
mod tests;
mod trace;
mod why;
mod words;
mod written;

pub use block::{BlockStyle, advice, advice_in, summary};
pub use causes::{cause, renaming};
pub use json::Record;
pub use page::{counted, note};
pub use remark::{sentence, why_not};
pub use trace::{trace, trace_lines};
pub use why::why;
pub use words::{correction, falsity, noun, proof};
pub use written::{Circumstances, Written};
