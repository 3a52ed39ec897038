//! What a search found. Every form here is untranslated, as the user would write it.

pub mod fault;
mod refutation;

use std::time::Duration;

use crate::syntax::{Package, Symbol, Value, list, sym};
pub use refutation::{Correction, Refutation};

/// An engine, as users name it.
pub type EngineName = &'static str;

/// What a failed proof was of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Theorem,
    Termination,
    Guard,
}

#[derive(Clone, Debug)]
pub struct Advice {
    pub kind: Kind,
    /// The theorem or function; `None` for a `thm`.
    pub name: Option<Symbol>,
    /// The package to print in.
    pub package: Package,
    pub verdict: Verdict,
    /// The theorems in the failed one's cluster, closest first.
    pub similar: Vec<Symbol>,
    /// The rules that made the rewriter loop, if that is why the proof failed.
    pub looping: Vec<Symbol>,
    pub elapsed: Duration,
    pub trace: Vec<TraceEntry>,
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
pub struct Repair {
    /// What goes before the event, in order.
    pub additions: Vec<Addition>,
    /// The failed event with its amendments.
    pub event: Value,
    pub amendments: Vec<Amendment>,
    /// What goes after it: lemmas about a function, and then its `verify-guards`.
    pub sequel: Vec<Addition>,
    pub engines: Vec<EngineName>,
}

/// One way in which a repair's event differs from the user's.
#[derive(Clone, Debug, PartialEq)]
pub struct Amendment {
    /// Which function of a definition; `None` for any other event.
    pub function: Option<Symbol>,
    /// An option, such as `:hints`, `:measure`, `:guard-hints` or `:verify-guards`. Only a
    /// [`Correction`] has `:statement`, `:guard` or `:body`.
    pub part: Symbol,
    /// The whole new value: for hints, the user's merged with ours.
    pub value: Value,
}

impl Repair {
    /// The new value of this part, if it changed.
    pub fn amended(&self, part: Symbol) -> Option<&Value> {
        self.amendments.iter().find(|it| it.part == part).map(|it| &it.value)
    }

    /// The events that take the failed one's place.
    pub fn events(&self) -> Vec<Value> {
        let [before, after] =
            [&self.additions, &self.sequel].map(|it| it.iter().map(Addition::placed));
        before.chain([self.event.clone()]).chain(after).collect()
    }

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

impl Addition {
    /// The event as it goes into a book.
    pub fn placed(&self) -> Value {
        if self.local { list![sym!("LOCAL"), &self.event] } else { self.event.clone() }
    }
}

/// The earlier work that a lemma is an analogy of.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Source {
    /// The similar theorem that used the lemma, if that is how it was found.
    pub theorem: Option<Symbol>,
    pub lemma: Symbol,
    /// Its book, if it is not from this session.
    pub book: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Provenance {
    pub engine: EngineName,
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
