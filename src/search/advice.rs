//! What a search found. Every form here is untranslated, as the user would write it.

use std::time::Duration;

use crate::conjecture::Engine;
pub use crate::conjecture::Source;
use crate::syntax::{Package, Symbol, Value};

#[derive(Clone, Debug)]
pub struct Advice {
    /// `None` for a `thm`.
    pub theorem: Option<Symbol>,
    /// The package to print in.
    pub package: Package,
    pub verdict: Verdict,
    /// The theorems in the failed one's cluster, closest first.
    pub similar: Vec<Symbol>,
    pub elapsed: Duration,
    pub trace: Vec<TraceEntry>,
}

#[derive(Clone, Debug)]
pub enum Verdict {
    /// ACL2 admitted exactly these events in the failure's context.
    Proved(Repair),
    /// ACL2 evaluated the statement to `nil` on the counter-example.
    False(Refutation),
    Open(Impasse),
}

#[derive(Clone, Debug)]
pub struct Repair {
    /// What goes before the theorem, in order.
    pub additions: Vec<Addition>,
    /// The failed event, which differs at most in its `:hints` (and, in a [`Correction`], in its
    /// statement).
    pub theorem: Value,
    /// The theorem's whole `:hints`, the user's merged with ours, if they changed.
    pub hints: Option<Value>,
    pub engines: Vec<Engine>,
}

impl Repair {
    /// The analogy nearest to the theorem: a lemma comes after those that it needs.
    pub fn source(&self) -> Option<&Source> {
        self.additions.iter().rev().find_map(|addition| addition.provenance.source.as_ref())
    }
}

/// A `defthm`, `defun`, `encapsulate` or `include-book`, never wrapped in `local`.
#[derive(Clone, Debug)]
pub struct Addition {
    pub event: Value,
    /// Whether it should stay inside its book: it would be a bad rule for other proofs.
    pub local: bool,
    pub provenance: Provenance,
}

#[derive(Clone, Debug)]
pub struct Provenance {
    pub engine: Engine,
    /// What made it, as a phrase: "replaced a common subterm by a variable".
    pub step: &'static str,
    /// The checkpoint or statement that it came from.
    pub checkpoint: Option<Value>,
    pub source: Option<Source>,
    /// The cases that met its hypotheses in the native evaluator, and in ACL2's.
    pub native_tests: usize,
    pub acl2_tests: usize,
}

#[derive(Clone, Debug)]
pub struct Refutation {
    /// A value for each of the statement's variables.
    pub bindings: Vec<(Symbol, Value)>,
    /// The sides of a conclusion that compares two terms, each with its value.
    pub sides: Vec<(Value, Value)>,
    pub correction: Option<Correction>,
}

/// A *changed* theorem, with one more hypothesis. It is applied only on explicit request.
#[derive(Clone, Debug)]
pub struct Correction {
    pub hypothesis: Value,
    /// The changed event.
    pub theorem: Value,
    /// Its proof; `None` if it has only passed tests in ACL2's evaluator.
    pub repair: Option<Repair>,
}

#[derive(Clone, Debug)]
pub struct Impasse {
    pub reason: StopReason,
    /// At most three, best first.
    pub leads: Vec<Lead>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StopReason {
    Budget,
    /// Every candidate was tried.
    Exhausted,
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
#[derive(Clone, Debug)]
pub struct TraceEntry {
    pub at: Duration,
    /// Such as `conjectured`, `untested`, `no-help`, `helps`, `proved` or `unproved`.
    pub stage: &'static str,
    pub form: Value,
    pub note: String,
}
