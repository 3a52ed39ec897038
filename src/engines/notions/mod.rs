//! Notions that the user never defined: a test that a function makes of one element, lifted to all
//! the elements of a list or a tree. "All are below the pivot" is such a notion.

mod conditions;
mod facts;
mod lifting;

use rustc_hash::FxHashMap;

use super::engine::{Engine, Ideas, Listing, Request, Turn};
use super::generalize::generalizations;
use crate::conjecture::{Effort, Testbed};
use crate::logic::{Move, atom};
use crate::syntax::{Symbol, Term, distinct};
use crate::tuning::Switch;
use crate::tuning::engines::notions as tuning;
use conditions::exact_conditions;
use lifting::lifted;

pub const ENGINE: Listing = Listing {
    name: "generalize",
    switch: Switch("notions"),
    jobs: |impasse| {
        let quick = Turn::each_focus(impasse, Effort::Quick, tuning::JOBS[0]);
        quick.chain(Turn::each_focus(impasse, Effort::Thorough, tuning::JOBS[1])).collect()
    },
    start: || Box::new(Notions::default()),
    conjectures: true,
};

/// For each function, the predicates lifted from it, as calls on placeholders.
#[derive(Default)]
struct Notions(FxHashMap<(Symbol, Effort), Vec<Term>>);

impl Engine for Notions {
    fn propose(&mut self, tests: &mut Testbed, request: &Request) -> Ideas {
        let (goal, focus, effort) = (&request.impasse.goal, request.focus(), request.job.effort);
        let sources = match effort {
            Effort::Quick => atom(&focus.statement.conclusion).head().into_iter().collect(),
            Effort::Thorough => tests.world.under(&focus.statement.functions(), 1),
        };
        let mut notions = Vec::new();
        for name in sources {
            if notions.len() < tuning::MOST_NOTIONS {
                let own =
                    self.0.entry((name, effort)).or_insert_with(|| lifted(tests, name, effort));
                notions = distinct(notions.iter().chain(&*own).cloned());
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
}
