//! The one queue of a search. A task's priority is worked out when one is chosen, since it depends
//! on what has been proved, refuted and spent since the task was made.

use super::graph::{GoalId, Graph, Status, THEOREM};
use super::plan::{Plan, Reach};
use crate::engines::Task as Job;
use crate::syntax::Term;

pub type NodeId = usize;

#[derive(Clone)]
pub enum Task {
    /// Run an engine on the checkpoints of an attempt.
    Think(NodeId, Job),
    /// Test a lemma harder, before more is spent on it.
    Doubt,
    Try(Try),
    /// Try all the reducing rules conjectured at a node together; ACL2 says which ones it used.
    Bundle(NodeId),
    /// Try again with the rules proved so far.
    Retry(Plan),
}

#[derive(Clone, Default)]
pub struct Try {
    pub plan: Plan,
    /// The attempt that this one builds on.
    pub from: Option<NodeId>,
    /// `None` leaves the choice to the moment of the trial.
    pub reach: Option<Reach>,
    /// A larger plan that is known to work, if this one is its trimmed form.
    pub untrimmed: Option<Plan>,
    pub probe: Probe,
}

/// A trial of the plan's newest rule on one checkpoint.
#[derive(Clone, Default, PartialEq)]
pub enum Probe {
    #[default]
    None,
    Due(Term),
    Passed,
}

pub struct Entry {
    pub goal: GoalId,
    /// The goal whose urgency the task has: its own, or for a lemma's first attempt its user's.
    pub sponsor: GoalId,
    pub cost: f32,
    /// The lemmas that it takes for granted.
    pub assumes: Vec<GoalId>,
    pub task: Task,
}

impl Task {
    pub fn needs_engines(&self) -> bool {
        matches!(self, Task::Think(..) | Task::Doubt)
    }

    /// How much it counts against the task that its goal is slow.
    fn exposure(&self) -> f32 {
        match self {
            Task::Try(Try { reach: Some(reach), .. }) if *reach > Reach::Shallow => 0.7,
            Task::Try(Try { probe: Probe::Due(_) | Probe::Passed, .. })
            | Task::Think(..)
            | Task::Doubt => 0.0,
            _ => 0.35,
        }
    }
}

#[derive(Default)]
pub struct Agenda {
    entries: Vec<Entry>,
}

impl Agenda {
    pub fn push(&mut self, entry: Entry) {
        self.entries.push(entry);
    }

    /// Moves up a lemma's first attempt, now that another goal wants it as well.
    pub fn hurry(&mut self, lemma: GoalId, sponsor: GoalId, cost: f32) {
        let first =
            self.entries.iter_mut().find(|entry| entry.goal == lemma && entry.sponsor != lemma);
        if let Some(entry) = first.filter(|entry| cost < entry.cost) {
            (entry.sponsor, entry.cost) = (sponsor, cost);
        }
    }

    pub fn forget_retries(&mut self) {
        self.entries.retain(|entry| !matches!(entry.task, Task::Retry(_)));
    }

    pub fn has_bundle(&self, node: NodeId) -> bool {
        self.entries.iter().any(|entry| matches!(entry.task, Task::Bundle(other) if other == node))
    }

    /// Takes the most promising task that can run now, if it costs less than `dearest`.
    pub fn pop(&mut self, graph: &Graph, engines_free: bool, dearest: f32) -> Option<Entry> {
        let is_dropped = |lemma: &GoalId| graph.goals[*lemma].status == Status::Dropped;
        self.entries.retain(|entry| {
            (entry.goal == THEOREM || graph.is_open(entry.goal))
                && !entry.assumes.iter().any(is_dropped)
        });
        let urgency = urgencies(graph);
        let own_burden: Vec<f32> =
            (0..graph.goals.len()).map(|goal| own_burden(graph, goal)).collect();
        let slowness: Vec<f32> =
            graph.goals.iter().map(|goal| goal.slowness().ln().max(0.0)).collect();
        let priority = |entry: &Entry| {
            let doubts: f32 = entry.assumes.iter().map(|&lemma| doubt(graph, lemma)).sum();
            let burden = if entry.sponsor == entry.goal { own_burden[entry.goal] } else { 0.0 };
            let slowness = entry.task.exposure() * slowness[entry.goal];
            urgency[entry.sponsor] + burden + entry.cost + doubts + slowness
        };
        let runnable = self
            .entries
            .iter()
            .enumerate()
            .filter(|(_, entry)| engines_free || !entry.task.needs_engines());
        let ranked = runnable
            .map(|(index, entry)| (index, priority(entry)))
            .filter(|(_, priority)| *priority < dearest);
        let (index, _) = ranked.min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(self.entries.remove(index))
    }
}

/// What it costs to build on a lemma that is not proved yet.
fn doubt(graph: &Graph, lemma: GoalId) -> f32 {
    match graph.goals[lemma].status {
        Status::Proved(_) => 0.0,
        Status::Conjectured => 0.1,
        _ => 0.7,
    }
}

/// Grows slowly with the time spent, so that no goal starves the others.
fn fatigue(seconds: f32) -> f32 {
    0.4 * (seconds / 0.2).ln_1p()
}

/// A goal that only waits for its lemmas yields to them.
fn own_burden(graph: &Graph, goal: GoalId) -> f32 {
    let is_waiting = graph.goals[goal].solutions.iter().any(|plan| graph.is_viable(plan));
    fatigue(graph.goals[goal].own_seconds) + if is_waiting { 0.2 } else { 0.0 }
}

/// How far each goal is from mattering to the theorem; infinite if no solution needs it.
fn urgencies(graph: &Graph) -> Vec<f32> {
    let mut urgency = vec![f32::INFINITY; graph.goals.len()];
    urgency[THEOREM] = 0.0;
    let mut pending = vec![THEOREM];
    while let Some(goal) = pending.pop() {
        let viable = graph.goals[goal].solutions.iter().filter(|plan| graph.is_viable(plan));
        for plan in viable {
            let resisting = plan
                .goals()
                .filter(|&lemma| graph.goals[lemma].status == Status::Resisting)
                .count();
            for lemma in plan.goals().filter(|&lemma| graph.is_open(lemma)) {
                let needed = &graph.goals[lemma];
                let own = 0.5 * (needed.cost - 0.5).clamp(0.2, 5.0)
                    + 0.4 * resisting.saturating_sub(1) as f32
                    + fatigue(needed.total_seconds)
                    + if needed.rivals.iter().any(|&rival| graph.is_open(rival)) {
                        0.9
                    } else {
                        0.0
                    };
                if urgency[goal] + own < urgency[lemma] {
                    urgency[lemma] = urgency[goal] + own;
                    pending.push(lemma);
                }
            }
        }
    }
    urgency
}
