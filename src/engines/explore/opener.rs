//! A loop that ACL2 will not run. It leaves a tail call closed if the next state looks larger, even
//! where the state's constants say that the loop goes on. A rule makes it take those steps.

use crate::conjecture::{Draft, Effort, Tests, candidates};
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::logic::{
    Candidate, Focus, Hint, Impasse, World, flat_body, instance_of, placeholder, recursive_branch,
    trigger,
};
use crate::syntax::{Symbol, Term, sym};
use crate::theory::{Function, Origin, Statement};
use crate::tuning::engines::opener as tuning;
use crate::tuning::engines::{LARGEST_BODY, SCREENING};

pub const METHOD: Method = Method::testing("opener", jobs, propose);

fn jobs(_: &Impasse) -> Vec<(Turn, f32)> {
    vec![Turn::whole(Effort::Quick, tuning::JOB)]
}

fn propose(world: &World, tests: &mut Tests, request: &Request) -> Ideas {
    let mut calls = request
        .impasse
        .foci
        .iter()
        .flat_map(|focus| focus.statement.conclusion.subterms().map(move |call| (focus, call)));
    let found = calls.find_map(|(focus, call)| opener(world, tests, focus, call));
    Vec::from_iter(found).into()
}

fn opener(world: &World, tests: &mut Tests, focus: &Focus, call: &Term) -> Option<Candidate> {
    let is_built =
        |arg: &Term| arg.head().is_some() && arg.subterms().any(|it| it.as_const().is_some());
    let name = call.head().filter(|&it| world.is_opaque(it) && call.args().iter().any(is_built))?;
    let (general, body) = definition(world, name)?;
    let (conditions, again) = recursive_branch(name, &body);
    let (actuals, goes_on) = (instance_of(&general, call)?, Term::conjoin(&conditions));
    let (state, built) = actuals.iter().find(|(formal, arg)| {
        is_built(arg)
            && goes_on.vars().contains(formal)
            && !again.args().contains(&Term::Var(*formal))
    })?;
    if again.head() != Some(name)
        || !tests.passes(&Statement::new(Vec::new(), goes_on.substitute(&actuals)), SCREENING)
    {
        return None;
    }
    // Keeping the constructor stops the rule where a step cannot be worked out.
    let any =
        Term::app(built.head()?, (0..built.args().len()).map(|it| Term::Var(placeholder(it))));
    let rule = Statement::new(conditions, Term::equal(general, again.clone()));
    let rule = rule.map(|term| term.substitute(&[(*state, any.clone())]));
    let draft = Draft::new(rule, "made a rule of one step of a loop", 0.0).oriented();
    let mut found = candidates(world, tests, draft, focus).into_iter().next()?;
    let lemma = found.lemma_mut()?;
    lemma.hints =
        vec![Hint::Expand(vec![(Vec::new(), trigger(&lemma.statement.conclusion).clone())])];
    Some(Candidate { cost: tuning::LEMMA, ..found })
}

/// A call on variables, and what it is. A partial function has its equation as a `:definition` rule.
fn definition(world: &World, name: Symbol) -> Option<(Term, Term)> {
    let rules =
        world.theory.theorems().iter().rev().filter(|it| it.classes.contains(&sym!(:"DEFINITION")));
    let mut equations = rules.filter_map(|it| it.formula.call::<2>(sym!("EQUAL")));
    if let Some([call, body]) = equations.find(|[call, _]| call.head() == Some(name)) {
        return Some((call.clone(), body.flattened(LARGEST_BODY)?));
    }
    let is_loop = |it: &&Function| it.is_recursive() && it.origin != Origin::BuiltIn;
    let function = world.theory.function(name).filter(is_loop)?;
    Some((Term::app(name, function.formals.iter().copied().map(Term::Var)), flat_body(function)?))
}
