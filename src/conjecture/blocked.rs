//! Rules that match a checkpoint but did not fire: the hypothesis that ACL2 could not relieve is
//! the missing lemma.

use super::explore::Explorer;
use super::lab::SCREENING;
use super::shape::{atom, covers, instance_of, trigger};
use super::{Candidate, Effort, Engine, Focus, Lab, Move, Situation, generalize};
use crate::eval::Outcome;
use crate::syntax::{Bindings, Term, distinct, sym};
use crate::theory::Statement;

const MOST_HYPOTHESES: usize = 4;

/// What would relieve the hypotheses of the world's rules and the assumed ones, or with
/// `newest_only` of the lemma assumed last.
pub fn propose(
    lab: &mut Lab,
    explorer: &mut Explorer,
    situation: &Situation,
    focus: &Focus,
    newest_only: bool,
) -> Vec<Candidate> {
    let checkpoint = &focus.statement;
    let facts = lab.facts.clone();
    let is_rule = |name| {
        lab.theory
            .theorem(name)
            .is_some_and(|theorem| theorem.enabled && !theorem.classes.is_empty())
    };
    let world = facts.iter().rev().filter(|(name, _)| is_rule(*name)).map(|(_, rule)| rule);
    let rules =
        situation.assumed.iter().rev().chain(world).take(if newest_only { 1 } else { usize::MAX });
    let rules: Vec<&Statement> = rules.filter(|rule| !rule.hyps.is_empty()).collect();
    let unrelieved: Vec<Vec<Term>> =
        distinct(rules.into_iter().flat_map(|rule| unrelieved(lab, rule, checkpoint)));

    let mut wanted: Vec<Term> = Vec::new();
    for hyps in unrelieved.into_iter().take(30) {
        let is_true = |hyp: &Term| {
            !matches!(
                lab.test(&Statement::new(checkpoint.hyps.clone(), hyp.clone()), SCREENING),
                Outcome::Failed(_)
            )
        };
        if hyps.iter().all(is_true) {
            wanted.extend(hyps.into_iter().filter(|hyp| lab.opaque_calls(hyp) > 0));
        }
        if lab.out_of_time() || wanted.len() >= MOST_HYPOTHESES {
            break;
        }
    }
    let mut found = Vec::new();
    for hyp in distinct(wanted) {
        let subgoal =
            Focus { statement: Statement::new(checkpoint.hyps.clone(), hyp), top_level: false };
        let alone = Focus {
            statement: Statement::new(Vec::new(), subgoal.statement.conclusion.clone()),
            top_level: false,
        };
        found.extend(explorer.propose(lab, situation, &alone, Effort::Quick, false).0);
        found.extend(generalize::propose(lab, &situation.goal, &subgoal, Effort::Quick));
    }
    for candidate in &mut found {
        if let Move::Rule(lemma) = &mut candidate.change {
            let lemma = std::sync::Arc::make_mut(lemma);
            lemma.engine = Engine::Explore;
            lemma.checkpoint = checkpoint.formula();
            lemma.step = "found the hypothesis that kept a rule from firing";
        }
    }
    found
}

/// For each place where the rule matches, its hypotheses that the checkpoint does not have.
fn unrelieved(lab: &Lab, rule: &Statement, checkpoint: &Statement) -> Vec<Vec<Term>> {
    let triggers =
        rule.conclusion.conjuncts().into_iter().flat_map(|conclusion| match atom(&conclusion) {
            comparison if comparison.head() == Some(sym!("<")) => {
                comparison.args().iter().chain([comparison]).cloned().collect()
            }
            _ => vec![trigger(&conclusion).clone()],
        });
    let mut found = Vec::new();
    for trigger in triggers.filter(|trigger| lab.opaque_calls(trigger) > 0) {
        for bindings in checkpoint
            .terms()
            .flat_map(Term::subterms)
            .filter_map(|term| instance_of(&trigger, term))
        {
            let Some(bindings) = bind_free_variables(rule, checkpoint, bindings) else { continue };
            let instances = rule.hyps.iter().map(|hyp| hyp.substitute(&bindings));
            found.push(instances.filter(|hyp| !checkpoint.hyps.contains(hyp)).collect());
        }
    }
    found
}

fn bind_free_variables(
    rule: &Statement,
    checkpoint: &Statement,
    mut bindings: Bindings,
) -> Option<Bindings> {
    let is_bound = |bindings: &Bindings, hyp: &Term| {
        covers(&bindings.iter().map(|(var, _)| *var).collect::<Vec<_>>(), hyp)
    };
    for hyp in &rule.hyps {
        if !is_bound(&bindings, hyp) {
            let extension = checkpoint.hyps.iter().find_map(|known| {
                let mut extended = bindings.clone();
                hyp.matches(known, &mut extended).then_some(extended)
            });
            bindings = extension.unwrap_or(bindings);
        }
    }
    rule.hyps.iter().all(|hyp| is_bound(&bindings, hyp)).then_some(bindings)
}
