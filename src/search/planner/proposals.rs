//! Setting the engines on checkpoints, and queueing what they propose.

use std::sync::Arc;

use serde_json::json;

use super::{Credit, Node, Planner};
use crate::acl2::Checkpoint;
use crate::advice::{EngineName, Precedent};
use crate::engines::{self, Proposals, Task};
use crate::logic::{Candidate, Dropped, Hint, Impasse, Move, Occasion, Proof, rebound};
use crate::search::agenda::{Action, Probe, Try};
use crate::search::checkpoints::{fingerprint, foci, nests_in, weight};
use crate::search::history::Idea;
use crate::search::job::{NodeId, Thought, Trial};
use crate::search::plan::{GoalId, Plan, Usage};
use crate::search::trace::{joined, plan_facts, rounded};
use crate::syntax::sym;
use crate::tuning::search as tuning;

impl Planner {
    /// Sets the engines on an attempt's checkpoints, unless another attempt ended the same way.
    pub(super) fn open_node(
        &mut self,
        trial: Trial,
        checkpoints: &[Checkpoint],
        is_cut_short: bool,
        cost: f32,
    ) -> bool {
        let (goal, plan) = (trial.goal, trial.plan.clone());
        let impasse = self.describe(goal, &plan, checkpoints);
        let is_new = self.endings.insert((goal, fingerprint(&impasse.foci)));
        if is_new {
            for focus in &impasse.foci {
                let place =
                    || json!({"goal": goal, "node": self.nodes.len(), "cost": rounded(cost)});
                self.trace.note("checkpoint", Some(&focus.statement), place);
                self.histories[goal].stuck_on.extend(focus.statement.terms().flat_map(nests_in));
            }
            self.add_node(goal, plan, impasse, cost, weight(checkpoints));
            self.plan_revisits(self.nodes.len() - 1, trial, is_cut_short);
        }
        is_new
    }

    /// The plan's newest lemma did not fire, perhaps for want of a lemma about its hypotheses.
    pub(super) fn open_idle_rule(
        &mut self,
        goal: GoalId,
        plan: Plan,
        checkpoints: &[Checkpoint],
        cost: f32,
    ) {
        let Some(&Usage { lemma, instance: None }) = plan.lemmas.last() else { return };
        if !self.graph[lemma].statement.hyps.is_empty() && tuning::IDLE_RULES.is_on() {
            let impasse =
                Impasse { occasion: Occasion::IdleRule, ..self.describe(goal, &plan, checkpoints) };
            self.add_node(goal, plan, impasse, cost, weight(checkpoints));
        }
    }

    fn describe(&self, goal: GoalId, plan: &Plan, checkpoints: &[Checkpoint]) -> Impasse {
        let statement = |goal: GoalId| self.graph[goal].statement.clone();
        let mut literals = checkpoints.iter().flat_map(|it| &it.clause);
        Impasse {
            goal: statement(goal),
            foci: foci(&self.graph[goal].statement, checkpoints),
            assumed: plan.goals().map(statement).collect(),
            is_theorem: self.graph.is_root(goal),
            is_first: self.nodes.iter().all(|it| it.goal != goal),
            is_quick: self.histories[goal].usual_steps < tuning::QUICK_STEPS,
            occasion: Occasion::Checkpoints,
            theory_shift: plan.theory_shift(),
            subgoals: checkpoints.iter().map(|it| it.id.clone()).collect(),
            hides: literals.any(|it| it.functions().contains(&sym!("HIDE"))),
        }
    }

    pub(super) fn add_node(
        &mut self,
        goal: GoalId,
        plan: Plan,
        impasse: Impasse,
        cost: f32,
        weight: f32,
    ) {
        let (node, tasks) = (self.nodes.len(), engines::tasks(&impasse));
        let (impasse, rules, closers) = (Arc::new(impasse), Vec::new(), Vec::new());
        self.nodes.push(Node { goal, plan, impasse, cost, weight, rules, closers });
        for (task, extra) in tasks {
            if self.engines.contains(&task.group()) {
                self.queue_at(node, extra, Action::Think(Thought::Propose(node, task)));
            }
        }
    }

    pub fn take_proposals(&mut self, node: NodeId, task: Task, proposals: Proposals) {
        let Proposals { candidates, dropped, again, work } = proposals;
        self.trace.note("engine", None, || {
            let (task, work) = (format!("{task:?}"), work / crate::tuning::WORK_PER_MILLISECOND);
            json!({"job": task, "node": node, "candidates": candidates.len(), "work": work})
        });
        for dropped in dropped {
            match dropped {
                Dropped::Lemma(lemma) => {
                    self.trace.note("dropped", Some(&lemma), || json!({"node": node}))
                }
                Dropped::Inexpressible(part) => self.trace.note(
                    "inexpressible",
                    None,
                    || json!({"written": format!("{part:?}")}),
                ),
            }
        }
        if let Some(extra) = again {
            self.queue_at(node, extra, Action::Think(Thought::Propose(node, task.clone())));
        }
        let known_rules = self.nodes[node].rules.len();
        for candidate in candidates {
            self.take_candidate(node, &task, candidate);
        }
        let rules = self.nodes[node].rules.len();
        let mut actions = self.agenda.entries().iter().map(|entry| &entry.action);
        if rules > known_rules
            && rules + self.graph.proved_lemmas().len() > 1
            && !actions.any(|action| matches!(action, Action::Bundle(other) if *other == node))
            && tuning::BUNDLES.is_on()
        {
            let extra = if known_rules == 0 { tuning::FIRST_BUNDLE } else { tuning::LATER_BUNDLE };
            self.queue_at(node, extra, Action::Bundle(node));
        }
    }

