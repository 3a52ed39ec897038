//! Why what failed cannot be proved, and what was perhaps meant.

use super::fault::Fault;
use super::repair::Repair;
use crate::syntax::{Symbol, Value};

#[derive(Clone, Debug, Default)]
pub struct Refutation {
    pub fault: Fault,
    /// A value for each of the statement's variables, or of the function's formals.
    pub bindings: Vec<(Symbol, Value)>,
    /// The sides of a conclusion that compares two terms, or the arguments of a broken call, each
    /// with its value.
    pub sides: Vec<(Value, Value)>,
    /// Those of the values that have a data type, each as calls of its constructors.
    pub constructed: Vec<(Value, Value)>,
    /// If the statement runs a loop, the states that it goes through.
    pub states: Vec<Value>,
    pub correction: Option<Correction>,
}

impl Refutation {
    /// One of its values, with the user's constructors if it has them.
    pub fn shown<'a>(&'a self, value: &'a Value) -> &'a Value {
        self.constructed.iter().find(|it| it.0 == *value).map_or(value, |it| &it.1)
    }
}

/// A *changed* event, which says less than the user's. It is applied only on explicit request.
#[derive(Clone, Debug)]
pub struct Correction {
    /// The condition that it gains; `t` if only a name is changed.
    pub hypothesis: Value,
    pub event: Value,
    /// Its proof; `None` if it has only passed tests in ACL2's evaluator.
    pub repair: Option<Repair>,
}
