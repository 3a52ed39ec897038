//! An ACL2 whose commands can be undone, and which outlives its process.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::outcome::{Submission, run};
use crate::acl2::driver::{Limits, Twin};
use crate::acl2::protocol::{
    Ask, EnterCulprit, Manner, Mark, NotePortcullis, Peer, Rewind, SystemBooks,
};
use crate::acl2::{self, CallError, Driver, Launch, PreludeStep, Waiver};
use crate::syntax::{Form, SourceError, SourceFile, Value};

const SKIP_LOCALS: &[u8] = b"(acl2::set-ld-skip-proofsp 'acl2::include-book acl2::state)";

/// A bound that no proof meets.
const PATIENCE: Duration = Duration::from_secs(365 * 24 * 3600);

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

/// How a text is run.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub manner: Manner,
    pub waivers: &'a [Waiver],
    /// On each proof, unless the session has a bound of its own. With none, only a stall ends one.
    pub bound: Option<Duration>,
}

impl Run<'_> {
    pub fn trial(waivers: &[Waiver]) -> Run<'_> {
        Run { manner: Manner::Trial, waivers, bound: None }
    }

    pub fn outline(waivers: &[Waiver]) -> Run<'_> {
        Run { manner: Manner::Outline, waivers, bound: None }
    }
}

impl<'a> Run<'a> {
    /// With no limit on a step of the prover, for a text that is known or suspected to be slow.
    pub fn patient(self) -> Run<'a> {
        Run { bound: self.bound.or(Some(PATIENCE)), ..self }
    }
}

impl From<Manner> for Run<'_> {
    fn from(manner: Manner) -> Self {
        Run { manner, waivers: &[], bound: None }
    }
}

/// How to get an ACL2 that is ready for the first text.
#[derive(Clone)]
struct Starter {
    launch: Launch,
    folder: PathBuf,
    prelude: Vec<PreludeStep>,
    is_for_book: bool,
}

struct Admitted {
    text: Vec<u8>,
    waivers: Vec<Waiver>,
    manner: Manner,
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
    /// It has the same texts without their local events, once an edit has needed that.
    second_pass: Option<Box<Shadow>>,
}

/// A second ACL2 that follows a session's texts in outline.
pub(super) struct Shadow {
    pub session: Session,
    /// Its depth after each text that it was given. One that does not pass is left out.
    depths: Vec<usize>,
}

impl Shadow {
    pub fn texts_given(&self) -> usize {
        self.depths.len()
    }

    pub fn give(&mut self, text: &[u8], waivers: &[Waiver]) {
        self.session.run(text, Run::outline(waivers));
        self.depths.push(self.session.depth());
    }

    /// Undoes all but the first texts that it was given.
    pub fn keep(&mut self, count: usize) {
        self.depths.truncate(count);
        self.session.undo_to(self.depths.last().copied().unwrap_or(0));
    }
}

impl Starter {
    fn start(&self, manner: Manner, limits: &Limits) -> Result<Driver, Error> {
        self.make_ready(Driver::start(&self.launch, &self.folder)?, manner, limits)
    }

    fn make_ready(
        &self,
        mut driver: Driver,
        manner: Manner,
        limits: &Limits,
    ) -> Result<Driver, Error> {
        driver.ask(&NotePortcullis {})?;
        for PreludeStep { place, text, is_own } in &self.prelude {
            prepare(&mut driver, 0, Run::from(manner).patient())?;
            if let Some(problem) = run(&mut driver, text, limits).problem() {
                return Err(Error::Load { place: place.clone(), problem });
            }
            if *is_own {
                driver.ask(&NotePortcullis {})?;
            }
        }
        Ok(driver)
    }
}

impl Session {
    /// With `folder` as its connected book directory.
    pub fn start(setup: &Setup, folder: &Path) -> Result<Session, Error> {
        let (launch, folder) = (setup.launch.clone(), folder.into());
        let origin = Starter { launch, folder, prelude: Vec::new(), is_for_book: false };
        Session::from_origin(origin, Manner::Real, setup.attempt, Limits::default())
    }

    /// Ready for the first form of the file: in its folder, and after its portcullis, which is run
    /// in this manner. The limits hold from there on.
    pub fn open(
        setup: &Setup,
        source: &SourceFile,
        manner: Manner,
        limits: Limits,
    ) -> Result<Session, Error> {
        let is_for_book = source.is_book() && !source.forms.iter().skip(1).any(is_no_event);
        // A book is certified without what a customization file defines.
        let customized = setup.launch.customized && !is_for_book;
        let proofs = setup.launch.proofs.as_ref().map(|it| it.for_book(Some(&source.path)));
        let mut launch = Launch { customized, proofs, ..setup.launch.clone() };
        let folder: PathBuf = source.path.parent().unwrap_or(Path::new(".")).into();
        let mut driver = Driver::start(&launch, &folder)?;
        // Or a second ACL2 would be started only to be asked that.
        launch.told_books = Some(driver.ask(&SystemBooks {})?);
        let prelude = acl2::prelude(source, &launch)?;
        let origin = Starter { launch, folder, prelude, is_for_book };
        let driver = origin.make_ready(driver, manner, &limits)?;
        Ok(Session { limits, ..Session::over(driver, Some(origin), setup.attempt) })
    }

