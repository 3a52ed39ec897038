//! The forks of a snapshot. A *base* is the snapshot with a prelude or a book added, once, and a
//! *prover* is a fork of a base.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use tokio_util::sync::CancellationToken;

use crate::acl2::protocol::{Admit, AdmitBook};
use crate::acl2::{CallError, Snapshot, Worker};
use crate::engines::background;
use crate::resilience::lock;
use crate::syntax::{Symbol, Value, sym};
use crate::theory::Theory;
use crate::tuning::search::{MOST_BOOKS_KEPT, MOST_IDLE_PROVERS, QUESTION_TIME, THEORY_TIME};

#[derive(Clone, Debug)]
pub enum Trouble {
    /// This call failed; the next may not.
    Call(CallError),
    /// ACL2 does not take the base's events, or they would bring in something unproved.
    Refused,
    /// No call can work any more.
    NoFork(String),
}

/// `None` until it is made.
type Base = Mutex<Option<Result<Arc<Snapshot>, Trouble>>>;

struct Prover {
    worker: Worker,
    events: Vec<Value>,
    /// Dropping a base ends its provers.
    _base: Arc<Snapshot>,
}

#[derive(Default)]
struct IdleProvers {
    idle: Vec<Prover>,
    /// The events of each prover that is being forked in the background.
    coming: Vec<Vec<Value>>,
}

pub struct Provers {
    snapshot: Arc<Snapshot>,
    /// The file being repaired.
    own_book: Option<PathBuf>,
    /// By their events, the most recently used last.
    bases: Mutex<Vec<(Vec<Value>, Arc<Base>)>>,
    refused: Mutex<Vec<Vec<Value>>>,
    /// How long each event may take to admit, and the longest that was too short for it.
    loading: Mutex<FxHashMap<Value, (Duration, Duration)>>,
    pool: Mutex<IdleProvers>,
    pool_changed: Condvar,
}

fn is_book(event: &Value) -> bool {
    event.head() == Some(sym!("INCLUDE-BOOK"))
}

impl Provers {
    pub fn new(snapshot: Arc<Snapshot>, own_book: Option<&Path>) -> Provers {
        let own_book = own_book.map(|path| path.canonicalize().unwrap_or(path.to_owned()));
        Provers {
            snapshot,
            own_book,
            bases: Mutex::default(),
            refused: Mutex::default(),
            loading: Mutex::default(),
            pool: Mutex::default(),
            pool_changed: Condvar::new(),
        }
    }

    /// False if each prover is a second ACL2, which is slow to start.
    fn are_forks(&self) -> bool {
        self.snapshot.is_fork()
    }

    pub fn own_book(&self) -> Option<PathBuf> {
        self.own_book.clone()
    }

    /// From now on, the event may take this long to admit.
    pub fn allow(&self, event: &Value, time: Duration) {
        let mut loading = lock(&self.loading);
        let (allowed, _) = loading.entry(event.clone()).or_default();
        *allowed = time.max(*allowed);
    }

    /// Does the work in a prover whose world has these events more than the snapshot's.
    pub fn with_prover<T>(
        &self,
        events: &[Value],
        cancel: &CancellationToken,
        work: impl FnOnce(&mut Worker) -> Result<T, CallError>,
    ) -> Result<T, Trouble> {
        let mut prover = self.take(events).map_or_else(|| self.start(events, cancel), Ok)?;
        let result = work(&mut prover.worker);
        // After a Lisp error the fork's world may be half rolled back.
        if result.is_ok() && !prover.worker.is_bloated() {
            self.change_pool(|pool| pool.idle.push(prover));
        }
        result.map_err(Trouble::Call)
    }

    /// An idle prover. While one is being forked, waiting for any is quicker than forking another.
    fn take(&self, events: &[Value]) -> Option<Prover> {
        let place =
            |pool: &IdleProvers| pool.idle.iter().rposition(|prover| prover.events == events);
        let must_wait = |pool: &mut IdleProvers| {
            place(pool).is_none() && pool.coming.iter().any(|it| it == events)
        };
        let pool = self.pool_changed.wait_while(lock(&self.pool), must_wait);
        let mut pool = pool.unwrap_or_else(PoisonError::into_inner);
        place(&pool).map(|place| pool.idle.remove(place))
    }

    fn change_pool(&self, change: impl FnOnce(&mut IdleProvers)) {
        let mut pool = lock(&self.pool);
        change(&mut pool);
        let excess = pool.idle.len().saturating_sub(MOST_IDLE_PROVERS);
        pool.idle.drain(..excess);
        self.pool_changed.notify_all();
    }

