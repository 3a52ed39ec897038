//! A lemma's life: it is conjectured, attempted once it is of use, and then proved or resisting.

use std::sync::Arc;

use serde_json::json;

use super::Planner;
use crate::conjecture::Effort;
use crate::logic::{Hint, Lemma, atom, rebound, trigger};
use crate::search::agenda::{Action, Try};
use crate::search::checkpoints::{Nests, nests_in};
use crate::search::graph::Status;
use crate::search::history::History;
use crate::search::job::Thought;
use crate::search::plan::{GoalId, Plan, Reach, Usage};
use crate::search::trace::rounded;
use crate::syntax::{Bindings, sym};
use crate::tuning::search as tuning;

impl Planner {
    /// The lemma's goal, if it could serve the user.
    pub(super) fn conjecture(
        &mut self,
        lemma: &Arc<Lemma>,
        user: GoalId,
        cost: f32,
    ) -> Option<GoalId> {
        let (id, is_new) = self.graph.intern(lemma, user);
        if is_new {
            let share = self.histories[0].step_limit / tuning::LEMMA_STEPS_DIVISOR;
            self.histories.push(History::new(share.max(tuning::LEAST_STEPS)));
            self.agenda.enrol();
            let stage = if lemma.tests > 0 { "conjectured" } else { "untested" };
            self.trace.note(stage, Some(&lemma.statement), || {
                let (class, cost) = (format!("{:?}", lemma.class), rounded(cost));
                json!({"lemma": id, "goal": user, "class": class, "cost": cost,
                       "engine": lemma.engine, "step": lemma.step, "tests": lemma.tests})
            });
        }
        self.graph.may_serve(id, user).then(|| {
            self.agenda.offer_cost(id, cost);
            id
        })
    }

    /// Queues a lemma's first attempts, on behalf of the goal whose plan has it.
    pub(super) fn start(&mut self, lemma: GoalId, user: GoalId, users_plan: &Plan, cost: f32) {
        if !self.started.insert(lemma) {
            return self.agenda.hurry(lemma, user, cost);
        }
        if let Some(plan) = self.earlier_proof(lemma) {
            self.queue(lemma, user, cost - tuning::KNOWN_PROOF, Action::Try(Try::of(plan)));
        }
        self.queue(lemma, user, cost, Action::Afresh(users_plan.inclusion()));
        self.queue_try(lemma, tuning::LEMMA_ALONE, Try::default());
        if users_plan.inclusion().is_some() {
            self.queue(lemma, lemma, tuning::LEMMA_WITHOUT_BOOK, Action::Afresh(None));
        }
        // What its user had to open, it may have to open too.
        let [enabled, _] = users_plan.theory_shift();
        if !enabled.is_empty() {
            self.queue(
                lemma,
                lemma,
                tuning::LEMMA_IN_USERS_THEORY,
                Action::Afresh(Some(Hint::Enable(enabled))),
            );
        }
    }

    /// The plan by which an earlier search proved the lemma, if that took other lemmas.
    fn earlier_proof(&mut self, goal: GoalId) -> Option<Plan> {
        let lemma = self.graph[goal].lemma.clone().filter(|it| !it.support.is_empty())?;
        let lemmas = self.usages(&lemma.support, goal, self.agenda.cost(goal));
        let plan = Plan { lemmas, hints: Vec::new() };
        (plan.lemmas.len() == lemma.support.len())
            .then(|| lemma.hints.iter().cloned().fold(plan, Plan::with_hint))
    }

    /// Those of the lemmas that could serve the user, as a plan holds them.
    pub(super) fn usages(
        &mut self,
        lemmas: &[(Arc<Lemma>, Option<Bindings>)],
        user: GoalId,
        cost: f32,
    ) -> Vec<Usage> {
        let usage = |(lemma, instance): &(Arc<Lemma>, Option<Bindings>)| {
            let id = self.conjecture(lemma, user, cost)?;
            let instance =
                instance.clone().map(|it| rebound(it, &lemma.statement, &self.graph[id].statement));
            Some(Usage { lemma: id, instance })
        };
        lemmas.iter().filter_map(usage).collect()
    }

    pub(super) fn take_solution(&mut self, goal: GoalId, plan: Plan) {
        for lemma in plan.goals() {
            self.start(lemma, goal, &plan, tuning::NEEDED_LEMMA);
        }
        let proved = self.graph.proved_lemmas().len();
        self.graph.solve(goal, plan);
        if self.graph.proved_lemmas().len() > proved {
            self.retry_open_goals(proved);
        }
    }

