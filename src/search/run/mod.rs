//! The loop of a search: hand out the best tasks, and take in their results until the theorem is
//! proved or refuted or nothing is left.

mod attempts;
mod doubt;
mod probes;
mod proposals;

use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, unbounded};
use tokio_util::sync::CancellationToken;

use super::agenda::{Agenda, Entry, NodeId, Probe, Task, Try};
use super::crew::Crew;
use super::crew::Engines;
use super::events::{TrialStyle, Writer};
use super::graph::{GoalId, Graph, Status, THEOREM};
use super::plan::{Plan, Reach};
use super::prover::{Attempt, Trouble};
use super::refutation::{self, Counterexample};
use super::{Context, Repair, StopReason, finish, impasse};
use crate::acl2::Failure;
use crate::engines::{Proposals, Task as Job};
use crate::eval::Tester;
use crate::logic::{Impasse, tidy};
use crate::syntax::{Term, Value, readable};
use crate::theory::Statement;
use crate::tuning::WORK_PER_MILLISECOND;

/// Enough for a small proof by induction, and over in a fraction of a second.
const LEAST_STEPS: u64 = 40_000;
/// A failing attempt of more steps than this makes its goal heavy.
const HEAVY_STEPS: u64 = 12_000;
const MOST_STEPS: u64 = 400_000;
/// The search stops here, which leaves room to stay under 500 MB.
const MOST_RESIDENT_BYTES: usize = 420 << 20;
/// For this long only likely trials run, so that a prover is free for the engines' first answer.
const OPENING: Duration = Duration::from_millis(25);
const LIKELY: f32 = 1.25;
const POLISHING_TIME: Duration = Duration::from_millis(300);

thread_local! {
 static REFUTER: std::cell::RefCell<Option<Tester>> = const { std::cell::RefCell::new(None) };
}

/// The theorem to be proved.
pub struct Target {
    pub event: Value,
    pub goal: Term,
    pub statement: Statement,
}

impl Target {
    pub fn new(event: Value, goal: Term) -> Target {
        let statement =
            tidy(&Statement::from_formula(&goal.flattened(5000).unwrap_or(goal.clone())));
        Target { event, goal, statement }
    }
}

pub enum Ending {
    Proved(Repair),
    Refuted(Counterexample),
    Stopped(StopReason),
}

/// An attempt that ended in checkpoints not seen before.
struct Node {
    goal: GoalId,
    plan: Plan,
    situation: Arc<Impasse>,
    cost: f32,
    weight: f32,
    /// The reducing rules conjectured here, with their costs.
    rules: Vec<(f32, GoalId)>,
    /// For some of its checkpoints, the first rule that was seen to close it.
    closers: Vec<(Term, GoalId)>,
}

enum Finding {
    Candidates(NodeId, Job, Proposals),
    Counterexample(Option<Counterexample>),
    /// With the number of cases that ACL2's evaluator checked first.
    Attempt(Try, usize, Attempt),
    /// ACL2's evaluator found the lemma false.
    Falsified,
    Nothing,
    Stop(StopReason),
}

struct Report {
    goal: GoalId,
    cost: f32,
    used_engines: bool,
    seconds: f32,
    finding: Finding,
}

pub struct Run<'a> {
    context: &'a Context<'a>,
    crew: &'a Crew,
    target: &'a Target,
    pub graph: Graph,
    agenda: Agenda,
    nodes: Vec<Node>,
    reports: (Sender<Report>, Receiver<Report>),
    running: usize,
    engines_busy: bool,
    /// Ends the tasks still running when this run is over.
    cancel: CancellationToken,
    start: Instant,
    deadline: Instant,
    refuting: Duration,
    /// The least clumsy repair that has replayed.
    best: Option<(usize, Repair)>,
}

