//! The order of a search's jobs, and its end.
//!
//! One step at a time waits for its answer. The engines think one job ahead, while trials use up the
//! credit that the engines' earlier work has earned them. Any other job that is named is only a
//! forecast: its answer is put by until a step asks for it.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde_json::json;

use super::agenda::{Action, Entry, Try};
use super::graph::Graph;
use super::history::History;
use super::job::{Answer, Job, NodeId, Thought, Trial};
use super::leads::{self, Prospect};
use super::minimise;
use super::plan::{GoalId, Plan};
use super::planner::Planner;
use super::refuting::Refuting;
use super::trace::{Trace, plan_facts};
use crate::acl2::Failure;
use crate::advice::{EngineName, Note, Precedent, Refutation, Repair};
use crate::engines::{Proposals, Widening};
use crate::logic::{Account, Hint, Impasse, Lemma};
use crate::obligation::{Approach, Counterexample};
use crate::syntax::{Symbol, distinct};
use crate::tuning::{WORK_PER_MILLISECOND, search as tuning};

pub enum Next {
    /// It cannot go on without the first. The rest are likely to be wanted, the likeliest first.
    Jobs(Vec<Job>),
    End(Ending),
}

#[derive(Clone, Debug)]
pub enum Ending {
    Proved(Box<Repair>),
    Refuted(Counterexample, Box<Refutation>),
    /// With the cause, if some job broke on the way.
    Exhausted(Option<String>),
}

/// What an answer is wanted for.
enum Purpose {
    Think(GoalId),
    Refute,
    Try(f32, Box<Try>),
    Minimise,
    /// With the clumsiness of the proof.
    Replay(usize),
}

/// The engines' job under way.
struct Thinking {
    job: Job,
    goal: GoalId,
    priority: f32,
}

pub struct Search {
    planner: Planner,
    refuting: Refuting,
    users_root: Option<GoalId>,
    step: Option<(Job, Purpose)>,
    thinking: Option<Thinking>,
    /// Answers that no step has taken yet.
    answers: FxHashMap<Job, Answer>,
    /// How many jobs have been given a number.
    numbered: usize,
    work: u64,
    work_limit: u64,
    /// The work that trials may do before they wait for the engines.
    credit: u64,
    /// Whether proofs are replayed as they are, since time is short.
    is_hurried: bool,
    /// The least clumsy repair that has replayed.
    best: Option<(usize, Box<Repair>)>,
    breakdown: Option<String>,
    ending: Option<Ending>,
}

impl Search {
    pub fn new(
        approaches: &[Approach],
        failure: &Failure,
        engines: Vec<EngineName>,
        trace: bool,
    ) -> Search {
        Search {
            planner: Planner::new(approaches, failure, engines, Trace::new(trace)),
            refuting: Refuting::default(),
            users_root: approaches.iter().position(|approach| approach.is_the_users),
            step: None,
            thinking: None,
            answers: FxHashMap::default(),
            numbered: 0,
            work: 0,
            work_limit: u64::MAX,
            credit: 0,
            is_hurried: false,
            best: None,
            breakdown: None,
            ending: None,
        }
    }

    pub fn limit_work(&mut self, work: u64) {
        self.work_limit = work;
    }

    /// Takes any answers that have come in, gets as far as they allow, and says what to do next.
    pub fn step(&mut self, answers: impl IntoIterator<Item = (Job, Answer)>) -> Next {
        self.answers.extend(answers);
        loop {
            if let Some(ending) = &self.ending {
                return Next::End(ending.clone());
            }
            let Some((job, purpose)) = self.step.take().or_else(|| self.choose()) else {
                self.ending = Some(match self.best.take() {
                    Some((_, repair)) => Ending::Proved(repair),
                    None => Ending::Exhausted(self.breakdown.take()),
                });
                continue;
            };
            match self.answers.remove(&job) {
                Some(answer) => self.take(job, purpose, answer),
                None => {
                    let jobs = self.forecast(&job);
                    self.step = Some((job, purpose));
                    return Next::Jobs(jobs);
                }
            }
        }
    }

    /// Sets whether proofs are replayed without minimising them.
    pub fn hurry(&mut self, is_hurried: bool) {
        self.is_hurried = is_hurried;
        self.step.take_if(|(_, purpose)| is_hurried && matches!(purpose, Purpose::Minimise));
    }

