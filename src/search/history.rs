//! How ACL2 has fared on one goal, which decides the form of its next trial.

use rustc_hash::{FxHashMap, FxHashSet};

use super::checkpoints::Nests;
use super::job::{Attempt, Trial};
use super::plan::{GoalId, Plan, Reach, Usage};
use crate::logic::Hint;
use crate::syntax::Symbol;
use crate::tuning::search::{
    FAVOURED_IDEAS, HEAVY_STEPS, LEAST_STEPS, LEAST_USUAL_STEPS, LONG_SHOT_STEPS, PROBED_STEPS,
    PROBES, SLOW_STEPS, STEP_WORK, TRIAL_WORK,
};

/// What is new about a trial. Each failure of one kind makes the next of that kind less likely.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Idea {
    /// It follows up an earlier trial.
    #[default]
    None,
    /// The rules that have been proved since the last.
    Retry,
    /// Nested inductions, after one.
    Deeper,
    Lemma,
    Bundle,
    Theory,
    Instance,
    Induction,
    Book,
    Other,
}

impl Idea {
    pub fn of(added: &Plan) -> Idea {
        let is_theory = |hint: &Hint| matches!(hint, Hint::Enable(_) | Hint::Disable(_));
        match added {
            _ if added.inclusion().is_some() => Idea::Book,
            _ if added.induction().is_some() => Idea::Induction,
            _ if added.rests_on_instances() => Idea::Instance,
            _ if !added.lemmas.is_empty() => Idea::Lemma,
            _ if added.hints.iter().all(is_theory) => Idea::Theory,
            _ => Idea::Other,
        }
    }
}

#[derive(Default)]
pub struct History {
    /// The steps that a trial may take at the usual reach.
    pub step_limit: u64,
    /// About how many a failing trial takes.
    pub usual_steps: u64,
    /// Whether failing trials are so slow that a shallow one should go first.
    pub is_heavy: bool,
    /// The farthest reach that a solution needed, or may have.
    pub needed_reach: Option<Reach>,
    /// The first book with which a trial of it came to an end, and that a prover therefore has ready.
    pub book: Option<Hint>,
    /// The world's rules that its latest successful trial used.
    pub rules: Vec<Symbol>,
    /// What its proof was cut down to in vain.
    pub too_small: Vec<Plan>,
    /// The work of its latest successful trial.
    pub proof_work: u64,
    /// The cases on which ACL2's evaluator found it true.
    pub acl2_tests: usize,
    /// About how many steps a failing trial with no induction takes.
    pub flat_steps: u64,
    /// How many ideas of each kind have failed.
    pub failures: FxHashMap<Idea, usize>,
    /// Whether a trial that was free to induct has ended in checkpoints, and whether one did induct.
    has_ended: bool,
    has_inducted: bool,
    /// The nests in its checkpoints.
    pub stuck_on: Nests,
    /// Each set of lemmas that was at work in a trial which even a longer reach did not end.
    pub endless: Vec<Vec<GoalId>>,
    /// Each plan that was tried, with the reaches at which it was.
    tried: FxHashMap<Plan, Vec<Reach>>,
    failed: FxHashMap<Plan, Reach>,
    probed: FxHashSet<Plan>,
    /// The failures in which some lemma was idle.
    idle: Vec<(Trial, Attempt)>,
}

impl History {
    pub fn new(step_limit: u64) -> History {
        History { step_limit, ..History::default() }
    }

    /// Above 1, its trials are slow.
    pub fn slowness(&self) -> f32 {
        self.usual_steps as f32 / SLOW_STEPS as f32
    }

    pub fn failures_of(&self, idea: Idea) -> usize {
        self.failures.get(&idea).copied().filter(|_| idea != Idea::None).unwrap_or(0)
    }

    /// Whether the likeliest ideas of this kind have had their whole trials, and those were slow.
    pub fn is_thrifty_with(&self, idea: Idea) -> bool {
        self.failures_of(idea) >= FAVOURED_IDEAS && self.usual_steps > PROBED_STEPS
    }

    /// Whether an idea of this kind is first tried on one checkpoint.
    pub fn probes(&self, idea: Idea) -> bool {
        let is_dear = idea == Idea::Lemma && self.slowness() > 1.0;
        (is_dear || self.has_inducted && self.is_thrifty_with(idea)) && PROBES.is_on()
    }

