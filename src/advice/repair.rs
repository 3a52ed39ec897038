//! Events that make a failed proof go through, and where they came from.

use crate::syntax::{Symbol, Value, list, sym};

/// An engine, as users name it.
pub type EngineName = &'static str;

/// What users choose among, in the order in which it is shown. Each stands for several engines.
pub const ENGINE_NAMES: [EngineName; 4] = ["analogy", "generalize", "explore", "hints"];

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
    /// The theorem whose hints the event's are modelled on.
    pub precedent: Option<Precedent>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Precedent {
    pub theorem: Symbol,
    /// If it is not from this session.
    pub book: Option<String>,
}

/// One way in which a repair's event differs from the user's.
#[derive(Clone, Debug, PartialEq)]
pub struct Amendment {
    /// Which function of a definition; `None` for any other event.
    pub function: Option<Symbol>,
    /// An option, such as `:hints`, `:measure`, `:guard-hints` or `:verify-guards`. Only a
    /// correction has `:statement`, `:guard` or `:body`.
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

impl Provenance {
    /// The step of a lemma that is its source, and no analogy of it.
    pub const AS_IT_STANDS: &str = "took a book's lemma as it stands";
    /// The step of a lemma that the user has done away with, and so is local.
    pub const AS_IT_WAS: &str = "restated what the proof used when it last passed";
}
