//! What follows from ACL2's verdict on a plan: the new entries, and what they cost.

use super::Planner;
use crate::logic::Hint;
use crate::search::agenda::{Action, Probe, Try};
use crate::search::checkpoints::weight;
use crate::search::graph::Status;
use crate::search::history::Idea;
use crate::search::job::{Attempt, Trial};
use crate::search::plan::{GoalId, Plan, Reach, Usage};
use crate::tuning::search as tuning;

impl Planner {
    pub fn take_attempt(&mut self, cost: f32, tried: Try, trial: &Trial, attempt: &Attempt) {
        let goal = trial.goal;
        self.trace.attempt(&self.graph, trial, (tried.candidate, cost), attempt);
        *self.histories[goal].failures.entry(tried.idea).or_default() +=
            usize::from(!attempt.passed);
        if let Some(checkpoint) = &trial.probe {
            return self.take_probe(goal, cost, tried, checkpoint, attempt);
        }
        self.histories[goal].note_attempt(trial, attempt);
        let mut used = tried.plan.clone();
        used.lemmas.retain(|usage| usage.instance.is_some() || attempt.used.contains(&usage.lemma));
        match (attempt.passed, tried.untrimmed.clone()) {
            (true, Some(_)) => self.take_solution(goal, tried.plan),
            (false, Some(untrimmed)) => self.take_solution(goal, untrimmed),
            (true, None) if attempt.used_tau && used != tried.plan => {
                let reach = Some(trial.reach);
                let trimmed = Try { untrimmed: Some(tried.plan), reach, ..Try::of(used) };
                let root = self.graph.lineage(goal).last().unwrap_or(goal);
                self.queue(goal, root, tuning::TRIMMING, Action::Try(trimmed));
            }
            (true, None) => self.take_solution(goal, used),
            (false, None) => {
                let (cost, tried) =
                    (cost.max(0.0), Try { probe: Probe::None, idea: Idea::None, ..tried });
                if self.graph[goal].status == Status::Conjectured && !self.graph.is_root(goal) {
                    self.take_resistance(goal);
                }
                self.suspect_lineage(goal);
                self.note_explosion(&tried, attempt);
                self.break_loop(goal, cost, &tried, attempt);
                if attempt.cut_short {
                    self.change_reach(trial, cost, &tried, &used, attempt);
                }
                self.build_on(trial, cost, tried, used, attempt);
            }
        }
    }

    /// Hints that make one proof run away do the same to the next, on any goal.
    fn note_explosion(&mut self, tried: &Try, attempt: &Attempt) {
        let Some(before) = tried.from.map(|from| &self.nodes[from].plan) else { return };
        let atoms = tried.plan.hints.iter().flat_map(Hint::atoms);
        let is_new = |hint: &Hint| !before.covers(&Plan::default().with_hint(hint.clone()));
        let added = atoms.filter(is_new).fold(Plan::default(), Plan::with_hint);
        let is_wild = attempt.cut_short && attempt.progress < tuning::PROMISING_PROGRESS
            || !attempt.looping_rules.is_empty();
        if is_wild && !added.hints.is_empty() && !self.explosive.iter().any(|it| added.covers(it)) {
            self.agenda.put_off(&added, tuning::EXPLOSIVE);
            self.explosive.push(added);
        }
    }

    /// Tries again without each rule of a loop. Ours go first: the world's were at peace without them.
    fn break_loop(&mut self, goal: GoalId, cost: f32, tried: &Try, attempt: &Attempt) {
        let ours = attempt.looping_lemmas.iter().map(|&it| tried.plan.clone().without_lemma(it));
        let mut plans: Vec<Plan> = ours.collect();
        // Of two rules that undo each other, one may stay.
        self.loopers.extend(attempt.looping_lemmas.iter().max());
        if plans.is_empty() {
            let disabling = |&rule| tried.plan.clone().with_hint(Hint::Disable(vec![rule]));
            plans.extend(attempt.looping_rules.iter().map(disabling));
            if self.graph.is_root(goal) && tried.plan == Plan::default() {
                self.looping.clone_from(&attempt.looping_rules);
            }
        }
        // A first loop says nothing against the plan, which keeps its turn. But a book's rules loop slowly,
        // and seldom in one way only.
        let is_dear =
            tried.plan.hints.iter().any(|it| matches!(it, Hint::Disable(_) | Hint::Include(..)));
        let extra = if is_dear { tuning::DEAR_LOOP } else { 0.0 };
        for plan in plans {
            self.queue_try(goal, cost + extra, Try { plan, reach: None, ..tried.clone() });
        }
    }

