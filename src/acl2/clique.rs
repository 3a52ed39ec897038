//! What the hook reports of the functions in a failed definition.

use crate::syntax::{Symbol, Term, Value};

/// Functions that are defined together, as ACL2 translated them.
#[derive(Clone, Debug, Default)]
pub struct Clique {
    pub members: Vec<Member>,
    /// The order in which measures must fall, such as `o<`.
    pub relation: Option<Symbol>,
    /// Whether the default mode is `:program`, in which ACL2 skips theorems and `verify-guards`.
    pub in_program_mode: bool,
    /// What a `verify-guards` with no hints of its own would use.
    pub guard_hints: Value,
    /// Whether CCG is the termination method, which heeds neither a measure nor hints.
    pub is_by_ccg: bool,
}

#[derive(Clone, Debug)]
pub struct Member {
    pub name: Symbol,
    pub formals: Vec<Symbol>,
    pub guard: Term,
    pub body: Term,
    /// The recursion as ACL2 sees it with the definition's own `:ruler-extenders`.
    pub ruled: Recursion,
    /// The recursion with every test that leads to a call, as under `:ruler-extenders :all`.
    pub governed: Recursion,
}

#[derive(Clone, Debug)]
pub struct Recursion {
    pub calls: Vec<Call>,
    /// The user's measure, or else ACL2's guess, if it has one.
    pub measure: Option<Term>,
}

/// A recursive call, in terms of its caller's formals.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub tests: Vec<Term>,
    pub term: Term,
}

pub(super) fn terms(list: &Value) -> Option<Vec<Term>> {
    list.iter().map(Term::from_value).collect()
}

impl Clique {
    /// Whether the term has a call of one of the functions.
    pub fn recurs_in(&self, term: &Term) -> bool {
        term.functions().iter().any(|name| self.members.iter().any(|it| it.name == *name))
    }

    /// The first recursive call that has another among its arguments.
    pub fn nested_call(&self) -> Option<&Term> {
        let mut calls = self.members.iter().flat_map(|it| &it.ruled.calls).map(|it| &it.term);
        calls.find(|call| call.args().iter().any(|arg| self.recurs_in(arg)))
    }

    /// Reads what the hook's `clique-record` returns.
    pub(super) fn from_value(record: &Value) -> Option<Clique> {
        let recursion = |record: &Value| {
            let call = |call: &Value| {
                Some(Call { tests: terms(call.cdr())?, term: Term::from_value(call.car())? })
            };
            Some(Recursion {
                measure: Term::from_value(record.car()).filter(|_| !record.car().is_nil()),
                calls: record.cdr().iter().map(call).collect::<Option<_>>()?,
            })
        };
        let member = |record: &Value| {
            Some(Member {
                name: record.head()?,
                formals: record.nth(1).iter().map(Value::as_symbol).collect::<Option<_>>()?,
                guard: Term::from_value(record.nth(2))?,
                body: Term::from_value(record.nth(3))?,
                ruled: recursion(record.nth(4))?,
                governed: recursion(record.nth(5))?,
            })
        };
        Some(Clique {
            relation: record.head().filter(|&relation| relation != Symbol::NIL),
            in_program_mode: !record.nth(1).is_nil(),
            guard_hints: record.nth(3).clone(),
            is_by_ccg: !record.nth(4).is_nil(),
            members: record.nth(2).iter().map(member).collect::<Option<_>>()?,
        })
    }
}
