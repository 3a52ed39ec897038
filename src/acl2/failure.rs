//! What the hook reports of a theorem that failed.

use crate::syntax::{Package, Symbol, Term, Value};

#[derive(Clone, Debug)]
pub struct Failure {
    /// `None` for a `thm`.
    pub name: Option<Symbol>,
    /// The event as `(defthm name statement . options)` or `(thm statement . options)`, with the
    /// statement and the options as the user wrote them.
    pub event: Value,
    /// The statement, translated.
    pub goal: Term,
    /// Those before any induction come first.
    pub checkpoints: Vec<Checkpoint>,
    /// The current package at the event.
    pub package: Package,
    /// The prover steps that the attempt took.
    pub steps: u64,
    /// Whether an interrupt or a limit ended the attempt.
    pub cut_short: bool,
}

/// A goal that simplification left as it was.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    /// As a hint would name it, such as `Subgoal *1/2''`.
    pub id: String,
    /// A disjunction.
    pub clause: Vec<Term>,
    pub under_induction: bool,
}
