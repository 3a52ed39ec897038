//! What every report says of a piece of advice.

use super::page::TIE;
use crate::advice::{Advice, Correction, Kind, Verdict};
use crate::syntax::Symbol;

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

/// What the user calls the event.
pub fn noun(kind: Kind) -> &'static str {
    match kind {
        Kind::Theorem => "theorem",
        Kind::Termination | Kind::Guard => "definition",
        Kind::Event => "event",
    }
}

/// What a counter-example shows.
pub fn falsity(kind: Kind) -> &'static str {
    match kind {
        Kind::Theorem => "the theorem is false",
        Kind::Termination => "the function does not terminate",
        Kind::Guard => "the guard is too weak",
        Kind::Event => "ACL2 refuses the event",
    }
}

pub fn proof(kind: Kind, name: Option<Symbol>) -> String {
    match (name, kind) {
        (None, _) => "the proof of a thm".into(),
        (Some(name), Kind::Theorem | Kind::Event) => format!("the proof of {name}"),
        (Some(name), Kind::Termination) => format!("the termination proof of {name}"),
        (Some(name), Kind::Guard) => format!("the guard proof of {name}"),
    }
}

pub fn seconds(advice: &Advice) -> String {
    format!("{:.1}{}s", advice.elapsed.as_secs_f64(), TIE)
}
