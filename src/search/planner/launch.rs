//! The start of a search, and the trial that an entry stands for when its turn comes.

use rustc_hash::FxHashSet;

use super::{Node, Planner};
use crate::acl2::Failure;
use crate::advice::EngineName;
use crate::logic::{Hint, RuleClass, Written, canonical, sides};
use crate::obligation::{Approach, statement_of};
use crate::search::agenda::{Action, Agenda, Entry, Probe, Try};
use crate::search::graph::{Graph, Status};
use crate::search::history::{History, Idea};
use crate::search::job::{NodeId, Trial};
use crate::search::plan::{GoalId, Plan, Reach, Usage};
use crate::search::trace::Trace;
use crate::syntax::{Term, list, sym};
use crate::tuning::search as tuning;

impl Planner {
    pub fn new(
        approaches: &[Approach],
        failure: &Failure,
        engines: Vec<EngineName>,
        trace: Trace,
    ) -> Planner {
        let step_limit = (tuning::LEAST_STEPS + failure.steps * 3 / 2).min(tuning::MOST_STEPS);
        let mut planner = Planner {
            graph: Graph::new(approaches.iter().map(|approach| statement_of(&approach.goal))),
            agenda: Agenda::default(),
            histories: approaches.iter().map(|_| History::new(step_limit)).collect(),
            trace,
            advancing: Vec::new(),
            looping: Vec::new(),
            users_account: None,
            credits: Default::default(),
            engines,
            root_hints: approaches.iter().map(|approach| approach.hints.clone()).collect(),
            nodes: Vec::new(),
            candidates: 0,
            endings: Default::default(),
            started: Default::default(),
            suspects: Default::default(),
            loopers: Default::default(),
            explosive: Vec::new(),
        };
        for (root, approach) in approaches.iter().enumerate() {
            planner.agenda.enrol();
            planner.agenda.offer_cost(root, approach.cost);
            planner.queue(root, root, 0.0, Action::Afresh(None));
            if approach.is_the_users {
                planner.take_users_attempt(root, failure);
            }
        }
        planner
    }

    fn take_users_attempt(&mut self, root: GoalId, failure: &Failure) {
        let history = &mut self.histories[root];
        history.note_failure(Plan::default(), Reach::Usual);
        // Otherwise it could not show all its checkpoints, and a trial of ours may.
        if !failure.cut_short && !failure.checkpoints.is_empty() {
            history.note_tried(Plan::default(), Reach::Usual);
        }
        history.usual_steps = failure.steps.min(tuning::MOST_STEPS) / tuning::USERS_STEPS_FACTOR;
        history.is_heavy = failure.cut_short || failure.steps > 2 * tuning::HEAVY_STEPS;
        let (reach, steps) = (history.inductive_reach(), history.step_limit);
        // Every trial would be stuck in the same evaluation, or else in opening the definition.
        let evaluated = failure.setting.evaluation.as_ref().and_then(Term::head);
        let hints = Vec::from_iter(
            evaluated.map(|it| Hint::Written(Written::Disable(list![sym!(:"E"), it]))),
        );
        self.root_hints[root].extend(hints.clone());
        let plan = Plan { lemmas: Vec::new(), hints };
        let plan =
            evaluated.into_iter().fold(plan, |plan, it| plan.with_hint(Hint::Disable(vec![it])));
        if evaluated.is_some() {
            self.queue_try(root, -tuning::VARIATION, Try::of(plan.clone()));
        }
        let trial = Trial { goal: root, plan, reach, steps, probe: None, tests_first: false };
        self.open_node(trial, &failure.checkpoints, failure.cut_short, 0.0);
    }

