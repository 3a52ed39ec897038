//! Setting the engines on checkpoints, and queueing what they propose.

use std::sync::Arc;

use super::{LEAST_STEPS, Node, Run};
use crate::acl2::Checkpoint;
use crate::engines::{self, Proposals, Task as Job};
use crate::logic::{Candidate, Lemma, Move, RuleClass, sides};
use crate::search::agenda::{Entry, NodeId, Probe, Task, Try};
use crate::search::graph::{GoalId, Status, THEOREM};
use crate::search::plan::{Plan, Usage};
use crate::search::situation::{fingerprint, situation, weight};
use crate::syntax::readable;

const MOST_IN_BUNDLE: usize = 10;

impl Run<'_> {
    pub(super) fn queue_try(&mut self, goal: GoalId, sponsor: GoalId, cost: f32, attempted: Try) {
        if attempted.reach.is_some() || self.graph.goals[goal].tried.insert(attempted.plan.clone())
        {
            let assumes = attempted.plan.goals().collect();
            self.agenda.push(Entry { goal, sponsor, cost, assumes, task: Task::Try(attempted) });
        }
    }

    pub(super) fn queue_at(&mut self, node: NodeId, extra: f32, task: Task) {
        let Node { goal, cost, plan, .. } = &self.nodes[node];
        self.agenda.push(Entry {
            goal: *goal,
            sponsor: *goal,
            cost: cost + extra,
            assumes: plan.goals().collect(),
            task,
        });
    }

    /// Sets the engines on an attempt's checkpoints, unless another attempt ended the same way.
    pub(super) fn open_node(
        &mut self,
        goal: GoalId,
        plan: Plan,
        checkpoints: &[Checkpoint],
        cost: f32,
    ) -> bool {
        let assumed = plan.goals().map(|lemma| self.graph.goals[lemma].statement.clone()).collect();
        let situation = Arc::new(situation(&self.graph.goals[goal], checkpoints, assumed));
        if !self.graph.goals[goal].endings.insert(fingerprint(&situation)) {
            return false;
        }
        let node = self.nodes.len();
        for focus in &situation.foci {
            self.context.trace.record("checkpoint", || {
                (
                    readable(&focus.statement.formula()),
                    format!("goal {goal}, node {node}, cost {cost:.1}"),
                )
            });
        }
        self.nodes.push(Node {
            goal,
            plan,
            situation,
            cost,
            weight: weight(checkpoints),
            rules: Vec::new(),
            closers: Vec::new(),
        });
        self.queue_tasks(node);
        true
    }

    pub(super) fn queue_tasks(&mut self, node: NodeId) {
        for (job, extra) in engines::tasks(&self.nodes[node].situation) {
            if self.context.options.engines.contains(&job.engine()) {
                self.queue_at(node, extra, Task::Think(node, job));
            }
        }
    }

    pub(super) fn take_candidates(
        &mut self,
        node: NodeId,
        job: Job,
        Proposals { candidates, again, work }: Proposals,
        seconds: f32,
    ) {
        let goal = self.nodes[node].goal;
        self.context.trace.note("engine", || {
            format!(
                "{job:?} at node {node}: {} candidates in {seconds:.3} s, work {work}",
                candidates.len()
            )
        });
        if let Some(extra) = again {
            self.queue_at(node, extra, Task::Think(node, job));
        }
        let known_rules = self.nodes[node].rules.len();
        for Candidate { change, cost, .. } in candidates {
            let plan = self.nodes[node].plan.clone();
            let (lemma, instance) = match change {
                Move::Rule(lemma) => (lemma, None),
                Move::Instance(lemma, bindings) => (lemma, Some(bindings)),
                Move::Hint(hint) => {
                    self.queue_try(
                        goal,
                        goal,
                        self.nodes[node].cost + cost,
                        Try { plan: plan.with_hint(hint), from: Some(node), ..Try::default() },
                    );
                    continue;
                }
            };
            let cost = cost + if self.graph.restates(&lemma.statement, goal) { 2.2 } else { 0.0 };
            let id = self.intern(&lemma, goal, cost);
            if !self.graph.may_serve(id, goal) {
                continue;
            }
            if instance.is_none()
                && lemma.reducing
                && lemma.tests > 0
                && self.nodes[node].rules.iter().all(|&(_, old)| old != id)
            {
                self.nodes[node].rules.push((cost, id));
            }
            // The known lemma may name its variables differently.
            let renaming: Vec<_> = lemma
                .statement
                .conclusion
                .vars()
                .into_iter()
                .chain(lemma.statement.vars())
                .collect();
            let known = &self.graph.goals[id].statement;
            let (old, new) = (
                crate::syntax::distinct(renaming),
                crate::syntax::distinct(known.conclusion.vars().into_iter().chain(known.vars())),
            );
            let rename = |var| {
                old.iter()
                    .position(|other| *other == var)
                    .and_then(|place| new.get(place))
                    .copied()
                    .unwrap_or(var)
            };
            let instance = instance.map(|bindings| {
                bindings.into_iter().map(|(var, term)| (rename(var), term)).collect()
            });
            let is_worth_probing = instance.is_none() && self.graph.goals[goal].slowness() > 1.0;
            let probe =
                if is_worth_probing { Probe::Due(lemma.checkpoint.clone()) } else { Probe::None };
            let plan = plan.with_lemma(Usage { lemma: id, instance });
            self.queue_try(
                goal,
                goal,
                self.nodes[node].cost + cost,
                Try { plan, from: Some(node), probe, ..Try::default() },
            );
        }
        let rules = self.nodes[node].rules.len();
        if rules > known_rules
            && rules + self.graph.proved.len() > 1
            && !self.agenda.has_bundle(node)
        {
            self.queue_at(node, if known_rules == 0 { 0.5 } else { 0.9 }, Task::Bundle(node));
        }
    }

    pub(super) fn intern(&mut self, lemma: &Arc<Lemma>, user: GoalId, cost: f32) -> GoalId {
        let steps = LEAST_STEPS.max(self.graph.goals[THEOREM].steps / 4);
        let (id, is_new) = self.graph.intern(lemma, user, steps);
        if is_new {
            let stage = if lemma.tests > 0 { "conjectured" } else { "untested" };
            self.context.trace.record(stage, || {
                let note = format!("lemma {id}, {:?}, cost {cost:.1}: {}", lemma.class, lemma.step);
                (readable(&lemma.statement.formula()), note)
            });
        }
        if self.graph.may_serve(id, user) {
            self.graph.goals[id].cost = self.graph.goals[id].cost.min(cost);
        }
        id
    }

    /// The node's plan with its best rules, one for each left side, and the lemmas proved so far.
    pub(super) fn bundle(&self, node: NodeId) -> Plan {
        let Node { goal, plan, rules, .. } = &self.nodes[node];
        let mut rules = rules.clone();
        rules.retain(|&(cost, lemma)| {
            cost < 2.5
                && !self.graph.goals[lemma].loops
                && self.graph.may_serve(lemma, *goal)
                && self.graph.goals[lemma].status != Status::Resisting
        });
        // Of two rules for one left side, the unconditional one does more.
        let rank = |&(cost, lemma): &(f32, GoalId)| {
            cost + if self.graph.goals[lemma].statement.hyps.is_empty() { 0.0 } else { 0.4 }
        };
        rules.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
        let mut triggers = rustc_hash::FxHashSet::default();
        let best = rules.into_iter().map(|(_, lemma)| lemma).filter(|&lemma| {
            let statement = crate::logic::canonical(&self.graph.goals[lemma].statement);
            triggers.insert(
                sides(&statement.conclusion)
                    .map_or(&statement.conclusion, |[left, _]| left)
                    .clone(),
            )
        });
        let best: Vec<GoalId> = best.take(MOST_IN_BUNDLE).collect();
        best.into_iter()
            .rev()
            .chain(self.proved_rules())
            .map(Usage::rule)
            .fold(plan.clone(), Plan::with_lemma)
    }

    pub(super) fn proved_rules(&self) -> Vec<GoalId> {
        let is_rule = |lemma: &GoalId| {
            !self.graph.goals[*lemma].loops
                && self.graph.goals[*lemma]
                    .lemma
                    .as_ref()
                    .is_some_and(|lemma| lemma.reducing && lemma.class != RuleClass::None)
        };
        let mut newest: Vec<GoalId> =
            self.graph.proved.iter().rev().copied().filter(is_rule).take(MOST_IN_BUNDLE).collect();
        newest.reverse();
        newest
    }
}
