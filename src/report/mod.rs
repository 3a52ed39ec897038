//! Advice as people and programs read it.
//!
//! Text is returned as ACL2's bytes. Its prose is in comments, so that a block can be pasted whole.

mod block;
mod json;
mod page;
#[cfg(test)]
mod tests;
mod why;

pub use block::{Style, advice, summary};
pub use json::Record;
pub use page::counted;
pub use why::{trace, why};

use crate::search::{Addition, Advice, Repair};
use crate::syntax::{Value, list, sym};

/// The event as it goes into a book.
pub fn placed(addition: &Addition) -> Value {
    if addition.local { list![sym!("LOCAL"), &addition.event] } else { addition.event.clone() }
}

/// The events that take the failed theorem's place, the theorem last.
pub fn events(repair: &Repair) -> Vec<Value> {
    repair.additions.iter().map(placed).chain([repair.theorem.clone()]).collect()
}

/// What the failed theorem is called in prose.
fn subject(advice: &Advice) -> String {
    advice.theorem.map_or("the conjecture".into(), |name| name.to_string())
}
