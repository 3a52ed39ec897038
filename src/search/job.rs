//! What a search asks for, and what it is told.

use std::time::Duration;

use super::plan::{GoalId, Plan, Reach};
use crate::acl2::Checkpoint;
use crate::advice::{Refutation, Repair};
use crate::conjecture::Effort;
use crate::engines::{Proposals, Task, Widening};
use crate::logic::Account;
use crate::obligation::Counterexample;
use crate::syntax::{Symbol, Term};
use crate::tuning::WORK_PER_MILLISECOND;
use crate::tuning::search::{
    BOOK_STEP_FACTOR, QUESTION_TIME, RUNAWAY_STEPS_PER_MILLISECOND, RUNAWAY_TIME, STEP_WORK,
    TRIAL_WORK,
};

pub type NodeId = usize;

/// The engines and the refuter remember their earlier jobs, so those are numbered, and a search
/// asks for one only when it has the answer to the last.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Job {
    Think(usize, Thought),
    /// Look on for a counter-example to the obligation, with this much work.
    Refute(usize, u64),
    Try(Trial),
    /// Write out the proof of this root, and have ACL2 admit that with nothing assumed.
    Replay(usize, GoalId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Thought {
    Propose(NodeId, Task),
    /// Test a lemma harder.
    Retest(GoalId, Effort),
    /// Run the trial that led to the node again, with the rewriter watched.
    Watch(NodeId, Trial),
    /// Fetch this many times as much of the world as at first, for the node.
    Widen(NodeId, usize),
}

/// An attempt at a goal with the plan's lemmas assumed. Its answer depends on nothing else, so it
/// can be run ahead of time.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Trial {
    pub goal: GoalId,
    pub plan: Plan,
    pub reach: Reach,
    pub steps: u64,
    /// For a probe, the checkpoint that stands in for the goal.
    pub probe: Option<Term>,
    /// Whether ACL2's evaluator is to test the lemma first.
    pub tests_first: bool,
}

pub enum Answer {
    Proposals(Proposals),
    Attempt(Attempt),
    Account(Account),
    Widened(Widening),
    /// A test found the lemma false.
    Falsified,
    /// ACL2 has confirmed it.
    Refuted(Counterexample, Box<Refutation>),
    Replayed(Box<Repair>),
    /// No counter-example; or ACL2 does not take the trial's hints or book, or the repair.
    Nothing,
    /// Our own code failed, for this cause. The other jobs go on.
    Broken(String),
}

#[derive(Clone, Debug, Default)]
pub struct Attempt {
    pub passed: bool,
    /// `None` if it ran away and was killed.
    pub steps: Option<u64>,
    /// Whether steps or time ran out.
    pub cut_short: bool,
    /// The plan's lemmas that were used as rules.
    pub used: Vec<GoalId>,
    /// The other rules that were used.
    pub rules: Vec<Symbol>,
    /// The tau system does not say which lemmas it used.
    pub used_tau: bool,
    pub checkpoints: Vec<Checkpoint>,
    /// If the rewriter looped, the rules that it went round: the plan's, and the world's.
    pub looping_lemmas: Vec<GoalId>,
    pub looping_rules: Vec<Symbol>,
    /// The share of its cases that ACL2 had got past when it ended.
    pub progress: f32,
    /// The cases on which ACL2's evaluator found the lemma true.
    pub tests: usize,
}

impl Attempt {
    /// If not, it never came to a nested induction, and the limit on those made no difference.
    pub fn is_stuck_in_induction(&self) -> bool {
        self.checkpoints.iter().any(|checkpoint| checkpoint.under_induction)
    }
}

impl Trial {
    /// The processor time after which it has run away.
    pub fn runaway_time(&self) -> Duration {
        RUNAWAY_TIME + Duration::from_millis(self.steps / RUNAWAY_STEPS_PER_MILLISECOND)
    }

    /// The same for including one of its books.
    pub fn loading_time(&self) -> Duration {
        QUESTION_TIME.saturating_mul(self.reach.step_factor().try_into().unwrap_or(u32::MAX))
    }

    pub fn work(&self, attempt: &Attempt) -> u64 {
        let factor = if self.plan.books().is_empty() { 1 } else { BOOK_STEP_FACTOR };
        match attempt.steps {
            Some(steps) => TRIAL_WORK + steps * STEP_WORK * factor,
            None => self.runaway_time().as_millis() as u64 * WORK_PER_MILLISECOND,
        }
    }
}
