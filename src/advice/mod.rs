//! What a search found. Every form here is untranslated, as the user would write it.

mod breakage;
pub mod fault;
mod kind;
mod refutation;
mod remark;
mod repair;

use std::time::Duration;

use crate::syntax::{Package, Symbol, Term};
pub use breakage::{Breakage, BreakageKind};
pub use kind::Kind;
pub use refutation::{Correction, Refutation};
pub use remark::{Cause, Remark};
pub use repair::{
    Addition, Amendment, ENGINE_NAMES, EngineName, Precedent, Provenance, Repair, Source,
};

#[derive(Clone, Debug)]
pub struct Advice {
    pub kind: Kind,
    /// The theorem or function; `None` for a `thm`.
    pub name: Option<Symbol>,
    /// The package to print in.
    pub package: Package,
    pub verdict: Verdict,
    /// Why ACL2 refuses the event, and what has changed since it last passed.
    pub causes: Vec<Breakage>,
    /// The theorems in the failed one's cluster, closest first.
    pub similar: Vec<Symbol>,
    /// The rules that made the rewriter loop, if that is why the proof failed.
    pub looping: Vec<Symbol>,
    /// What else stood in its way.
    pub remarks: Vec<Remark>,
    pub elapsed: Duration,
    /// Each step with its time from the start, if that was asked for.
    pub trace: Vec<(Duration, Note)>,
}

impl Advice {
    /// Whether ACL2 takes the event only with a change of a name.
    pub fn is_refused(&self) -> bool {
        matches!(&self.verdict, Verdict::Open(open) if open.reason == StopReason::Refused)
    }
}

#[derive(Clone, Debug)]
pub enum Verdict {
    /// ACL2 admitted exactly these events in the failure's context.
    Proved(Repair),
    /// ACL2 evaluated the statement to `nil` on the counter-example.
    False(Refutation),
    Open(Unsettled),
}

#[derive(Clone, Debug)]
pub struct Unsettled {
    pub reason: StopReason,
    /// At most three, best first.
    pub leads: Vec<Lead>,
    pub correction: Option<Correction>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StopReason {
    Budget,
    /// Every candidate was tried.
    Exhausted,
    /// The proof needs no change, but something in its setting stops it.
    Obstacle,
    /// ACL2 refuses the event as it stands, and the correction has another name in it.
    Refused,
    Cancelled,
    Memory,
    /// The search itself broke: the snapshot died, say, or an engine panicked.
    Broken(String),
}

/// A lemma worth a look. If it is not proved, it has passed tests in ACL2's evaluator.
#[derive(Clone, Debug)]
pub struct Lead {
    pub lemma: Addition,
    pub proved: bool,
    /// Whether ACL2 proved the theorem with this lemma assumed.
    pub finishes: bool,
}

/// One thing that happened in a search, for `--trace`.
#[derive(Clone, Debug, PartialEq)]
pub struct Note {
    /// Such as `conjectured`, `untested`, `no-help`, `helps`, `proved` or `unproved`.
    pub stage: &'static str,
    pub formula: Option<Term>,
    /// An object, whose keys depend on the stage.
    pub facts: serde_json::Value,
}
