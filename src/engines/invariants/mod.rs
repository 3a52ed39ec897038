//! Invariants of loops and state machines: small facts that hold in every state that real runs
//! reach, and that together survive a step and give the goal.

mod facts;
mod runs;

use rustc_hash::FxHashMap;

use crate::conjecture::{Draft, Effort, Testbed, used_at};
use crate::engines::engine::{Engine, Ideas, Listing, Request, Turn};
use crate::eval::{Cases, TestResult, Val};
use crate::logic::{Candidate, covers, implies};
use crate::syntax::{Term, distinct, sym};
use crate::theory::Statement;
use crate::tuning::Switch;
use crate::tuning::engines::invariants as tuning;
use crate::tuning::engines::{CONFIRMING, SCREENING};
use facts::StateFacts;
use runs::Loop;

pub const ENGINE: Listing = Listing {
    name: "generalize",
    switch: Switch("invariants"),
    jobs: |_| vec![Turn::whole(Effort::Thorough, tuning::JOB)],
    start: || Box::new(Invariants::default()),
    conjectures: true,
};

#[derive(Default)]
struct Invariants(FxHashMap<Statement, Vec<Candidate>>);

impl Engine for Invariants {
    fn propose(&mut self, tests: &mut Testbed, request: &Request) -> Ideas {
        let goal = &request.impasse.goal;
        if let Some(known) = self.0.get(goal) {
            return known.clone().into();
        }
        let opened = goal.map(|term| tests.world.open_wrappers(term));
        let mut found = Vec::new();
        if let Some(run) = Loop::of(&tests.world, &opened) {
            let mut statements = invariants(tests, &run, &opened);
            statements.retain(|it| !implies(goal, it));
            for (rank, statement) in statements.into_iter().enumerate() {
                let step = "found an invariant of the states that runs reach";
                let draft = Draft::new(statement, step, tuning::LEMMA.at(rank));
                found.extend(used_at(tests, draft, run.start.clone(), request.focus()));
            }
        }
        if !tests.is_spent() {
            self.0.insert(goal.clone(), found.clone());
        }
        found.into()
    }
}

/// The goal for any state that meets some facts, such that each step keeps those facts. Each field
/// with a few values multiplies the cases of the proof, so the first says only what tests ask for.
fn invariants(tests: &mut Testbed, run: &Loop, goal: &Statement) -> Vec<Statement> {
    let states = run.states(tests, goal);
    let StateFacts { types, others } = StateFacts::of(tests, run, goal, &states);
    let (choices, plain): (Vec<Term>, _) =
        types.iter().cloned().partition(|it| it.head() == Some(sym!("MEMBER-EQUAL")));
    let least = (!choices.is_empty()).then(|| (plain, [others.clone(), choices].concat()));
    let found = least.into_iter().chain([(types, others)]);
    distinct(found.filter_map(|(types, others)| invariant(tests, run, types, others)))
}

/// With all the types, and those of the other facts that it needs.
fn invariant(
    tests: &mut Testbed,
    run: &Loop,
    mut types: Vec<Term>,
    mut others: Vec<Term>,
) -> Option<Statement> {
    let claim = &run.claim;
    // The runs may have missed some states, and a fact that fails there is given up.
    for _ in 0..tuning::MOST_RETREATS {
        match strengthen(tests, run, Statement::new(types.clone(), claim.clone()), &others)? {
            Ok(statement) => return Some(statement),
            Err(lost) => [&mut types, &mut others]
                .into_iter()
                .for_each(|facts| facts.retain(|fact| *fact != lost)),
        }
    }
    None
}

/// Adds a fact for each state from which the goal fails, or a step loses a fact. An error is a fact
/// that no other can save.
fn strengthen(
    tests: &mut Testbed,
    run: &Loop,
    mut statement: Statement,
    pool: &[Term],
) -> Option<Result<Statement, Term>> {
    while statement.hyps.len() <= tuning::MOST_FACTS && !tests.is_spent() {
        let kept = statement.hyps.iter().flat_map(|fact| {
            run.steps.iter().map(|(conditions, next)| {
                (
                    Some(fact.clone()),
                    Statement::new(
                        [&statement.hyps[..], conditions].concat(),
                        fact.substitute(next),
                    ),
                )
            })
        });
        let duties: Vec<_> = [(None, statement.clone())].into_iter().chain(kept).collect();
        let mut checks = [SCREENING, CONFIRMING]
            .into_iter()
            .flat_map(|count| duties.iter().map(move |it| (it, count)));
        let failure = checks.find_map(|((fact, duty), count)| match tests.test(duty, count) {
            TestResult::Failed(bindings) => Some((fact.clone(), Cases::single(&bindings))),
            _ => None,
        });
        let Some((fact, state)) = failure else { return Some(Ok(statement)) };
        let excluding = pool
            .iter()
            .find(|it| covers(&state.vars, it) && tests.values(it, &state) == [Val::NIL]);
        match excluding {
            Some(excluding) => statement.hyps.push(excluding.clone()),
            None => return fact.map(Err),
        }
    }
    None
}
