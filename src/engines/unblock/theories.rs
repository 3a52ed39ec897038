//! What to open, close, expand, split on or include, going by the checkpoints.

use super::arithmetic::arithmetic;
use super::cases::{truth_cases, value_cases};
use super::expansions::{expansions, unfoldings};
use super::idioms::idioms;
use crate::conjecture::Effort;
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::logic::{Candidate, Hint, Impasse, UserHints, World};
use crate::syntax::{Symbol, Term, distinct, sym};
use crate::theory::Origin;
use crate::tuning::hints::steering as tuning;

pub const METHOD: Method = Method::reading("theories", jobs, propose).widening();

fn jobs(_: &Impasse) -> Vec<(Turn, f32)> {
    vec![Turn::whole(Effort::Quick, 0.0)]
}

fn propose(world: &World, request: &Request) -> Ideas {
    let idioms = tuning::IDIOMS.gate(|| idioms(world, request));
    [hints(world, request.impasse), idioms].concat().into()
}

fn hints(world: &World, impasse: &Impasse) -> Vec<Candidate> {
    let terms = impasse.terms(tuning::FOCI);
    let mut found = definitions(world, impasse, &terms);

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
