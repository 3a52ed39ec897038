//! The checkpoints of a failed attempt, as the engines want to see them.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::acl2::Checkpoint;
use crate::logic::{Focus, canonical, tidy};
use crate::syntax::{Symbol, Term, distinct, sym};
use crate::theory::Statement;
use crate::tuning::search::{FOCI_AT_TOP_LEVEL, FOCI_UNDER_INDUCTION, LARGEST_LITERAL};

/// The smallest checkpoints, those under induction and those before it in turn, and then the goal.
pub fn foci(goal: &Statement, checkpoints: &[Checkpoint]) -> Vec<Focus> {
    let smallest = |under_induction: bool, most: usize| {
        let chosen =
            checkpoints.iter().filter(|checkpoint| checkpoint.under_induction == under_induction);
        let mut statements: Vec<Statement> = distinct(chosen.filter_map(statement));
        statements.sort_by_key(Statement::size);
        // Case splits leave many checkpoints that are stuck on the same thing.
        let mut seen = FxHashSet::default();
        statements.retain(|statement| seen.insert(nests(statement)));
        statements
            .into_iter()
            .take(most)
            .map(move |statement| Focus { statement, top_level: !under_induction })
    };
    let (mut inductive, mut top_level) =
        (smallest(true, FOCI_UNDER_INDUCTION), smallest(false, FOCI_AT_TOP_LEVEL));
    let alternating =
        (0..FOCI_UNDER_INDUCTION).flat_map(|_| [inductive.next(), top_level.next()]).flatten();
    let mut foci: Vec<Focus> = Vec::new();
    for focus in alternating.chain([Focus { statement: goal.clone(), top_level: true }]) {
        if foci.iter().all(|old| canonical(&old.statement) != canonical(&focus.statement)) {
            foci.push(focus);
        }
    }
    foci
}

fn statement(checkpoint: &Checkpoint) -> Option<Statement> {
    let (last, others) = checkpoint.clause.split_last()?;
    // A huge hypothesis can be left out; the engines test whatever they make of the rest.
    let mut literals: Vec<Term> =
        others.iter().filter_map(|literal| literal.flattened(LARGEST_LITERAL)).collect();
    literals.push(last.flattened(2 * LARGEST_LITERAL)?);
    let Statement { hyps, conclusion } = tidy(&Statement::from_clause(&literals));
    // A `:use` of a definition leaves a test that is assumed, and what it is equal to.
    let said = hyps.iter().flat_map(|hyp| {
        let equation = hyp
            .call::<2>(sym!("EQUAL"))
            .filter(|[test, meaning]| hyps.contains(test) && meaning.head().is_some());
        [hyp].into_iter().chain(equation.map(|[_, meaning]| meaning)).cloned()
    });
    Some(Statement::new(distinct(said), conclusion))
}

/// A rough measure of what is left to prove.
pub fn weight(checkpoints: &[Checkpoint]) -> f32 {
    let inducted = checkpoints.iter().any(|checkpoint| checkpoint.under_induction);
    let last_stage = checkpoints.iter().filter(|checkpoint| checkpoint.under_induction == inducted);
    last_stage
        .map(|checkpoint| (checkpoint.clause.iter().map(Term::size).sum::<usize>() as f32).sqrt())
        .sum()
}

/// The same for attempts that ended alike, whatever their variables are called.
pub fn fingerprint(foci: &[Focus]) -> u64 {
    let hash = |focus: &Focus| {
        std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, canonical(&focus.statement))
    };
    foci.iter().map(hash).fold(0, u64::wrapping_add)
}

/// Pairs of a function and one called in its arguments. Every function also pairs with `None`.
pub type Nests = BTreeSet<(Option<Symbol>, Option<Symbol>)>;

/// The nests of the term, which a rule for it needs of a checkpoint.
pub fn nests_in(term: &Term) -> Nests {
    let calls = term.subterms().filter(|part| part.head().is_some() && !is_glue(part));
    calls.map(|call| (call.head(), None)).chain(pairs(term)).collect()
}

fn is_glue(term: &Term) -> bool {
    [sym!("CAR"), sym!("CDR"), sym!("NOT")].map(Some).contains(&term.head())
}

fn pairs(term: &Term) -> impl Iterator<Item = (Option<Symbol>, Option<Symbol>)> {
    term.subterms().filter(|part| !is_glue(part)).flat_map(|call| {
        let nested = call.args().iter().filter(|arg| arg.head().is_some() && !is_glue(arg));
        nested.map(|arg| (call.head(), arg.head()))
    })
}

/// The statement's pairs of functions, with the conclusion's own function.
fn nests(statement: &Statement) -> Nests {
    let top = statement.conclusion.subterms().take(2).map(|term| (None, term.head()));
    statement.terms().flat_map(pairs).chain(top).collect()
}
