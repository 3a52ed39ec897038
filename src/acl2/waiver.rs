//! What a driven ACL2 is to do with one proof, in place of the usual.

use super::Failure;
use super::protocol::ToLisp;
use crate::advice::Kind;
use crate::syntax::{Symbol, Value, list, sym};

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Assume,
    /// Assume it though it is false, as the file itself does.
    AssumeFalse,
    /// Leave the event out.
    Drop,
    /// Assume this other event in its place.
    Restate(Value),
    /// Do the proof, though others are skipped.
    Prove,
}

#[derive(Clone, Debug)]
pub struct Waiver {
    pub kind: Kind,
    pub name: Option<Symbol>,
    /// What tells one `thm` from another.
    statement: Value,
    pub action: Action,
}

impl Waiver {
    pub fn of(failure: &Failure, action: Action) -> Waiver {
        Waiver::of_event(failure, &failure.event, action)
    }

    /// For the failure's proof in a changed version of its event.
    pub fn of_event(failure: &Failure, event: &Value, action: Action) -> Waiver {
        let statement = if failure.name.is_none() { event.nth(1).clone() } else { Value::NIL };
        Waiver { kind: failure.kind, name: failure.name, statement, action }
    }

    pub fn of_theorem(name: Symbol, action: Action) -> Waiver {
        Waiver { kind: Kind::Theorem, name: Some(name), statement: Value::NIL, action }
    }

    pub fn covers(&self, failure: &Failure) -> bool {
        let other = Waiver::of(failure, Action::Assume);
        (self.kind, self.name, &self.statement) == (other.kind, other.name, &other.statement)
    }
}

impl ToLisp for Waiver {
    fn to_lisp(&self) -> Value {
        let (action, event) = match &self.action {
            Action::Assume | Action::AssumeFalse => (sym!(:"ASSUME"), Value::NIL),
            Action::Restate(event) => (sym!(:"ASSUME"), event.clone()),
            Action::Drop => (sym!(:"DROP"), Value::NIL),
            Action::Prove => (sym!(:"PROVE"), Value::NIL),
        };
        list![self.kind.keyword(), self.name.unwrap_or(Symbol::NIL), &self.statement, action, event]
    }
}
