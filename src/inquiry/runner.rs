//! The loop that drives a search: the one place where it meets the clock.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio_util::sync::CancellationToken;

use super::dispatcher::Dispatcher;
use super::problem::Problem;
use super::{memory, replay};
use crate::acl2::CallError;
use crate::advice::{Note, StopReason};
use crate::engines::Precedents;
use crate::resilience::guarded;
use crate::search::{Answer, Ending, GoalId, Job, Next, Search};
use crate::tuning::WORK_PER_MILLISECOND;
use crate::tuning::search::{MOST_BYTES, OVERTIME_BOUNDS, OVERTIME_DIVISOR};

/// How soon a wait notices its limits.
const TICK: Duration = Duration::from_millis(10);

/// One call's time, and its trace.
pub struct Sitting<'a> {
    pub start: Instant,
    /// No trial starts after this.
    deadline: Instant,
    /// What was found by the deadline is replayed and written out until this.
    pub close: Instant,
    pub cancel: &'a CancellationToken,
    pub trace: Vec<(Duration, Note)>,
}

impl Sitting<'_> {
    pub fn new(budget: Duration, cancel: &CancellationToken) -> Sitting<'_> {
        let start = Instant::now();
        let deadline = start + budget.min(Duration::from_secs(365 * 24 * 3600));
        let overtime = (budget / OVERTIME_DIVISOR).clamp(OVERTIME_BOUNDS.0, OVERTIME_BOUNDS.1);
        Sitting { start, deadline, close: deadline + overtime, cancel, trace: Vec::new() }
    }

    pub fn note(&mut self, note: Note) {
        self.trace.push((self.start.elapsed(), note));
    }
}

pub struct Runner {
    pub problem: Arc<Problem>,
    pub search: Search,
    pub dispatcher: Dispatcher,
    /// Answers that came in too late for the last sitting.
    answers: Vec<(Job, Answer)>,
    /// What the search itself holds.
    bytes: isize,
}

impl Runner {
    pub fn start(problem: Problem, precedents: Precedents) -> Result<Runner, StopReason> {
        let problem = Arc::new(problem);
        let dispatcher = Dispatcher::start(problem.clone(), precedents);
        let dispatcher = dispatcher
            .map_err(|error| StopReason::Broken(format!("cannot start a thread: {error}")))?;
        let Problem { approaches, failure, options, .. } = &*problem;
        let search =
            Search::new(approaches, failure, options.search.engines.clone(), options.search.trace);
        Ok(Runner { problem, search, dispatcher, answers: Vec::new(), bytes: 0 })
    }

    /// Goes on until the search ends or must pause.
    pub fn run(&mut self, sitting: &mut Sitting) -> Result<Ending, StopReason> {
        let others = memory::held_by_thread() - self.bytes;
        let result = loop {
            self.bytes = memory::held_by_thread() - others;
            if let Some(result) = self.advance(sitting).transpose() {
                break result;
            }
        };
        self.dispatcher.pause();
        let unpolished = |reason| self.search.best_repair().cloned().ok_or(reason);
        result.or_else(|reason| Ok(Ending::Proved(unpolished(reason)?.into())))
    }

    fn advance(&mut self, sitting: &mut Sitting) -> Result<Option<Ending>, StopReason> {
        self.search.hurry(self.is_time_to_replay(sitting));
        let next = self.search.step(self.answers.drain(..));
        self.search.notes().into_iter().for_each(|note| sitting.note(note));
        let jobs = match next {
            Next::End(ending) => return Ok(Some(ending)),
            Next::Jobs(jobs) => jobs,
        };
        if let [job @ Job::Replay(_, root), ..] = &jobs[..] {
            self.answers.push((job.clone(), self.replay(*root, sitting)?));
            return Ok(None);
        }
        let mut undone = Some(jobs);
        while self.answers.is_empty() && !self.is_time_to_replay(sitting) {
            let limit = self.check_limits(sitting);
            if limit == Err(StopReason::Budget) && self.search.take_early_proof() {
                break;
            }
            limit?;
            undone.take().inspect(|jobs| self.dispatcher.dispatch(&self.search, jobs));
            self.answers = self.dispatcher.collect(TICK).map_err(StopReason::Broken)?;
        }
        Ok(None)
    }

    /// Whether there is a proof in hand, and only just the time to replay it.
    fn is_time_to_replay(&self, sitting: &Sitting) -> bool {
        let time = |work| Duration::from_millis(work / WORK_PER_MILLISECOND);
        self.search
            .replay_work()
            .is_some_and(|work| Instant::now() + time(work) >= sitting.deadline)
    }

    fn check_limits(&self, sitting: &Sitting) -> Result<(), StopReason> {
        if sitting.cancel.is_cancelled() {
            Err(StopReason::Cancelled)
        } else if Instant::now() >= sitting.deadline && self.search.replay_work().is_none() {
            Err(StopReason::Budget)
        } else if self.bytes + self.dispatcher.bytes() > MOST_BYTES {
            Err(StopReason::Memory)
        } else {
            Ok(())
        }
    }

    fn replay(&self, root: GoalId, sitting: &Sitting) -> Result<Answer, StopReason> {
        let Sitting { close, cancel, .. } = sitting;
        match guarded(|| replay::replay(&self.problem, &self.search, root, *close, cancel)) {
            Ok(Ok(repair)) => Ok(repair.map_or(Answer::Nothing, |it| Answer::Replayed(it.into()))),
            Ok(Err(CallError::Cancelled)) => Err(StopReason::Cancelled),
            Ok(Err(_)) => Err(StopReason::Budget),
            Err(cause) => Ok(Answer::Broken(cause)),
        }
    }
}
