//! An invariant that is not inductive.

use crate::advice::fault::{BrokenStep, Reach};
use crate::conjecture::Tests;
use crate::conjecture::invariants::{Loop, Reached, invariants};
use crate::eval::{Cases, Val};
use crate::logic::{World, covers, flat_body, instance_of};
use crate::obligation::interface::Context;
use crate::syntax::{Bindings, Symbol, Term, Value};
use crate::theory::{Origin, Statement};
use crate::tuning::search::LEAD_TEST_CALLS;

/// If the statement says that a step keeps a predicate of the user's: its variable for the state,
/// and what goes wrong on the counter-example.
pub fn broken(
    context: &Context,
    world: &World,
    tests: &mut Tests,
    statement: &Statement,
    found: &[(Symbol, Value)],
) -> Option<(Term, BrokenStep)> {
    let after = &statement.conclusion;
    let invariant = world
        .theory
        .function(after.head()?)
        .filter(|it| it.origin != Origin::BuiltIn && !it.is_recursive())?;
    let before = statement.hyps.iter().find(|it| it.head() == after.head())?;
    let mut changes =
        instance_of(before, after).filter(|_| before.size() == before.vars().len() + 1)?;
    changes.retain(|(var, term)| term.as_var() != Some(*var));
    let [(state, step)] = &changes[..] else { return None };
    step.contains(&Term::Var(*state)).then_some(())?;

    let (vars, row): (Vec<_>, Vec<_>) = found.iter().cloned().unzip();
    let evaluate =
        |term: &Term| context.acl2.evaluate(term, &vars, std::slice::from_ref(&row)).pop()?;
    let parts = flat_body(invariant)?.substitute(&invariant.bindings(before)).conjuncts();
    let conjunct =
        parts.iter().find(|it| evaluate(&it.substitute(&changes)) == Some(Value::NIL))?;
    let mut broken = BrokenStep {
        invariant: invariant.name,
        step: context.acl2.untranslate(step, false),
        next: evaluate(step)?,
        conjunct: context.acl2.untranslate(conjunct, true),
        runs: None,
        strengthening: Vec::new(),
    };
    if let Some(first) = first_state(tests, world, before, *state) {
        let run = repeating(statement, before, &changes, &first);
        let start = statement.map(|it| it.substitute(&[(*state, first.clone())]));
        let reached = Reached::by(tests, &run, &start);
        let reach = reach(tests, &reached, before, *state, &evaluate(&Term::Var(*state))?);
        if matches!(reach, Some(Reach::Missed(_))) {
            let added =
                strengthening(world, tests, &run, &start, &reached, before).unwrap_or_default();
            broken.strengthening =
                added.iter().map(|it| context.acl2.untranslate(it, true)).collect();
        }
        broken.runs = reach.map(|it| (context.acl2.untranslate(&first, false), it));
    }
    Some((Term::Var(*state), broken))
}

/// What a theorem says the invariant holds of outright, or else a constant function's value that it does.
fn first_state(tests: &mut Tests, world: &World, invariant: &Term, state: Symbol) -> Option<Term> {
    let outright = world.facts.iter().rev().map(|it| &it.1).filter(|it| it.hyps.is_empty());
    let stated = outright.filter_map(|it| instance_of(invariant, &it.conclusion));
    let functions = world.theory.functions().iter().rev();
    let constants = functions.filter(|it| it.origin == Origin::User && it.formals.is_empty());
    let mut starts = stated
        .map(|it| Term::Var(state).substitute(&it))
        .chain(constants.map(|it| Term::app(it.name, [])));
    starts.find(|start| {
        let claim = invariant.substitute(&[(state, start.clone())]);
        covers(&[], &claim) && tests.values(&claim, &Cases::single(&[]))[0].is_true()
    })
}

/// The step, taken over and over with any values for its other variables.
fn repeating(statement: &Statement, invariant: &Term, step: &Bindings, first: &Term) -> Loop {
    let (state, vars) = (step[0].0, statement.vars());
    let conditions = statement.hyps.iter().filter(|it| *it != invariant).cloned().collect();
    Loop {
        claim: invariant.clone(),
        property: Some(invariant.clone()),
        start: vars
            .iter()
            .map(|&it| (it, if it == state { first.clone() } else { Term::Var(it) }))
            .collect(),
        state: vec![state],
        inputs: vars.into_iter().filter(|it| !invariant.vars().contains(it)).collect(),
        steps: vec![(conditions, step.clone())],
    }
}

fn reach(
    tests: &mut Tests,
    reached: &Reached,
    invariant: &Term,
    state: Symbol,
    bad: &Value,
) -> Option<Reach> {
    let states = tests.values(&Term::Var(state), &reached.states);
    if states.contains(&tests.machine().import(bad)) {
        return Some(Reach::Reached);
    }
    match tests.values(invariant, &reached.states).iter().position(|it| *it == Val::NIL) {
        Some(place) => tests.machine().export(states[place]).map(Reach::Broken),
        None => Some(crate::syntax::distinct(states).len()).filter(|it| *it > 0).map(Reach::Missed),
    }
}

fn strengthening(
    world: &World,
    tests: &mut Tests,
    run: &Loop,
    start: &Statement,
    reached: &Reached,
    invariant: &Term,
) -> Option<Vec<Term>> {
    let mut added = invariants(world, tests, run, start, reached, invariant).into_iter().next()?;
    added.retain(|it| it != invariant);
    let (whole, (conditions, step)) =
        ([std::slice::from_ref(invariant), &added].concat(), &run.steps[0]);
    let kept =
        Statement::new([&whole[..], conditions].concat(), Term::conjoin(&whole).substitute(step));
    let is_of_state = added.iter().all(|it| covers(&invariant.vars(), it));
    (is_of_state && tests.hardest_test(&kept, LEAD_TEST_CALLS).is_none()).then_some(added)
}
