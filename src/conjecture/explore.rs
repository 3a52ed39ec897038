//! The `explore` engine: for each stuck nest, a simpler right side, a condition that decides it,
//! or a bound on it.

use rustc_hash::FxHashMap;

use super::order::is_greater;
use super::patterns::fails_at;
use super::patterns::{Pattern, patterns};
use super::rule::{Draft, candidates};
use super::shape::{instance_of, sides};
use super::study::{Finding, Question, Study};
use super::{Candidate, Effort, Engine, Focus, Lab, Progress, Situation};
use crate::syntax::Term;
use crate::theory::Statement;

/// The cost of a candidate that is worth handing over at once.
const PROMISING: f32 = 1.3;

#[derive(Default)]
pub struct Explorer {
    answers: FxHashMap<Question, Vec<Finding>>,
    /// Patterns with a right side that holds without any context.
    settled: FxHashMap<(Term, bool), Vec<Finding>>,
}

impl Explorer {
    pub fn propose(
        &mut self,
        lab: &mut Lab,
        situation: &Situation,
        focus: &Focus,
        effort: Effort,
        pauses: bool,
    ) -> (Vec<Candidate>, Progress) {
        let checkpoint = &focus.statement;
        let most = if effort == Effort::Quick { 6 } else { 18 };
        let mut found = Vec::new();
        let mut solved: Vec<Term> = Vec::new();
        let mut studied = 0;
        for pattern in patterns(lab, checkpoint) {
            if lab.out_of_time() || studied == most {
                break;
            }
            // A rule for a more general pattern rewrites this one too.
            if solved.iter().any(|general| instance_of(general, &pattern.term).is_some()) {
                continue;
            }
            studied += usize::from(!pattern.is_bare());
            // ACL2 rewrites a hypothesis with the conclusion taken as false.
            let denied = Some(checkpoint.conclusion.negated()).filter(|_| pattern.is_test);
            let expressed =
                checkpoint.hyps.iter().chain(&denied).filter_map(|hyp| pattern.express(hyp));
            let context = expressed
                .filter(|hyp| !hyp.contains(&pattern.term) && !hyp.vars().is_empty())
                .collect();
            let question = Question {
                term: pattern.term.clone(),
                is_test: pattern.is_test,
                wanted: pattern.wanted,
                context,
                effort,
            };
            let key = (pattern.term.clone(), pattern.is_test);
            let known = self.settled.get(&key).or_else(|| self.answers.get(&question)).cloned();
            let is_new = known.is_none();
            let findings = known.unwrap_or_else(|| {
                let mut study = Study::new(lab, situation, checkpoint, &pattern, &question);
                let is_settled = study.run(lab);
                if is_settled {
                    self.settled.insert(key.clone(), study.findings.clone());
                } else if !lab.out_of_time() {
                    self.answers.insert(question.clone(), study.findings.clone());
                }
                study.findings
            });
            let is_rewritten = |(found, ..): &Finding| {
                sides(&found.conclusion).is_none_or(|[left, right]| is_greater(lab, left, right))
            };
            if self.settled.contains_key(&key) && findings.iter().any(is_rewritten) {
                solved.push(pattern.term.clone());
            }
            let earlier = found.len();
            for (statement, cost, step) in findings {
                let cost = pattern.cost + cost + misfit(lab, &statement, &pattern, checkpoint);
                let draft = Draft::new(statement, Engine::Explore, step, cost).oriented();
                found.extend(candidates(lab, draft, focus));
            }
            if pauses
                && is_new
                && found[earlier..].iter().any(|candidate| candidate.cost < PROMISING)
            {
                return (found, Progress::Paused);
            }
        }
        (found, Progress::Finished)
    }
}

/// A lemma can fire in the checkpoint only if its hypotheses are true there.
fn misfit(lab: &mut Lab, lemma: &Statement, pattern: &Pattern, checkpoint: &Statement) -> f32 {
    let cases = lab.natural_cases(checkpoint);
    let denied = pattern.express(&checkpoint.conclusion.negated());
    let mut hyps = lemma.hyps.iter().filter(|hyp| Some(*hyp) != denied.as_ref());
    if hyps.any(|hyp| fails_at(lab, hyp, pattern, &cases)) { 1.5 } else { 0.0 }
}
