//! An ACL2 whose commands can be undone, and which outlives its process.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::acl2::driver::{Culprit, Limits, Twin};
use crate::acl2::protocol::{Ask, Mark, Peer, Reliances, Rewind};
use crate::acl2::{self, CallError, Driver, Failure, Launch, PreludeStep, Snapshot, Waiver};
use crate::advice::Kind;
use crate::syntax::{SourceError, SourceFile, Symbol, Value};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Source(#[from] SourceError),
    #[error(transparent)]
    Acl2(#[from] acl2::Error),
    #[error("{place}: {problem}")]
    Load { place: String, problem: String },
    #[error(transparent)]
    Write(#[from] crate::files::WriteError),
}

/// How ACL2 is run.
#[derive(Clone)]
pub struct Setup {
    pub launch: Launch,
    /// The longest that ACL2's own attempt at a proof may take.
    pub attempt: Option<Duration>,
}

/// A proof that has made its command fail.
#[derive(Clone)]
pub struct Failed {
    pub failure: Arc<Failure>,
    pub snapshot: Arc<Snapshot>,
    pub culprit: Culprit,
    /// How long the command ran, if that is known.
    pub time: Duration,
}

/// Unless it is `Passed`, the session is as it was before.
pub enum Submission {
    Passed,
    /// The text had `:q`, `(good-bye)` or the like, after which `ld` reads no further.
    Ended,
    Failed(Failed),
    /// Any other error, with the end of what ACL2 printed.
    Refused(String),
    /// With ACL2's last output. The next call starts another, and runs the admitted texts again.
    Died(String),
    /// One of the session's [`Limits`] was reached.
    Stopped(CallError),
}

impl Submission {
    /// For a text that was not run, since a request before it failed.
    pub fn broken(error: CallError) -> Submission {
        match error {
            CallError::Timeout | CallError::Cancelled => Submission::Stopped(error),
            other => Submission::Died(other.to_string()),
        }
    }

    /// What went wrong, if anything.
    pub fn problem(&self) -> Option<String> {
        Some(match self {
            Submission::Passed | Submission::Ended => return None,
            Submission::Failed(Failed { failure, .. }) => match (failure.name, failure.kind) {
                (None, _) => "the proof of a thm fails".into(),
                (Some(name), Kind::Theorem) => format!("the proof of {name} fails"),
                (Some(name), Kind::Termination) => format!("the termination proof of {name} fails"),
                (Some(name), Kind::Guard) => format!("the guard proof of {name} fails"),
            },
            Submission::Refused(output) => format!("ACL2 does not accept this:\n{}", output.trim()),
            Submission::Died(output) => format!("ACL2 ended unexpectedly:\n{}", output.trim()),
            Submission::Stopped(reason) => reason.to_string(),
        })
    }
}

/// How to get an ACL2 that is ready for the first text.
struct Starter {
    launch: Launch,
    folder: PathBuf,
    prelude: Vec<PreludeStep>,
}

struct Admitted {
    text: Vec<u8>,
    waivers: Vec<Waiver>,
}

/// Dropping it ends ACL2, with the snapshots that it gave.
pub struct Session {
    driver: Driver,
    /// `None` for the twin of a user's ACL2, which cannot be made again.
    origin: Option<Starter>,
    attempt: Option<Duration>,
    history: Vec<Admitted>,
    /// They hold for each text from now on.
    pub limits: Limits,
}

impl Starter {
    fn start(&self, limits: &Limits) -> Result<Driver, Error> {
        let mut driver = Driver::start(&self.launch, &self.folder)?;
        for PreludeStep { place, text } in &self.prelude {
            if let Some(problem) = run(&mut driver, text, limits).problem() {
                return Err(Error::Load { place: place.clone(), problem });
            }
        }
        Ok(driver)
    }
}

fn run(driver: &mut Driver, text: &[u8], limits: &Limits) -> Submission {
    let start = Instant::now();
    match driver.submit_within(text, limits) {
        Ok(acl2::Outcome::Passed) => Submission::Passed,
        Ok(acl2::Outcome::Ended) => Submission::Ended,
        Ok(acl2::Outcome::TheoremFailed(failure, snapshot)) => Submission::Failed(Failed {
            failure: failure.into(),
            snapshot: snapshot.into(),
            culprit: driver.culprit().clone(),
            time: start.elapsed(),
        }),
        Ok(acl2::Outcome::Failed(output)) => Submission::Refused(output),
        Ok(acl2::Outcome::Died(output)) => Submission::Died(output),
        Err(reason) => Submission::Stopped(reason),
    }
}

impl Session {
    /// With `folder` as its connected book directory.
    pub fn start(setup: &Setup, folder: &Path) -> Result<Session, Error> {
        Session::after(setup, folder, Vec::new(), Limits::default())
    }

    /// Ready for the first form of the file: in its folder, and after its portcullis.
    pub fn open(setup: &Setup, source: &SourceFile) -> Result<Session, Error> {
        Session::open_within(setup, source, Limits::default())
    }

    /// Likewise, with limits that hold from the portcullis on.
    pub fn open_within(
        setup: &Setup,
        source: &SourceFile,
        limits: Limits,
    ) -> Result<Session, Error> {
        let folder = source.path.parent().unwrap_or(Path::new("."));
        Session::after(setup, folder, acl2::prelude(source, &setup.launch)?, limits)
    }

    fn after(
        setup: &Setup,
        folder: &Path,
        prelude: Vec<PreludeStep>,
        limits: Limits,
    ) -> Result<Session, Error> {
        let origin = Starter { launch: setup.launch.clone(), folder: folder.into(), prelude };
        let session = Session::over(origin.start(&limits)?, Some(origin), setup.attempt);
        Ok(Session { limits, ..session })
    }

    /// On the world of a user's own ACL2, which it leaves alone.
    pub fn of_twin(twin: Twin) -> Result<Session, Error> {
        Ok(Session::over(twin.start()?, None, None))
    }

    fn over(driver: Driver, origin: Option<Starter>, attempt: Option<Duration>) -> Session {
        Session { driver, origin, attempt, history: Vec::new(), limits: Limits::default() }
    }

    /// Runs the commands in `text`: all of them, or none.
    pub fn submit(&mut self, text: &[u8]) -> Submission {
        self.submit_with(text, &[], None)
    }

    /// With `bound` on each proof, unless the session has a bound of its own.
    pub(super) fn submit_with(
        &mut self,
        text: &[u8],
        waivers: &[Waiver],
        bound: Option<Duration>,
    ) -> Submission {
        if let Some(reason) = self.limits.reached() {
            return Submission::Stopped(reason);
        }
        let mut attempt = || -> Result<Submission, Error> {
            self.revive()?;
            let (depth, bound) = (self.depth(), self.attempt.or(bound));
            prepare(&mut self.driver, depth, waivers, bound)?;
            let outcome = run(&mut self.driver, text, &self.limits);
            match outcome {
                Submission::Passed => {
                    self.history.push(Admitted { text: text.into(), waivers: waivers.into() })
                }
                _ => self.rewind(depth),
            }
            Ok(outcome)
        };
        let outcome = attempt().unwrap_or_else(|error| Submission::Died(error.to_string()));
        self.limits
            .reached()
            .filter(|_| matches!(outcome, Submission::Died(_)))
            .map_or(outcome, Submission::Stopped)
    }

    /// The end of what ACL2 printed for the last text, unless its outcome has that.
    pub fn printed(&mut self) -> String {
        self.driver.printed()
    }

    pub(super) fn has_own_bound(&self) -> bool {
        self.attempt.is_some()
    }

    /// How many texts have passed, and are not undone.
    pub fn depth(&self) -> usize {
        self.history.len()
    }

    /// Undoes all texts but the first `depth`.
    pub fn undo_to(&mut self, depth: usize) {
        if depth < self.depth() {
            self.history.truncate(depth);
            self.rewind(depth);
        }
    }

    fn rewind(&mut self, depth: usize) {
        // A dead ACL2 is started again when it is next needed.
        if self.driver.is_alive() && self.driver.ask(&Rewind { number: depth }).is_err() {
            self.driver.kill();
        }
    }

    fn revive(&mut self) -> Result<(), Error> {
        let Some(origin) = self.origin.as_ref().filter(|_| !self.driver.is_alive()) else {
            return Ok(());
        };
        let mut driver = origin.start(&self.limits)?;
        for (depth, Admitted { text, waivers }) in self.history.iter().enumerate() {
            prepare(&mut driver, depth, waivers, None)?;
            if let Some(problem) = run(&mut driver, text, &self.limits).problem() {
                return Err(Error::Load { place: "starting ACL2 again".into(), problem });
            }
        }
        self.driver = driver;
        Ok(())
    }

    /// The events whose proofs were waived, and that are in the world all the same.
    pub(super) fn assumptions(&self) -> impl Iterator<Item = &Waiver> {
        self.history.iter().flat_map(|admitted| &admitted.waivers).filter(|waiver| !waiver.drops)
    }

    /// The assumptions that the last text's proofs about `name` may have used.
    pub(super) fn reliances(&mut self, name: Option<Symbol>) -> Result<Vec<Symbol>, CallError> {
        let all = self.ask(&Reliances {})?.into_iter();
        Ok(all.filter(|it| it.0 == name.unwrap_or(Symbol::NIL)).flat_map(|it| it.1).collect())
    }
}

impl Peer for Session {
    fn answer(&mut self, call: Value) -> Result<Value, CallError> {
        self.revive().map_err(|_| self.limits.reached().unwrap_or(CallError::Died))?;
        self.driver.answer(call)
    }
}

impl From<CallError> for Error {
    fn from(error: CallError) -> Error {
        Error::Acl2(error.into())
    }
}

fn prepare(
    driver: &mut Driver,
    depth: usize,
    waivers: &[Waiver],
    bound: Option<Duration>,
) -> Result<(), Error> {
    driver.bound_attempts(bound)?;
    Ok(driver.ask(&Mark { number: depth, waivers: waivers.to_vec() })?)
}
