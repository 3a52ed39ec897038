//! How a function recurs: on which arguments, and under which conditions.

use super::terms::tidy;
use crate::syntax::{Symbol, Term, sym};
use crate::theory::{Function, Statement, Theory};
use crate::tuning::engines::LARGEST_BODY;

/// Its definition without `let`s, unless that is huge.
pub fn flat_body(function: &Function) -> Option<Term> {
    function.body.as_ref()?.flattened(LARGEST_BODY)
}

/// That definition, for the arguments of the call.
pub fn opened_call(function: &Function, call: &Term) -> Option<Term> {
    Some(flat_body(function)?.substitute(&function.bindings(call)))
}

/// The tests that lead from the call to a recursive one, and the first such call.
pub fn recursive_case(theory: &Theory, call: &Term) -> Option<(Vec<Term>, Term)> {
    let function = theory.function(call.head()?)?;
    let body = flat_body(function)?;
    let (tests, branch) = recursive_branch(function.name, &body);
    let actuals = function.bindings(call);
    let again = branch.subterms().find(|term| term.head() == call.head())?.substitute(&actuals);
    Some((tests.iter().map(|test| test.substitute(&actuals)).collect(), again))
}

/// The branch of a function's body that has all the recursive calls, after the tests that lead there.
pub fn recursive_branch(name: Symbol, body: &Term) -> (Vec<Term>, &Term) {
    let recurs = |term: &Term| term.subterms().any(|part| part.head() == Some(name));
    let (mut tests, mut branch) = (Vec::new(), body);
    while let Some([test, then, otherwise]) = branch.call(sym!("IF")) {
        if recurs(test) || recurs(then) == recurs(otherwise) {
            break;
        }
        tests.push(if recurs(then) { test.clone() } else { test.negated() });
        branch = if recurs(then) { then } else { otherwise };
    }
    (tidy(&Statement::new(tests, Term::T)).hyps, branch)
}

/// Hypotheses under which the call recurs once, and those under which it recurs twice.
pub fn first_levels(theory: &Theory, call: &Term) -> Vec<Vec<Term>> {
    let Some((once, again)) = recursive_case(theory, call) else { return Vec::new() };
    let twice = recursive_case(theory, &again).map(|(tests, _)| [once.clone(), tests].concat());
    [once].into_iter().chain(twice).collect()
}

/// The positions of the arguments that the function's measure depends on.
pub fn measured(function: &Function) -> Vec<usize> {
    let vars = function.measure.as_ref().map(Term::vars).unwrap_or_default();
    (0..function.formals.len()).filter(|&place| vars.contains(&function.formals[place])).collect()
}

/// The positions of the arguments that change in the recursion, though it does not depend on them.
pub fn accumulators(function: &Function) -> Vec<usize> {
    let body = flat_body(function);
    let again: Vec<&Term> = body
        .iter()
        .flat_map(Term::subterms)
        .filter(|call| call.head() == Some(function.name))
        .collect();
    let changes = |place: usize| {
        again.iter().any(|call| {
            call.args().get(place).and_then(Term::as_var) != Some(function.formals[place])
        })
    };
    let measured = measured(function);
    (0..function.formals.len())
        .filter(|&place| !measured.contains(&place) && changes(place))
        .collect()
}
