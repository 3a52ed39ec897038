//! How ACL2 has fared on one goal, which decides the form of its next trial.

use rustc_hash::{FxHashMap, FxHashSet};

use super::checkpoints::Nests;
use super::job::{Attempt, Trial};
use super::plan::{GoalId, Plan, Reach};
use crate::logic::Hint;
use crate::syntax::Symbol;
use crate::tuning::search::{HEAVY_STEPS, LEAST_USUAL_STEPS, SLOW_STEPS, STEP_WORK, TRIAL_WORK};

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
    /// The first book that it was tried with, and that a prover therefore has ready.
    pub book: Option<Hint>,
    /// The world's rules that its latest successful trial with a book used.
    pub rules_with_book: Vec<Symbol>,
    /// Those that its latest successful trial used, with a book or none.
    pub rules: Vec<Symbol>,
    /// What its proof was cut down to in vain.
    pub too_small: Vec<Plan>,
    /// The work of its latest successful trial.
    pub proof_work: u64,
    /// The cases on which ACL2's evaluator found it true.
    pub acl2_tests: usize,
    /// About how many steps a failing trial with no induction takes.
    pub flat_steps: u64,
    /// And how many there have been.
    pub flat_failures: usize,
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
}

impl History {
    pub fn new(step_limit: u64) -> History {
        History { step_limit, ..History::default() }
    }

    /// Above 1, its trials are slow.
    pub fn slowness(&self) -> f32 {
        self.usual_steps as f32 / SLOW_STEPS as f32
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
            if trial.plan.book().is_some() {
                self.rules_with_book.clone_from(&attempt.rules);
            }
            return;
        }
        self.note_failure(trial.plan.clone(), trial.reach);
        if self.book.is_none() && !attempt.cut_short {
            self.book = trial.plan.inclusion().cloned();
        }
        if trial.reach == Reach::Flat {
            self.flat_failures += 1;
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
