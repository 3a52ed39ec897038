//! A like theorem's whole proof. The quick job carries over its hints, and the thorough one its
//! lemmas too.

use rustc_hash::{FxHashMap, FxHashSet};

pub mod cone;

use crate::advice::Precedent;
use crate::conjecture::{Effort, Tests};
use crate::engines::method::{Engine, Ideas, Method, Request, Turn};
use crate::engines::shared::mutation::Mutator;
use crate::logic::{Candidate, Dropped, Hint, Move, Proof, World, Written};
use crate::sources::{Neighbour, Scope};
use crate::syntax::{Symbol, Value, distinct, sym};
use crate::theory::Origin;
use crate::tuning::analogy::proofs as tuning;
use cone::{Cone, reached};

pub const ENGINE: Engine =
    Engine { name: "transfer", group: "analogy", methods: &[NEAR, IN_BOOKS] };

const NEAR: Method = Method::testing(
    "proofs",
    |_| Turn::both(tuning::JOBS),
    |world, tests, it| propose(world, tests, it, Scope::Near),
)
.widening();
const IN_BOOKS: Method = Method::testing(
    "book-proofs",
    |impasse| Turn::both(tuning::BOOK_JOBS[usize::from(!impasse.is_theorem)]),
    |world, tests, it| propose(world, tests, it, Scope::Books),
)
.widening();

fn propose(world: &World, tests: &mut Tests, request: &Request, scope: Scope) -> Ideas {
    let key = ("proofs", request.impasse.goal.clone(), request.job.effort, scope);
    let mut found = tests.once(key, |tests| carried(world, tests, request, scope));
    if !request.impasse.is_first {
        // The best may be just what a later attempt at the goal still lacks.
        found.retain(|it| it.cost >= 0.0);
        found.truncate(tuning::REPEATED);
        found.iter_mut().for_each(|it| it.weigh(("proofs", "again"), 1.0));
    }
    found.into()
}

fn carried(world: &World, tests: &mut Tests, request: &Request, scope: Scope) -> Vec<Candidate> {
    let (goal, effort) = (&request.impasse.goal, request.job.effort);
    let is_due = (scope, effort) == (Scope::Near, Effort::Quick) && request.impasse.is_theorem;
    let given = request.precedents.given.iter().filter(|_| is_due);
    let mut found: Vec<Candidate> = given.map(|it| as_given(world, tests, request, it)).collect();
    if (scope, effort) == (Scope::Books, Effort::Quick) {
        tests.charge(crate::tuning::index::SCAN_WORK);
    }
    let sources = request.precedents.sources.theorems(goal, scope);
    found.extend(match effort {
        Effort::Quick => hints(world, tests, request, &sources),
        Effort::Thorough => cones(world, tests, request, &sources),
    });
    found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    found
}

fn cone<'a>(world: &'a World, request: &'a Request, source: &'a Neighbour) -> Cone<'a> {
    let carrier = request.precedents.sources.carrier(source, &request.impasse.goal);
    Cone::new(source, carrier, world)
}

fn candidate(source: &Neighbour, proof: Proof, cost: f32) -> Candidate {
    let credit = Precedent { theorem: source.theorem().name, book: source.book.clone() };
    Candidate::new(Move::Proof(proof, Some(credit)), cost)
}

/// The user's own candidates, of which the last is the goal.
fn as_given(world: &World, tests: &mut Tests, request: &Request, source: &Neighbour) -> Candidate {
    let mut cone = cone(world, request, source);
    cone.is_given = true;
    let places = (0..source.place).filter(|&it| {
        let theorem = &source.theory.theorems()[it];
        theorem.origin == Origin::User
            && world.theory.theorem(theorem.name).is_none_or(|it| it.formula != theorem.formula)
    });
    let places: Vec<usize> = places.collect();
    tests.allow(u64::MAX);
    cone.carry_lemmas(tests, &places, request.impasse, None);
    let proof = cone.proof();
    tests.dropped.extend(cone.lost.into_iter().map(Dropped::Inexpressible));
    Candidate::new(Move::Proof(proof, None), tuning::GIVEN)
}

fn unlikeness(source: &Neighbour) -> f32 {
    tuning::PER_UNLIKENESS * (1.0 - source.score).max(0.0)
}

fn only_forbids(hint: &Hint) -> bool {
    match hint {
        Hint::Written(Written::Setting(key, value)) => {
            key.name().starts_with(b"DO-NOT") || *value == Value::T && *key == sym!(:"INDUCT")
        }
        _ => matches!(hint, Hint::Disable(_) | Hint::Written(Written::Disable(_))),
    }
}

