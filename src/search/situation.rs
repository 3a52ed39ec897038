//! A failed attempt, as the engines want to see it.

use crate::acl2::Checkpoint;
use crate::conjecture::{Focus, LARGEST_TERM, Situation, canonical, tidy};
use crate::syntax::{Term, distinct};
use crate::theory::Statement;

const MOST_UNDER_INDUCTION: usize = 4;
const MOST_AT_TOP_LEVEL: usize = 3;

/// Takes the smallest checkpoints, those under induction and those before it in turn.
pub fn situation(
    goal: &Statement,
    checkpoints: &[Checkpoint],
    assumed: Vec<Statement>,
) -> Situation {
    let smallest = |under_induction: bool, most: usize| {
        let chosen =
            checkpoints.iter().filter(|checkpoint| checkpoint.under_induction == under_induction);
        let mut statements: Vec<Statement> = distinct(chosen.filter_map(statement));
        statements.sort_by_key(Statement::size);
        statements
            .into_iter()
            .take(most)
            .map(move |statement| Focus { statement, top_level: !under_induction })
    };
    let (mut inductive, mut top_level) =
        (smallest(true, MOST_UNDER_INDUCTION), smallest(false, MOST_AT_TOP_LEVEL));
    let alternating =
        (0..MOST_UNDER_INDUCTION).flat_map(|_| [inductive.next(), top_level.next()]).flatten();
    let mut foci: Vec<Focus> = Vec::new();
    for focus in alternating.chain([Focus { statement: goal.clone(), top_level: true }]) {
        if foci.iter().all(|old| canonical(&old.statement) != canonical(&focus.statement)) {
            foci.push(focus);
        }
    }
    Situation { goal: goal.clone(), foci, assumed }
}

fn statement(checkpoint: &Checkpoint) -> Option<Statement> {
    let (last, others) = checkpoint.clause.split_last()?;
    // A huge hypothesis can be left out; the engines test whatever they make of the rest.
    let mut literals: Vec<Term> =
        others.iter().filter_map(|literal| literal.flattened(LARGEST_TERM)).collect();
    literals.push(last.flattened(2 * LARGEST_TERM)?);
    Some(tidy(&Statement::from_clause(&literals)))
}

/// A rough measure of what is left to prove.
pub fn weight(checkpoints: &[Checkpoint]) -> f32 {
    let inducted = checkpoints.iter().any(|checkpoint| checkpoint.under_induction);
    let last_stage = checkpoints.iter().filter(|checkpoint| checkpoint.under_induction == inducted);
    last_stage
        .map(|checkpoint| (checkpoint.clause.iter().map(Term::size).sum::<usize>() as f32).sqrt())
        .sum()
}

pub fn fingerprint(checkpoints: &[Checkpoint]) -> u64 {
    let clauses: Vec<&Vec<Term>> =
        checkpoints.iter().map(|checkpoint| &checkpoint.clause).collect();
    std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, clauses)
}
