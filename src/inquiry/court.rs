//! What is asked of ACL2 about one obligation. `trial.lisp` is the other side.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio_util::sync::CancellationToken;

use super::provers::{Provers, Trouble};
use crate::acl2::{CallError, Checkpoint};
use crate::logic::Lemma;
use crate::obligation::Oracle;
use crate::search::{Attempt, GoalId};
use crate::syntax::{Symbol, Term, Value, list, sym};
use crate::tuning::search::{EVALUATION_TIME, QUESTION_TIME};

/// A trial, as events.
pub struct Script {
    pub book: Option<Value>,
    /// Their proofs are skipped.
    pub assumed: Vec<Value>,
    /// The names that the lemmas among those have.
    pub lemmas: Vec<(Symbol, GoalId)>,
    pub event: Value,
    pub steps: u64,
    pub induction_depth: i64,
    pub runaway_time: Duration,
}

pub struct Court {
    pub provers: Arc<Provers>,
    pub prelude: Vec<Value>,
}

impl Court {
    fn call_with(
        &self,
        book: Option<&Value>,
        function: &str,
        args: &[Value],
        time: Duration,
        cancel: &CancellationToken,
    ) -> Result<Value, Trouble> {
        let events: Vec<Value> = self.prelude.iter().chain(book).cloned().collect();
        self.provers.with_prover(&events, cancel, |it| it.call_within(function, args, time, cancel))
    }

    fn ask(
        &self,
        book: Option<&Value>,
        function: &str,
        args: &[Value],
        time: Duration,
    ) -> Option<Value> {
        self.call_with(book, function, args, time, &CancellationToken::new()).ok()
    }

    pub fn attempt(&self, script: &Script, cancel: &CancellationToken) -> Result<Attempt, Trouble> {
        let Script { book, assumed, lemmas, event, steps, induction_depth, runaway_time } = script;
        let steps = Value::Int(i64::try_from(*steps).unwrap_or(i64::MAX));
        let args =
            [Value::list(assumed.clone()), event.clone(), steps, Value::Int(*induction_depth)];
        let reply = match self.call_with(book.as_ref(), "ATTEMPT", &args, *runaway_time, cancel) {
            Err(Trouble::Call(CallError::Timeout)) => {
                return Ok(Attempt { cut_short: true, ..Attempt::default() });
            }
            reply => reply?,
        };
        let names = |place| reply.nth(place).iter().filter_map(Value::as_symbol);
        let lemma = |name| lemmas.iter().find(|(own, _)| *own == name).map(|(_, lemma)| *lemma);
        let steps = reply.nth(1).as_int().unwrap_or(0);
        Ok(Attempt {
            passed: !reply.nth(0).is_nil(),
            steps: Some(steps.unsigned_abs()),
            cut_short: steps < 0,
            used: names(2).filter_map(lemma).collect(),
            rules: names(2).filter(|&name| lemma(name).is_none()).collect(),
            used_tau: names(2).any(|name| name == sym!("TAU-SYSTEM")),
            checkpoints: Checkpoint::list_from_value(reply.nth(3)),
            looping_lemmas: names(4).filter_map(lemma).collect(),
            looping_rules: names(4).filter(|&name| lemma(name).is_none()).collect(),
            tests: 0,
        })
    }

    /// Whether ACL2 admits the events as they stand: with no prelude, with the user's own limits,
    /// and bringing in nothing unproved.
    pub fn replays(
        &self,
        events: &[Value],
        deadline: Instant,
        cancel: &CancellationToken,
    ) -> Result<bool, Trouble> {
        // If they start with a book, a prover that has included just that goes on from there.
        let first = events.iter().take(1).flat_map(|event| [event, event.nth(1)]);
        let book: Vec<Value> =
            first.filter(|it| it.head() == Some(sym!("INCLUDE-BOOK"))).cloned().collect();
        let args = [Value::list(events.to_vec()), self.provers.own_book().clone()];
        let replay =
            |worker: &mut crate::acl2::Worker| worker.call("REPLAY", &args, deadline, cancel);
        Ok(!self.provers.with_prover(&book, cancel, replay)?.is_nil())
    }

    /// The cases on which ACL2's evaluator finds the lemma true; `None` if it is false on one.
    pub fn test(&self, lemma: &Lemma) -> Option<usize> {
        let values =
            self.evaluate(&lemma.statement.formula(), &lemma.statement.vars(), &lemma.samples);
        (!values.contains(&Some(Value::NIL))).then(|| values.iter().flatten().count())
    }

    pub fn is_taken(&self, name: Symbol, book: Option<&Value>) -> bool {
        self.ask(book, "NAME-IS-FREE", &[name.into()], QUESTION_TIME).is_some_and(|it| it.is_nil())
    }
}

impl Oracle for Court {
    fn call(&self, function: &str, args: &[Value]) -> Option<Value> {
        self.ask(None, function, args, QUESTION_TIME)
    }

    fn evaluate(&self, term: &Term, vars: &[Symbol], rows: &[Vec<Value>]) -> Vec<Option<Value>> {
        if rows.is_empty() {
            return Vec::new();
        }
        let vars = vars.iter().copied().map(Value::Sym).collect();
        let table = rows.iter().map(|row| Value::list(row.clone())).collect();
        let args = [term.to_value(), vars, table];
        let reply = self.ask(None, "EVALUATE", &args, EVALUATION_TIME).unwrap_or_default();
        (0..rows.len()).map(|row| reply.nth(row).iter().next().cloned()).collect()
    }

    fn untranslate(&self, term: &Term, is_test: bool) -> Value {
        let form = self.call("UNTRANSLATE", &[term.to_value(), is_test.into()]);
        form.map_or_else(|| term.to_value(), |form| with_subtraction(&form))
    }
}

/// `(- n 1)` for `(+ -1 n)` and `(- a b)` for `(+ a (- b))`: each pair translates alike.
fn with_subtraction(form: &Value) -> Value {
    if form.head().is_none_or(|head| head == sym!("QUOTE")) {
        return form.clone();
    }
    let parts: Vec<Value> = form.iter().map(with_subtraction).collect();
    match &parts[..] {
        [plus, Value::Int(step @ -1_000_000..0), rest]
            if plus.as_symbol() == Some(sym!("+")) && !rest.is_number() =>
        {
            list![sym!("-"), rest, -step]
        }
        [plus, first, second]
            if plus.as_symbol() == Some(sym!("+"))
                && second.head() == Some(sym!("-"))
                && second.iter().count() == 2 =>
        {
            list![sym!("-"), first, second.nth(1)]
        }
        _ => Value::list(parts),
    }
}
