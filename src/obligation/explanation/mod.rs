//! What makes a counter-example easy to follow: the user's constructors, the states of a run, and
//! the part of an invariant that a step breaks.

mod constructors;
mod step;

use std::sync::Arc;

use super::interface::Context;
use crate::advice::Refutation;
use crate::advice::fault::Fault;
use crate::conjecture::Tests;
use crate::conjecture::invariants::Loop;
use crate::logic::{Sort, UserHints, World, sides};
use crate::syntax::{Term, Value, distinct};
use crate::theory::Statement;
use crate::tuning::engines::invariants::{SAFETY_WORK, STATES_SHOWN};

pub fn explained(
    context: &Context,
    statement: &Statement,
    mut refutation: Refutation,
) -> Refutation {
    let world = World::new(context.theory.clone(), context.package.clone(), UserHints::default());
    let world = &Arc::new(world);
    let tests = &mut Tests::new(world.clone(), Default::default());
    tests.allow(SAFETY_WORK);
    let variables = world.sorts.variables(statement.terms());
    let mut typed =
        Vec::from_iter(refutation.bindings.iter().map(|it| (Term::Var(it.0), it.1.clone())));
    let compared =
        sides(&statement.conclusion).into_iter().flatten().filter(|it| it.as_const().is_none());
    typed.extend(compared.cloned().zip(refutation.sides.iter().map(|it| it.1.clone())));

    let opened = statement.map(|it| world.open_wrappers(it));
    if let Some((state, broken)) =
        step::broken(context, world, tests, statement, &refutation.bindings)
    {
        typed.push((state.clone(), broken.next.clone()));
        refutation.fault = Fault::Step(broken.into());
    } else if let Some(run) = Loop::of(world, &opened).filter(|it| it.state.len() == 1) {
        refutation.states = states(context, &run, &refutation).unwrap_or_default();
        let state = run.claim.subterms().find(|it| it.args().contains(&Term::Var(run.state[0])));
        let next = run.steps.iter().map(|it| Term::Var(run.state[0]).substitute(&it.1));
        for term in next.chain(state.cloned()) {
            typed.extend(refutation.states.iter().map(|it| (term.clone(), it.clone())));
        }
    }
    let written = typed.into_iter().filter_map(|(term, value)| {
        let Sort::Abstract(recognizer) = world.sorts.of_term(&term, &variables) else {
            return None;
        };
        let call = constructors::constructed(world, tests, recognizer, &value)?;
        let is_same = context.acl2.evaluate(&call, &[], &[Vec::new()]) == [Some(value.clone())];
        is_same.then(|| (value, context.acl2.untranslate(&call, false)))
    });
    refutation.constructed = distinct(written);
    refutation
}

/// As ACL2 computes them. `None` if there are too many to read, or no step is a call of the user's.
fn states(context: &Context, run: &Loop, refutation: &Refutation) -> Option<Vec<Value>> {
    let evaluate = |term: &Term, vars: &[_], row: &Vec<Value>| {
        context.acl2.evaluate(term, vars, std::slice::from_ref(row)).pop()?
    };
    let is_own = |it: &Term| {
        let function = it.head().and_then(|head| context.theory.function(head));
        function.is_some_and(|it| it.origin != crate::theory::Origin::BuiltIn)
    };
    let state = Term::Var(run.state[0]);
    run.steps.iter().any(|it| is_own(&state.substitute(&it.1))).then_some(())?;
    let (given, values): (Vec<_>, Vec<_>) = refutation.bindings.iter().cloned().unzip();
    let (vars, mut states) = (run.vars(), Vec::new());
    let mut row =
        run.start.iter().map(|it| evaluate(&it.1, &given, &values)).collect::<Option<Vec<_>>>()?;
    while states.len() < STATES_SHOWN {
        states.push(evaluate(&state, &vars, &row)?);
        let tests = run.steps.iter().map(|it| evaluate(&Term::conjoin(&it.0), &vars, &row));
        let Some(taken) = tests.collect::<Option<Vec<_>>>()?.iter().position(|it| !it.is_nil())
        else {
            return (states.len() > 1).then_some(states);
        };
        let next = vars
            .iter()
            .map(|&it| evaluate(&Term::Var(it).substitute(&run.steps[taken].1), &vars, &row));
        row = next.collect::<Option<_>>()?;
    }
    None
}
