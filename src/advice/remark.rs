//! What kept ACL2's own attempt from going through.

use crate::syntax::{Symbol, Value};

#[derive(Clone, Debug, PartialEq)]
pub enum Remark {
    /// The rule matched the term, and did not apply.
    Stopped {
        rule: Symbol,
        term: Value,
        cause: Cause<Value>,
    },
    /// The rule forced the hypothesis, and that was not proved.
    Forced {
        rule: Symbol,
        hypothesis: Value,
    },
    /// ACL2 was broken off in evaluating this call.
    Evaluating(Value),
    /// The attempt was cut short, and this percentage of its steps went to the rule.
    Glutton(Symbol, usize),
    /// These keywords and values of the user's hints are taken out.
    Dropped(Vec<Value>),
    /// The call that suggested ACL2's induction, and those that it passed over.
    Induction(Value, Vec<Value>),
    /// The rest only answer a question about a name.
    Unknown(Symbol),
    NoRule(Symbol),
    Applied(Symbol),
    /// With the terms of the checkpoints that call the same function as its pattern.
    Unmatched {
        rule: Symbol,
        pattern: Value,
        near: Vec<Value>,
        is_enabled: bool,
    },
    /// A rule of a class that the rewriter does not try by matching.
    Unused {
        rule: Symbol,
        class: Symbol,
        is_enabled: bool,
    },
}

/// Why a rule that matched did not apply.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Cause<T> {
    Disabled,
    /// Its equivalence relation is not one that may be used there.
    Equivalence,
    LoopStopper,
    /// ACL2 did not like the result, as of opening a recursive call.
    Heuristic,
    /// This one rewrote to that.
    Hypothesis(T, T),
    /// Nothing that was assumed gave this one's variables a value.
    FreeVariable(T),
    /// Or `bind-free`.
    Syntaxp(T),
    /// ACL2 gave this one up, as too deep or as going in a circle.
    Backchaining(T),
}

impl<T> Cause<T> {
    pub fn map<U>(&self, change: impl Fn(&T) -> U) -> Cause<U> {
        match self {
            Cause::Disabled => Cause::Disabled,
            Cause::Equivalence => Cause::Equivalence,
            Cause::LoopStopper => Cause::LoopStopper,
            Cause::Heuristic => Cause::Heuristic,
            Cause::Hypothesis(hyp, residue) => Cause::Hypothesis(change(hyp), change(residue)),
            Cause::FreeVariable(hyp) => Cause::FreeVariable(change(hyp)),
            Cause::Syntaxp(hyp) => Cause::Syntaxp(change(hyp)),
            Cause::Backchaining(hyp) => Cause::Backchaining(change(hyp)),
        }
    }
}
