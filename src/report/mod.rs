//! Advice as people and programs read it.
//!
//! Text is returned as ACL2's bytes. Its prose is in comments, so that a block can be pasted whole.

mod block;
mod json;
mod page;
mod refutation;
#[cfg(test)]
mod tests;
mod why;

pub use block::{Style, advice, summary};
pub use json::Record;
pub use page::counted;
pub use why::{trace, why};

use crate::advice::Advice;

/// What the failed theorem is called in prose.
fn subject(advice: &Advice) -> String {
    advice.name.map_or("the conjecture".into(), |name| name.to_string())
}

fn seconds(advice: &Advice) -> String {
    format!("{:.1}{}s", advice.elapsed.as_secs_f64(), page::TIE)
}
