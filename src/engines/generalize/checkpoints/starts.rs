//! The claims that a checkpoint gives to generalise.

use super::outline::Outline;
use crate::conjecture::Effort;
use crate::logic::{World, atom, root_variable, sides, sum, summands};
use crate::syntax::{Term, sym};
use crate::theory::Statement;
use crate::tuning::engines::generalize as tuning;

/// The conclusions worth generalising: the checkpoint's own, rewritten by its equations and
/// stripped of what both sides share, and each large hypothesis denied.
pub fn starts(world: &World, checkpoint: &Statement, effort: Effort) -> Vec<Outline> {
    let without = |hyp: &Term| {
        checkpoint.hyps.iter().filter(|other| *other != hyp).cloned().collect::<Vec<_>>()
    };
    let mut starts = Vec::new();
    for hyp in checkpoint.hyps.iter().filter(|hyp| world.opaque_calls(hyp) > 0) {
        for (old, new) in
            sides(hyp).into_iter().flat_map(|[left, right]| [(left, right), (right, left)])
        {
            for conclusion in fertilized(&checkpoint.conclusion, old, new) {
                starts.push(Outline::new(
                    conclusion,
                    without(hyp),
                    "used the induction hypothesis, then generalised",
                    tuning::BEST_START,
                ));
            }
        }
    }
    let own_cost = if starts.is_empty() { tuning::BEST_START } else { tuning::OTHER_START };
    starts.push(Outline::new(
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
        starts.push(Outline::new(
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
    if let Some(rest) = cancelled_sums(left, right) {
        return vec![rest];
    }
    let differing: Vec<_> = left.args().iter().zip(right.args()).filter(|(a, b)| a != b).collect();
    match differing[..] {
        [(a, b)] if left.head() == right.head() => {
            let inner = Term::equal(a.clone(), b.clone());
            [differences(&inner), vec![inner]].concat()
        }
        _ => Vec::new(),
    }
}

/// An equation between sums without the terms that both have, if there are such, and one side is
/// then a single term.
fn cancelled_sums(left: &Term, right: &Term) -> Option<Term> {
    let (mut left, mut right) = (summands(left), summands(right));
    let before = left.len();
    left.retain(|own| {
        right.iter().position(|other| other == own).map(|at| right.remove(at)).is_none()
    });
    let is_worthwhile = left.len() < before && left.len().min(right.len()) == 1;
    Some(Term::equal(sum(left)?, sum(right)?)).filter(|_| is_worthwhile)
}
