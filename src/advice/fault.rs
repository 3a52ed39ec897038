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
