//! Leave to go on past a failed proof.

use super::Failure;
use super::protocol::ToLisp;
use crate::advice::Kind;
use crate::syntax::{Symbol, Value, list, sym};

#[derive(Clone, Debug)]
pub struct Waiver {
    pub kind: Kind,
    pub name: Option<Symbol>,
    /// What tells one `thm` from another.
    statement: Value,
    /// Whether the event is left out; if not, it is assumed.
    pub drops: bool,
}

impl Waiver {
    pub fn of(failure: &Failure, drops: bool) -> Waiver {
        let statement =
            if failure.name.is_none() { failure.event.nth(1).clone() } else { Value::NIL };
        Waiver { kind: failure.kind, name: failure.name, statement, drops }
    }

    pub fn covers(&self, failure: &Failure) -> bool {
        let other = Waiver::of(failure, self.drops);
        (self.kind, self.name, &self.statement) == (other.kind, other.name, &other.statement)
    }
}

impl ToLisp for Waiver {
    fn to_lisp(&self) -> Value {
        let kind = match self.kind {
            Kind::Theorem => sym!(:"THEOREM"),
            Kind::Termination => sym!(:"TERMINATION"),
            Kind::Guard => sym!(:"GUARD"),
        };
        let action = if self.drops { sym!(:"DROP") } else { sym!(:"ASSUME") };
        list![action, kind, self.name.unwrap_or(Symbol::NIL), &self.statement]
    }
}
