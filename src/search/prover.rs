//! The forks of the snapshot, and what can be asked of them. `trial.lisp` is the other side.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use tokio_util::sync::CancellationToken;

use super::StopReason;
use crate::acl2::{CallError, Checkpoint, Snapshot, Worker};
use crate::syntax::{Symbol, Term, Value, list, sym};
use crate::theory::Theory;

/// Evaluation that takes longer has run away.
const EVALUATION_TIME: Duration = Duration::from_millis(700);

pub struct Provers<'a> {
    snapshot: &'a Snapshot,
    /// Each with the book that it has included: that is too slow to do for every trial.
    idle: Mutex<Vec<(Option<Value>, Worker)>>,
    /// The books that cannot be included in this world.
    refused: Mutex<Vec<Value>>,
    pub deadline: Instant,
    cancel: &'a CancellationToken,
}

#[derive(Clone)]
pub struct Trial {
    pub book: Option<Value>,
    pub assumed: Vec<Value>,
    pub event: Value,
    pub steps: u64,
    pub induction_depth: i64,
    pub time: Duration,
}

#[derive(Default)]
pub struct Attempt {
    pub passed: bool,
    pub steps: u64,
    /// Whether steps or time ran out.
    pub cut_short: bool,
    pub used: Vec<Symbol>,
    pub checkpoints: Vec<Checkpoint>,
}

pub enum Trouble {
    /// This call failed; the next may not.
    Call(CallError),
    /// No call can work any more.
    NoFork(String),
}