    /// Has provers forked in the background, so that they are ready for the first trials.
    pub fn prepare(self: &Arc<Self>, events: &[Value], count: usize, cancel: &CancellationToken) {
        let (provers, own, cancel) = (self.clone(), events.to_vec(), cancel.clone());
        let mut pool = lock(&self.pool);
        let work = move || {
            for _ in 0..count {
                let prover = (!cancel.is_cancelled()).then(|| provers.start(&own, &cancel).ok());
                provers.change_pool(|pool| {
                    pool.coming.iter().position(|it| *it == own).map(|it| pool.coming.remove(it));
                    pool.idle.extend(prover.flatten());
                });
            }
        };
        if self.are_forks() && std::thread::Builder::new().spawn(work).is_ok() {
            pool.coming.extend(std::iter::repeat_n(events.to_vec(), count));
        }
    }

    /// Read in the base itself where there is one, since a fork's first call copies many pages.
    pub fn theory(
        &self,
        events: &[Value],
        roots: &[Symbol],
        width: usize,
    ) -> Result<Theory, Trouble> {
        let never = CancellationToken::new();
        let read = |worker: &mut Worker| {
            worker.wider_theory(roots, &background(), width, Instant::now() + THEORY_TIME, &never)
        };
        match self.base(events, &never)?.in_own_process(read) {
            Some(theory) => theory.map_err(Trouble::Call),
            None => self.with_prover(events, &never, read),
        }
    }

    /// Ends the processes that wait for work.
    pub fn rest(&self) {
        lock(&self.pool).idle.clear();
    }

    fn start(&self, events: &[Value], cancel: &CancellationToken) -> Result<Prover, Trouble> {
        if lock(&self.refused).iter().any(|refused| refused == events) {
            return Err(Trouble::Refused);
        }
        let base = self.base(events, cancel)?;
        let mut worker = fork(&base)?;
        if !self.are_forks() {
            (1..=events.len())
                .try_for_each(|end| self.admit(&mut worker, &events[..end], cancel))?;
        }
        Ok(Prover { worker, events: events.to_vec(), _base: base })
    }

    fn base(&self, events: &[Value], cancel: &CancellationToken) -> Result<Arc<Snapshot>, Trouble> {
        let Some((_, earlier)) = events.split_last().filter(|_| self.are_forks()) else {
            return Ok(self.snapshot.clone());
        };
        let slot = self.slot(events);
        let mut base = lock(&slot);
        let made = base.take().unwrap_or_else(|| {
            let mut worker = fork(&*self.base(earlier, cancel)?)?;
            self.admit(&mut worker, events, cancel)?;
            Ok(Arc::new(Snapshot::of_fork(worker)))
        });
        *base = Some(made.clone()).filter(|made| !matches!(made, Err(Trouble::Call(_))));
        made
    }

    fn slot(&self, events: &[Value]) -> Arc<Base> {
        let mut bases = lock(&self.bases);
        let known = bases.iter().position(|(known, _)| known == events);
        let slot = known.map(|place| bases.remove(place).1).unwrap_or_default();
        bases.push((events.to_vec(), slot.clone()));
        // A prelude's base stays, since others are forks of it.
        let has_book = |(events, _): &(Vec<Value>, _)| events.last().is_some_and(is_book);
        if bases.iter().filter(|base| has_book(base)).count() > MOST_BOOKS_KEPT
            && let Some(oldest) = bases.iter().position(has_book)
        {
            bases.remove(oldest);
        }
        slot
    }

    /// Adds the last of the events to a world that has the others.
    fn admit(
        &self,
        worker: &mut Worker,
        events: &[Value],
        cancel: &CancellationToken,
    ) -> Result<(), Trouble> {
        let Some(event) = events.last() else { return Ok(()) };
        let (allowed, too_short) = lock(&self.loading).get(event).copied().unwrap_or_default();
        let (time, last) = (allowed.max(QUESTION_TIME), event);
        if time <= too_short {
            return Err(Trouble::Call(CallError::Timeout));
        }
        let (event, own_book) = (event.clone(), self.own_book());
        let admitted = match is_book(&event) {
            true => worker.ask_within(&AdmitBook { event, own_book }, time, cancel),
            false => worker.ask_within(&Admit { event }, time, cancel),
        };
        match admitted {
            Ok(true) => Ok(()),
            Err(CallError::Cancelled) => Err(Trouble::Call(CallError::Cancelled)),
            Err(CallError::Timeout) => {
                lock(&self.loading).entry(last.clone()).or_default().1 = time;
                Err(Trouble::Call(CallError::Timeout))
            }
            _ => {
                lock(&self.refused).push(events.to_vec());
                Err(Trouble::Refused)
            }
        }
    }
}

fn fork(base: &Snapshot) -> Result<Worker, Trouble> {
    base.fork().map_err(|error| Trouble::NoFork(error.to_string()))
}
