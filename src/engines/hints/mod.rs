//! The `hints` engine: ways to steer the prover with what the world already has.

mod arithmetic;
mod cases;
mod expansions;
mod idioms;
pub mod premises;
mod theorems;

use crate::conjecture::{Effort, Testbed};
use crate::engines::engine::{Engine, Ideas, Listing, Request, Turn};
use crate::logic::{Candidate, Hint, Impasse, UserHints, World};
use crate::sources::Scope;
use crate::syntax::{Symbol, Term, distinct, sym};
use crate::theory::{Origin, Statement};
use crate::tuning::Switch;
use crate::tuning::hints::steering as tuning;
use arithmetic::arithmetic;
use cases::{truth_cases, value_cases};
use expansions::{expansions, unfoldings};
use theorems::{Votes, theorems};

pub const ENGINE: Listing = Listing {
    name: "hints",
    switch: Switch("hints"),
    jobs: |_| vec![Turn::whole(Effort::Quick, 0.0)],
    start: || Box::new(Hints),
    conjectures: false,
};

struct Hints;

impl Engine for Hints {
    fn propose(&mut self, tests: &mut Testbed, request: &Request) -> Ideas {
        tests.charge(tuning::WORK_PER_FACT * tests.world.facts.len() as u64);
        let idioms = tuning::IDIOMS.gate(|| idioms::idioms(&tests.world, request));
        let votes = votes(request, Scope::Near, tuning::VOTERS);
        [hints(&tests.world, request.impasse, &votes), idioms].concat().into()
    }
}

/// Of the nearest theorems that have hints.
fn votes(request: &Request, scope: Scope, voters: usize) -> Votes {
    let (goal, sources) = (&request.impasse.goal, &request.precedents.sources);
    let near = sources.theorems(goal, scope);
    let hinted = near.iter().filter(|it| !it.theorem().hints.is_nil());
    sources.premises(goal, hinted.take(voters * request.impasse.width())).into_iter().collect()
}

fn stuck_terms(impasse: &Impasse) -> Vec<&Term> {
    let statements = impasse.foci.iter().take(tuning::FOCI).map(|focus| &focus.statement);
    distinct(statements.flat_map(Statement::terms).flat_map(Term::subterms))
}

fn hints(world: &World, impasse: &Impasse, votes: &Votes) -> Vec<Candidate> {
    let terms = stuck_terms(impasse);
    let mut found = definitions(world, impasse, &terms);
    found.extend(theorems(world, impasse, &terms, votes, |_| true));
    found.extend(tuning::EXPANSIONS.gate(|| expansions(world, impasse, &terms)));
    found.extend(tuning::EXPANSIONS.gate(|| unfoldings(world, impasse, &terms)));
    if impasse.hides {
        let any = world.package.intern(b"X");
        let hidden = (vec![any], Term::app(sym!("HIDE"), [Term::Var(any)]));
        found.push(Candidate::hint(Hint::Expand(vec![hidden]), tuning::UNHIDE));
    }
    found.extend(arithmetic(world, &terms));
    let fields = world.closing_fields(impasse.goal.functions());
    found.extend(fields.map(|hint| Candidate::hint(hint, tuning::CLOSE_FIELDS)));

    found.extend(tuning::TRUTH_CASES.gate(|| truth_cases(world, impasse)));
    found.extend(tuning::VALUE_CASES.gate(|| value_cases(world, impasse)));

    if !impasse.is_theorem {
        // What the user wanted for the theorem may be right for its lemmas.
        let UserHints { enabled, disabled, .. } = world.user_hints.clone();
        found.extend(
            (!disabled.is_empty())
                .then(|| Candidate::hint(Hint::Disable(disabled), tuning::INHERITED_DISABLE)),
        );
        found.extend(
            (!enabled.is_empty())
                .then(|| Candidate::hint(Hint::Enable(enabled), tuning::INHERITED_ENABLE)),
        );
    }

    found.push(Candidate::hint(Hint::DoNot(vec![sym!("GENERALIZE")]), tuning::NO_GENERALIZING));
    found.push(Candidate::hint(
        Hint::DoNot(vec![sym!("GENERALIZE"), sym!("FERTILIZE"), sym!("ELIMINATE-DESTRUCTORS")]),
        tuning::NO_PROCESSES,
    ));
    found
}

fn definitions(world: &World, impasse: &Impasse, terms: &[&Term]) -> Vec<Candidate> {
    let heads: Vec<Symbol> = distinct(terms.iter().filter_map(|term| term.head()));
    let mut closed = world.disabled(heads.iter().copied());
    closed.retain(|&name| {
        !impasse.has_enabled(name, impasse.is_theorem && world.user_hints.enabled.contains(&name))
    });
    // A function with many rules about it is meant to stay closed.
    closed.sort_by_key(|&name| {
        world.rule_count(name).min(tuning::MANY_RULES) * 2 / tuning::MANY_RULES
    });
    // While there is anything else to open, a data type stays closed.
    let has_others = impasse.goal.functions().into_iter().any(|it| {
        world.theory.function(it).is_some_and(|it| it.origin == Origin::User)
            && !world.sorts.is_interface(it)
    });
    let is_beneath = |name: Symbol| has_others && world.sorts.is_interface(name);
    closed.sort_by_key(|&name| is_beneath(name));
    let mut found: Vec<Candidate> = Vec::new();
    for (rank, &name) in closed.iter().take(tuning::MOST_ENABLED * impasse.width()).enumerate() {
        let extra =
            if world.opens_by_rule(name) || is_beneath(name) { tuning::HAS_OPENER } else { 0.0 };
        found.push(Candidate::hint(Hint::Enable(vec![name]), tuning::ENABLE.at(rank) + extra));
    }
    let all_under = world.disabled(world.under(&closed, 2));
    let sets =
        [(closed, tuning::ENABLE_ALL), (all_under, tuning::ENABLE_UNDER)].map(|(names, cost)| {
            let above = Vec::from_iter(names.iter().copied().filter(|&it| !is_beneath(it)));
            let whole = (above != names).then_some((names, cost + tuning::HAS_OPENER));
            [(above, cost)].into_iter().chain(whole)
        });
    for (names, cost) in sets.into_iter().flatten() {
        let guarded =
            names.iter().filter(|&&it| world.rule_count(it) >= tuning::MANY_RULES).count();
        let cost = cost + tuning::PER_ABSTRACTION * guarded as f32;
        found.extend((names.len() > 1).then(|| Candidate::hint(Hint::Enable(names), cost)));
    }
    // A definition that opens at once hides its calls from the rules about it.
    let opened = impasse.goal.functions().into_iter().filter(|&name| {
        let is_own =
            world.theory.function(name).is_some_and(|function| function.origin != Origin::BuiltIn);
        is_own
            && !world.is_opaque(name)
            && world.facts.iter().any(|(_, fact)| fact.conclusion.functions().contains(&name))
    });
    found.extend(
        opened
            .take(tuning::MOST_DISABLED * impasse.width())
            .map(|name| Candidate::hint(Hint::Disable(vec![name]), tuning::DISABLE)),
    );
    found
}
