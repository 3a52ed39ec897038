//! The definitions of new notions.

use crate::conjecture::{Effort, Tests};
use crate::logic::{
    Definition, World, atom, flat_body, is_arithmetic, measured, naming, recursive_case, sides,
};
use crate::syntax::{Symbol, Term, distinct, sym, to_latin1};
use crate::theory::{Function, Origin, Statement};
use crate::tuning::engines::SCREENING;
use crate::tuning::engines::notions as tuning;

/// The notions that the function's tests suggest. A quick job has only those of an ordering.
pub fn lifted(world: &World, name: Symbol, effort: Effort) -> Option<Vec<Definition>> {
    let is_own = |it: &&Function| it.origin != Origin::BuiltIn && !world.is_invented(it.name);
    let function = world.theory.function(name).filter(is_own)?;
    bounds(world, function)
        .or_else(|| liftings(world, function).filter(|_| effort == Effort::Thorough))
}

/// A call of one of the user's own predicates that says the same.
pub fn known_as(world: &World, tests: &mut Tests, call: &Term) -> Option<Term> {
    let alike = world.theory.functions().iter().rev().filter(|it| {
        it.origin != Origin::BuiltIn
            && it.is_recursive()
            && it.formals.len() == call.args().len()
            && !world.is_invented(it.name)
    });
    let calls = alike.take(tuning::MOST_COMPARED).flat_map(|function| {
        [
            Term::app(function.name, call.args().to_vec()),
            Term::app(function.name, call.args().iter().rev().cloned()),
        ]
    });
    calls.filter(|other| world.is_boolean(other)).find(|other| {
        tests.passes(
            &Statement::new(Vec::new(), Term::equal(call.clone(), other.clone())),
            SCREENING,
        )
    })
}

/// For each test of an element, that all elements pass it and that none does. They recur as the
/// function does.
fn liftings(world: &World, function: &Function) -> Option<Vec<Definition>> {
    let [place] = measured(function)[..] else { return None };
    let (formal, body) = (function.formals[place], flat_body(function)?);
    let whole = Term::Var(formal);
    let recursive_calls = body.subterms().filter(|part| part.head() == Some(function.name));
    let steps: Vec<&Term> = distinct(recursive_calls.filter_map(|call| call.args().get(place)));
    let is_part = |step: &&Term| {
        step.vars() == [formal]
            && world.opaque_calls(step) == 0
            && **step != whole
            && !step.functions().into_iter().any(is_arithmetic)
    };
    if steps.is_empty() || !steps.iter().all(is_part) {
        return None;
    }
    let is_element_test = |test: &&Term| {
        let has_element =
            |arg: &Term| is_part(&arg) && !steps.iter().any(|step| arg.contains(step));
        let others = || test.args().iter().filter(|arg| arg.contains(&whole));
        test.vars().len() <= 2
            && others().count() == 1
            && others().all(has_element)
            && sides(test).is_none()
            && ![sym!("IF"), sym!("CONSP"), sym!("ATOM"), sym!("ENDP"), function.name]
                .map(Some)
                .contains(&test.head())
    };
    let tests = body.subterms().filter_map(|part| Some(atom(&part.call::<3>(sym!("IF"))?[0])));
    let claims = distinct(tests.filter(is_element_test))
        .into_iter()
        .flat_map(|it| [it.clone(), it.negated()]);
    Some(claims.map(|claim| of_all(world, claim, formal, &steps)).collect())
}

/// A predicate that compares each element with the next says that a list is in order. The parts of
/// such a list are related by bounds: all elements come before something, or all come after it.
fn bounds(world: &World, function: &Function) -> Option<Vec<Definition>> {
    let [list] = function.formals[..] else { return None };
    let part = |name, whole: &Term| Term::app(name, [whole.clone()]);
    let whole = Term::Var(list);
    let (call, rest) = (part(function.name, &whole), part(sym!("CDR"), &whole));
    let [first, second] = [&whole, &rest].map(|it| part(sym!("CAR"), it));
    let (conditions, _) =
        recursive_case(&world.theory, &call).filter(|_| world.is_boolean(&call))?;
    let order = conditions.iter().find(|it| it.contains(&first) && it.contains(&second))?;
    let names = ["P", "Q"].map(|name| world.package.intern(name.as_bytes()));
    let bound = Term::Var(names.into_iter().find(|&name| name != list)?);
    let claims =
        [order.replace(&second, &bound), order.replace(&first, &bound).replace(&second, &first)];
    Some(claims.map(|claim| of_all(world, claim, list, &[&rest])).into())
}

/// The predicate that the claim holds of `formal`, and of all that the steps lead to from there.
fn of_all(world: &World, claim: Term, formal: Symbol, steps: &[&Term]) -> Definition {
    let (whole, test) = (Term::Var(formal), atom(&claim));
    let quantity = if *test == claim { "ALL" } else { "NONE" };
    let word = test.head().map(naming::word).unwrap_or_default();
    let word = match (test.head() == Some(sym!("<")), test.args()) {
        (true, [less, _]) if less.contains(&whole) => "BELOW".to_string(),
        (true, _) => "ABOVE".to_string(),
        (false, [first, _]) if !first.contains(&whole) => format!("{word}-FROM"),
        (false, _) => word,
    };
    let name = world.package.intern(&to_latin1(&format!("{quantity}-{word}")));
    let formals = distinct([formal].into_iter().chain(test.vars()));
    let call = Term::app(name, formals.iter().copied().map(Term::Var));
    let rest = steps.iter().map(|&step| call.replace(&whole, step));
    let each = Term::conjoin(&[claim.clone()].into_iter().chain(rest).collect::<Vec<_>>());
    let body = Term::app(sym!("IF"), [Term::app(sym!("CONSP"), [whole]), each, Term::T]);
    Definition { name, formals, body }
}
