//! `:expand` hints.

use crate::logic::{Candidate, Hint, Impasse, World, measured};
use crate::syntax::{Symbol, Term, Value, distinct, sym};
use crate::theory::{Function, Statement};
use crate::tuning::hints::steering as tuning;

/// ACL2 opens a recursive call only where its heuristics like the result.
pub fn expansions(world: &World, impasse: &Impasse, terms: &[&Term]) -> Vec<Candidate> {
    let is_recursive = |term: &&&Term| {
        term.head()
            .and_then(|head| world.theory.function(head))
            .is_some_and(|function| function.is_recursive() && world.is_opaque(function.name))
    };
    let is_unopened = |term: &&&Term| {
        let in_goal = impasse.goal.conclusion.contains(term);
        let has_constructor = term.args().iter().any(|arg| {
            arg.as_const().is_some()
                || arg.head() == Some(sym!("CONS"))
                || arg.head().is_some_and(|it| world.sorts.is_constructor(it))
                || arg
                    .call(sym!("BINARY-+"))
                    .is_some_and(|[step, _]| step.as_const().and_then(Value::as_int) > Some(0))
        });
        (in_goal && term.args().iter().any(|arg| arg.as_var().is_some()) || has_constructor)
            && term.size() <= tuning::LARGEST_EXPANDED
    };
    let calls: Vec<(Vec<Symbol>, Term)> = terms
        .iter()
        .filter(is_recursive)
        .filter(is_unopened)
        .take(tuning::MOST_EXPANDED * impasse.width())
        .map(|&term| (Vec::new(), term.clone()))
        .collect();
    let mut found: Vec<_> = calls
        .iter()
        .enumerate()
        .map(|(rank, call)| {
            Candidate::hint(Hint::Expand(vec![call.clone()]), tuning::EXPAND.at(rank))
        })
        .collect();
    found.extend(
        (calls.len() > 1).then(|| Candidate::hint(Hint::Expand(calls), tuning::EXPAND_ALL)),
    );
    found
}

/// Calls that are surely meant to open, whatever their other arguments come to: those that an
/// induction step has left behind, and those that a constant says how often to open.
pub fn unfoldings(world: &World, impasse: &Impasse, terms: &[&Term]) -> Vec<Candidate> {
    let recursion = |call: &Term| {
        world
            .theory
            .function(call.head()?)
            .filter(|it| it.is_recursive() && it.formals.len() == call.args().len())
    };
    let steps = impasse.foci.iter().filter(|focus| !focus.top_level).map(|focus| &focus.statement);
    let left_behind = steps.flat_map(|step| {
        let calls = step
            .terms()
            .flat_map(Term::subterms)
            .filter_map(move |call| Some((call, recursion(call)?)));
        calls.filter(|(call, function)| is_left_behind(step, call, function)).map(
            |(call, function)| {
                let kept = measured(function);
                with_free_arguments(world, call, function, &kept)
            },
        )
    });
    let is_clocked = |function: &Function| {
        let is_count = |arg: &Term| {
            arg.as_const()
                .and_then(Value::as_int)
                .is_some_and(|it| (2..=tuning::LONGEST_CLOCK).contains(&it))
        };
        let mut calls = terms.iter().filter(|it| it.head() == Some(function.name));
        matches!(measured(function)[..], [clock] if calls.all(|call| call.args().get(clock).is_some_and(is_count)))
    };
    let calls = terms
        .iter()
        .filter(|it| !it.vars().is_empty())
        .filter_map(|&call| Some((call, recursion(call)?)));
    let clocked = calls
        .filter(|it| is_clocked(it.1))
        .map(|(call, function)| with_free_arguments(world, call, function, &[]));
    let constructed = terms.iter().filter_map(|call| {
        let function = recursion(call)?;
        let [place] = measured(function)[..] else { return None };
        let made = call.args()[place].head().filter(|&it| world.sorts.is_constructor(it))?;
        let fields = &world.theory.function(made)?.formals;
        let fields = Vec::from_iter(fields.iter().map(|it| world.package.intern(it.name())));
        let mut args = call.args().to_vec();
        args[place] = Term::app(made, fields.iter().copied().map(Term::Var));
        let (free, call) =
            with_free_arguments(world, &Term::app(function.name, args), function, &[place]);
        Some(([fields, free].concat(), call))
    });
    let kinds = [
        (distinct(left_behind), tuning::LEFT_BEHIND),
        (distinct(clocked), tuning::CLOCKED),
        (distinct(constructed), tuning::CONSTRUCTED),
    ];
    let found =
        kinds.into_iter().filter(|(calls, _)| (1..=tuning::MOST_EXPANDED).contains(&calls.len()));
    found.map(|(calls, cost)| Candidate::hint(Hint::Expand(calls), cost)).collect()
}

/// Whether the call recurs on variables, and the step assumes something of a call on parts of them.
fn is_left_behind(step: &Statement, call: &Term, function: &Function) -> bool {
    let places = measured(function);
    let variables: Vec<Symbol> = places.iter().filter_map(|&at| call.args()[at].as_var()).collect();
    let is_on_parts =
        |other: &Term| {
            other.args().iter().any(|arg| {
                arg.head().is_some() && arg.vars().iter().any(|it| variables.contains(it))
            }) && !other
                .args()
                .iter()
                .any(|arg| arg.as_var().is_some_and(|it| variables[..1].contains(&it)))
        };
    let mut assumed = step.hyps.iter().flat_map(Term::subterms);
    !places.is_empty()
        && variables.len() == places.len()
        && assumed.any(|it| {
            it.head().is_some_and(|head| function.clique.contains(&head)) && is_on_parts(it)
        })
}

/// The call with a free variable for each argument but those at these places.
fn with_free_arguments(
    world: &World,
    call: &Term,
    function: &Function,
    kept: &[usize],
) -> (Vec<Symbol>, Term) {
    let taken: Vec<Symbol> = kept.iter().flat_map(|&at| call.args()[at].vars()).collect();
    let mut free = Vec::new();
    let args = call.args().iter().zip(&function.formals).enumerate().map(|(at, (arg, formal))| {
        let name = world.package.intern(formal.name());
        if kept.contains(&at) || taken.contains(&name) {
            return arg.clone();
        }
        free.push(name);
        Term::Var(name)
    });
    let call = Term::app(function.name, Vec::from_iter(args));
    (free, call)
}
