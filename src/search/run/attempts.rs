//! What follows from ACL2's verdict on a plan: the new tasks, and what they cost.

use super::{HEAVY_STEPS, Node, Run};
use crate::acl2::Checkpoint;
use crate::logic::{Hint, Impasse, narrowed};
use crate::search::agenda::{Entry, Probe, Task, Try};
use crate::search::events::{Style, TrialStyle};
use crate::search::graph::{GoalId, Status, THEOREM};
use crate::search::plan::{Plan, Reach, Usage};
use crate::search::prover::Attempt;
use crate::search::situation::{situation, weight};
use crate::syntax::{Value, sym};
use std::sync::Arc;

/// A lemma that has had less time than this is cheap to try again.
const FRESH_SECONDS: f32 = 0.06;

impl Run<'_> {
    pub(super) fn take_attempt(
        &mut self,
        goal: GoalId,
        cost: f32,
        attempted: Try,
        attempt: &Attempt,
    ) {
        if !self.graph.is_open(goal) {
            return;
        }
        let mut used = attempted.plan.clone();
        used.lemmas.retain(|usage| {
            usage.instance.is_some() || attempt.used.contains(&TrialStyle.lemma_name(usage.lemma))
        });
        if !attempt.passed {
            return self.take_failure(goal, cost, attempted, used, attempt);
        }
        self.graph.goals[goal].is_shallow &= attempted.reach == Some(Reach::Shallow);
        // The tau system does not say which lemmas it used, so what is left must be tried again.
        if used != attempted.plan
            && attempt.used.contains(&sym!("TAU-SYSTEM"))
            && attempted.untrimmed.is_none()
        {
            let task = Task::Try(Try { plan: used, untrimmed: Some(attempted.plan), ..attempted });
            return self.agenda.push(Entry {
                goal,
                sponsor: THEOREM,
                cost: -2.0,
                assumes: Vec::new(),
                task,
            });
        }
        self.take_solution(goal, if attempted.untrimmed.is_some() { attempted.plan } else { used });
    }

    fn take_solution(&mut self, goal: GoalId, plan: Plan) {
        for lemma in plan.goals() {
            self.start(lemma, goal, &plan, -1.0);
        }
        if !self.graph.goals[goal].solutions.contains(&plan) {
            self.graph.goals[goal].solutions.push(plan);
        }
        let proved = self.graph.proved.len();
        self.graph.propagate();
        if self.graph.proved.len() > proved {
            self.retry_open_goals();
        }
    }

    /// A new rule may be all that another goal was waiting for.
    fn retry_open_goals(&mut self) {
        self.agenda.forget_retries();
        for (id, goal) in self.graph.goals.iter().enumerate() {
            if id != THEOREM && goal.status != Status::Resisting {
                continue;
            }
            let plan = self.default_plan(id);
            let with_book = goal.book.clone().map(|book| (plan.clone().with_hint(book), 0.5));
            // A lemma that only moved a checkpoint is in no solution, and has no urgency of its own.
            let sponsor = if goal.own_seconds < FRESH_SECONDS { goal.parent } else { id };
            for (plan, cost) in [(plan, 0.45)].into_iter().chain(with_book) {
                let task = Task::Retry(plan);
                self.agenda.push(Entry { goal: id, sponsor, cost, assumes: Vec::new(), task });
            }
        }
    }

    /// The rules proved so far, and the hints that a lemma came with.
    fn default_plan(&self, goal: GoalId) -> Plan {
        let rules = self.proved_rules().into_iter().map(Usage::rule);
        let hints = self.graph.goals[goal].lemma.iter().flat_map(|lemma| lemma.hints.clone());
        hints.fold(rules.fold(Plan::default(), Plan::with_lemma), Plan::with_hint)
    }

    /// Queues a lemma's first attempt, on behalf of the goal whose plan has it.
    pub(super) fn start(&mut self, goal: GoalId, user: GoalId, context: &Plan, cost: f32) {
        if goal == THEOREM {
            return;
        }
        if std::mem::replace(&mut self.graph.goals[goal].started, true) {
            return self.agenda.hurry(goal, user, cost);
        }
        let hinted = self.default_plan(goal);
        let first = self.graph.twin_proof(goal).cloned().unwrap_or(hinted.clone());
        self.queue_try(goal, user, cost, Try { plan: first, ..Try::default() });
        self.queue_try(goal, goal, 0.4, Try::default());
        for book in context.hints.iter().filter(|hint| matches!(hint, Hint::Include(..))) {
            self.queue_try(
                goal,
                goal,
                0.2,
                Try { plan: hinted.clone().with_hint(book.clone()), ..Try::default() },
            );
        }
    }

    fn take_failure(
        &mut self,
        goal: GoalId,
        cost: f32,
        attempted: Try,
        used: Plan,
        attempt: &Attempt,
    ) {
        if let Some(untrimmed) = attempted.untrimmed {
            return self.take_solution(goal, untrimmed);
        }
        let cost = cost.max(0.0);
        if attempt.steps == 0 && attempt.checkpoints.is_empty() && !attempt.cut_short {
            self.isolate_loop(goal, cost, &attempted);
        }
        let reach = attempted.reach.unwrap_or(Reach::Usual);
        let current = &mut self.graph.goals[goal];
        let went_shallow = current.has_failed(&attempted.plan, Reach::Shallow);
        current.note_failure(attempted.plan.clone(), reach);
        if current.book.is_none() && !attempt.cut_short {
            current.book =
                attempted.plan.hints.iter().find(|hint| matches!(hint, Hint::Include(..))).cloned();
        }
        if reach != Reach::Shallow {
            current.is_heavy |= attempt.cut_short || attempt.steps > HEAVY_STEPS;
        }
        if reach == Reach::Shallow || !current.is_heavy {
            current.usual_steps = (current.usual_steps + attempt.steps) / 2;
        }
        if self.graph.goals[goal].status == Status::Conjectured && goal != THEOREM {
            self.give_up_easy_hopes(goal);
            // Lemmas that were started together may need one another.
            let (plan, user) = (self.default_plan(goal), self.graph.goals[goal].parent);
            self.queue_try(goal, user, cost + 0.1, Try { plan, ..Try::default() });
        }
        let again = |run: &mut Self, reach: Reach, plan: &Plan, cost: f32| {
            run.queue_try(
                goal,
                goal,
                cost,
                Try {
                    plan: plan.clone(),
                    reach: Some(reach),
                    probe: Probe::None,
                    ..attempted.clone()
                },
            );
        };
        if attempt.cut_short {
            if let Some(further) = reach.max(Reach::Usual).further() {
                // With lemmas at work and no step stuck yet, it may only be a long proof.
                let is_promising = !used.lemmas.is_empty()
                    && used.induction().is_none()
                    && reach < Reach::Far
                    && attempt.checkpoints.iter().all(|checkpoint| !checkpoint.under_induction);
                let extra = if attempted.from.is_none() { 1.2 } else { 2.0 }
                    - if is_promising { 1.2 } else { 0.0 };
                again(self, further, &attempted.plan, cost + extra);
            }
            if reach == Reach::Usual && !went_shallow {
                again(self, Reach::Shallow, &attempted.plan, cost + 0.1);
            }
        }
        // With no checkpoint, or with none of the new lemmas used, nothing was learnt.
        let before = attempted.from.map(|from| &self.nodes[from]);
        if let Some(before) =
            before.filter(|before| attempt.checkpoints.is_empty() || before.plan.covers(&used))
        {
            let is_single = attempted.plan.lemmas.len() == before.plan.lemmas.len() + 1;
            if is_single && !attempt.checkpoints.is_empty() {
                self.support(
                    goal,
                    attempted.plan,
                    &attempt.checkpoints,
                    before.cost + 0.7 * (cost - before.cost),
                );
            }
            return;
        }
        let progress = before.map(|before| {
            // A wrong induction leaves small checkpoints too.
            let most =
                if attempted.plan.induction() == before.plan.induction() { -0.5 } else { 0.2 };
            (1.5 * ((weight(&attempt.checkpoints) + 1.0) / (before.weight + 1.0)).ln())
                .clamp(most, 0.8)
        });
        let node_cost = match before.zip(progress) {
            Some((before, progress)) => {
                before.cost + (0.45 + 0.5 * (cost - before.cost).max(0.0) + progress).max(0.1)
            }
            None => 0.5 * cost.min(1.0),
        } + if attempt.cut_short || reach == Reach::Shallow { 0.3 } else { 0.0 };
        let is_new = self.open_node(goal, used.clone(), &attempt.checkpoints, node_cost);
        if reach == Reach::Shallow
            && !attempt.cut_short
            && !self.graph.goals[goal].has_failed(&attempted.plan, Reach::Usual)
        {
            again(
                self,
                Reach::Usual,
                &used,
                cost + if is_new { 0.4 + progress.unwrap_or(0.0) } else { 2.5 },
            );
        }
        for lemma in used.goals().filter(|_| is_new) {
            self.start(lemma, goal, &used, node_cost + 0.3);
        }
    }

    /// ACL2 gave up with an error, as it does when rules loop. Halving finds the one to blame.
    fn isolate_loop(&mut self, goal: GoalId, cost: f32, attempted: &Try) {
        let base =
            attempted.from.map(|from| self.nodes[from].plan.lemmas.clone()).unwrap_or_default();
        let added: Vec<Usage> =
            attempted.plan.lemmas.iter().filter(|usage| !base.contains(usage)).cloned().collect();
        if let [only] = &added[..] {
            self.graph.goals[only.lemma].loops |= only.instance.is_none();
            return;
        }
        for half in added.chunks(added.len().div_ceil(2).max(1)) {
            let plan = Plan { lemmas: [&base, half].concat(), hints: attempted.plan.hints.clone() };
            self.queue_try(
                goal,
                goal,
                cost + 0.1,
                Try { plan, from: attempted.from, ..Try::default() },
            );
        }
    }

    /// The plan's newest lemma did not fire, perhaps for want of a lemma about its hypotheses.
    fn support(&mut self, goal: GoalId, plan: Plan, checkpoints: &[Checkpoint], cost: f32) {
        let Some(Usage { lemma, instance: None }) = plan.lemmas.last() else { return };
        let newest = &self.graph.goals[*lemma].statement;
        if newest.hyps.is_empty() {
            return;
        }
        let situation = Arc::new(Impasse {
            idle_rule: true,
            ..situation(&self.graph.goals[goal], checkpoints, vec![newest.clone()])
        });
        self.nodes.push(Node {
            goal,
            plan,
            situation,
            cost,
            weight: weight(checkpoints),
            rules: Vec::new(),
            closers: Vec::new(),
        });
        self.queue_tasks(self.nodes.len() - 1);
    }

    /// A lemma has failed its first attempt: test it harder, and see who can do without it.
    fn give_up_easy_hopes(&mut self, lemma: GoalId) {
        self.graph.goals[lemma].status = Status::Resisting;
        self.graph.find_rivals(lemma);
        self.agenda.push(Entry {
            goal: lemma,
            sponsor: lemma,
            cost: -0.1,
            assumes: Vec::new(),
            task: Task::Doubt,
        });
        for user in 0..self.graph.goals.len() {
            for mut plan in self.graph.goals[user].solutions.clone() {
                self.narrow(user, &plan, lemma);
                if plan.lemmas.len() > 1 && plan.goals().any(|other| other == lemma) {
                    plan.lemmas.retain(|usage| usage.lemma != lemma);
                    self.queue_try(user, user, 0.0, Try { plan, ..Try::default() });
                }
            }
        }
    }

    /// Tries the user's solution again, with the lemma only for the types that occur there.
    fn narrow(&mut self, user: GoalId, solution: &Plan, lemma: GoalId) {
        let Some(place) = solution.lemmas.iter().position(|usage| *usage == Usage::rule(lemma))
        else {
            return;
        };
        let Some(narrower) = self.graph.goals[lemma].lemma.as_deref().and_then(narrowed) else {
            return;
        };
        let cost = self.graph.goals[lemma].cost + 0.3;
        let id = self.intern(&Arc::new(narrower), user, cost);
        if self.graph.may_serve(id, user) {
            let mut plan = solution.clone();
            plan.lemmas[place] = Usage::rule(id);
            self.queue_try(user, user, 0.3, Try { plan, ..Try::default() });
        }
    }

    pub(super) fn trace_attempt(
        &self,
        goal: GoalId,
        cost: f32,
        attempted: &Try,
        attempt: &Attempt,
        seconds: f32,
    ) {
        let assumes = attempted.plan.goals().any(|lemma| !self.graph.is_proved(lemma));
        let stage = match (attempt.passed, assumes) {
            _ if matches!(attempted.probe, Probe::Due(_)) => {
                if attempt.passed {
                    "closes"
                } else {
                    "leaves-open"
                }
            }
            (true, true) => "helps",
            (true, false) => "proved",
            (false, _) if attempt.cut_short => "out-of-steps",
            (false, true) => "no-help",
            (false, false) => "unproved",
        };
        self.context.trace.record(stage, || {
            let lemmas: Vec<String> = attempted
                .plan
                .goals()
                .map(|lemma| {
                    let is_used = attempt.used.contains(&TrialStyle.lemma_name(lemma));
                    format!("{lemma}{}", if is_used { "*" } else { "" })
                })
                .collect();
            let note = format!(
                "goal {goal} with [{}] {:?}, cost {cost:.1}: depth {}, {} steps, {seconds:.3} s",
                lemmas.join(" "),
                attempted.plan.hints,
                attempted.reach.map_or(0, Reach::induction_depth),
                attempt.steps
            );
            (Value::NIL, note)
        });
    }
}