    /// The steps for a first trial of such an idea: for a long shot, a few times the usual.
    pub fn steps_for(&self, idea: Idea) -> u64 {
        let thrifty = (LONG_SHOT_STEPS + 2 * self.usual_steps).next_power_of_two();
        if self.failures_of(idea) < FAVOURED_IDEAS {
            let is_new = !matches!(idea, Idea::None | Idea::Retry);
            if is_new {
                self.step_limit.min(LEAST_STEPS + 2 * self.usual_steps)
            } else {
                self.step_limit
            }
        } else {
            thrifty.min(self.step_limit)
        }
    }

    /// Its terms suggest no induction, or the user has forbidden one.
    pub fn never_inducts(&self) -> bool {
        self.has_ended && !self.has_inducted
    }

    /// For a trial that may need an induction.
    pub fn inductive_reach(&self) -> Reach {
        if self.is_heavy { Reach::Shallow } else { Reach::Usual }
    }

    /// What its next trial is likely to take.
    pub fn usual_work(&self) -> u64 {
        TRIAL_WORK + self.usual_steps.max(LEAST_USUAL_STEPS) * STEP_WORK
    }

    pub fn is_untried(&self) -> bool {
        self.tried.is_empty()
    }

    /// With no reach, whether it was tried at any.
    pub fn has_tried(&self, plan: &Plan, reach: Option<Reach>) -> bool {
        self.tried.get(plan).is_some_and(|reaches| reach.is_none_or(|it| reaches.contains(&it)))
    }

    pub fn has_probed(&self, plan: &Plan) -> bool {
        self.probed.contains(plan)
    }

    pub fn has_failed(&self, plan: &Plan, reach: Reach) -> bool {
        self.failed.get(plan).is_some_and(|&farthest| farthest >= reach)
    }

    /// The outcome of an earlier trial that differed only by lemmas which did nothing in it.
    pub fn foregone(&self, trial: &Trial) -> Option<&Attempt> {
        let settles = |(earlier, attempt): &&(Trial, Attempt)| {
            let is_idle = |it: &&Usage| it.instance.is_none() && !attempt.used.contains(&it.lemma);
            let kept = earlier
                .plan
                .lemmas
                .iter()
                .filter(|it| !is_idle(it) || trial.plan.lemmas.contains(it));
            (earlier.reach, &earlier.plan.hints) == (trial.reach, &trial.plan.hints)
                && kept.eq(&trial.plan.lemmas)
        };
        self.idle.iter().find(settles).map(|it| &it.1).filter(|_| trial.probe.is_none())
    }

    pub fn note_launch(&mut self, trial: &Trial) {
        match trial.probe {
            Some(_) => drop(self.probed.insert(trial.plan.clone())),
            None => self.note_tried(trial.plan.clone(), trial.reach),
        }
    }

    pub fn note_tried(&mut self, plan: Plan, reach: Reach) {
        self.tried.entry(plan).or_default().push(reach);
    }

    pub fn note_failure(&mut self, plan: Plan, reach: Reach) {
        let farthest = self.failed.entry(plan).or_insert(reach);
        *farthest = reach.max(*farthest);
    }

    /// Takes the outcome of a trial that was no probe.
    pub fn note_attempt(&mut self, trial: &Trial, attempt: &Attempt) {
        self.acl2_tests = self.acl2_tests.max(attempt.tests);
        let is_shallow = trial.reach == Reach::Shallow;
        if attempt.passed {
            self.needed_reach = self.needed_reach.max(Some(trial.reach));
            self.proof_work = trial.work(attempt);
            self.rules.clone_from(&attempt.rules);
            return;
        }
        self.note_failure(trial.plan.clone(), trial.reach);
        let has_idle = trial.plan.goals().any(|it| !attempt.used.contains(&it));
        if has_idle
            && !attempt.cut_short
            && !attempt.checkpoints.is_empty()
            && self.foregone(trial).is_none()
        {
            self.idle.push((trial.clone(), attempt.clone()));
        }
        if self.book.is_none() && !attempt.cut_short && attempt.looping_rules.is_empty() {
            self.book = trial.plan.inclusion();
        }
        if trial.reach == Reach::Flat {
            self.flat_steps = (self.flat_steps + attempt.steps.unwrap_or(trial.steps)) / 2;
            return;
        }
        self.has_inducted |= attempt.is_stuck_in_induction();
        self.has_ended |= !attempt.cut_short && !attempt.checkpoints.is_empty();
        if attempt.cut_short && trial.reach > Reach::Usual {
            self.endless.push(attempt.used.clone());
        }
        let steps = attempt.steps.unwrap_or(0);
        self.is_heavy |= !is_shallow && (attempt.cut_short || steps > HEAVY_STEPS);
        if is_shallow || !self.is_heavy {
            self.usual_steps = (self.usual_steps + steps) / 2;
        }
    }
}
