//! Generalising an accumulator: `(f n 1) = (g n)` becomes a lemma about `(f n a)`.

use super::analogy::{Mapping, Mutator};
use super::engine::{Engine, Ideas, Listing, Request, Turn};
use crate::conjecture::{Draft, Effort, Testbed, candidates, complete};
use crate::logic::{Candidate, Focus, Impasse, accumulators, fresh, replacements, sides};
use crate::syntax::{Term, distinct, sym};
use crate::theory::Statement;
use crate::tuning::Switch;
use crate::tuning::engines::accumulator as tuning;

pub const ENGINE: Listing = Listing {
    name: "generalize",
    switch: Switch("accumulator"),
    jobs: |_| vec![Turn::whole(Effort::Quick, tuning::JOB)],
    start: || Box::new(Accumulators::default()),
    conjectures: true,
};

#[derive(Default)]
struct Accumulators(Mutator);

impl Engine for Accumulators {
    fn propose(&mut self, tests: &mut Testbed, request: &Request) -> Ideas {
        generalized(tests, &mut self.0, request.impasse).into()
    }
}

const STEP: &str = "turned an accumulator's constant into a variable";

/// The other side is made as if by analogy with `(f n a) = (+ a (g n))`, where `+` may be any operator.
fn generalized(tests: &mut Testbed, mutator: &mut Mutator, impasse: &Impasse) -> Vec<Candidate> {
    let mut found = Vec::new();
    for focus in impasse.foci.iter().filter(|focus| focus.top_level).take(tuning::MOST_FOCI) {
        let conclusion = tests.world.open_wrappers(&focus.statement.conclusion);
        found.extend(tuning::IN_PLACES.gate(|| in_several_places(tests, focus, &conclusion)));
        found.extend(
            tuning::UP_TO_EQUIVALENCE.gate(|| up_to_equivalence(tests, focus, &conclusion)),
        );
        for (own, other) in
            sides(&conclusion).into_iter().flat_map(|[left, right]| [(left, right), (right, left)])
        {
            let Some(function) = own.head().and_then(|head| tests.world.theory.function(head))
            else {
                continue;
            };
            let places = accumulators(function);
            if other.functions().contains(&function.name)
                || places.iter().all(|&place| own.args()[place].as_const().is_none())
            {
                continue;
            }
            let (mut args, mut taken) = (own.args().to_vec(), conclusion.vars());
            for &place in &places {
                taken.push(fresh(&taken));
                args[place] = Term::Var(taken[taken.len() - 1]);
            }
            let right = Term::app(sym!("BINARY-+"), [args[places[0]].clone(), other.clone()]);
            let template =
                Statement::new(Vec::new(), Term::equal(Term::app(function.name, args), right));
            let identity: Mapping = other
                .functions()
                .into_iter()
                .filter(|&name| tests.world.is_opaque(name))
                .map(|name| (name, name))
                .collect();
            for (statement, cost, _) in
                mutator.mutate(tests, &template, &identity, impasse, Effort::Quick)
            {
                let draft = Draft::new(statement, STEP, cost - tuning::BONUS);
                found.extend(candidates(tests, draft.oriented(), focus));
            }
        }
    }
    found
}

/// The constant may stand elsewhere too, as in the state that a program's loop starts from. It then
/// becomes one variable in all those places, though perhaps not in every place where it occurs.
fn in_several_places(tests: &mut Testbed, focus: &Focus, conclusion: &Term) -> Vec<Candidate> {
    let constants = conclusion.subterms().flat_map(|call| {
        let function = call.head().and_then(|head| tests.world.theory.function(head));
        let places = function.filter(|function| function.is_recursive()).map(accumulators);
        places.into_iter().flatten().filter_map(|place| call.args().get(place))
    });
    let constants = distinct(constants.filter(|arg| arg.as_const().is_some()));
    let variable = fresh(&focus.statement.vars());
    let types =
        [sym!("NATP"), sym!("TRUE-LISTP")].map(|name| Term::app(name, [Term::Var(variable)]));
    let pool: Vec<Term> = types.into_iter().chain(focus.statement.hyps.iter().cloned()).collect();
    let mut found = Vec::new();
    for constant in constants.into_iter().take(tuning::MOST_CONSTANTS) {
        let variants = replacements(conclusion, constant, variable).into_iter().rev();
        let mut repeated = variants.filter(|variant| {
            variant.subterms().filter(|part| part.as_var() == Some(variable)).count() > 1
        });
        let general = repeated
            .find_map(|variant| complete(tests, Statement::new(Vec::new(), variant), &pool));
        if let Some(statement) = general {
            let draft = Draft::new(statement, STEP, tuning::IN_PLACES_COST);
            found.extend(candidates(tests, draft, focus));
        }
    }
    found
}

/// Under a user's equivalence the sides' values differ, so no look-up can find the other side. The
/// accumulator is most often a list, whose order the equivalence ignores.
fn up_to_equivalence(tests: &mut Testbed, focus: &Focus, conclusion: &Term) -> Vec<Candidate> {
    let relation = conclusion.head().filter(|head| tests.world.equivalences.contains(head));
    let (Some(relation), [left, right]) = (relation, conclusion.args()) else { return Vec::new() };
    let variable = Term::Var(fresh(&focus.statement.vars()));
    let mut found = Vec::new();
    for (own, other) in [(left, right), (right, left)] {
        let Some(function) = own.head().and_then(|head| tests.world.theory.function(head)) else {
            continue;
        };
        let is_empty = |place: &usize| own.args().get(*place) == Some(&Term::NIL);
        let Some(place) = accumulators(function).into_iter().find(is_empty) else { continue };
        let mut args = own.args().to_vec();
        args[place] = variable.clone();
        let joined = Term::app(sym!("BINARY-APPEND"), [other.clone(), variable.clone()]);
        let claim = Term::app(relation, [Term::app(function.name, args), joined]);
        if let Some(statement) =
            complete(tests, Statement::new(Vec::new(), claim), &focus.statement.hyps)
        {
            found.extend(candidates(tests, Draft::new(statement, STEP, 0.0), focus));
        }
    }
    found
}