    /// At the end of its time: takes a proof that a spare core has found before its turn, if any.
    pub fn take_early_proof(&mut self) -> bool {
        let graph = &self.planner.graph;
        let proofs = self.answers.iter().filter_map(|answered| match answered {
            (Job::Try(trial), Answer::Attempt(attempt))
                if attempt.passed && trial.probe.is_none() =>
            {
                Some(trial)
            }
            _ => None,
        });
        let is_whole = |it: &&Trial| {
            graph.is_root(it.goal)
                && graph.is_open(it.goal)
                && it.plan.goals().all(|lemma| graph.is_proved(lemma))
        };
        let neatest =
            proofs.filter(is_whole).min_by_key(|it| it.plan.lemmas.len() + it.plan.hint_count());
        let Some(trial) = neatest.filter(|_| self.best.is_none()).cloned() else { return false };
        self.answers.remove(&Job::Try(trial.clone()));
        self.planner.graph.solve(trial.goal, trial.plan);
        self.step = None;
        true
    }

    fn proved_root(&self) -> Option<GoalId> {
        self.graph().roots().find(|&root| self.graph().is_proved(root))
    }

    fn choose(&mut self) -> Option<(Job, Purpose)> {
        if self.best.is_some()
            && self.work >= self.work_limit.saturating_add(tuning::POLISHING_GRACE)
        {
            return None;
        }
        while let Some(root) = self.proved_root() {
            match self.conclude(root) {
                None => self.planner.graph.retract(root),
                step => return step,
            }
        }
        if self.work >= self.work_limit {
            return None;
        }
        let refute = (self.refuting.next_slice(), Purpose::Refute);
        if self.is_refuting_due(self.work) {
            return Some(refute);
        }
        let is_refutable = self.best.is_none() && !self.refuting.is_exhausted();
        self.choose_from_agenda().or(is_refutable.then_some(refute))
    }

    fn is_refuting_due(&self, work: u64) -> bool {
        let graph = self.graph();
        let in_sight = graph.roots().any(|root| graph.viable_solutions(root).next().is_some());
        self.best.is_none() && self.refuting.is_due(work, in_sight)
    }

    /// The next step with a proof in hand; `None` if it is no neater than the last.
    fn conclude(&mut self, root: GoalId) -> Option<(Job, Purpose)> {
        if let Some(trial) = self.reductions(root).into_iter().next() {
            return Some((Job::Try(trial), Purpose::Minimise));
        }
        let Planner { graph, agenda, trace, .. } = &mut self.planner;
        let clumsiness = minimise::clumsiness(graph, agenda, root);
        let work = self.work / WORK_PER_MILLISECOND;
        trace.note(
            "minimised",
            None,
            || json!({"goal": root, "clumsiness": clumsiness, "work": work}),
        );
        for goal in graph.support(root).into_iter().chain([root]) {
            let proof = graph.proof(goal).cloned().unwrap_or_default();
            trace.note("kept", Some(&graph[goal].statement), || plan_facts(goal, &proof));
        }
        let is_neater = self.best.as_ref().is_none_or(|(least, _)| clumsiness < *least);
        is_neater.then(|| (Job::Replay(self.number(), root), Purpose::Replay(clumsiness)))
    }

    fn reductions(&self, root: GoalId) -> Vec<Trial> {
        if self.is_hurried {
            return Vec::new();
        }
        minimise::reductions(self.graph(), &self.planner.histories, root)
    }

    fn number(&mut self) -> usize {
        self.numbered += 1;
        self.numbered
    }

    fn choose_from_agenda(&mut self) -> Option<(Job, Purpose)> {
        loop {
            let Planner { agenda, graph, histories, .. } = &self.planner;
            let is_thought =
                |place: usize| matches!(agenda.entries()[place].action, Action::Think(_));
            let priorities = agenda.priorities(graph, histories).into_iter();
            let startable = priorities.filter(|it| self.thinking.is_none() || !is_thought(it.1));
            let best = startable.min_by(|a, b| a.0.total_cmp(&b.0));
            let overtakes = |&(priority, place): &(f32, usize)| {
                let entry = &agenda.entries()[place];
                let head_start = if self.credit >= histories[entry.goal].usual_work() {
                    tuning::EARNED_HEAD_START
                } else if self.work < tuning::OPENING_WORK && !entry.assumes.is_empty() {
                    tuning::OPENING_HEAD_START
                } else {
                    tuning::HEAD_START
                };
                self.thinking.as_ref().is_none_or(|it| priority < it.priority + head_start)
            };
            let Some((priority, place)) = best.filter(overtakes) else {
                return self.thinking.take().map(|it| (it.job, Purpose::Think(it.goal)));
            };
            let entry = self.planner.agenda.remove(place);
            if let Some((attempt, trial)) = self.planner.trial(&entry) {
                self.planner.histories[entry.goal].note_launch(&trial);
                if let Some(outcome) = self.planner.histories[entry.goal].foregone(&trial).cloned()
                {
                    self.planner.take_attempt(entry.cost, attempt, &trial, &outcome);
                    if self.proved_root().is_some() {
                        return self.choose();
                    }
                    continue;
                }
                return Some((Job::Try(trial), Purpose::Try(entry.cost, attempt.into())));
            }
            if let Entry { action: Action::Think(thought), goal, .. } = entry {
                let job = Job::Think(self.number(), thought);
                self.thinking = Some(Thinking { job, goal, priority });
            }
        }
    }

