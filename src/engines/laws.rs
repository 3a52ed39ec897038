//! The algebra of the user's own operators. A checkpoint shows one law at a time, but each law's
//! proof needs others, so they are conjectured together.

use rustc_hash::FxHashMap;

use super::engine::{Engine, Ideas, Listing, Request, Turn};
use crate::conjecture::{
    Draft, Effort, Testbed, candidates, complete, recognizers, variable_types,
};
use crate::logic::{implies, placeholder};
use crate::syntax::{Symbol, Term};
use crate::theory::{Origin, Statement};
use crate::tuning::Switch;
use crate::tuning::engines::laws as tuning;

pub const ENGINE: Listing = Listing {
    name: "explore",
    switch: Switch("laws"),
    jobs: |_| vec![Turn::whole(Effort::Quick, tuning::JOB)],
    start: || Box::new(Laws::default()),
    conjectures: true,
};

/// What testing has made of each equation.
#[derive(Default)]
struct Laws(FxHashMap<Term, Option<Statement>>);

impl Engine for Laws {
    fn propose(&mut self, tests: &mut Testbed, request: &Request) -> Ideas {
        let world = tests.world.clone();
        let goal = &request.impasse.goal;
        let is_operator = |name: &Symbol| {
            world
                .theory
                .function(*name)
                .is_some_and(|it| it.origin != Origin::BuiltIn && it.formals.len() == 2)
                && !world.is_boolean(&Term::app(*name, [Term::NIL, Term::NIL]))
        };
        let under = world.under(&goal.functions(), 1).into_iter();
        let operators: Vec<Symbol> =
            under.filter(is_operator).take(tuning::MOST_OPERATORS).collect();
        let recognizers = recognizers(&world, [goal]);
        let mut found = Vec::new();
        for equation in operators.iter().flat_map(|&operator| laws(operator, &operators)) {
            let claim = Statement::new(Vec::new(), equation.clone());
            if !self.0.contains_key(&equation)
                && world.facts.iter().all(|(_, fact)| !implies(fact, &claim))
            {
                let cases = tests.natural_cases(&claim);
                let pool = variable_types(tests, &recognizers, &cases);
                let law = complete(tests, claim, &pool);
                if tests.is_spent() {
                    break;
                }
                self.0.insert(equation.clone(), law);
            }
            if let Some(Some(law)) = self.0.get(&equation) {
                let draft = Draft::new(law.clone(), "conjectured a law of algebra", tuning::LAW);
                let rules = candidates(tests, draft.oriented(), request.focus()).into_iter();
                found.extend(rules.take(1));
            }
        }
        found.into()
    }
}

fn laws(operator: Symbol, others: &[Symbol]) -> Vec<Term> {
    let [x, y, z] = &[0, 1, 2].map(|index| Term::Var(placeholder(index)));
    let f = |a: &Term, b: &Term| Term::app(operator, [a.clone(), b.clone()]);
    let mut laws = vec![
        (f(&f(x, y), z), f(x, &f(y, z))),
        (f(x, y), f(y, x)),
        (f(x, &f(y, z)), f(y, &f(x, z))),
        (f(x, &Term::NIL), x.clone()),
        (f(x, &Term::int(0)), x.clone()),
        (f(x, &Term::int(0)), Term::int(0)),
    ];
    for &other in others.iter().filter(|&&other| other != operator) {
        let g = |a: &Term, b: &Term| Term::app(other, [a.clone(), b.clone()]);
        laws.push((f(&g(x, y), z), g(&f(x, z), &f(y, z))));
        laws.push((f(x, &g(y, z)), g(&f(x, y), &f(x, z))));
    }
    laws.into_iter().map(|(left, right)| Term::equal(left, right)).collect()
}
