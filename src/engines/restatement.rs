//! A theorem that is no rule, though a step of an induction needs it. A `:use` there would have to
//! name a subgoal, so it is said again as a rule.

use super::engine::{Engine, Ideas, Listing, Request, Turn};
use crate::conjecture::{Draft, Effort, Testbed, candidates};
use crate::logic::{Candidate, Focus, Hint, instance_of, instances, trigger};
use crate::syntax::{Symbol, Term, sym};
use crate::theory::{Origin, Statement};
use crate::tuning::Switch;
use crate::tuning::engines::restatement as tuning;

pub const ENGINE: Listing = Listing {
    name: "explore",
    switch: Switch("restatement"),
    jobs: |_| vec![Turn::whole(Effort::Quick, tuning::JOB)],
    start: || Box::new(Restater),
    conjectures: false,
};

struct Restater;

impl Engine for Restater {
    fn propose(&mut self, tests: &mut Testbed, request: &Request) -> Ideas {
        let world = tests.world.clone();
        let is_no_rule = |name| {
            world
                .theory
                .theorem(name)
                .is_some_and(|it| it.origin == Origin::User && it.classes.is_empty())
        };
        let theorems = request.facts(&world).into_iter().filter(|(name, _)| is_no_rule(*name));
        let found = theorems.take(tuning::MOST_THEOREMS).filter_map(|(name, fact)| {
            let rule = without_disjunction(fact.clone());
            let mut steps = request.impasse.foci.iter().filter(|focus| !focus.top_level);
            let focus = steps.find(|focus| is_about(tests, &rule, &focus.statement))?;
            restated(tests, *name, rule, focus)
        });
        found.collect::<Vec<_>>().into()
    }
}

/// `(or a b)` is `b` where `a` fails.
fn without_disjunction(mut statement: Statement) -> Statement {
    match statement.conclusion.clone().call(sym!("IF")) {
        Some([first, value, rest]) if value == first || *value == Term::T => {
            statement.hyps.push(match first.call(sym!("EQUAL")) {
                Some([term, nil]) if *nil == Term::NIL => term.clone(),
                _ => first.negated(),
            });
            without_disjunction(Statement::new(statement.hyps, rest.clone()))
        }
        _ => statement,
    }
}

/// Whether the rule would be tried on the checkpoint, and assumes nothing that is foreign to it.
fn is_about(tests: &Testbed, rule: &Statement, checkpoint: &Statement) -> bool {
    // Of `(posp (f x))` the simplifier leaves only the call.
    let left = match trigger(&rule.conclusion) {
        typed @ Term::App(_, args) if args.len() == 1 && !tests.world.is_opaque_call(typed) => {
            &args[0]
        }
        left => left,
    };
    let present = checkpoint.functions();
    let mut assumed = rule.hyps.iter().flat_map(Term::functions);
    tests.world.opaque_calls(left) > 0
        && assumed.all(|name| !tests.world.is_opaque(name) || present.contains(&name))
        && checkpoint.terms().flat_map(Term::subterms).any(|it| instance_of(left, it).is_some())
}

fn restated(
    tests: &mut Testbed,
    name: Symbol,
    rule: Statement,
    focus: &Focus,
) -> Option<Candidate> {
    let draft = Draft::new(rule.clone(), "made a rule of a theorem that is none", 0.0).oriented();
    let mut found = candidates(tests, draft, focus).into_iter().next()?;
    let lemma = found.lemma_mut()?;
    let (renaming, _) = instances(&tests.world, &rule, &lemma.statement).into_iter().next()?;
    lemma.hints = vec![Hint::Use(name, renaming)];
    Some(Candidate { cost: tuning::LEMMA, ..found })
}