    /// The job that is needed now, and those without an answer that are likely to follow it.
    fn forecast(&self, needed: &Job) -> Vec<Job> {
        let mut jobs = vec![needed.clone()];
        if let Some(root) = self.proved_root() {
            jobs.extend(self.reductions(root).into_iter().map(Job::Try));
        } else {
            let is_opening = self.work < tuning::OPENING_WORK;
            let sequel =
                if let Job::Try(trial) = needed { self.planner.sequel(trial) } else { None };
            let (early, late) = if is_opening { (sequel, None) } else { (None, sequel) };
            jobs.extend(early.map(Job::Try));
            jobs.extend(self.thinking.iter().map(|thinking| thinking.job.clone()));
            let soon = self.work + self.work / 8;
            jobs.extend(self.is_refuting_due(soon).then(|| self.refuting.next_slice()));
            let Planner { agenda, graph, histories, .. } = &self.planner;
            let mut ranked = agenda.priorities(graph, histories);
            ranked.retain(|&(priority, place)| {
                !matches!(agenda.entries()[place].action, Action::Think(_))
                    && (!is_opening || priority < tuning::LIKELY)
            });
            let order =
                |a: &(f32, usize), b: &(f32, usize)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
            if ranked.len() > tuning::FORECAST_DEPTH {
                ranked.select_nth_unstable_by(tuning::FORECAST_DEPTH, order);
                ranked.truncate(tuning::FORECAST_DEPTH);
            }
            ranked.sort_by(order);
            let trials = ranked.iter().filter_map(|it| self.planner.trial(&agenda.entries()[it.1]));
            let jobs_ahead = trials.map(|(_, trial)| trial).chain(late).map(Job::Try);
            jobs.extend(
                jobs_ahead.filter(|it| !self.answers.contains_key(it)).take(tuning::MOST_CORES),
            );
        }
        jobs.retain(|job| !self.answers.contains_key(job));
        distinct(jobs)
    }

    fn take(&mut self, job: Job, purpose: Purpose, answer: Answer) {
        if let Answer::Broken(cause) = &answer {
            self.planner.trace.note("broken", None, || json!({"cause": cause}));
            self.breakdown.get_or_insert(cause.clone());
        }
        match (job, purpose) {
            (Job::Think(_, thought), Purpose::Think(goal)) => {
                self.take_thought(goal, thought, answer)
            }
            (Job::Try(trial), purpose) => self.take_trial(&trial, purpose, answer),
            (Job::Replay(_, root), Purpose::Replay(clumsiness)) => {
                self.take_replay(root, clumsiness, answer)
            }
            _ => {
                self.work += self.refuting.note_slice();
                if let Answer::Refuted(counterexample, refutation) = answer {
                    self.ending = Some(Ending::Refuted(counterexample, refutation));
                }
            }
        }
    }

    fn charge(&mut self, goal: GoalId, work: u64) {
        self.work += work;
        self.planner.agenda.charge(&self.planner.graph, goal, work);
    }

    fn take_thought(&mut self, goal: GoalId, thought: Thought, answer: Answer) {
        let work = match &answer {
            Answer::Proposals(Proposals { work, .. }) | Answer::Widened(Widening { work, .. }) => {
                *work
            }
            Answer::Account(it) => {
                tuning::TRIAL_WORK + tuning::WATCHING_FACTOR * tuning::STEP_WORK * it.steps as u64
            }
            _ => match thought {
                Thought::Retest(_, effort) => effort.pick(tuning::RETEST_WORK),
                _ => tuning::TRIAL_WORK,
            },
        };
        if !matches!(thought, Thought::Watch(..)) {
            self.credit = (self.credit + work).min(tuning::MOST_CREDIT);
        }
        self.charge(goal, work);
        match (thought, answer) {
            (Thought::Propose(node, task), Answer::Proposals(proposals)) => {
                self.planner.take_proposals(node, task, proposals)
            }
            (Thought::Retest(lemma, _), Answer::Falsified) => self.planner.take_falsity(lemma),
            (Thought::Watch(node, _), Answer::Account(it)) => self.planner.take_account(node, it),
            (Thought::Widen(node, width), Answer::Widened(it)) => {
                self.planner.take_widening(node, width, it.has_grown)
            }
            _ => {}
        }
    }

