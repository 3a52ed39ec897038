//! Theorems that are there but are no rewrite rules. A `:use` hint does not reach into an
//! induction, so they are stated again as rules.

use std::sync::Arc;

use super::engine::{Engine, Ideas, Listing, Request, Turn};
use crate::conjecture::{Draft, Effort, Testbed, candidates};
use crate::logic::{Candidate, Focus, Hint, Move, instances};
use crate::syntax::{Symbol, Term, sym};
use crate::theory::{Origin, Statement};
use crate::tuning::Switch;
use crate::tuning::engines::unblocking as tuning;

pub const ENGINE: Listing = Listing {
    name: "explore",
    switch: Switch("restatement"),
    jobs: |impasse| {
        let jobs = Turn::each_focus(impasse, Effort::Quick, tuning::JOB);
        jobs.filter(|(job, _)| !impasse.foci[job.focus].top_level).collect()
    },
    start: || Box::new(Restatements),
    conjectures: true,
};

struct Restatements;

impl Engine for Restatements {
    fn propose(&mut self, tests: &mut Testbed, request: &Request) -> Ideas {
        restatements(tests, request.focus()).into()
    }
}

fn restatements(tests: &mut Testbed, focus: &Focus) -> Vec<Candidate> {
    let stuck = focus.statement.functions();
    let is_inert = |name: Symbol| {
        tests.world.theory.theorem(name).is_none_or(|theorem| {
            theorem.origin == Origin::User && !theorem.classes.contains(&sym!(:"REWRITE"))
        })
    };
    let is_related = |fact: &Statement| {
        fact.functions().iter().any(|name| stuck.contains(name) && tests.world.is_opaque(*name))
    };
    let facts =
        tests.world.facts.iter().rev().filter(|(name, fact)| is_inert(*name) && is_related(fact));
    let facts: Vec<(Symbol, Statement)> = facts.take(tuning::MOST_FACTS).cloned().collect();
    let mut found = Vec::new();
    for (rank, (name, fact)) in facts.into_iter().enumerate() {
        let fact = without_disjunction(fact);
        let score =
            instances(&tests.world, &fact, &focus.statement).first().map_or(0.0, |best| best.1);
        let cost = tuning::RESTATED.at(rank) + tuning::UNMATCHED * (1.0 - score);
        let draft = Draft::new(fact.clone(), "stated a theorem as a rule", cost);
        for mut candidate in candidates(tests, draft, focus) {
            let Move::Rule(lemma) = &mut candidate.change else { continue };
            let instance = instances(&tests.world, &fact, &lemma.statement).into_iter().next();
            let hint = instance.map(|(bindings, _)| Hint::Use(name, bindings));
            Arc::make_mut(lemma).hints = hint.into_iter().collect();
            found.push(candidate);
        }
    }
    found
}

/// `(implies (not a) b)` for `(or a b)`, which as a rule would match nothing.
fn without_disjunction(mut fact: Statement) -> Statement {
    while let Some([test, then, otherwise]) = fact.conclusion.clone().call(sym!("IF"))
        && test == then
    {
        fact.hyps.push(match test.call(sym!("EQUAL")) {
            Some([value, nil]) if *nil == Term::NIL => value.clone(),
            _ => test.negated(),
        });
        fact.conclusion = otherwise.clone();
    }
    fact
}
