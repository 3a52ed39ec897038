//! Gets a search's jobs done: the engines and the refuter have a lane each, and a trial a thread.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};
use rustc_hash::FxHashMap;
use tokio_util::sync::{CancellationToken, DropGuard};

use super::court::Script;
use super::dossier::Dossier;
use super::lane::Lane;
use super::provers::Trouble;
use super::writer::{TrialStyle, Writer};
use crate::acl2::CallError;
use crate::engines::{Panel, Precedents};
use crate::logic::{Lemma, UserHints};
use crate::obligation::{Falsifier, statement_of};
use crate::resilience::guarded;
use crate::search::{Answer, Attempt, Job, Search, Thought, Trial};
use crate::syntax::Symbol;
use crate::tuning::search::{MOST_CORES, REFUTER_CALLS, RETEST_WORK, STALE_TIME};

/// An error means that no job can be done any more.
type JobResult = Result<(Job, Answer), String>;

struct Running {
    since: Instant,
    /// A trial is killed when this is dropped; a lane's job must finish, or later ones would differ.
    kill: Option<DropGuard>,
}

pub struct Crew {
    dossier: Arc<Dossier>,
    thinker: Lane<Panel>,
    refuter: Lane<Falsifier>,
    running: FxHashMap<Job, Running>,
    reports: (Sender<JobResult>, Receiver<JobResult>),
    similar: Receiver<Vec<Symbol>>,
    cores: usize,
    abandoned: CancellationToken,
    _abandon: DropGuard,
}

