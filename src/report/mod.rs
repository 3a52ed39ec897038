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
mod written;

pub use block::{Style, advice, advice_in, summary};
pub use json::Record;
pub use page::{counted, note};
pub use why::{trace, why};
pub use written::{Circumstances, Written};

use crate::advice::{Advice, Correction, Kind, Verdict};

/// The changed event that the advice offers, if any.
pub fn correction(advice: &Advice) -> Option<&Correction> {
    match &advice.verdict {
        Verdict::Proved(_) => None,
        Verdict::False(refutation) => refutation.correction.as_ref(),
        Verdict::Open(unsettled) => unsettled.correction.as_ref(),
    }
}

/// What the failed theorem or function is called in prose.
fn subject(advice: &Advice) -> String {
    advice.name.map_or("the conjecture".into(), |name| name.to_string())
}

/// What could not be proved.
fn obligation(advice: &Advice) -> String {
    match advice.kind {
        Kind::Theorem => subject(advice),
        Kind::Termination => format!("the termination of {}", subject(advice)),
        Kind::Guard => format!("the guard proof of {}", subject(advice)),
    }
}

fn seconds(advice: &Advice) -> String {
    format!("{:.1}{}s", advice.elapsed.as_secs_f64(), page::TIE)
}
