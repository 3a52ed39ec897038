//! Where every trial of a goal is slow, a rule is first tried on the one checkpoint that it was
//! conjectured for. That only decides when its real trial comes.

use super::Run;
use crate::search::agenda::{Entry, Probe, Task, Try};
use crate::search::events::{Style, TrialStyle};
use crate::search::graph::GoalId;
use crate::search::plan::{Plan, Usage};
use crate::search::prover::Attempt;
use crate::syntax::sym;

impl Run<'_> {
    pub(super) fn take_probe(
        &mut self,
        goal: GoalId,
        cost: f32,
        mut attempted: Try,
        attempt: &Attempt,
    ) {
        let probe = std::mem::take(&mut attempted.probe);
        let (Probe::Due(checkpoint), Some(node), Some(lemma)) =
            (probe, attempted.from, attempted.plan.goals().last())
        else {
            return;
        };
        // The tau system does not say which lemmas it used.
        let fired = attempt.used.contains(&TrialStyle.lemma_name(lemma))
            || attempt.passed && attempt.used.contains(&sym!("TAU-SYSTEM"));
        if !(attempt.passed && fired) {
            // One that ran out of steps may not have come to the rule yet.
            let extra = if fired {
                0.5
            } else if attempt.cut_short {
                0.9
            } else {
                1.8
            };
            return self.requeue(goal, cost + extra, attempted);
        }
        attempted.probe = Probe::Passed;
        let node = &mut self.nodes[node];
        let cost = cost.min(0.5 * (cost + node.cost));
        let is_first = node.closers.iter().all(|(closed, _)| *closed != checkpoint);
        node.closers.extend(is_first.then_some((checkpoint, lemma)));
        if is_first && node.closers.len() > 1 {
            let closers = node.closers.iter().map(|&(_, lemma)| Usage::rule(lemma));
            let plan = closers.fold(node.plan.clone(), Plan::with_lemma);
            self.queue_try(goal, goal, cost - 0.1, Try { plan, ..attempted.clone() });
        }
        // One that is proved, or refuted, may spare the slow trial altogether.
        self.start(lemma, goal, &attempted.plan, cost - 0.2);
        self.requeue(goal, cost + if is_first { 0.0 } else { 0.3 }, attempted);
    }

    fn requeue(&mut self, goal: GoalId, cost: f32, attempted: Try) {
        let assumes = attempted.plan.goals().collect();
        self.agenda.push(Entry { goal, sponsor: goal, cost, assumes, task: Task::Try(attempted) });
    }
}