impl Crew {
    pub fn start(dossier: Arc<Dossier>, precedents: Precedents) -> std::io::Result<Crew> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from).min(MOST_CORES);
        let abandoned = CancellationToken::new();
        dossier.court.provers.prepare(&dossier.court.prelude, cores, &abandoned);
        let (own, token) = (dossier.clone(), abandoned.clone());
        let thinker = Lane::start(move || {
            let Dossier { theory, failure, obligation, .. } = &*own;
            let (package, hints) = (failure.package.clone(), obligation.hints());
            let hints = UserHints::within(&hints, &own.options.command);
            Panel::new(theory.clone(), package, hints, precedents.clone(), token.clone())
        })?;
        let (sender, similar) = bounded(1);
        if let Some(goal) = dossier.approaches.iter().find(|it| it.is_the_users) {
            let goal = statement_of(&goal.goal);
            thinker.run(
                move |it| it.similar(&goal),
                move |it| drop(sender.send(it.unwrap_or_default())),
            );
        }
        let own = dossier.clone();
        let refuter = Lane::start(move || own.obligation.refuter(&own.theory))?;
        let (running, reports) = (FxHashMap::default(), unbounded());
        let _abandon = abandoned.clone().drop_guard();
        Ok(Crew {
            dossier,
            thinker,
            refuter,
            running,
            reports,
            similar,
            cores,
            abandoned,
            _abandon,
        })
    }

    /// Starts the first job and the engines', and as many of the rest as there are cores to spare.
    pub fn dispatch(&mut self, search: &Search, jobs: &[Job]) {
        for (place, job) in jobs.iter().enumerate() {
            let is_due = place == 0 || matches!(job, Job::Think(..));
            if !self.running.contains_key(job) && (is_due || self.running.len() < self.cores) {
                let kill = self.launch(search, job);
                self.running.insert(job.clone(), Running { since: Instant::now(), kill });
            }
        }
        if self.running.len() > self.cores {
            let is_stale = |it: &Running| it.kill.is_some() && it.since.elapsed() > STALE_TIME;
            self.running.retain(|job, running| jobs.contains(job) || !is_stale(running));
        }
    }

    fn launch(&self, search: &Search, job: &Job) -> Option<DropGuard> {
        let (reports, own) = (self.reports.0.clone(), job.clone());
        let done = move |answer: Result<Answer, String>| {
            drop(reports.send(Ok((own, answer.unwrap_or_else(Answer::Broken)))))
        };
        match job.clone() {
            Job::Think(_, Thought::Propose(node, task)) => {
                let impasse = search.impasse(node).clone();
                self.thinker.run(move |it| Answer::Proposals(it.propose(&impasse, &task)), done);
            }
            Job::Think(_, Thought::Retest(lemma)) => {
                let statement = search.graph()[lemma].statement.clone();
                let retest = move |panel: &mut Panel| match panel
                    .retest(&statement, REFUTER_CALLS * RETEST_WORK)
                {
                    true => Answer::Falsified,
                    false => Answer::Nothing,
                };
                self.thinker.run(retest, done);
            }
            Job::Think(_, Thought::Watch(_, trial)) => {
                let writer =
                    Writer { style: TrialStyle, graph: search.graph(), dossier: &self.dossier };
                let script = guarded(|| writer.script(&trial)).ok().flatten();
                let (dossier, cancel) = (self.dossier.clone(), self.abandoned.clone());
                let watch = move |_: &mut Panel| {
                    let account =
                        script.and_then(|it| dossier.court.watch(&it, None, &cancel).ok());
                    account.map_or(Answer::Nothing, Answer::Account)
                };
                self.thinker.run(watch, done);
            }
            Job::Think(_, Thought::Widen(_, width)) => {
                let dossier = self.dossier.clone();
                let widen = move |panel: &mut Panel| {
                    panel
                        .widen(width, || dossier.widen(width))
                        .map_or(Answer::Nothing, Answer::Widened)
                };
                self.thinker.run(widen, done);
            }
            Job::Refute(_, work) => {
                let dossier = self.dossier.clone();
                self.refuter
                    .run(move |it| refute(&dossier, it, work).unwrap_or(Answer::Nothing), done);
            }
            Job::Try(trial) => return Some(self.launch_trial(search, trial)),
            // It needs the search itself, and so is done on the search's thread.
            Job::Replay(..) => done(Ok(Answer::Nothing)),
        }
        None
    }

    fn launch_trial(&self, search: &Search, trial: Trial) -> DropGuard {
        let writer = Writer { style: TrialStyle, graph: search.graph(), dossier: &self.dossier };
        let script = guarded(|| writer.script(&trial));
        let lemma = search.graph()[trial.goal].lemma.clone().filter(|_| trial.tests_first);
        let (dossier, reports, cancel) =
            (self.dossier.clone(), self.reports.0.clone(), CancellationToken::new());
        let kill = cancel.clone().drop_guard();
        let work = move || {
            let result = script.and_then(|script| match script {
                Some(script) => guarded(|| attempt(&dossier, &script, lemma.as_deref(), &cancel)),
                None => Ok(Ok(Answer::Nothing)),
            });
            let answer = match result {
                Ok(Ok(answer)) => Ok(answer),
                Ok(Err(Trouble::Call(CallError::Cancelled))) => return,
                Ok(Err(Trouble::Call(_) | Trouble::Refused)) => Ok(Answer::Nothing),
                Ok(Err(Trouble::NoFork(cause))) => Err(cause),
                Err(cause) => Ok(Answer::Broken(cause)),
            };
            drop(reports.send(answer.map(|answer| (Job::Try(trial), answer))));
        };
        if let Err(error) = std::thread::Builder::new().spawn(work) {
            drop(self.reports.0.send(Err(format!("cannot start a thread: {error}"))));
        }
        kill
    }

    /// The answers that come in within this time.
    pub fn collect(&mut self, time: Duration) -> Result<Vec<(Job, Answer)>, String> {
        let first = self.reports.1.recv_timeout(time).ok();
        let answers: Vec<_> =
            first.into_iter().chain(self.reports.1.try_iter()).collect::<Result<_, _>>()?;
        for (job, _) in &answers {
            self.running.remove(job);
        }
        Ok(answers)
    }

    /// Kills the trials under way. The search will ask for them again.
    pub fn pause(&mut self) {
        self.running.retain(|_, running| running.kill.is_none());
    }

    pub fn bytes(&self) -> isize {
        self.thinker.bytes() + self.refuter.bytes()
    }

    /// The theorems in the cluster of the user's goal, once.
    pub fn take_similar(&self, deadline: Instant) -> Option<Vec<Symbol>> {
        self.similar.recv_deadline(deadline).ok()
    }
}

fn refute(dossier: &Dossier, refuter: &mut Falsifier, work: u64) -> Option<Answer> {
    let found = refuter(&dossier.court, REFUTER_CALLS * work)?;
    let refutation = dossier.obligation.refutation(&dossier.context(), &found)?;
    Some(Answer::Refuted(found, refutation.into()))
}

fn attempt(
    dossier: &Dossier,
    script: &Script,
    untested: Option<&Lemma>,
    cancel: &CancellationToken,
) -> Result<Answer, Trouble> {
    let Some(tests) = untested.map_or(Some(0), |lemma| dossier.court.test(lemma)) else {
        return Ok(Answer::Falsified);
    };
    Ok(Answer::Attempt(Attempt { tests, ..dossier.court.attempt(script, cancel)? }))
}
