//! What is asked of ACL2 about one obligation. `trial.lisp` is the other side.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio_util::sync::CancellationToken;

use super::provers::{Provers, Trouble};
use crate::acl2::protocol::{Evaluate, NameIsFree, Replay, Request, Try, Untranslate, Watch};
use crate::acl2::{CallError, Worker};
use crate::logic::{Account, Lemma};
use crate::obligation::Oracle;
use crate::search::{Attempt, GoalId};
use crate::syntax::{Symbol, Term, Value, list, sym};
use crate::tuning::search::{EVALUATION_TIME, QUESTION_TIME, WATCHING_FACTOR};

/// A trial, as events.
pub struct Script {
    pub books: Vec<Value>,
    /// Their proofs are skipped.
    pub assumed: Vec<Value>,
    /// The names that the lemmas among those have.
    pub lemmas: Vec<(Symbol, GoalId)>,
    pub event: Value,
    pub steps: u64,
    pub induction_depth: i64,
    pub runaway_time: Duration,
    /// For each of the books.
    pub loading_time: Duration,
}

pub struct Client {
    pub provers: Arc<Provers>,
    pub prelude: Vec<Value>,
}

impl Client {
    fn ask_with<R: Request>(
        &self,
        books: &[Value],
        request: &R,
        time: Duration,
        cancel: &CancellationToken,
    ) -> Result<R::Reply, Trouble> {
        let events: Vec<Value> = self.prelude.iter().chain(books).cloned().collect();
        self.provers.with_prover(&events, cancel, |it| it.ask_within(request, time, cancel))
    }

    pub fn ask<R: Request>(&self, request: &R) -> Result<R::Reply, Trouble> {
        self.ask_with(&[], request, QUESTION_TIME, &CancellationToken::new())
    }

    pub fn attempt(&self, script: &Script, cancel: &CancellationToken) -> Result<Attempt, Trouble> {
        let Script { books, assumed, lemmas, event, steps, induction_depth, runaway_time, .. } =
            script;
        books.iter().for_each(|book| self.provers.allow(book, script.loading_time));
        let request = Try {
            assumed: assumed.clone(),
            event: event.clone(),
            steps: i64::try_from(*steps).unwrap_or(i64::MAX),
            induction_depth: *induction_depth,
        };
        let tried = match self.ask_with(books, &request, *runaway_time, cancel) {
            Err(Trouble::Call(CallError::Timeout)) => {
                return Ok(Attempt { cut_short: true, ..Attempt::default() });
            }
            tried => tried?,
        };
        let lemma = |name| lemmas.iter().find(|(own, _)| *own == name).map(|(_, lemma)| *lemma);
        let (used, looping) = (|| tried.used.iter().copied(), || tried.looping.iter().copied());
        Ok(Attempt {
            passed: tried.passed,
            steps: Some(tried.steps.unsigned_abs()),
            cut_short: tried.steps < 0,
            used: used().filter_map(lemma).collect(),
            rules: used().filter(|&name| lemma(name).is_none()).collect(),
            used_tau: used().any(|name| name == sym!("TAU-SYSTEM")),
            looping_lemmas: looping().filter_map(lemma).collect(),
            looping_rules: looping().filter(|&name| lemma(name).is_none()).collect(),
            checkpoints: tried.checkpoints.0,
            progress: tried.progress as f32 / 100.0,
            tests: 0,
        })
    }

    /// The same attempt with the rewriter watched, at the checkpoints or wherever it tries `rule`.
    pub fn watch(
        &self,
        script: &Script,
        rule: Option<Symbol>,
        cancel: &CancellationToken,
    ) -> Result<Account, Trouble> {
        let request = Watch {
            assumed: script.assumed.clone(),
            event: script.event.clone(),
            steps: i64::try_from(script.steps).unwrap_or(i64::MAX),
            induction_depth: script.induction_depth,
            rule,
        };
        self.ask_with(&script.books, &request, WATCHING_FACTOR as u32 * script.runaway_time, cancel)
    }

    /// Whether ACL2 admits the events as they stand: with no prelude, with the user's own limits,
    /// and bringing in nothing unproved. `books` are those that they start with.
    pub fn replays(
        &self,
        books: &[Value],
        events: &[Value],
        deadline: Instant,
        cancel: &CancellationToken,
    ) -> Result<bool, Trouble> {
        let request = Replay { events: events.to_vec(), own_book: self.provers.own_book() };
        self.provers.with_prover(books, cancel, |it| it.ask(&request, deadline, cancel))
    }

    /// The cases on which ACL2's evaluator finds the lemma true; `None` if it is false on one.
    pub fn test(&self, lemma: &Lemma) -> Option<usize> {
        let values =
            self.evaluate(&lemma.statement.formula(), &lemma.statement.vars(), &lemma.samples);
        (!values.contains(&Some(Value::NIL))).then(|| values.iter().flatten().count())
    }

    /// Whether ACL2 says that it is. If it does not get to say, the replay has the last word.
    pub fn is_taken(&self, name: Symbol, books: &[Value]) -> bool {
        let never = CancellationToken::new();
        matches!(self.ask_with(books, &NameIsFree { name }, QUESTION_TIME, &never), Ok(false))
    }
}

impl Oracle for Client {
    fn answer(&self, call: Value) -> Result<Value, CallError> {
        let never = CancellationToken::new();
        let ask = |it: &mut Worker| it.answer_within(call, QUESTION_TIME, &never);
        self.provers.with_prover(&self.prelude, &never, ask).map_err(|trouble| match trouble {
            Trouble::Call(error) => error,
            Trouble::Refused | Trouble::NoFork(_) => CallError::Died,
        })
    }

    fn evaluate(&self, term: &Term, vars: &[Symbol], rows: &[Vec<Value>]) -> Vec<Option<Value>> {
        if rows.is_empty() {
            return Vec::new();
        }
        let request =
            Evaluate { term: term.clone(), variables: vars.to_vec(), rows: rows.to_vec() };
        match self.ask_with(&[], &request, EVALUATION_TIME, &CancellationToken::new()) {
            Ok(values) => values.into_iter().map(|value| value.0).collect(),
            Err(_) => vec![None; rows.len()],
        }
    }

    fn untranslate(&self, term: &Term, is_test: bool) -> Value {
        let form = self.ask(&Untranslate { term: term.clone(), is_test });
        form.map_or_else(|_| term.to_value(), |form| with_subtraction(&form))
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