impl<'a> Run<'a> {
    pub fn new(
        context: &'a Context<'a>,
        crew: &'a Crew,
        target: &'a Target,
        deadline: Instant,
    ) -> Run<'a> {
        let steps = (LEAST_STEPS + context.failure.steps * 3 / 2).min(MOST_STEPS);
        Run {
            context,
            crew,
            target,
            graph: Graph::new(target.statement.clone(), steps),
            agenda: Agenda::default(),
            nodes: Vec::new(),
            reports: unbounded(),
            running: 0,
            engines_busy: false,
            cancel: context.cancel.child_token(),
            start: Instant::now(),
            deadline,
            refuting: Duration::ZERO,
            best: None,
        }
    }

    /// Begins with the checkpoints of the user's own attempt.
    pub fn start_from(&mut self, failure: &Failure) {
        self.graph.goals[THEOREM].note_failure(Plan::default(), Reach::Usual);
        // Most of those steps went into nested inductions.
        self.graph.goals[THEOREM].usual_steps = failure.steps.min(MOST_STEPS) / 4;
        self.graph.goals[THEOREM].is_heavy = failure.cut_short || failure.steps > 2 * HEAVY_STEPS;
        self.open_node(THEOREM, Plan::default(), &failure.checkpoints, 0.0);
        if failure.cut_short {
            // It was stopped before it could show all its checkpoints; a shallower one may.
            self.start_afresh();
        }
    }

    pub fn start_afresh(&mut self) {
        self.queue_try(THEOREM, THEOREM, 0.0, Try::default());
    }

    pub fn finish(&mut self) -> Ending {
        let ending = loop {
            if let Some(ending) = self.step() {
                break ending;
            }
        };
        self.cancel.cancel();
        self.best.take().map_or(ending, |(_, repair)| Ending::Proved(repair))
    }

    fn step(&mut self) -> Option<Ending> {
        if let Some(reason) = self.limit_reached() {
            return Some(Ending::Stopped(reason));
        }
        self.dispatch();
        if self.running == 0 {
            return Some(Ending::Stopped(StopReason::Exhausted));
        }
        let report = self.reports.1.recv_timeout(Duration::from_millis(10)).ok()?;
        self.running -= 1;
        self.engines_busy &= !report.used_engines;
        let Report { goal, cost, seconds, finding, .. } = report;
        match finding {
            Finding::Candidates(node, job, candidates) => {
                self.take_candidates(node, job, candidates, seconds)
            }
            Finding::Attempt(attempted, tests, attempt) => {
                let checked = &mut self.graph.goals[goal].acl2_tests;
                *checked = tests.max(*checked);
                if attempt.passed && !matches!(attempted.probe, Probe::Due(_)) {
                    self.graph.goals[goal].proof_time = Duration::from_secs_f32(seconds);
                }
                self.trace_attempt(goal, cost, &attempted, &attempt, seconds);
                match attempted.probe {
                    Probe::Due(_) => self.take_probe(goal, cost, attempted, &attempt),
                    _ => self.take_attempt(goal, cost, attempted, &attempt),
                }
            }
            Finding::Counterexample(found) if goal == THEOREM => {
                return refutation::confirm(self.context.provers, &self.target.goal, &found?)
                    .map(Ending::Refuted);
            }
            Finding::Counterexample(Some(_)) | Finding::Falsified => {
                self.context.trace.record("refuted", || {
                    (readable(&self.graph.goals[goal].statement.formula()), format!("lemma {goal}"))
                });
                self.graph.goals[goal].status = Status::Dropped;
            }
            Finding::Counterexample(None) | Finding::Nothing => {}
            Finding::Stop(reason) => return Some(Ending::Stopped(reason)),
        }
        self.graph.charge(goal, seconds);
        self.conclude().then_some(Ending::Stopped(StopReason::Exhausted))
    }

    fn limit_reached(&self) -> Option<StopReason> {
        match () {
            _ if self.cancel.is_cancelled() => Some(StopReason::Cancelled),
            _ if Instant::now() >= self.deadline => Some(StopReason::Budget),
            _ => (resident_bytes()? > MOST_RESIDENT_BYTES).then_some(StopReason::Memory),
        }
    }

    /// Takes in each proof of the theorem, and says whether one is good enough to stop at.
    fn conclude(&mut self) -> bool {
        while self.graph.is_proved(THEOREM) {
            if self.best.is_some() && Instant::now() >= self.deadline {
                return true;
            }
            finish::minimise(self.context, &mut self.graph, &self.target.event);
            let clumsiness = finish::clumsiness(&self.graph);
            self.context.trace.note("minimised", || {
                format!("{} lemmas, clumsiness {clumsiness}", self.graph.support(THEOREM).len())
            });
            if self.best.as_ref().is_none_or(|(least, _)| clumsiness < *least)
                && let Some(repair) = finish::replay(self.context, &self.graph, &self.target.event)
            {
                // A neater proof is often close behind the first, and is worth a short wait.
                let wait = self.start.elapsed().clamp(POLISHING_TIME, 4 * POLISHING_TIME);
                self.deadline = self.deadline.min(Instant::now() + wait);
                self.best = Some((clumsiness, repair));
                if clumsiness <= finish::TIDY {
                    return true;
                }
            }
            self.graph.retract_theorem();
            self.graph.propagate();
        }
        false
    }

    fn dispatch(&mut self) {
        while self.running < self.crew.width {
            let in_sight =
                self.graph.goals[THEOREM].solutions.iter().any(|plan| self.graph.is_viable(plan));
            let elapsed = self.start.elapsed();
            let spent = elapsed.as_secs_f32() / self.context.options.budget.as_secs_f32();
            let due = elapsed.mul_f32(doubt::refuting_share(spent, in_sight));
            let is_due = self.refuting.is_zero()
                || self.best.is_none() && self.refuting + Duration::from_millis(50) < due;
            let dearest =
                if self.engines_busy && elapsed < OPENING { LIKELY } else { f32::INFINITY };
            if is_due && !self.engines_busy {
                self.refute(
                    THEOREM,
                    (elapsed / 8).clamp(Duration::from_millis(2), Duration::from_millis(250)),
                );
            } else if let Some(entry) = self.agenda.pop(&self.graph, !self.engines_busy, dearest) {
                self.launch(entry);
            } else if self.running == 0
                && self.best.is_none()
                && self.refuting < self.context.options.budget / 4
                && self.context.options.engines.len() > 1
            {
                self.refute(THEOREM, Duration::from_millis(100));
            } else {
                break;
            }
        }
    }

    fn launch(&mut self, Entry { goal, cost, task, .. }: Entry) {
        match task {
            Task::Think(node, job) => {
                let situation = self.nodes[node].situation.clone();

                self.think(goal, move |conjecturer| {
                    let proposals = conjecturer.propose(&situation, &job);
                    Finding::Candidates(node, job, proposals)
                });
            }
            Task::Doubt => self.refute(goal, Duration::from_millis(10)),
            Task::Try(attempted) => self.attempt(goal, cost, attempted),
            Task::Bundle(node) => self.attempt_once(goal, cost, self.bundle(node), Some(node)),
            Task::Retry(plan) => self.attempt_once(goal, cost, plan, None),
        }
    }

    fn attempt_once(&mut self, goal: GoalId, cost: f32, plan: Plan, from: Option<NodeId>) {
        if self.graph.goals[goal].tried.insert(plan.clone()) {
            self.attempt(goal, cost, Try { plan, from, ..Try::default() });
        }
    }

    fn think(&mut self, goal: GoalId, work: impl FnOnce(&mut Engines) -> Finding + Send + 'static) {
        let start = Instant::now();

        let reports = self.reports.0.clone();
        self.running += 1;
        self.engines_busy = true;
        self.crew.think(work, move |result| {
            let finding = result.unwrap_or_else(Finding::Stop);
            drop(reports.send(Report {
                goal,
                cost: 0.0,
                used_engines: true,
                seconds: start.elapsed().as_secs_f32(),
                finding,
            }));
        });
    }

    fn refute(&mut self, goal: GoalId, time: Duration) {
        if goal == THEOREM {
            self.refuting += time;
        }
        let (statement, theory) =
            (self.graph.goals[goal].statement.clone(), self.context.theory.clone());

        self.think(goal, move |conjecturer| {
            let work = WORK_PER_MILLISECOND * time.as_millis() as u64;
            match goal {
                THEOREM => Finding::Counterexample(REFUTER.with_borrow_mut(|tester| {
                    tester
                        .get_or_insert_with(|| Tester::new(theory, 0xac12))
                        .refute(&statement, work)
                })),
                _ => Finding::Counterexample(conjecturer.retest(&statement, work).then(Vec::new)),
            }
        });
    }

    fn attempt(&mut self, goal: GoalId, cost: f32, mut attempted: Try) {
        let reach = *attempted.reach.get_or_insert(if self.graph.goals[goal].is_heavy {
            Reach::Shallow
        } else {
            Reach::Usual
        });
        let writer = Writer {
            style: TrialStyle,
            graph: &self.graph,
            theory: &self.context.theory,
            theorem: &self.target.event,
        };
        let current = &self.graph.goals[goal];
        if current.slowness() <= 1.0 {
            attempted.probe = Probe::None;
        }
        let trial = match &attempted.probe {
            Probe::Due(checkpoint) => writer.probe(goal, &attempted.plan, checkpoint),
            _ => writer.trial(goal, &attempted.plan, reach),
        };
        let Some(trial) = trial else { return };
        let unchecked = current
            .lemma
            .clone()
            .filter(|_| current.acl2_tests == 0 && current.status == Status::Conjectured);
        let (reports, cancel) = (self.reports.0.clone(), self.cancel.clone());
        self.running += 1;
        self.crew.prove(move |provers| {
            let start = Instant::now();
            let finding = match unchecked.map_or(Some(0), |lemma| impasse::check(provers, &lemma)) {
                None => Finding::Falsified,
                Some(tests) => match provers.attempt(&trial, &cancel) {
                    Ok(attempt) => Finding::Attempt(attempted, tests, attempt),
                    Err(Trouble::Call(_)) => Finding::Nothing,
                    Err(Trouble::NoFork(cause)) => Finding::Stop(StopReason::Broken(cause)),
                },
            };
            drop(reports.send(Report {
                goal,
                cost,
                used_engines: false,
                seconds: start.elapsed().as_secs_f32(),
                finding,
            }));
        });
    }
}

impl Drop for Run<'_> {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}

fn resident_bytes() -> Option<usize> {
    let pages: usize =
        std::fs::read_to_string("/proc/self/statm").ok()?.split(' ').nth(1)?.parse().ok()?;
    Some(pages * rustix::param::page_size())
}
