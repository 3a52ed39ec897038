//! The claims that a checkpoint gives to generalise.

use super::outline::Outline;
use crate::conjecture::{Effort, Testbed};
use crate::eval::Cases;
use crate::logic::{World, atom, covers, leftovers, opened_call, root_variable, sides};
use crate::syntax::{Bindings, Term, sym};
use crate::theory::Statement;
use crate::tuning::conjectures::synthesis::FEWEST_CASES;
use crate::tuning::engines::generalize as tuning;

/// The conclusions worth generalising: the checkpoint's own, rewritten by its equations and
/// stripped of what both sides share, and each large hypothesis denied.
pub fn starts(world: &World, checkpoint: &Statement, effort: Effort) -> Vec<Outline> {
    let outline = |conclusion: Term, pool: Vec<Term>, step, cost| Outline {
        conclusion,
        pool,
        relations: Vec::new(),
        meanings: Bindings::new(),
        step,
        cost,
    };
    let without = |hyp: &Term| {
        checkpoint.hyps.iter().filter(|other| *other != hyp).cloned().collect::<Vec<_>>()
    };
    let mut starts = Vec::new();
    for hyp in checkpoint.hyps.iter().filter(|hyp| world.opaque_calls(hyp) > 0) {
        for (old, new) in
            sides(hyp).into_iter().flat_map(|[left, right]| [(left, right), (right, left)])
        {
            for conclusion in fertilized(&checkpoint.conclusion, old, new) {
                starts.push(outline(
                    conclusion,
                    without(hyp),
                    "used the induction hypothesis, then generalised",
                    tuning::BEST_START,
                ));
            }
        }
    }
    let own_cost = if starts.is_empty() { tuning::BEST_START } else { tuning::OTHER_START };
    starts.push(outline(
        checkpoint.conclusion.clone(),
        checkpoint.hyps.clone(),
        "generalised the checkpoint",
        own_cost,
    ));
    let cancelled: Vec<Outline> = starts
        .iter()
        .flat_map(|start| {
            let parts = differences(&start.conclusion).into_iter();
            parts.map(|conclusion| Outline {
                conclusion,
                step: "dropped what both sides share, then generalised",
                ..start.clone()
            })
        })
        .collect();
    starts.splice(0..0, cancelled);
    let mut deniable: Vec<&Term> =
        checkpoint.hyps.iter().filter(|hyp| world.opaque_calls(hyp) > 0).collect();
    deniable.retain(|hyp| {
        atom(hyp) != *hyp
            || hyp.args().iter().any(|arg| arg.head().is_some() && root_variable(arg).is_none())
    });
    // A false hypothesis stands out by being negative, or by nesting calls.
    deniable.sort_by_key(|hyp| {
        std::cmp::Reverse(world.opaque_calls(hyp) + 2 * usize::from(atom(hyp) != *hyp))
    });
    for hyp in deniable.into_iter().take(effort.pick(tuning::MOST_DENIED)) {
        let pool = [without(hyp), vec![checkpoint.conclusion.negated()]].concat();
        starts.push(outline(
            hyp.negated(),
            pool,
            "denied a hypothesis of the checkpoint, then generalised",
            tuning::OTHER_START,
        ));
    }
    starts.retain(|start| {
        start.conclusion.head().is_some()
            && sides(&start.conclusion).is_none_or(|[left, right]| left != right)
    });
    starts.truncate(effort.pick(tuning::MOST_STARTS));
    starts
}

/// The conclusion with `old` replaced by `new`: in one side at a time, if it is an equation.
fn fertilized(conclusion: &Term, old: &Term, new: &Term) -> Vec<Term> {
    let mut found = match (conclusion.head(), sides(conclusion)) {
        (Some(relation), Some([left, right])) => vec![
            Term::app(relation, [left.replace(old, new), right.clone()]),
            Term::app(relation, [left.clone(), right.replace(old, new)]),
        ],
        _ => vec![conclusion.replace(old, new)],
    };
    found.retain(|changed| changed != conclusion && old.as_const().is_none());
    found
}

/// For `(equal (f a b) (f a c))`: `(equal b c)`, and so on inwards, innermost first.
fn differences(conclusion: &Term) -> Vec<Term> {
    let Some([left, right]) = conclusion.call(sym!("EQUAL")) else { return Vec::new() };
    let differing: Vec<_> = left.args().iter().zip(right.args()).filter(|(a, b)| a != b).collect();
    match differing[..] {
        [(a, b)] if left.head() == right.head() => {
            let inner = Term::equal(a.clone(), b.clone());
            [differences(&inner), vec![inner]].concat()
        }
        _ => Vec::new(),
    }
}

/// The conclusion with the one call of the goal that the induction step opened closed again, if that
/// leaves nothing of the step. The rest of the conclusion then recurs in some other way, and only
/// in this form has an induction of its own.
pub fn refolded(
    tests: &mut Testbed,
    goal: &Statement,
    conclusion: &Term,
    cases: &Cases,
) -> Option<Term> {
    let is_stepped = |term: &Term| leftovers(&Statement::new(vec![term.clone()], Term::T)) > 0;
    if !is_stepped(conclusion) || cases.rows.len() < FEWEST_CASES {
        return None;
    }
    let world = tests.world.clone();
    goal.conclusion.subterms().filter(|call| covers(&cases.vars, call)).find_map(|call| {
        let function = world.theory.function(call.head()?).filter(|it| it.is_recursive())?;
        let body = opened_call(function, call)?;
        let is_opened = |part: &&Term| {
            part.subterms().any(|again| again.head() == call.head() && body.contains(again))
                && part.functions().iter().all(|name| body.functions().contains(name))
        };
        let mut parts: Vec<&Term> = atom(conclusion).subterms().skip(1).filter(is_opened).collect();
        parts.sort_by_key(|part| part.size());
        parts.into_iter().find_map(|part| {
            let closed = conclusion.replace(part, call);
            (!is_stepped(&closed) && tests.values(part, cases) == tests.values(call, cases))
                .then_some(closed)
        })
    })
}
