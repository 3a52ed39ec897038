//! What every report says of a piece of advice.

use super::page::TIE;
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
pub fn subject(advice: &Advice) -> String {
    let nameless = if advice.kind == Kind::Event { "the event" } else { "the conjecture" };
    advice.name.map_or(nameless.into(), |name| name.to_string())
}

/// What could not be proved.
pub fn obligation(advice: &Advice) -> String {
    match advice.kind {
        Kind::Theorem | Kind::Event => subject(advice),
        Kind::Termination => format!("the termination of {}", subject(advice)),
        Kind::Guard => format!("the guard proof of {}", subject(advice)),
    }
}

pub fn seconds(advice: &Advice) -> String {
    format!("{:.1}{}s", advice.elapsed.as_secs_f64(), TIE)
}
