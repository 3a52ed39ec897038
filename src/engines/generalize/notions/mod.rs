//! Notions that the user never defined: a test that a function makes of one element, lifted to all
//! the elements of a list or a tree. "All are below the pivot" is such a notion.

mod conditions;
mod facts;
mod lifting;

use super::checkpoints::generalizations;
use crate::conjecture::{Effort, Testbed};
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::logic::{Impasse, Move, atom};
use crate::syntax::{Symbol, Term, distinct};
use crate::tuning::engines::notions as tuning;
use conditions::exact_conditions;
use lifting::lifted;

pub const METHOD: Method = Method::conjecturing("notions", jobs, propose);

fn jobs(impasse: &Impasse) -> Vec<(Turn, f32)> {
    Turn::both_at_each_focus(impasse, tuning::JOBS)
}

fn propose(tests: &mut Testbed, request: &Request) -> Ideas {
    let (goal, focus, effort) = (&request.impasse.goal, request.focus(), request.job.effort);
    let sources = match effort {
        Effort::Quick => atom(&focus.statement.conclusion).head().into_iter().collect(),
        Effort::Thorough => tests.world.under(&focus.statement.functions(), 1),
    };
    let mut notions = Vec::new();
    for name in sources {
        if notions.len() < tuning::MOST_NOTIONS {
            let own = tests.finally(("notions", name, effort), |tests| lifted(tests, name, effort));
            notions = distinct(notions.iter().chain(&own).cloned());
        }
    }
    let names: Vec<Symbol> = notions.iter().filter_map(Term::head).collect();
    let mut found = match effort {
        _ if names.is_empty() => Vec::new(),
        Effort::Quick => exact_conditions(tests, focus, &notions),
        Effort::Thorough => generalizations(tests, goal, focus, Effort::Quick, &notions),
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
        found.extend(facts::groundwork(tests, focus, &notions));
    }
    found.into()
}