    /// Queues the trial of the newest candidate, at its cost over its node's.
    fn queue_candidate(&mut self, node: NodeId, cost: f32, attempt: Try) {
        let Node { goal, cost: node_cost, .. } = self.nodes[node];
        let attempt = Try { from: Some(node), candidate: Some(self.candidates), ..attempt };
        self.queue_try(goal, node_cost + cost, attempt);
    }

    fn take_proof(
        &mut self,
        node: NodeId,
        Proof { lemmas, hints }: Proof,
        cost: f32,
        engine: EngineName,
        precedent: Option<Precedent>,
    ) {
        for atom in hints.iter().flat_map(|hint| hint.atoms()) {
            if self.credits.get(&atom).is_none_or(|known| cost < known.cost) {
                self.credits.insert(atom, Credit { engine, precedent: precedent.clone(), cost });
            }
        }
        let goal = self.nodes[node].goal;
        let added = Plan { lemmas: self.usages(&lemmas, goal, cost), hints };
        self.trace.note("proposed", None, || {
            let like = precedent.map(|it| it.theorem.to_string());
            let origin =
                json!({"node": node, "cost": rounded(cost), "engine": engine, "like": like});
            joined(plan_facts(goal, &added), origin)
        });
        let Node { plan, impasse, .. } = &self.nodes[node];
        // These do to a checkpoint what they would do in the whole proof.
        let is_local = |hint: &Hint| matches!(hint, Hint::Enable(_) | Hint::Expand(_));
        let step =
            impasse.foci.first().filter(|it| !it.top_level && added.hints.iter().all(is_local));
        let step = step.filter(|_| added.lemmas.is_empty());
        let probe = step.map_or(Probe::None, |it| Probe::Due(it.statement.formula()));
        let idea = Idea::of(&added);
        let plan = added.lemmas.into_iter().fold(plan.clone(), Plan::with_lemma);
        let plan = added.hints.into_iter().fold(plan, Plan::with_hint);
        let is_explosive = self.explosive.iter().any(|it| plan.covers(it));
        let cost = cost + if is_explosive { tuning::EXPLOSIVE } else { 0.0 };
        self.queue_candidate(node, cost, Try { probe, idea, ..Try::of(plan) });
    }

    fn take_candidate(&mut self, node: NodeId, task: &Task, mut candidate: Candidate) {
        if let Move::Rule(lemma) | Move::Instance(lemma, _) = &candidate.change {
            let restates = self.graph.restates(&lemma.statement, self.nodes[node].goal);
            candidate.weigh(("lemma", "restates"), restates.into());
        }
        self.candidates += 1;
        let Candidate { change, cost, features, engine } = candidate;
        self.trace.note("ranked", None, || {
        json!({"candidate": self.candidates, "node": node, "by": task.author(), "cost": rounded(cost),
            "features": Vec::from_iter(features.iter().map(|((of, name), it)| (of, name, rounded(*it))))})
    });
        let Node { goal, plan, cost: node_cost, .. } = &self.nodes[node];
        let (goal, plan, node_cost) = (*goal, plan.clone(), *node_cost);
        let (lemma, instance) = match change {
            Move::Rule(lemma) => (lemma, None),
            Move::Instance(lemma, bindings) => (lemma, Some(bindings)),
            Move::Groundwork(lemma) => {
                if let Some(id) = self.conjecture(&lemma, goal, cost) {
                    self.start(id, goal, &plan, node_cost + cost);
                }
                return;
            }

            Move::Proof(proof, precedent) => {
                return self.take_proof(node, proof, cost, engine, precedent);
            }
        };

        let Some(id) = self.conjecture(&lemma, goal, cost) else { return };
        self.trace.note(
            "offered",
            None,
            || json!({"candidate": self.candidates, "lemma": id, "goal": goal}),
        );
        let rules = &mut self.nodes[node].rules;
        let is_rule = instance.is_none();
        if is_rule && lemma.reducing && lemma.tests > 0 && rules.iter().all(|rule| rule.1 != id) {
            rules.push((cost, id));
        }
        let (probe, idea) = match is_rule {
            true => (Probe::Due(lemma.checkpoint.clone()), Idea::Lemma),
            false => (Probe::None, Idea::Instance),
        };
        let instance =
            instance.map(|bindings| rebound(bindings, &lemma.statement, &self.graph[id].statement));
        let plan = plan.with_lemma(Usage { lemma: id, instance });
        self.queue_candidate(node, cost, Try { probe, idea, ..Try::of(plan) });
    }
}
