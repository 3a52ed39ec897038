//! Mutual recursion: a fact about one function is proved along with the same fact about the others.

use super::engine::{Engine, Ideas, Listing, Request, Turn};
use crate::conjecture::{Draft, Effort, Testbed, recognizers, satisfy, used_at, variable_types};
use crate::eval::TestResult;
use crate::logic::{
    Candidate, Hint, Scheme, World, combinations, instance_of, measured, opened_call, renamed,
    root_variable,
};
use crate::syntax::{Bindings, Symbol, Term, distinct, sym};
use crate::theory::{Function, Statement};
use crate::tuning::Switch;
use crate::tuning::engines::CONFIRMING;
use crate::tuning::engines::siblings as tuning;

pub const ENGINE: Listing = Listing {
    name: "generalize",
    switch: Switch("siblings"),
    jobs: |_| vec![Turn::whole(Effort::Quick, tuning::JOB)],
    start: || Box::new(Siblings),
    conjectures: true,
};

struct Siblings;

impl Engine for Siblings {
    fn propose(&mut self, tests: &mut Testbed, request: &Request) -> Ideas {
        strengthened(tests, request).into_iter().collect::<Vec<_>>().into()
    }
}

fn strengthened(tests: &mut Testbed, request: &Request) -> Option<Candidate> {
    let world = tests.world.clone();
    let goal = request.impasse.goal.map(|term| world.open_wrappers(term));
    let (function, variable) =
        goal.conclusion.subterms().find_map(|call| recursion_on_variable(&world, call))?;
    let mentioned = goal.functions();
    if goal.conclusion.conjuncts().len() > 1
        && function.clique.iter().all(|name| mentioned.contains(name))
    {
        let hints = induction(&world, &goal.formula(), variable)?;
        return Some(Candidate::hint(Hint::Together(hints), tuning::INDUCTION));
    }
    let mut parts = vec![goal.formula()];
    for &sibling in
        function.clique.iter().filter(|&&name| name != function.name).take(tuning::MOST_SIBLINGS)
    {
        parts.extend(counterpart(tests, &goal, function.name, sibling).map(|it| it.formula()));
    }
    let all = Term::conjoin(&parts);
    let hints = induction(&world, &all, variable).filter(|_| parts.len() > 1)?;
    let step = "joined the goal with its counterparts for the rest of a mutual recursion";
    let mut draft = Draft::new(Statement::new(Vec::new(), all), step, tuning::JOINED);
    draft.hints = hints;
    used_at(tests, draft, Bindings::new(), request.focus())
}

/// The function of a call in a mutual recursion, and the variable that it recurs on.
fn recursion_on_variable<'a>(world: &'a World, call: &Term) -> Option<(&'a Function, Symbol)> {
    let function = world.theory.function(call.head()?).filter(|it| it.clique.len() > 1)?;
    Some((function, call.args().get(*measured(function).first()?)?.as_var()?))
}

/// The goal with `sibling` for `own`, and whichever siblings of its other functions make it true.
fn counterpart(
    tests: &mut Testbed,
    goal: &Statement,
    own: Symbol,
    sibling: Symbol,
) -> Option<Statement> {
    let theory = tests.world.theory.clone();
    let arity = |name| theory.function(name).map(|function| function.formals.len());
    let options = goal.functions().into_iter().filter_map(|name| {
        let clique = &theory.function(name).filter(|it| it.clique.len() > 1)?.clique;
        let others = clique.iter().copied().filter(|&other| other != name);
        let options: Vec<Symbol> =
            if name == own { vec![sibling] } else { others.chain([name]).collect() };
        Some(
            options
                .into_iter()
                .filter(|&other| arity(other) == arity(name))
                .map(|other| (name, other))
                .collect(),
        )
    });
    let renamings = combinations(&options.collect::<Vec<_>>(), tuning::MOST_RENAMINGS);
    renamings.into_iter().find_map(|renaming| {
        let statement = goal.map(|term| renamed(term, &renaming));
        let cases = tests.natural_cases(&statement);
        let types = variable_types(tests, &recognizers(&tests.world, []), &cases);
        match tests.test(&statement, CONFIRMING) {
            TestResult::Failed(_) => satisfy(tests, statement, &types, CONFIRMING),
            _ => Some(statement),
        }
    })
}

/// An induction with a hypothesis for every call that any of the functions makes on a part of the
/// variable. Since the formula speaks of them all, it needs no flag.
fn induction(world: &World, formula: &Term, variable: Symbol) -> Option<Vec<Hint>> {
    let on_variable =
        |call: &&Term| recursion_on_variable(world, call).is_some_and(|it| it.1 == variable);
    let calls: Vec<&Term> = distinct(formula.subterms().filter(on_variable));
    let mut steps: Vec<Bindings> = Vec::new();
    for call in &calls {
        let function = world.theory.function(call.head()?)?;
        let body = opened_call(function, call)?;
        for inner in body.subterms() {
            let instances = calls.iter().filter_map(|call| instance_of(call, inner));
            steps.extend(instances.filter(|step| {
                let part = Term::Var(variable).substitute(step);
                part.head().is_some() && root_variable(&part) == Some(variable)
            }));
        }
    }
    let changes =
        |var: Symbol| steps.iter().any(|step| Term::Var(var).substitute(step) != Term::Var(var));
    let used = steps
        .iter()
        .flatten()
        .filter(|(var, _)| changes(*var))
        .flat_map(|(var, term)| term.vars().into_iter().chain([*var]));
    let formals = distinct([variable].into_iter().chain(used));
    let steps = steps
        .iter()
        .map(|step| formals.iter().map(|&var| Term::Var(var).substitute(step)).collect());
    let steps: Vec<Vec<Term>> = distinct(steps);
    let base_tests = vec![Term::app(sym!("ATOM"), [Term::Var(variable)])];
    let expansions = calls.into_iter().map(|call| (Vec::new(), call.clone())).collect();
    (1..=tuning::MOST_STEPS).contains(&steps.len()).then(|| {
        vec![
            Hint::Scheme(Scheme { formals, measured: variable, base_tests, steps }),
            Hint::Expand(expansions),
        ]
    })
}
