//! Notions that the user never defined: a test that a function makes of one element, lifted to all
//! the elements of a list or a tree. "All are below the pivot" is such a notion.

use rustc_hash::FxHashMap;

use super::engine::{Engine, Ideas, Listing, Request, Turn};
use super::generalize::generalizations;
use crate::conjecture::{Effort, Testbed};
use crate::logic::{
    Definition, Move, World, atom, flat_body, is_arithmetic, measured, naming, placeholder, sides,
};
use crate::syntax::{Symbol, Term, distinct, sym};
use crate::theory::{Function, Origin, Statement};
use crate::tuning::Switch;
use crate::tuning::engines::SCREENING;
use crate::tuning::engines::notions as tuning;

pub const ENGINE: Listing = Listing {
    name: "generalize",
    switch: Switch("notions"),
    jobs: |impasse| Turn::each_focus(impasse, Effort::Quick, tuning::JOB).collect(),
    start: || Box::new(Notions::default()),
    conjectures: true,
};

/// For each function, the predicates lifted from it, as calls on placeholders.
#[derive(Default)]
struct Notions(FxHashMap<Symbol, Vec<Term>>);

impl Engine for Notions {
    fn propose(&mut self, tests: &mut Testbed, request: &Request) -> Ideas {
        let (goal, focus) = (&request.impasse.goal, request.focus());
        let mut notions = Vec::new();
        for name in tests.world.under(&focus.statement.functions(), 1) {
            if notions.len() < tuning::MOST_NOTIONS {
                notions.extend(self.0.entry(name).or_insert_with(|| lifted(tests, name)).clone());
            }
        }
        let names: Vec<Symbol> = notions.iter().filter_map(Term::head).collect();
        if names.is_empty() {
            return Vec::new().into();
        }
        let mut found = generalizations(tests, goal, focus, Effort::Quick, &notions);
        found.retain(|candidate| {
            let (Move::Rule(lemma) | Move::Instance(lemma, _)) = &candidate.change else {
                return false;
            };
            lemma.statement.functions().iter().any(|name| names.contains(name))
        });
        // Its hypotheses say much, and that must not count against it.
        found.iter_mut().for_each(|candidate| candidate.cost *= tuning::COST_SHARE);
        found.into()
    }
}

/// Defines the notions that the function's tests suggest, unless the user has them already.
fn lifted(tests: &mut Testbed, name: Symbol) -> Vec<Term> {
    let world = tests.world.clone();
    let is_own = |it: &&Function| it.origin != Origin::BuiltIn && !world.is_invented(it.name);
    let definitions =
        world.theory.function(name).filter(is_own).and_then(|it| liftings(&world, it));
    let calls = definitions.into_iter().flatten().filter_map(|definition| {
        let args = (0..definition.formals.len()).map(|index| Term::Var(placeholder(index)));
        let call = Term::app(tests.define(definition)?, args);
        Some(known_as(tests, &call).unwrap_or(call))
    });
    distinct(calls)
}

/// A call of one of the user's own predicates that says the same.
fn known_as(tests: &mut Testbed, call: &Term) -> Option<Term> {
    let world = tests.world.clone();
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
    let definitions = distinct(tests.filter(is_element_test)).into_iter().flat_map(|test| {
        [("ALL", test.clone()), ("NONE", test.negated())].map(|(quantity, claim)| {
            let word = match test.call(sym!("<")) {
                Some([less, _]) => {
                    if less.contains(&whole) { "BELOW" } else { "ABOVE" }.to_string()
                }
                None => test.head().map(naming::word).unwrap_or_default(),
            };
            let name = world.package.intern(&naming::bytes(&format!("{quantity}-{word}")));
            let formals = distinct([formal].into_iter().chain(test.vars()));
            let call = Term::app(name, formals.iter().copied().map(Term::Var));
            let rest = steps.iter().map(|&step| call.replace(&whole, step));
            let each = Term::conjoin(&[claim].into_iter().chain(rest).collect::<Vec<_>>());
            let body =
                Term::app(sym!("IF"), [Term::app(sym!("CONSP"), [whole.clone()]), each, Term::T]);
            Definition { name, formals, body }
        })
    });
    Some(definitions.collect())
}
