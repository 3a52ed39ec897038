//! Gets a search's jobs done: the engines, the refuter and each trial have a thread of their own.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};
use rustc_hash::FxHashMap;
use tokio_util::sync::{CancellationToken, DropGuard};

use super::client::Script;
use super::job_thread::JobThread;
use super::problem::Problem;
use super::provers::Trouble;
use super::writer::{TrialStyle, Writer};
use crate::acl2::CallError;
use crate::engines::{Panel, Precedents};
use crate::logic::{Lemma, UserHints};
use crate::obligation::{Falsifier, statement_of};
use crate::resilience::guarded;
use crate::search::{Answer, Attempt, Job, Search, Thought, Trial};
use crate::syntax::Symbol;
use crate::tuning::search::{MOST_CORES, REFUTER_CALLS, STALE_TIME};

/// An error means that no job can be done any more.
type JobResult = Result<(Job, Answer), String>;

struct Running {
    since: Instant,
    /// A trial is killed when this is dropped; any other job must finish, or later ones would differ.
    kill: Option<DropGuard>,
}

pub struct Dispatcher {
    problem: Arc<Problem>,
    thinker: JobThread<Panel>,
    refuter: JobThread<Falsifier>,
    running: FxHashMap<Job, Running>,
    reports: (Sender<JobResult>, Receiver<JobResult>),
    similar: Receiver<Vec<Symbol>>,
    cores: usize,
    abandoned: CancellationToken,
    _abandon: DropGuard,
}

impl Dispatcher {
    pub fn start(problem: Arc<Problem>, precedents: Precedents) -> std::io::Result<Dispatcher> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from).min(MOST_CORES);
        let abandoned = CancellationToken::new();
        problem.acl2.provers.prepare(&problem.acl2.prelude, cores, &abandoned);
        let (own, token) = (problem.clone(), abandoned.clone());
        let thinker = JobThread::start(move || {
            let Problem { theory, failure, obligation, .. } = &*own;
            let (package, hints) = (failure.package.clone(), obligation.hints());
            let hints = UserHints::within(&hints, &own.options.command);
            Panel::new(theory.clone(), package, hints, precedents.clone(), token.clone())
        })?;
        let (sender, similar) = bounded(1);
        if let Some(goal) = problem.approaches.iter().find(|it| it.is_the_users) {
            let goal = statement_of(&goal.goal);
            thinker.run(
                move |it| it.similar(&goal),
                move |it| drop(sender.send(it.unwrap_or_default())),
            );
        }
        let own = problem.clone();
        let refuter = JobThread::start(move || own.obligation.refuter(&own.theory))?;
        let (running, reports) = (FxHashMap::default(), unbounded());
        let _abandon = abandoned.clone().drop_guard();
        Ok(Dispatcher {
            problem,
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
            Job::Think(_, Thought::Retest(lemma, effort)) => {
                let statement = search.graph()[lemma].statement.clone();
                let retest = move |panel: &mut Panel| match panel.retest(&statement, effort) {
                    true => Answer::Falsified,
                    false => Answer::Nothing,
                };
                self.thinker.run(retest, done);
            }
            Job::Think(_, Thought::Watch(_, trial)) => {
                let writer =
                    Writer { style: TrialStyle, graph: search.graph(), problem: &self.problem };
                let script = guarded(|| writer.script(&trial)).ok().flatten();
                let (problem, cancel) = (self.problem.clone(), self.abandoned.clone());
                let watch = move |_: &mut Panel| {
                    let account = script.and_then(|it| problem.acl2.watch(&it, None, &cancel).ok());
                    account.map_or(Answer::Nothing, Answer::Account)
                };
                self.thinker.run(watch, done);
            }
            Job::Think(_, Thought::Widen(_, width)) => {
                let problem = self.problem.clone();
                let widen = move |panel: &mut Panel| {
                    panel
                        .widen(width, || problem.widen(width))
                        .map_or(Answer::Nothing, Answer::Widened)
                };
                self.thinker.run(widen, done);
            }
            Job::Refute(_, work) => {
                let problem = self.problem.clone();
                self.refuter
                    .run(move |it| refute(&problem, it, work).unwrap_or(Answer::Nothing), done);
            }
            Job::Try(trial) => return Some(self.launch_trial(search, trial)),
            // It needs the search itself, and so is done on the search's thread.
            Job::Replay(..) => done(Ok(Answer::Nothing)),
        }
        None
    }

    fn launch_trial(&self, search: &Search, trial: Trial) -> DropGuard {
        let writer = Writer { style: TrialStyle, graph: search.graph(), problem: &self.problem };
        let script = guarded(|| writer.script(&trial));
        let lemma = search.graph()[trial.goal].lemma.clone().filter(|_| trial.tests_first);
        let (problem, reports, cancel) =
            (self.problem.clone(), self.reports.0.clone(), CancellationToken::new());
        let kill = cancel.clone().drop_guard();
        let work = move || {
            let result = script.and_then(|script| match script {
                Some(script) => guarded(|| attempt(&problem, &script, lemma.as_deref(), &cancel)),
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

fn refute(problem: &Problem, refuter: &mut Falsifier, work: u64) -> Option<Answer> {
    let found = refuter(&problem.acl2, REFUTER_CALLS * work)?;
    let refutation = problem.obligation.refutation(&problem.context(), &found)?;
    Some(Answer::Refuted(found, refutation.into()))
}

fn attempt(
    problem: &Problem,
    script: &Script,
    untested: Option<&Lemma>,
    cancel: &CancellationToken,
) -> Result<Answer, Trouble> {
    let Some(tests) = untested.map_or(Some(0), |lemma| problem.acl2.test(lemma)) else {
        return Ok(Answer::Falsified);
    };
    Ok(Answer::Attempt(Attempt { tests, ..problem.acl2.attempt(script, cancel)? }))
}
