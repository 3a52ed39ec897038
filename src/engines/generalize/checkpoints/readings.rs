//! Further claims to generalise, which only tests or the world can read out of a checkpoint.

use super::outline::{Ground, Outline};
use crate::conjecture::Tests;
use crate::eval::Cases;
use crate::logic::{World, atom, covers, fresh, leftovers, opened_call};
use crate::syntax::{Term, distinct, sym};
use crate::theory::Statement;
use crate::tuning::conjectures::synthesis::FEWEST_CASES;
use crate::tuning::engines::generalize as tuning;

pub const REFOLDED: &str = "closed the call that the induction had opened, then generalised";

fn steps_in(term: &Term) -> usize {
    leftovers(&Statement::new(vec![term.clone()], Term::T))
}

/// The conclusion with the one call of the goal that the induction step opened closed again, if that
/// leaves nothing of the step. The rest of the conclusion then recurs in some other way, and only
/// in this form has an induction of its own.
pub fn refolded(
    world: &World,
    tests: &mut Tests,
    goal: &Statement,
    conclusion: &Term,
    cases: &Cases,
) -> Option<Term> {
    closed(world, tests, goal, conclusion, cases, 1)
}

/// With all the goal's functions still in it, a closed claim is only the goal with one call opened.
pub fn sheds_function(goal: &Statement, closed: &Term) -> bool {
    let kept = closed.functions();
    goal.conclusion.functions().iter().any(|name| !kept.contains(name))
}

/// As [`refolded`], leaving fewer than `most` traces of the step.
fn closed(
    world: &World,
    tests: &mut Tests,
    goal: &Statement,
    conclusion: &Term,
    cases: &Cases,
    most: usize,
) -> Option<Term> {
    if steps_in(conclusion) == 0 || cases.rows.len() < FEWEST_CASES {
        return None;
    }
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
            (steps_in(&closed) < most && tests.values(part, cases) == tests.values(call, cases))
                .then_some(closed)
        })
    })
}

/// The claims of the other kinds below, the likeliest first.
pub fn readings(
    world: &World,
    tests: &mut Tests,
    goal: &Statement,
    checkpoint: &Statement,
    ground: &Ground,
) -> Vec<Outline> {
    let mut found = Vec::from_iter(
        tuning::REFOLDING.gate(|| half_refolded(world, tests, goal, checkpoint, &ground.cases)),
    );
    found.extend(tuning::WITNESSES.gate(|| about_witness(world, checkpoint)));
    found.extend(tuning::DENIED_TYPES.gate(|| denied_types(world, checkpoint, ground)));
    found
}

/// A function that divides its work, as a merge sort does, keeps a trace of the step in each part.
fn half_refolded(
    world: &World,
    tests: &mut Tests,
    goal: &Statement,
    checkpoint: &Statement,
    cases: &Cases,
) -> Option<Outline> {
    let Statement { hyps, conclusion } = checkpoint;
    let closed = closed(world, tests, goal, conclusion, cases, steps_in(conclusion))?;
    (steps_in(&closed) > 0 && sheds_function(goal, &closed))
        .then(|| Outline::new(closed, hyps.clone(), REFOLDED, tuning::BEST_START))
}

/// A quantifier's witness is just something of which the hypotheses hold.
fn about_witness(world: &World, checkpoint: &Statement) -> Option<Outline> {
    let witness =
        checkpoint.hyps.iter().flat_map(Term::subterms).find(|it| world.is_witness(it))?;
    let variable = Term::Var(fresh(&checkpoint.vars()));
    let said = checkpoint.hyps.iter().filter(|hyp| atom(hyp).args().contains(witness));
    let pool = said.map(|hyp| hyp.replace(witness, &variable)).collect();
    let conclusion = checkpoint.conclusion.replace(witness, &variable);
    Some(Outline::new(
        conclusion,
        pool,
        "put a variable for a witness, then generalised",
        tuning::WITNESS_START,
    ))
}

/// A case in which something lacks a type is often impossible: the rest gives its variables that type.
fn denied_types(world: &World, checkpoint: &Statement, ground: &Ground) -> Vec<Outline> {
    let denied = checkpoint.hyps.iter().filter_map(|hyp| Some(&hyp.call::<1>(sym!("NOT"))?[0]));
    let denied = denied.chain([&checkpoint.conclusion]);
    let is_type = |claim: &&Term| {
        world.opaque_calls(claim) == 0
            && claim
                .head()
                .is_some_and(|it| it != sym!("CONSP") && ground.recognizers.contains(&it))
    };
    let is_untyped =
        |it: &Term| checkpoint.hyps.iter().all(|hyp| hyp.args() != std::slice::from_ref(it));
    let claims = denied.filter(is_type).flat_map(|claim| {
        let variables = claim.vars().into_iter().map(Term::Var).filter(is_untyped);
        variables.map(|variable| claim.map_args(|_| variable.clone()))
    });
    let mut pool = [&checkpoint.hyps[..], &[checkpoint.conclusion.negated()]].concat();
    pool.retain(|hyp| world.opaque_calls(hyp) > 0 || hyp.size() == 2);
    let step = "found the type that a hypothesis gives a variable";
    let claims = distinct(claims).into_iter().take(tuning::MOST_DENIED_TYPES);
    claims.map(|claim| Outline::new(claim, pool.clone(), step, tuning::BEST_START)).collect()
}