impl<'a> Provers<'a> {
    pub fn new(
        snapshot: &'a Snapshot,
        deadline: Instant,
        cancel: &'a CancellationToken,
    ) -> Provers<'a> {
        Provers { snapshot, idle: Mutex::default(), refused: Mutex::default(), deadline, cancel }
    }

    fn with_worker<T>(
        &self,
        book: Option<&Value>,
        cancel: &CancellationToken,
        work: impl FnOnce(&mut Worker) -> Result<T, CallError>,
    ) -> Result<T, Trouble> {
        let waiting = {
            let mut idle = self.idle.lock().unwrap_or_else(PoisonError::into_inner);
            let place = idle.iter().rposition(|(included, _)| included.as_ref() == book);
            place.map(|place| idle.remove(place).1)
        };
        let mut worker = waiting.map_or_else(|| self.fork(book, cancel), Ok)?;
        let result = work(&mut worker);
        // After a Lisp error the fork's world may be half rolled back.
        if result.is_ok() && !worker.is_bloated() {
            self.idle.lock().unwrap_or_else(PoisonError::into_inner).push((book.cloned(), worker));
        }
        result.map_err(Trouble::Call)
    }

    fn fork(&self, book: Option<&Value>, cancel: &CancellationToken) -> Result<Worker, Trouble> {
        let refusal =
            || Trouble::Call(CallError::Lisp("the book cannot be included here".to_string()));
        if book.is_some_and(|book| {
            self.refused.lock().unwrap_or_else(PoisonError::into_inner).contains(book)
        }) {
            return Err(refusal());
        }
        let mut worker =
            self.snapshot.fork().map_err(|error| Trouble::NoFork(error.to_string()))?;
        if let Some(book) = book
            && worker
                .call("ADMIT", std::slice::from_ref(book), self.deadline, cancel)
                .map_err(Trouble::Call)?
                .is_nil()
        {
            self.refused.lock().unwrap_or_else(PoisonError::into_inner).push(book.clone());
            return Err(refusal());
        }
        Ok(worker)
    }

    fn call(&self, function: &str, args: &[Value], deadline: Instant) -> Option<Value> {
        self.with_worker(None, self.cancel, |worker| {
            worker.call(function, args, deadline.min(self.deadline), self.cancel)
        })
        .ok()
    }

    pub fn theory(&self, roots: &[Symbol]) -> Result<Theory, StopReason> {
        self.with_worker(None, self.cancel, |worker| {
            worker.theory(roots, self.deadline, self.cancel)
        })
        .map_err(|trouble| match trouble {
            Trouble::Call(CallError::Timeout) => StopReason::Budget,
            Trouble::Call(CallError::Cancelled) => StopReason::Cancelled,
            Trouble::Call(error) => StopReason::Broken(error.to_string()),
            Trouble::NoFork(cause) => StopReason::Broken(cause),
        })
    }

    /// Forks a prover and has it do a small induction. A fork's first proof copies many pages.
    pub fn warm_up(&self) {
        let x = Term::Var(sym!("X"));
        let copy = Term::app(sym!("BINARY-APPEND"), [x.clone(), Term::NIL]);
        let claim = Term::equal(Term::app(sym!("LEN"), [copy]), Term::app(sym!("LEN"), [x]));
        let event = list![sym!("DEFTHM"), sym!("ACL2ML-WARM-UP"), claim.to_value()];
        let time = Duration::from_millis(200);
        let trial =
            Trial { book: None, assumed: Vec::new(), event, steps: 1000, induction_depth: 1, time };
        drop(self.attempt(&trial, self.cancel));
    }

    pub fn attempt(&self, trial: &Trial, cancel: &CancellationToken) -> Result<Attempt, Trouble> {
        let steps = Value::Int(i64::try_from(trial.steps).unwrap_or(i64::MAX));
        let args = [
            Value::list(trial.assumed.clone()),
            trial.event.clone(),
            steps,
            Value::Int(trial.induction_depth),
        ];
        let reply = self.with_worker(trial.book.as_ref(), cancel, |worker| {
            worker.call("ATTEMPT", &args, self.deadline.min(Instant::now() + trial.time), cancel)
        });
        let reply = match reply {
            Err(Trouble::Call(CallError::Timeout)) => {
                return Ok(Attempt { cut_short: true, ..Attempt::default() });
            }
            other => other?,
        };
        let steps = reply.nth(1).as_int().unwrap_or(0);
        Ok(Attempt {
            passed: !reply.nth(0).is_nil(),
            steps: steps.unsigned_abs(),
            cut_short: steps < 0,
            used: reply.nth(2).iter().filter_map(Value::as_symbol).collect(),
            checkpoints: Checkpoint::list_from_value(reply.nth(3)),
        })
    }

    /// Whether ACL2 admits the events as they stand, with the user's own limits and nothing assumed.
    /// If they start by including `book`, a prover that has already done just that goes on from there.
    pub fn replays(&self, events: &[Value], book: Option<&Value>) -> bool {
        let book = book.filter(|&book| {
            events.first().is_some_and(|first| first == book || first.nth(1) == book)
        });
        let args = [Value::list(events.to_vec())];
        let passed = self
            .with_worker(book, self.cancel, |worker| {
                worker.call("REPLAY", &args, self.deadline, self.cancel)
            })
            .ok();
        passed.and_then(|count| count.as_int()) == i64::try_from(events.len()).ok()
    }

    /// The term's value on each row, where ACL2 can compute it.
    pub fn evaluate(
        &self,
        term: &Term,
        vars: &[Symbol],
        rows: &[Vec<Value>],
    ) -> Vec<Option<Value>> {
        let vars = vars.iter().copied().map(Value::Sym).collect();
        let table = rows.iter().map(|row| Value::list(row.clone())).collect();
        let reply = self
            .call("EVALUATE", &[term.to_value(), vars, table], Instant::now() + EVALUATION_TIME)
            .unwrap_or_default();
        (0..rows.len())
            .map(|row| {
                Some(reply.nth(row))
                    .filter(|known| known.is_cons())
                    .map(|known| known.car().clone())
            })
            .collect()
    }

    /// The term with the user's macros; `is_test` allows forms that keep only its truth.
    pub fn untranslate(&self, term: &Term, is_test: bool) -> Value {
        self.call("UNTRANSLATE", &[term.to_value(), is_test.into()], self.deadline)
            .unwrap_or_else(|| term.to_value())
    }

    pub fn is_taken(&self, name: Symbol) -> bool {
        self.call("NAME-IS-FREE", &[name.into()], self.deadline).is_some_and(|free| free.is_nil())
    }
}