    fn from_origin(
        origin: Starter,
        manner: Manner,
        attempt: Option<Duration>,
        limits: Limits,
    ) -> Result<Session, Error> {
        let session = Session::over(origin.start(manner, &limits)?, Some(origin), attempt);
        Ok(Session { limits, ..session })
    }

    /// On the world of a user's own ACL2, which it leaves alone.
    pub fn of_twin(twin: Twin) -> Result<Session, Error> {
        Ok(Session::over(twin.start()?, None, None))
    }

    fn over(driver: Driver, origin: Option<Starter>, attempt: Option<Duration>) -> Session {
        let (history, limits, second_pass) = Default::default();
        Session { driver, origin, attempt, history, limits, second_pass }
    }

    pub(super) fn is_for_book(&self) -> bool {
        self.origin.as_ref().is_some_and(|origin| origin.is_for_book)
    }

    /// Another ACL2, ready for the book's first form.
    pub(super) fn shadow(&self, skips_locals: bool) -> Option<Shadow> {
        let mut origin = self.origin.clone().filter(|origin| origin.is_for_book)?;
        if skips_locals {
            let place = "the second pass".into();
            origin
                .prelude
                .insert(0, PreludeStep { place, text: SKIP_LOCALS.into(), is_own: false });
        }
        let session =
            Session::from_origin(origin, Manner::Trial, self.attempt, self.limits.clone());
        Some(Shadow { session: session.ok()?, depths: Vec::new() })
    }

    /// An ACL2 that has the first `depth` texts as `include-book` takes them.
    pub(super) fn second_pass(&mut self, depth: usize) -> Option<&mut Session> {
        let shadow = self.second_pass.take().or_else(|| self.shadow(true).map(Box::new))?;
        let shadow = self.second_pass.insert(shadow);
        shadow.session.limits = self.limits.clone();
        shadow.keep(depth);
        for Admitted { text, waivers, .. } in self.history.get(shadow.texts_given()..depth)? {
            shadow.give(text, waivers);
        }
        if self.limits.reached().is_some() {
            // It may lack a text that was broken off.
            self.second_pass = None;
        }
        Some(&mut self.second_pass.as_mut()?.session)
    }

    /// Runs the user's commands in `text`, with their effects: all of them, or none.
    pub fn submit(&mut self, text: &[u8]) -> Submission {
        self.run(text, Manner::Real.into())
    }

    pub fn run(&mut self, text: &[u8], how: Run) -> Submission {
        if let Some(reason) = self.limits.reached() {
            return Submission::Stopped(reason);
        }
        let mut attempt = || -> Result<Submission, Error> {
            self.revive()?;
            let depth = self.depth();
            prepare(&mut self.driver, depth, Run { bound: self.attempt.or(how.bound), ..how })?;
            let outcome = run(&mut self.driver, text, &self.limits);
            match outcome {
                Submission::Passed => {
                    // If it is ever run again, that is not at the user's asking.
                    let manner =
                        if how.manner == Manner::Real { Manner::Trial } else { how.manner };
                    let (text, waivers) = (text.into(), how.waivers.into());
                    self.history.push(Admitted { text, waivers, manner })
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

    /// Goes to just before the event that made the last command fail. This counts as a text.
    pub(super) fn enter_failed_command(&mut self) -> Result<(), CallError> {
        let depth = self.depth();
        self.run(b"", Run::trial(&[])).problem().map_or(Ok(()), |_| Err(CallError::Died))?;
        self.ask(&EnterCulprit {}).inspect_err(|_| self.undo_to(depth))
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
            self.second_pass.iter_mut().for_each(|shadow| shadow.keep(depth));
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
        let mut driver = origin.start(Manner::Trial, &self.limits)?;
        for (depth, Admitted { text, waivers, manner }) in self.history.iter().enumerate() {
            prepare(&mut driver, depth, Run { manner: *manner, waivers, bound: None }.patient())?;
            if let Some(problem) = run(&mut driver, text, &self.limits).problem() {
                return Err(Error::Load { place: "starting ACL2 again".into(), problem });
            }
        }
        self.driver = driver;
        Ok(())
    }

    /// Those of the texts that have passed.
    pub(super) fn waivers(&self) -> impl Iterator<Item = &Waiver> {
        self.history.iter().flat_map(|admitted| &admitted.waivers)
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

/// A command that no book may have, so that its file is a script whatever it starts with.
fn is_no_event(form: &Form) -> bool {
    let operators: [&[u8]; 5] = [b"IN-PACKAGE", b"DEFPKG", b"LD", b"CERTIFY-BOOK", b"SET-CBD"];
    !form.value.is_cons() || operators.contains(&form.operator())
}

fn prepare(driver: &mut Driver, depth: usize, how: Run) -> Result<(), Error> {
    driver.bound_attempts(how.bound)?;
    Ok(driver.ask(&Mark { number: depth, waivers: how.waivers.to_vec(), manner: how.manner })?)
}