    fn take_trial(&mut self, trial: &Trial, purpose: Purpose, answer: Answer) {
        let work =
            if let Answer::Attempt(it) = &answer { trial.work(it) } else { tuning::TRIAL_WORK };
        self.credit = self.credit.saturating_sub(work);
        self.charge(trial.goal, work);
        match (purpose, answer) {
            (Purpose::Try(cost, tried), Answer::Attempt(attempt)) => {
                self.planner.take_attempt(cost, *tried, trial, &attempt)
            }
            (Purpose::Try(cost, tried), _) if tried.untrimmed.is_some() => {
                self.planner.take_attempt(cost, *tried, trial, &Default::default())
            }
            (Purpose::Try(..), Answer::Falsified) => self.planner.take_falsity(trial.goal),
            (Purpose::Try(..), _) => {
                self.planner.trace.note("refused", None, || plan_facts(trial.goal, &trial.plan))
            }
            (Purpose::Minimise, answer) => {
                // Also if it passed, so that no reduction is ever made twice.
                self.planner.histories[trial.goal].note_failure(trial.plan.clone(), trial.reach);
                if matches!(answer, Answer::Attempt(attempt) if attempt.passed) {
                    self.planner.graph.simplify(trial.goal, trial.plan.clone());
                } else if trial.plan.hint_count() >= tuning::MANY_HINTS {
                    self.planner.histories[trial.goal].too_small.push(trial.plan.clone());
                }
            }
            _ => {}
        }
    }

    fn take_replay(&mut self, root: GoalId, clumsiness: usize, answer: Answer) {
        self.work += self.replay_work().unwrap_or(0);
        match answer {
            Answer::Replayed(repair) if clumsiness <= tuning::TIDY_POINTS || self.is_hurried => {
                self.ending = Some(Ending::Proved(repair));
            }
            Answer::Replayed(repair) => {
                self.work_limit = self.work_limit.min(self.work + tuning::POLISHING_WORK);
                self.best = Some((clumsiness, repair));
            }
            _ => self.planner.trace.note("no-replay", None, || json!({"goal": root})),
        }
        self.planner.graph.retract(root);
    }

    pub fn graph(&self) -> &Graph {
        &self.planner.graph
    }

    pub fn impasse(&self, node: NodeId) -> &Arc<Impasse> {
        self.planner.impasse(node)
    }

    /// About what it would take to replay the proof in hand, if there is one.
    pub fn replay_work(&self) -> Option<u64> {
        let root = self.proved_root()?;
        let goals = self.graph().support(root).into_iter().chain([root]);
        Some(goals.map(|goal| self.planner.histories[goal].proof_work).sum())
    }

    /// A repair that has replayed, while the search looks for a neater one.
    pub fn best_repair(&self) -> Option<&Repair> {
        self.best.as_ref().map(|(_, repair)| &**repair)
    }

    /// The lemmas worth showing if the search stopped now, best first.
    pub fn prospects(&self) -> Vec<Prospect> {
        let Planner { graph, agenda, advancing, .. } = &self.planner;
        leads::prospects(graph, agenda, advancing, self.users_root)
    }

    /// The lemmas that are worth keeping for later searches, each with its proof.
    pub fn keepsakes(&self) -> Vec<Arc<Lemma>> {
        let Planner { graph, agenda, .. } = &self.planner;
        let likely =
            graph.proved_lemmas().iter().filter(|&&it| agenda.cost(it) < tuning::BUNDLE_DEAREST);
        let used = graph.roots().flat_map(|root| &graph[root].solutions).flat_map(Plan::goals);
        distinct(likely.copied().chain(used))
            .into_iter()
            .filter_map(|it| graph.with_proof(it))
            .collect()
    }

    /// Of the user's own attempt, once that has been watched.
    pub fn users_account(&self) -> Option<&Account> {
        self.planner.users_account.as_deref()
    }

    pub fn looping_rules(&self) -> &[Symbol] {
        &self.planner.looping
    }

    /// The engine that thought most of a hint that names one thing, and the theorem that it is from.
    pub fn credit_for(&self, atom: &Hint) -> Option<(EngineName, Option<&Precedent>)> {
        self.planner.credits.get(atom).map(|it| (it.engine, it.precedent.as_ref()))
    }

    pub fn history(&self, goal: GoalId) -> &History {
        &self.planner.histories[goal]
    }

    /// What has happened since the last call.
    pub fn notes(&mut self) -> Vec<Note> {
        self.planner.trace.drain()
    }
}
