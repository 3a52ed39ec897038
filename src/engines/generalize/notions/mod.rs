//! Notions that the user never defined: a test that a function makes of one element, lifted to all
//! the elements of a list or a tree. "All are below the pivot" is such a notion.

mod conditions;
mod facts;
mod lifting;

use super::checkpoints::generalizations;
use crate::conjecture::{Effort, Tests, bare_call};
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::logic::{Candidate, Impasse, Move, World, atom};
use crate::syntax::{Symbol, Term, distinct};
use crate::tuning::engines::notions as tuning;
use conditions::exact_conditions;
use lifting::{known_as, lifted};

pub const METHOD: Method = Method::conjecturing("notions", jobs, propose);

fn jobs(impasse: &Impasse) -> Vec<(Turn, f32)> {
    Turn::both_at_each_focus(impasse, tuning::JOBS)
}

fn propose(world: &World, tests: &mut Tests, request: &Request) -> Ideas {
    let (focus, effort) = (request.focus(), request.job.effort);
    let sources = match effort {
        Effort::Quick => atom(&focus.statement.conclusion).head().into_iter().collect(),
        Effort::Thorough => world.under(&focus.statement.functions(), 1),
    };
    let mut definitions = Vec::new();
    for own in sources.into_iter().filter_map(|name| lifted(world, name, effort)) {
        if definitions.len() < tuning::MOST_NOTIONS {
            let named = own.into_iter().filter_map(|it| request.inventions.named(world, it));
            definitions = distinct(definitions.into_iter().chain(named));
        }
    }
    let found = tests.inventing(&definitions, |world, tests| {
        let calls = definitions.iter().map(|it| {
            let call = bare_call(it.name, it.formals.len());
            tests
                .finally(("notion", it.name), |tests| known_as(world, tests, &call))
                .unwrap_or(call)
        });
        let notions = distinct(calls);
        in_terms_of(world, tests, request, &notions)
    });
    found.into()
}

/// `notions` are calls on placeholders.
fn in_terms_of(
    world: &World,
    tests: &mut Tests,
    request: &Request,
    notions: &[Term],
) -> Vec<Candidate> {
    let (goal, focus, effort) = (&request.impasse.goal, request.focus(), request.job.effort);
    let names: Vec<Symbol> = notions.iter().filter_map(Term::head).collect();
    let mut found = match effort {
        _ if names.is_empty() => Vec::new(),
        Effort::Quick => exact_conditions(world, tests, focus, notions),
        Effort::Thorough => generalizations(world, tests, goal, focus, Effort::Quick, notions),
    };
    found.retain(|candidate| {
        let (Move::Rule(lemma) | Move::Instance(lemma, _)) = &candidate.change else {
            return false;
        };
        lemma.statement.functions().iter().any(|name| names.contains(name))
    });
    // Its hypotheses say much, and that must not count against it.
    found.iter_mut().for_each(|candidate| candidate.cost *= tuning::COST_SHARE);
    if effort == Effort::Quick && !found.is_empty() {
        found.extend(facts::groundwork(world, tests, focus, notions));
    }
    found
}
