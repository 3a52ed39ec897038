//! Where every trial of a goal is slow, a rule or a theory is first tried on the one checkpoint that it
//! is meant for. That only decides when its real trial comes.

use super::Planner;
use crate::search::agenda::{Probe, Try};
use crate::search::history::Idea;
use crate::search::job::Attempt;
use crate::search::plan::{GoalId, Plan, Usage};
use crate::syntax::Term;
use crate::tuning::search as tuning;

impl Planner {
    pub(super) fn take_probe(
        &mut self,
        goal: GoalId,
        cost: f32,
        tried: Try,
        checkpoint: &Term,
        attempt: &Attempt,
    ) {
        let lemma = tried.plan.goals().last().filter(|_| tried.idea == Idea::Lemma);
        let (Some(node), Some(lemma)) = (tried.from, lemma) else {
            let (extra, probe) = match attempt.passed {
                true => (0.0, Probe::Passed),
                false => (tuning::PROBE_FIRED, Probe::None),
            };
            return self.queue_try(goal, cost + extra, Try { probe, ..tried });
        };
        let fired = attempt.used.contains(&lemma) || attempt.passed && attempt.used_tau;
        if !(attempt.passed && fired) {
            let extra = match (fired, attempt.cut_short) {
                (true, _) => tuning::PROBE_FIRED,
                (false, true) => tuning::PROBE_CUT_SHORT,
                (false, false) => tuning::PROBE_IDLE,
            };
            return self.queue_try(goal, cost + extra, Try { probe: Probe::None, ..tried });
        }
        let tried = Try { probe: Probe::Passed, ..tried };
        let node = &mut self.nodes[node];
        let cost = cost.min(cost.midpoint(node.cost));
        let is_first = node.closers.iter().all(|(closed, _)| closed != checkpoint);
        node.closers.extend(is_first.then(|| (checkpoint.clone(), lemma)));
        if is_first && node.closers.len() > 1 {
            let closers = node.closers.iter().map(|&(_, lemma)| Usage::rule(lemma));
            let plan = closers.fold(node.plan.clone(), Plan::with_lemma);
            self.queue_try(goal, cost - tuning::VARIATION, Try { plan, ..tried.clone() });
        }
        self.start(lemma, goal, &tried.plan, cost - tuning::PROBE_LEAD);
        self.agenda.note_helper(goal, lemma);
        self.queue_try(goal, cost + if is_first { 0.0 } else { tuning::PROBE_REPEATED }, tried);
    }
}
