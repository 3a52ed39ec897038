//! The equation behind an `mbe`. ACL2 states it of the function's body and opens both sides, so the
//! checkpoints no longer show which two functions are meant to agree.

use crate::conjecture::{Draft, Effort, Tests, candidates, complete};
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::engines::shared::general_call::duties;
use crate::logic::{Focus, Impasse, World};
use crate::syntax::{Term, distinct, sym};
use crate::theory::{Origin, Statement};
use crate::tuning::obligations::results as tuning;

pub const METHOD: Method = Method::conjecturing("two-ways", jobs, propose);

fn jobs(impasse: &Impasse) -> Vec<(Turn, f32)> {
    let has_equation = duties(impasse).iter().any(|it| it.conclusion.head() == Some(sym!("EQUAL")));
    Vec::from_iter(has_equation.then(|| Turn::whole(Effort::Quick, tuning::JOB)))
}

fn propose(world: &World, tests: &mut Tests, request: &Request) -> Ideas {
    let mut found = Vec::new();
    for goal in equations(world, request.impasse).into_iter().take(tuning::MOST_EQUATIONS) {
        let focus = Focus { statement: goal.clone(), top_level: true };

        let bare = Statement::new(Vec::new(), goal.conclusion.clone());
        let least = complete(tests, bare, &goal.hyps).unwrap_or(goal.clone());
        let draft =
            Draft::new(least, "stated that the two sides of an mbe agree", tuning::EQUATION);
        found.extend(candidates(world, tests, draft.oriented(), &focus));
        let impasse = Impasse { goal, foci: vec![focus], ..request.impasse.clone() };
        found.extend(super::accumulator::generalized(world, tests, &impasse));
    }
    found.into()
}

/// Each as `(equal exec logic)`, with a call in place of a logic that is a function's whole body.
fn equations(world: &World, impasse: &Impasse) -> Vec<Statement> {
    let stuck = impasse.foci.iter().filter(|focus| focus.statement != impasse.goal);
    let stuck = distinct(stuck.flat_map(|focus| focus.statement.functions()));
    let newest = world
        .theory
        .functions()
        .iter()
        .rev()
        .filter(|it| it.origin == Origin::User && it.is_recursive());
    let bodies = newest.take(tuning::MOST_BODIES).filter_map(|function| {
        let call = Term::app(function.name, function.formals.iter().copied().map(Term::Var));
        Some((world.body(function.name)?, call))
    });
    let bodies: Vec<(Term, Term)> = bodies.collect();
    let folded = duties(impasse).into_iter().filter_map(|duty| {
        let [logic, exec] = duty.conclusion.call(sym!("EQUAL"))?;
        let logic = bodies.iter().find(|(body, _)| body == logic).map_or(logic, |(_, call)| call);
        let is_stuck =
            duty.conclusion.functions().iter().any(|it| world.is_opaque(*it) && stuck.contains(it));
        is_stuck.then(|| {
            Statement::new(duty.hyps.clone(), Term::equal(world.open_wrappers(exec), logic.clone()))
        })
    });
    distinct(folded)
}