    /// After a trial that hit a limit: a longer one, and a shallow one that may get to its checkpoints.
    fn change_reach(
        &mut self,
        trial: &Trial,
        cost: f32,
        tried: &Try,
        used: &Plan,
        attempt: &Attempt,
    ) {
        let at = |reach| Try { reach: Some(reach), ..tried.clone() };
        let is_stuck = attempt.is_stuck_in_induction();
        let is_endless =
            !attempt.used.is_empty() && self.histories[trial.goal].endless.contains(&attempt.used);
        if is_endless && !is_stuck {
            // A rule can go round with a definition, and never overflow ACL2's stack.
            self.loopers.extend(attempt.used.iter().max());
        }
        // The user's own goal has had a long attempt, but a lemma may only have many cases.
        let is_first_try =
            !self.graph.is_root(trial.goal) && tried.from.is_none() && used.lemmas.is_empty();
        let is_new = (!used.lemmas.is_empty() || is_first_try) && used.induction().is_none();
        let promise = match attempt.steps {
            None => -1.0,
            _ if is_endless || is_stuck => 0.0,
            _ => (attempt.progress / tuning::PROMISING_PROGRESS)
                .min(tuning::MOST_PROMISE)
                .max(is_new.into()),
        };
        let extra = if tried.from.is_none() { tuning::FURTHER } else { tuning::FURTHER_CANDIDATE };
        if trial.steps < tuning::ALL_STEPS {
            let cost = cost + (extra - tuning::PROMISING * promise).max(0.0);
            self.queue_try(trial.goal, cost, at(Reach::Far(trial.reach.next_level())));
        }
        if trial.reach == Reach::Usual && (is_stuck || attempt.steps.is_none()) {
            self.queue_try(trial.goal, cost + tuning::VARIATION, at(Reach::Shallow));
        }
    }

    /// Goes on from the checkpoints of a failed trial, if it got somewhere new.
    fn build_on(&mut self, trial: &Trial, cost: f32, tried: Try, used: Plan, attempt: &Attempt) {
        let (goal, checkpoints) = (trial.goal, &attempt.checkpoints);
        if trial.reach == Reach::Flat
            && !attempt.cut_short
            && attempt.steps > Some(0)
            && !self.histories[goal].never_inducts()
        {
            let reach = Some(self.histories[goal].inductive_reach());
            let inducting = Try { plan: used.clone(), reach, ..tried.clone() };
            self.queue_try(goal, cost + tuning::INDUCTION_AFTER_INSTANCES, inducting);
        }
        let (node_cost, growth) = match tried.from.map(|from| &self.nodes[from]) {
            Some(_) if checkpoints.is_empty() => return,
            Some(before) if before.plan.covers(&used) => {
                let cost = before.cost + tuning::IDLE_RULE_SHARE * (cost - before.cost);
                if tried.plan.lemmas.len() == before.plan.lemmas.len() + 1 {
                    self.open_idle_rule(goal, tried.plan, checkpoints, cost);
                }
                return;
            }
            Some(before) => {
                let (least, most) = tuning::GROWTH_BOUNDS;
                let is_same_induction =
                    tried.plan.induction() == before.plan.induction() && trial.reach != Reach::Flat;
                // A scheme of ours was made to fit, so what it leaves is no accident.
                let is_fitted = matches!(tried.plan.induction(), Some(Hint::Scheme(_)));
                let least = if is_same_induction || is_fitted {
                    least
                } else {
                    tuning::LEAST_GROWTH_BY_INDUCTION
                };
                let ratio = (weight(checkpoints) + 1.0) / (before.weight + 1.0);
                let rate = if ratio < 1.0 { tuning::SHRINKING } else { tuning::GROWTH };
                let growth = (rate * ratio.ln()).clamp(least, most);
                let own = tuning::CANDIDATE_SHARE * (cost - before.cost).max(0.0);
                (
                    before.cost + (tuning::NEXT_NODE + own + growth).max(tuning::LEAST_NEXT_NODE),
                    growth,
                )
            }
            None => ((tuning::CANDIDATE_SHARE * cost).min(tuning::DEAREST_FIRST_NODE), 0.0),
        };
        let is_shallow = trial.reach == Reach::Shallow;
        let node_cost =
            node_cost + if attempt.cut_short || is_shallow { tuning::PARTIAL_NODE } else { 0.0 };
        let watched = Trial { plan: used.clone(), tests_first: false, ..trial.clone() };
        let is_new = self.open_node(watched, checkpoints, attempt.cut_short, node_cost);
        if is_shallow
            && !attempt.cut_short
            && attempt.is_stuck_in_induction()
            && !self.histories[goal].has_failed(&tried.plan, Reach::Usual)
        {
            let extra = if is_new { tuning::DEEPER + growth } else { tuning::DEEPER_IN_VAIN };
            let deeper =
                Try { plan: used.clone(), reach: Some(Reach::Usual), idea: Idea::Deeper, ..tried };
            self.queue_try(goal, cost + extra, deeper);
        }
        if is_new {
            for lemma in used.goals() {
                // A likely lemma that fires is worth having, even if the checkpoints grow for it.
                let cost = node_cost.min(self.agenda.cost(lemma).max(0.0));
                self.start(lemma, goal, &used, cost + tuning::USED_LEMMA);
                self.agenda.note_helper(goal, lemma);
            }
            if self.graph.is_root(goal) && growth < 0.0 && !attempt.cut_short {
                self.advancing.extend(used.lemmas.last().map(|Usage { lemma, .. }| *lemma));
            }
        }
    }
}
