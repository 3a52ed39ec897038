//! The equation behind an `mbe`. ACL2 states it of the function's body and opens both sides, so the
//! checkpoints no longer show which two functions are meant to agree.

use crate::conjecture::{Draft, Effort, Testbed, candidates, complete};
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::engines::shared::general_call::{GeneralCall, duties};
use crate::logic::{Candidate, Focus, Impasse, World, accumulators, covers};
use crate::syntax::{Term, distinct, sym};
use crate::theory::{Origin, Statement};
use crate::tuning::obligations::results as tuning;

pub const METHOD: Method = Method::conjecturing("two-ways", jobs, propose);

fn jobs(impasse: &Impasse) -> Vec<(Turn, f32)> {
    let has_equation = duties(impasse).iter().any(|it| it.conclusion.head() == Some(sym!("EQUAL")));
    Vec::from_iter(has_equation.then(|| Turn::whole(Effort::Quick, tuning::JOB)))
}

fn propose(tests: &mut Testbed, request: &Request) -> Ideas {
    let world = tests.world.clone();
    let mut found = Vec::new();
    for goal in equations(&world, request.impasse).into_iter().take(tuning::MOST_EQUATIONS) {
        let focus = Focus { statement: goal.clone(), top_level: true };
        found.extend(with_accumulator(tests, &focus));
        let bare = Statement::new(Vec::new(), goal.conclusion.clone());
        let least = complete(tests, bare, &goal.hyps).unwrap_or(goal.clone());
        let draft =
            Draft::new(least, "stated that the two sides of an mbe agree", tuning::EQUATION);
        found.extend(candidates(tests, draft.oriented(), &focus));
        let impasse = Impasse { goal, foci: vec![focus], ..request.impasse.clone() };
        found.extend(super::accumulator::generalized(tests, &impasse));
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

/// `(loop x acc)` is the logic's value joined to `acc`, by a usual operator or one of the logic's own.
fn with_accumulator(tests: &mut Testbed, focus: &Focus) -> Vec<Candidate> {
    let world = tests.world.clone();
    let [exec, logic] = focus.statement.conclusion.args() else { return Vec::new() };
    let is_binary = |name: &_| world.theory.function(*name).is_some_and(|it| it.formals.len() == 2);
    let inside = logic.head().and_then(|head| world.body(head)).map(|body| body.functions());
    let own = inside.into_iter().flatten().filter(|name| is_binary(name) && world.is_opaque(*name));
    let usual = [sym!("BINARY-APPEND"), sym!("REVAPPEND"), sym!("BINARY-+"), sym!("BINARY-*")];
    let operators = distinct(usual.into_iter().filter(is_binary).chain(own));
    let mut found = Vec::new();
    for call in exec.subterms() {
        let function = call.head().and_then(|head| world.theory.function(head));
        let places = function.filter(|it| it.is_recursive()).map(accumulators).unwrap_or_default();
        let start = places
            .into_iter()
            .rev()
            .find(|&it| call.args().get(it).is_some_and(|arg| arg.as_const().is_some()));
        let Some((place, general)) = start.zip(GeneralCall::new(&world, call)) else { continue };
        let (value, accumulator) = (general.express(logic), &general.call.args()[place]);
        let pairs = [[value.clone(), accumulator.clone()], [accumulator.clone(), value]];
        let joined = operators
            .iter()
            .flat_map(|&it| pairs.iter().map(move |pair| Term::app(it, pair.clone())));
        let claims = joined
            .filter(|it| covers(&general.call.vars(), it))
            .map(|it| Term::equal(general.call.clone(), it));
        let mut true_ones =
            claims.filter_map(|claim| general.completed(tests, &claim, &[], &focus.statement));
        if let Some(statement) = true_ones.next() {
            let draft =
                Draft::new(statement, "related a loop to the logic of its mbe", tuning::LOOP);
            found.extend(candidates(tests, draft.oriented(), focus));
        }
    }
    found
}
