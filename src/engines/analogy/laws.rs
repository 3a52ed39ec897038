//! An operator that takes the place of `+` in a lemma takes it in the proof too, which then needs
//! the laws that ACL2 has for `+`. A checkpoint shows one law at a time, but each law's proof needs
//! others, so a thorough job conjectures them all.

use super::borrowing::{Stuck, stuck_terms};
use super::completion::{Completer, context, is_known};
use super::pairing::combiners;
use crate::advice::Source;
use crate::conjecture::{Draft, Effort, Testbed, candidates, recognizers, variable_types};
use crate::engines::engine::{Engine, Ideas, Listing, Request, Turn};
use crate::logic::{World, instance_of, is_permutative, placeholder};
use crate::syntax::{Symbol, Term, distinct, sym};
use crate::theory::{Origin, Statement};
use crate::tuning::Switch;
use crate::tuning::analogy::laws as tuning;

pub const ENGINE: Listing = Listing {
    name: "analogy",
    switch: Switch("laws"),
    jobs: |_| {
        [Effort::Quick, Effort::Thorough].map(|it| Turn::whole(it, it.pick(tuning::JOBS))).into()
    },
    start: || Box::new(Laws::default()),
    conjectures: true,
};

#[derive(Default)]
struct Laws(Completer);

impl Engine for Laws {
    fn propose(&mut self, tests: &mut Testbed, request: &Request) -> Ideas {
        let (impasse, world, mut found) = (request.impasse, tests.world.clone(), Vec::new());
        let (stuck, is_thorough) = (stuck_terms(impasse), request.job.effort == Effort::Thorough);
        let operators = if is_thorough {
            users_operators(&world, &impasse.goal)
        } else {
            stuck_operators(&world, &impasse.goal, &stuck)
        };
        for (name, left, right) in operators.iter().flat_map(|&it| laws(it, &operators, &stuck)) {
            let place = stuck.iter().find_map(|it| Some((it.focus, instance_of(&left, &it.term)?)));
            if tests.is_spent() || place.is_none() && !is_thorough {
                continue;
            }
            let cost = tuning::LAW
                + if place.is_none() { tuning::UNASKED } else { 0.0 }
                + if is_permutative(&left, &right) { tuning::PERMUTATIVE } else { 0.0 };
            let claim = Statement::new(Vec::new(), Term::equal(left, right));
            let focus = &impasse.foci[place.as_ref().map_or(0, |it| it.0)];
            let mut pool = place
                .map(|it| context(tests, impasse, &focus.statement, &it.1))
                .unwrap_or_default();
            pool.retain(|hyp| matches!(hyp.args(), [Term::Var(_)]));
            if is_thorough {
                let cases = tests.natural_cases(&claim);
                pool.extend(variable_types(tests, &recognizers(&world, [&impasse.goal]), &cases));
            }
            let law = self.0.complete(tests, &claim.conclusion, pool);
            if let Some(law) = law.filter(|law| !is_known(&world, impasse, law)) {
                let mut draft =
                    Draft::new(law, "said a law of arithmetic of another operator", cost)
                        .oriented();
                draft.source = Some(Source { theorem: None, lemma: name, book: None });
                found.extend(candidates(tests, draft, focus).into_iter().take(1));
            }
        }
        found.into()
    }
}

/// Those that are stuck on themselves, or with which the goal's functions combine their results.
fn stuck_operators(world: &World, goal: &Statement, stuck: &[Stuck]) -> Vec<Symbol> {
    let combiners = combiners(world, &world.under(&goal.functions(), 1));
    distinct(stuck.iter().filter_map(|Stuck { term, .. }| {
        let operator = term.head().filter(|&it| world.is_opaque(it) && term.args().len() == 2)?;
        let is_nested = term.args().iter().any(|arg| arg.head() == Some(operator));
        (is_nested || combiners.contains(&operator)).then_some(operator)
    }))
}

fn users_operators(world: &World, goal: &Statement) -> Vec<Symbol> {
    let is_operator = |&name: &Symbol| {
        world
            .theory
            .function(name)
            .is_some_and(|it| it.origin != Origin::BuiltIn && it.formals.len() == 2)
            && !world.is_boolean(&Term::app(name, [Term::NIL, Term::NIL]))
    };
    world
        .under(&goal.functions(), 1)
        .into_iter()
        .filter(is_operator)
        .take(tuning::MOST_OPERATORS)
        .collect()
}

/// Each with the name that it has in ACL2, and its two sides.
fn laws(operator: Symbol, others: &[Symbol], stuck: &[Stuck]) -> Vec<(Symbol, Term, Term)> {
    let f = |a: &Term, b: &Term| Term::app(operator, [a.clone(), b.clone()]);
    let [x, y, z] = &[0, 1, 2].map(|place| Term::Var(placeholder(place)));
    let mut laws = vec![
        (sym!("ASSOCIATIVITY-OF-+"), f(&f(x, y), z), f(x, &f(y, z))),
        (sym!("COMMUTATIVITY-OF-+"), f(x, y), f(y, x)),
        (sym!("COMMUTATIVITY-OF-+"), f(x, &f(y, z)), f(y, &f(x, z))),
    ];
    let calls = stuck.iter().filter_map(|it| it.term.call::<2>(operator));
    let constants = calls.flatten().filter(|arg| arg.as_const().is_some()).cloned();
    for unit in &distinct(constants.chain([Term::NIL, Term::int(0)])) {
        laws.extend([f(unit, x), f(x, unit)].map(|left| (sym!("UNICITY-OF-0"), left, x.clone())));
    }
    // The function's own base case says what it does to a constant in the other place.
    laws.retain(|(_, left, _)| {
        left.args()[0].as_const().is_none()
            || stuck.iter().any(|it| instance_of(left, &it.term).is_some())
    });
    for &other in others.iter().filter(|&&other| other != operator) {
        let g = |a: &Term, b: &Term| Term::app(other, [a.clone(), b.clone()]);
        laws.push((sym!("DISTRIBUTIVITY"), f(&g(x, y), z), g(&f(x, z), &f(y, z))));
        laws.push((sym!("DISTRIBUTIVITY"), f(x, &g(y, z)), g(&f(x, y), &f(x, z))));
    }
    laws
}
