//! Turns the records of acl2-books/raw/world.lisp into a [`Theory`].

use std::time::Instant;

use tokio_util::sync::CancellationToken;

use super::protocol::ReadTheory;
use super::{CallError, Worker};
use crate::eval::meeting_axioms;
use crate::syntax::{Package, Symbol, Term, Value};
use crate::theory::{Function, Model, Origin, Theorem, Theory};

/// How many of the user's newest theorems, and of their newest functions, a search sees at first.
const USER_EVENTS: i64 = 400;
/// How many other theorems it sees, the nearest.
const OTHER_THEOREMS: i64 = 200;

impl Worker {
    /// What a search sees at first.
    pub fn theory(
        &mut self,
        roots: &[Symbol],
        background: &[Symbol],
        deadline: Instant,
        cancel: &CancellationToken,
    ) -> Result<Theory, CallError> {
        self.wider_theory(roots, background, 1, deadline, cancel)
    }

    /// The same through windows this many times as wide.
    pub fn wider_theory(
        &mut self,
        roots: &[Symbol],
        background: &[Symbol],
        width: usize,
        deadline: Instant,
        cancel: &CancellationToken,
    ) -> Result<Theory, CallError> {
        let (roots, background) = (roots.to_vec(), background.to_vec());
        let (most_users, most_others) = (USER_EVENTS * width as i64, OTHER_THEOREMS * width as i64);
        self.ask(&ReadTheory { roots, background, most_users, most_others }, deadline, cancel)
    }
}

/// Reads `(functions theorems axioms)`. A record whose term is nested too deeply is left out.
pub fn theory_from_value(records: &Value) -> Theory {
    let mut theory = Theory::default();
    records.car().iter().filter_map(function).for_each(|function| theory.add_function(function));
    records.nth(1).iter().filter_map(theorem).for_each(|theorem| theory.add_theorem(theorem));
    meeting_axioms(theory, &Vec::from_iter(records.nth(2).iter().filter_map(Term::from_value)))
}

/// Reads `(name . imports)`.
pub fn package_from_value(record: &Value) -> Package {
    match record.car().as_bytes() {
        Some(name) => Package::new(name, symbols(record.cdr())),
        None => Package::acl2(),
    }
}

fn symbols(list: &Value) -> Vec<Symbol> {
    list.iter().filter_map(Value::as_symbol).collect()
}

fn optional_term(value: &Value) -> Option<Term> {
    Term::from_value(value).filter(|_| !value.is_nil())
}

fn origin(keyword: &Value) -> Origin {
    match keyword.as_symbol().map(Symbol::name) {
        Some(b"USER") => Origin::User,
        Some(b"INCLUDED") => Origin::Included,
        _ => Origin::BuiltIn,
    }
}

fn fields<const N: usize>(record: &Value) -> Option<[&Value; N]> {
    record.iter().collect::<Vec<_>>().try_into().ok()
}

fn function(record: &Value) -> Option<Function> {
    let [name, formals, body, interpretation, guard, measure, clique, enabled, from] =
        fields(record)?;
    Some(Function {
        name: name.as_symbol()?,
        formals: symbols(formals),
        body: optional_term(body),
        model: model(interpretation),
        guard: optional_term(guard).unwrap_or(Term::T),
        measure: optional_term(measure),
        clique: symbols(clique),
        enabled: !enabled.is_nil(),
        origin: origin(from),
    })
}

fn model(record: &Value) -> Option<Model> {
    let term = optional_term(record.nth(1));
    match record.head()?.name() {
        b"FREE" => Some(Model::Free),
        b"WITNESS" => Some(Model::Witness(term?)),
        _ => Some(Model::Choice { bound: symbols(record.nth(2)), condition: term? }),
    }
}

fn theorem(record: &Value) -> Option<Theorem> {
    let [name, formula, classes, used, hints, enabled, in_world, from] = fields(record)?;
    Some(Theorem {
        name: name.as_symbol()?,
        formula: Term::from_value(formula)?,
        classes: symbols(classes),
        used: (used.is_cons() || used.is_nil()).then(|| symbols(used)),
        hints: hints.clone(),
        enabled: !enabled.is_nil(),
        in_world: !in_world.is_nil(),
        origin: origin(from),
    })
}