    /// The trial that the entry would be if it ran now; `None` if it is none, or would be a repeat.
    pub fn trial(&self, Entry { goal, action, .. }: &Entry) -> Option<(Try, Trial)> {
        let (goal, history) = (*goal, &self.histories[*goal]);
        let attempt = match action {
            Action::Think(_) => return None,
            Action::Try(attempt) => attempt.clone(),
            Action::Bundle(node) => {
                Try { from: Some(*node), idea: Idea::Bundle, ..Try::of(self.bundle(*node)) }
            }
            Action::Afresh(book) => {
                let plan = book.iter().cloned().fold(self.fresh_plan(goal), Plan::with_hint);
                Try { idea: Idea::Retry, ..Try::of(plan) }
            }
        };
        let probe = match &attempt.probe {
            Probe::Due(checkpoint) if history.probes(attempt.idea) => Some(checkpoint.clone()),
            _ => None,
        };
        let is_repeat = history.has_tried(&attempt.plan, attempt.reach)
            || probe.is_some() && history.has_probed(&attempt.plan);
        if is_repeat && attempt.untrimmed.is_none() {
            return None;
        }
        let reach =
            if attempt.plan.rests_on_instances() { Reach::Flat } else { history.inductive_reach() };
        let reach = attempt.reach.unwrap_or(reach);
        let steps = match attempt.reach {
            None => history.steps_for(attempt.idea),
            Some(reach) => {
                history.step_limit.saturating_mul(reach.step_factor()).min(tuning::ALL_STEPS)
            }
        };
        let steps = if probe.is_some() { tuning::PROBE_STEPS } else { steps };
        let tests_first = history.is_untried() && !self.graph.is_root(goal);
        let trial = Trial { goal, plan: attempt.plan.clone(), reach, steps, probe, tests_first };
        Some((attempt, trial))
    }

    /// The first trial of the one new lemma in this one, which is due next if this one passes.
    pub fn sequel(&self, trial: &Trial) -> Option<Trial> {
        let mut untried = trial.plan.goals().filter(|&it| self.histories[it].is_untried());
        let goal = untried.next().filter(|_| untried.next().is_none())?;
        let action = Action::Afresh(None);
        let entry = Entry { goal, sponsor: goal, cost: 0.0, assumes: Vec::new(), action };
        Some(self.trial(&entry)?.1)
    }

    /// The rules proved so far and the hints that the goal came with; or the proof of its twin.
    fn fresh_plan(&self, goal: GoalId) -> Plan {
        let twin = self.graph.twin_proof(goal);
        if let Some(plan) = twin.filter(|plan| !self.histories[goal].has_tried(plan, None)) {
            return plan.clone();
        }
        let hints = match &self.graph[goal].lemma {
            Some(lemma) => &lemma.hints,
            None => &self.root_hints[goal],
        };
        let rules = self.proved_rules().map(Usage::rule).fold(Plan::default(), Plan::with_lemma);
        hints.iter().cloned().fold(rules, Plan::with_hint)
    }

    /// The node's plan with its best rules, one for each left side, and the rules proved so far.
    fn bundle(&self, node: NodeId) -> Plan {
        let Node { goal, plan, rules, .. } = &self.nodes[node];
        let is_fit = |&&(cost, lemma): &&(f32, GoalId)| {
            cost < tuning::BUNDLE_DEAREST
                && !self.loopers.contains(&lemma)
                && self.graph.may_serve(lemma, *goal)
                && self.graph[lemma].status != Status::Resisting
        };
        let rank = |&&(cost, lemma): &&(f32, GoalId)| match self.graph[lemma].statement.hyps[..] {
            [] => cost,
            _ => cost + tuning::BUNDLE_CONDITIONAL,
        };
        let mut rules: Vec<_> = rules.iter().filter(is_fit).collect();
        rules.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
        let mut triggers = FxHashSet::default();
        let best = rules.into_iter().map(|&(_, lemma)| lemma).filter(|&lemma| {
            let conclusion = canonical(&self.graph[lemma].statement).conclusion;
            triggers.insert(sides(&conclusion).map_or(&conclusion, |[left, _]| left).clone())
        });
        let best: Vec<GoalId> = best.take(tuning::BUNDLE_SIZE).collect();
        let lemmas = best.into_iter().rev().chain(self.proved_rules());
        lemmas.map(Usage::rule).fold(plan.clone(), Plan::with_lemma)
    }

    /// The newest proved lemmas that can be enabled together, oldest first.
    fn proved_rules(&self) -> impl Iterator<Item = GoalId> {
        let is_rule = |goal: &GoalId| {
            let lemma = self.graph[*goal].lemma.as_ref();
            !self.loopers.contains(goal)
                && lemma.is_some_and(|lemma| lemma.reducing && lemma.class != RuleClass::None)
        };
        let rules: Vec<GoalId> =
            self.graph.proved_lemmas().iter().copied().filter(is_rule).collect();
        let older = rules.len().saturating_sub(tuning::PROVED_RULES);
        rules.into_iter().skip(older)
    }
}
