//! The policy of a search: what goes on the agenda after each answer, and at what cost.

mod attempts;
mod launch;
mod lemmas;
mod probes;
mod proposals;
mod revisits;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::agenda::{Action, Agenda, Entry, Try};
use super::graph::Graph;
use super::history::History;
use super::job::NodeId;
use super::plan::{GoalId, Plan};
use super::trace::Trace;
use crate::advice::{EngineName, Precedent};
use crate::logic::{Account, Hint, Impasse};
use crate::syntax::{Symbol, Term};

/// An attempt that ended in checkpoints not seen before, and what the engines made of it.
struct Node {
    goal: GoalId,
    plan: Plan,
    impasse: Arc<Impasse>,
    cost: f32,
    /// How much its checkpoints leave to prove.
    weight: f32,
    /// The reducing rules conjectured here, with their costs.
    rules: Vec<(f32, GoalId)>,
    /// For some of its checkpoints, the first rule that was seen to close it.
    closers: Vec<(Term, GoalId)>,
}

/// Who proposed a hint at the least cost.
pub struct Credit {
    pub engine: EngineName,
    pub precedent: Option<Precedent>,
    cost: f32,
}

pub struct Planner {
    pub graph: Graph,
    pub agenda: Agenda,
    /// By goal.
    pub histories: Vec<History>,
    pub trace: Trace,
    /// The lemmas with which a root had less left to prove.
    pub advancing: Vec<GoalId>,
    /// The world's rules that made the user's own attempt loop.
    pub looping: Vec<Symbol>,
    pub users_account: Option<Arc<Account>>,
    /// For each hint that names one thing.
    pub credits: FxHashMap<Hint, Credit>,
    engines: Vec<EngineName>,
    /// The hints that each root's approach came with.
    root_hints: Vec<Vec<Hint>>,
    nodes: Vec<Node>,
    /// How many the engines have proposed. Each has the count so far for its number.
    candidates: usize,
    /// Each goal with the fingerprint of a set of checkpoints that has a node.
    endings: FxHashSet<(GoalId, u64)>,
    /// The lemmas whose first attempt is queued or made.
    started: FxHashSet<GoalId>,
    /// Those whose hardest test is.
    suspects: FxHashSet<GoalId>,
    /// The lemmas that have made the rewriter loop, and so are not tried along with others.
    loopers: FxHashSet<GoalId>,
    /// The hints with which a trial has run away.
    explosive: Vec<Plan>,
}

impl Planner {
    pub fn impasse(&self, node: NodeId) -> &Arc<Impasse> {
        &self.nodes[node].impasse
    }

    fn queue(&mut self, goal: GoalId, sponsor: GoalId, cost: f32, action: Action) {
        let assumes = match &action {
            Action::Try(attempt) => attempt.plan.goals().collect(),
            _ => Vec::new(),
        };
        self.agenda.push(Entry { goal, sponsor, cost, assumes, action });
    }

    fn queue_try(&mut self, goal: GoalId, cost: f32, attempt: Try) {
        self.queue(goal, goal, cost, Action::Try(attempt));
    }

    fn queue_at(&mut self, node: NodeId, extra: f32, action: Action) {
        let Node { goal, cost, plan, .. } = &self.nodes[node];
        let (goal, cost, assumes) = (*goal, cost + extra, plan.goals().collect());
        self.agenda.push(Entry { goal, sponsor: goal, cost, assumes, action });
    }
}
