//! What a counter-example shows.

use crate::syntax::{Symbol, Value};

/// What goes wrong on a counter-example.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Fault {
    /// The conjecture evaluates to `nil`.
    #[default]
    Statement,
    /// This `:corollary` of a rule class does.
    Corollary(Value),
    /// Each of these calls, whose arguments are constants, makes the next; the last is the first.
    Cycle(Vec<Value>),
    BrokenCall(BrokenCall),
    /// The conjecture says that a step keeps an invariant.
    Step(Box<BrokenStep>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct BrokenStep {
    pub invariant: Symbol,
    pub step: Value,
    /// The state that it leads to.
    pub next: Value,
    /// The part of the invariant that is false there.
    pub conjunct: Value,
    /// The term for the first state, if the world has one, and what runs from it show.
    pub runs: Option<(Value, Reach)>,
    /// Further conjuncts with which the invariant passes tests of being inductive.
    pub strengthening: Vec<Value>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Reach {
    /// They come to the state of the counter-example.
    Reached,
    /// They do not, but to this one, in which the invariant is false.
    Broken(Value),
    /// They came to so many states, and it is not among them.
    Missed(usize),
}

/// A call that misses its guard, though the function that makes it was called within its own.
#[derive(Clone, Debug, PartialEq)]
pub struct BrokenCall {
    /// The function in whose body or guard it is.
    pub function: Symbol,
    pub call: Value,
    /// What the call needs and lacks.
    pub condition: Value,
    /// For a function that is already defined, a condition whose addition to its guard passes tests.
    pub stronger_guard: Option<Value>,
}
