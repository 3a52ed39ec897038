//! What the hook reports of a proof that failed.

use super::clique::{Clique, terms};
use super::protocol::FromLisp;
use super::setting::Setting;
use crate::advice::Kind;
use crate::syntax::{Package, Symbol, Term, Value, latin1, sym};
use crate::theory::Theorem;
use crate::tuning::obligations::UNATTEMPTED_STEPS;

#[derive(Clone, Debug)]
pub struct Failure {
    pub kind: Kind,
    /// The theorem, or a definition's first function; `None` for a `thm`.
    pub name: Option<Symbol>,
    /// The `defthm`, `thm`, `defun`, `mutual-recursion` or `verify-guards` that the user's form
    /// came to, with its parts untranslated.
    pub event: Value,
    /// The conjecture, translated; `t` where ACL2 guessed no measure, and so stated none.
    pub goal: Term,
    /// Those before any induction come first.
    pub checkpoints: Vec<Checkpoint>,
    /// The current package at the event.
    pub package: Package,
    /// The prover steps that the attempt took, or a usual number if there was no conjecture.
    pub steps: u64,
    /// Whether the attempt was interrupted, obstructed or put off, so that another may go through.
    pub cut_short: bool,
    /// The functions whose termination or guards are at stake.
    pub clique: Clique,
    pub setting: Setting,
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

impl Failure {
    /// If it is of a theorem with a name.
    pub fn theorem(&self) -> Option<Theorem> {
        let name = self.name.filter(|_| self.kind.is_stated())?;
        Some(Theorem::stated(name, self.goal.clone()))
    }

    /// Whether the event is a `thm` that the hook has made of a conjecture of `defattach`. Lemmas
    /// for it serve the user's event too, but the `thm` itself is of no use to them.
    pub fn is_restated(&self) -> bool {
        self.name == Some(sym!("DEFATTACH"))
    }

    /// Reads what the hook's `failure-record` returns.
    pub fn from_value(record: &Value) -> Option<Failure> {
        Some(Failure {
            kind: Kind::of_keyword(record.nth(7).as_symbol()?)?,
            name: record.car().as_symbol().filter(|&name| name != Symbol::NIL),
            event: Some(record.nth(1).clone()).filter(Value::is_cons)?,
            goal: Term::from_value(record.nth(2))?,
            checkpoints: Checkpoint::list_from_value(record.nth(3)),
            package: super::package_from_value(record.nth(4)),
            steps: match Term::from_value(record.nth(2))? == Term::T {
                true => UNATTEMPTED_STEPS,
                false => record.nth(5).as_int()?.unsigned_abs(),
            },
            cut_short: !record.nth(6).is_nil(),
            clique: Clique::from_value(record.nth(8)).unwrap_or_default(),
            setting: Setting::from_lisp(record.nth(9))?,
        })
    }
}

impl Checkpoint {
    /// Reads what the hook's `checkpoints` returns, leaving out any that are nested too deeply.
    pub fn list_from_value(records: &Value) -> Vec<Checkpoint> {
        let read = |record: &Value| {
            Some(Checkpoint {
                id: latin1(record.car().as_bytes()?),
                clause: terms(record.nth(1))?,
                under_induction: !record.nth(2).is_nil(),
            })
        };
        records.iter().filter_map(read).collect()
    }
}
