//! Inductions that no function suggests.

use crate::logic::{
    Impasse, Scheme, World, atom, covers, flat_body, instance_of, measured, plus, root_variable,
};
use crate::syntax::{Bindings, Symbol, Term, distinct, sym};
use crate::theory::Function;
use crate::tuning::hints::induction as tuning;

pub fn recursion<'a>(world: &'a World, call: &Term) -> Option<&'a Function> {
    world
        .theory
        .function(call.head()?)
        .filter(|function| function.is_recursive() && function.formals.len() == call.args().len())
}

/// The test that ends a recursion on `variable`, if `step` makes it smaller.
fn base_test(variable: Symbol, step: &Term) -> Option<Term> {
    let variable_term = Term::Var(variable);
    if step.head().is_some() && root_variable(step) == Some(variable) {
        return Some(Term::app(sym!("ATOM"), [variable_term]));
    }
    (*step == plus(-1, variable_term.clone())).then(|| Term::app(sym!("ZP"), [variable_term]))
}

fn scheme(formals: Vec<Symbol>, steps: Vec<Vec<Term>>) -> Option<Scheme> {
    let test = |place: usize| {
        steps
            .iter()
            .map(|step| base_test(formals[place], &step[place]))
            .reduce(|a, b| a.filter(|a| Some(a) == b.as_ref()))?
    };
    let shrinking: Vec<(Symbol, Term)> =
        (0..formals.len()).filter_map(|place| Some((formals[place], test(place)?))).collect();
    let measured = shrinking.first()?.0;
    let steps = steps.into_iter().map(|step| formals.iter().copied().zip(step).collect()).collect();
    Some(Scheme::plain(&formals, measured, shrinking.into_iter().map(|it| it.1).collect(), steps))
}

/// An induction step is stuck on an instance of one of the goal's terms. If no hypothesis has that
/// instance, it shows which induction hypothesis was needed.
pub fn from_checkpoints(
    world: &World,
    impasse: &Impasse,
    calls: &[&Term],
    vars: &[Symbol],
) -> Vec<Scheme> {
    let mut largest_first = calls.to_vec();
    largest_first.sort_by_key(|call| std::cmp::Reverse(call.size()));
    let mut found = Vec::new();
    for checkpoint in impasse
        .foci
        .iter()
        .filter(|focus| !focus.top_level)
        .take(tuning::FEW)
        .map(|focus| &focus.statement)
    {
        for call in largest_first
            .iter()
            .filter(|call| call.vars().len() > 1 || world.opaque_calls(call) > 1)
            .take(tuning::FEW)
        {
            let stuck = distinct(
                atom(&checkpoint.conclusion)
                    .subterms()
                    .filter(|term| term != call && covers(vars, term)),
            );
            let mut instances: Vec<_> = stuck
                .into_iter()
                .filter_map(|term| Some((term, instance_of(call, term)?)))
                .collect();
            let is_new = |(term, bindings): &(&Term, Bindings)| {
                let shrinks = bindings.iter().any(|(var, step)| base_test(*var, step).is_some());
                shrinks && !checkpoint.hyps.iter().any(|hyp| hyp.contains(term))
            };
            if !instances.iter().any(is_new) {
                continue;
            }
            // Hypotheses about other parts of a tree have been used already, and are still needed.
            let parts = |bindings: &Bindings| -> Vec<Term> {
                bindings
                    .iter()
                    .filter(|(var, step)| base_test(*var, step).is_some())
                    .map(|it| it.1.clone())
                    .collect()
            };
            for term in distinct(checkpoint.hyps.iter().flat_map(Term::subterms)) {
                let other = instance_of(call, term)
                    .filter(|new| instances.iter().all(|(_, old)| parts(old) != parts(new)));
                instances
                    .extend(other.filter(|_| covers(vars, term)).map(|bindings| (term, bindings)));
            }
            let formals: Vec<Symbol> =
                distinct(instances.iter().flat_map(|(term, _)| term.vars()).chain(call.vars()));
            let formals: Vec<Symbol> =
                vars.iter().copied().filter(|var| formals.contains(var)).collect();
            let steps: Vec<Vec<Term>> = instances
                .iter()
                .map(|(_, bindings)| {
                    formals.iter().map(|&var| Term::Var(var).substitute(bindings)).collect()
                })
                .collect();
            let smaller: Vec<Vec<Term>> = steps
                .into_iter()
                .filter(|step| scheme(formals.clone(), vec![step.clone()]).is_some())
                .take(tuning::FEW)
                .collect();
            found.extend(scheme(formals, smaller));
        }
    }
    distinct(found)
}

/// `(f x a)` in terms of `(f x 0)` needs a hypothesis for the recursive call of each.
pub fn restarted(world: &World, calls: &[&Term], vars: &[Symbol]) -> Option<Scheme> {
    calls.iter().filter(|call| call.args().iter().all(|arg| arg.as_var().is_some())).find_map(
        |general| {
            let function = recursion(world, general)?;
            let (body, places) = (flat_body(function)?, measured(function));
            let is_alike = |call: &&&Term| {
                call.head() == general.head()
                    && places.iter().all(|&it| call.args()[it] == general.args()[it])
            };
            let alike: Vec<&&Term> = calls.iter().filter(is_alike).collect();
            let opened: Vec<Term> =
                alike.iter().map(|call| body.substitute(&function.bindings(call))).collect();
            let again =
                opened.iter().flat_map(Term::subterms).filter_map(|it| instance_of(general, it));
            let formals: Vec<Symbol> = vars
                .iter()
                .copied()
                .filter(|var| alike.iter().any(|it| it.vars().contains(var)))
                .collect();
            let steps =
                distinct(again.map(|step| {
                    formals.iter().map(|&var| Term::Var(var).substitute(&step)).collect()
                }));
            scheme(formals, steps).filter(|_| alike.len() > 1)
        },
    )
}