/// Each source's hints; just their theory, if they have more; and the theories of the best together.
fn hints(
    world: &World,
    tests: &mut Tests,
    request: &Request,
    sources: &[Neighbour],
) -> Vec<Candidate> {
    let reached = reached(world, request.impasse);
    let hinted = sources.iter().filter(|it| !it.theorem().hints.is_nil());
    let (mut found, mut seen, mut pool) = (Vec::new(), FxHashSet::default(), Vec::new());
    let (mut kinds, width) = (FxHashMap::default(), request.impasse.width());
    for source in hinted.take(tuning::HINTED_SOURCES * width) {
        tests.charge(tuning::WORK_PER_SOURCE);
        let mut cone = cone(world, request, source);
        cone.find_helpers(&[]);
        let whole = relevant(world, &reached, cone.proof().hints);
        let is_theory = |hint: &&Hint| matches!(hint, Hint::Enable(_) | Hint::Disable(_));
        let theory: Vec<Hint> = whole.iter().filter(is_theory).cloned().collect();
        pool.extend(theory.iter().filter(|it| matches!(it, Hint::Enable(_))).cloned());
        for (hints, extra) in [(whole, 0.0), (theory, tuning::THEORY_ALONE)] {
            let does_something =
                !hints.iter().all(only_forbids) || source.score >= tuning::LEAST_SCORE_TO_FORBID;
            let is_new = !hints.is_empty() && does_something && seen.insert(hints.clone());
            let labels = Vec::from_iter(hints.iter().flat_map(Hint::atoms).map(|it| it.label()));
            let variants: &mut usize = kinds.entry(labels).or_default();
            *variants += usize::from(is_new);
            if is_new
                && *variants <= tuning::VARIANTS * width
                && found.len() < tuning::MOST_HINTS * width
            {
                let cost = tuning::HINTS.at(found.len()) + unlikeness(source) + extra;
                found.push(candidate(source, Proof { lemmas: Vec::new(), hints }, cost));
            }
        }
    }
    let pool = distinct(pool);
    for (count, cost) in tuning::POOLS.into_iter().filter(|it| pool.len() > it.0 / 2) {
        let hints = pool.iter().take(count).cloned().collect();
        let cost = cost + sources.first().map_or(0.0, unlikeness);
        found.push(Candidate::new(Move::Proof(Proof { lemmas: Vec::new(), hints }, None), cost));
    }
    found
}

/// Without the names that have no bearing on the `reached` functions, so that hints which differ
/// only in those are one.
fn relevant(world: &World, reached: &FxHashSet<Symbol>, mut hints: Vec<Hint>) -> Vec<Hint> {
    let theory = &world.theory;
    let rules = hints.iter().flat_map(|hint| match hint {
        Hint::Enable(names) => names.clone(),
        Hint::Written(part) => Vec::from_iter(part.subject()),
        _ => Vec::new(),
    });
    let brought =
        rules.filter_map(|name| theory.theorem(name)).flat_map(|it| it.formula.functions());
    let brought: Vec<Symbol> = brought.collect();
    let bears = |name: &Symbol| match theory.theorem(*name) {
        Some(rule) => {
            let own =
                rule.formula.functions().into_iter().filter(|&it| !crate::cluster::is_basic(it));
            let own: Vec<Symbol> = own.collect();
            own.is_empty() || own.iter().any(|it| reached.contains(it))
        }
        None => reached.contains(name) || brought.contains(name),
    };
    hints.retain_mut(|hint| match hint {
        Hint::Enable(names) | Hint::Disable(names) => {
            names.retain(bears);
            names.sort();
            !names.is_empty()
        }
        _ => true,
    });
    hints
}

/// The proofs of the sources that had lemmas, if some of those hold here too.
fn cones(
    world: &World,
    tests: &mut Tests,
    request: &Request,
    sources: &[Neighbour],
) -> Vec<Candidate> {
    let mut mutator = Mutator::default();
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    let width = request.impasse.width();
    let with_lemmas = sources.iter().map(|it| (it, Cone::places(it))).filter(|it| !it.1.is_empty());
    for (source, places) in with_lemmas.take(tuning::CONE_SOURCES * width) {
        if tests.is_spent() || found.len() == tuning::MOST_CONES * width {
            break;
        }
        tests.charge(tuning::WORK_PER_SOURCE * places.len() as u64);
        let mut cone = cone(world, request, source);
        // Only a close likeness is worth the search for another right side.
        let mutator = (source.score >= tuning::LEAST_MUTATED_SCORE).then_some(&mut mutator);
        let failed = cone.carry_lemmas(tests, &places, request.impasse, mutator);
        let proof = cone.proof();
        let statements = Vec::from_iter(proof.lemmas.iter().map(|it| it.0.statement.clone()));
        if !statements.is_empty() && seen.insert(statements) {
            let untested = proof.lemmas.iter().filter(|it| it.0.tests == 0).count();
            let doubt = (failed + untested) as f32 / (failed + proof.lemmas.len()) as f32;
            let cost = tuning::CONES.at(found.len()) + unlikeness(source) + tuning::DOUBT * doubt;
            found.push(candidate(source, proof, cost));
        }
    }
    found
}