    /// A new rule may be all that another goal was waiting for. The first `known` are not new.
    fn retry_open_goals(&mut self, known: usize) {
        let graph = &self.graph;
        let new = graph.proved_lemmas()[known..].iter().map(|&it| &graph[it].statement.conclusion);
        // A linear rule fires on either side.
        let triggers = new.flat_map(|conclusion| match atom(conclusion).call::<2>(sym!("<")) {
            Some(sides) => sides.iter().filter(|side| side.head().is_some()).collect(),
            None => vec![trigger(conclusion)],
        });
        let subjects: Vec<Nests> = triggers.map(nests_in).collect();
        let is_retried =
            |&goal: &GoalId| graph.is_root(goal) || graph[goal].status == Status::Resisting;
        let retries = graph.all().filter(is_retried).map(|goal| {
            let is_related = subjects.iter().any(|it| it.is_subset(&self.histories[goal].stuck_on));
            (goal, if is_related { 0.0 } else { tuning::RETRY_UNRELATED })
        });
        let retries: Vec<(GoalId, f32)> = retries.collect();
        // An earlier retry takes the new rules too, so only a cheaper one is worth keeping.
        self.agenda.retain(|entry| {
            let is_replaced = |&(goal, extra): &(GoalId, f32)| {
                goal == entry.goal && entry.cost >= tuning::RETRY + extra
            };
            (graph.is_root(entry.goal) || graph.is_open(entry.goal))
                && !(matches!(entry.action, Action::Afresh(_)) && retries.iter().any(is_replaced))
        });
        for (goal, extra) in retries {
            let is_fresh = self.agenda.own_work(goal) < tuning::FRESH_WORK;
            let sponsor = self.graph[goal].parent.filter(|_| is_fresh).unwrap_or(goal);
            self.queue(goal, sponsor, tuning::RETRY + extra, Action::Afresh(None));
            if let book @ Some(_) = self.histories[goal].book.clone() {
                self.queue(goal, sponsor, tuning::RETRY_WITH_BOOK + extra, Action::Afresh(book));
            }
        }
    }

    /// A lemma has failed its first attempt: test it harder, and see who can do without it.
    pub(super) fn take_resistance(&mut self, lemma: GoalId) {
        self.graph.resist(lemma);
        // A rival may be in no solution yet, and is worked on once it is in one.
        for (special, general) in self.agenda.find_rivals(&self.graph, lemma) {
            if self.graph.may_serve(general, special)
                && self.graph[general].lemma.as_ref().is_some_and(|it| it.reducing)
            {
                let plan = Plan::default().with_lemma(Usage::rule(general));
                self.queue_try(
                    special,
                    tuning::BY_RIVAL,
                    Try { reach: Some(Reach::Flat), ..Try::of(plan) },
                );
            }
        }
        self.retest(lemma, Effort::Quick);
        for user in self.graph.all() {
            let solutions = self.graph[user].solutions.iter();
            let needing = solutions.filter(|plan| plan.goals().any(|other| other == lemma));
            for plan in needing.cloned().collect::<Vec<_>>() {
                if plan.lemmas.len() > 1 {
                    self.queue_try(user, 0.0, Try::of(plan.without_lemma(lemma)));
                }
            }
        }
    }

    fn retest(&mut self, lemma: GoalId, effort: Effort) {
        self.queue(lemma, lemma, tuning::RETEST, Action::Think(Thought::Retest(lemma, effort)));
    }

    /// The longer a lemma resists, the likelier it fails on values that ordinary tests lack.
    pub(super) fn suspect_lineage(&mut self, goal: GoalId) {
        for lemma in Vec::from_iter(self.graph.lineage(goal)) {
            let is_due =
                !self.graph.is_root(lemma) && self.agenda.total_work(lemma) > tuning::SUSPECT_WORK;
            if is_due && self.suspects.insert(lemma) {
                self.retest(lemma, Effort::Thorough);
            }
        }
    }

    pub fn take_falsity(&mut self, lemma: GoalId) {
        self.graph.refute(lemma);
        let statement = Some(&self.graph[lemma].statement);
        self.trace.note("refuted", statement, || json!({"lemma": lemma}));
    }
}
