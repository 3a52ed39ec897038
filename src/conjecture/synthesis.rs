//! Right sides that are too large for the bank itself: two of its terms under an operator that
//! can be inverted, or under an `if`.

use super::bank::{Bank, BankTerm};
use super::kinds::kind;
use super::literals::{Literal, mask};
use super::sums::find_sum;
use super::testing::Tests;
use super::vocabulary::Operator;
use crate::eval::{Machine, Val};
use crate::logic::{World, instance_of};
use crate::syntax::{Term, sym};
use crate::tuning::conjectures::synthesis as tuning;

/// Finds `(op a b)` for an operator that acts as `+`, `*`, `append` or `cons`: given `a`, the
/// target says what `b` must be. Failing that, finds a longer sum. What is found goes to the
/// bank's hits.
pub fn invert(world: &World, tests: &mut Tests, bank: &mut Bank, operators: &[Operator]) {
    let mut pairs: Vec<(usize, usize, usize)> = Vec::new();
    for (first, entry) in bank.entries.iter().enumerate() {
        let seconds = match bank.target.kind {
            kind::NUMBER if entry.kind == kind::NUMBER => [
                lookup(bank, entry, |whole, part| {
                    Some(Val::int(whole.as_int()?.checked_sub(part.as_int()?)?))
                }),
                cofactor(bank, entry),
            ],
            kind::LIST => {
                let machine = &tests.machine();
                let tail = |whole, head| {
                    machine.uncons(whole).filter(|&(car, _)| car == head).map(|(_, cdr)| cdr)
                };
                [
                    lookup(bank, entry, |whole, part| strip_prefix(machine, whole, part)),
                    lookup(bank, entry, tail),
                ]
            }
            _ => continue,
        };
        pairs.extend(
            seconds
                .into_iter()
                .flatten()
                .map(|second| (entry.cost + bank.entries[second].cost, first, second)),
        );
    }
    pairs.sort_unstable();
    let found = bank.hits.len();
    for &(_, first, second) in pairs.iter().take(tuning::MOST_INVERSIONS) {
        for operator in operators.iter().filter(|operator| operator.open_slots().len() == 2) {
            if bank.hits.len() == found {
                bank.apply(tests, operator, &[first, second]);
            }
        }
    }
    if bank.hits.is_empty() {
        tuning::SUMS.gate(|| find_sum(world, tests, bank));
    }
}

fn lookup(
    bank: &Bank,
    part: &BankTerm,
    remainder: impl Fn(Val, Val) -> Option<Val>,
) -> Option<usize> {
    let rows = bank.target.values.iter().zip(part.values.iter());
    bank.find(&rows.map(|(&whole, &part)| remainder(whole, part)).collect::<Option<Vec<Val>>>()?)
}

/// Division leaves the cases with a zero factor open, so this scans where the others hash.
fn cofactor(bank: &Bank, factor: &BankTerm) -> Option<usize> {
    let mut quotients = Vec::new();
    for (row, (whole, part)) in bank.target.values.iter().zip(factor.values.iter()).enumerate() {
        match (whole.as_int()?, part.as_int()?) {
            (0, 0) => {}
            (whole, part) if whole.checked_rem(part)? == 0 => {
                quotients.push((row, Val::int(whole / part)))
            }
            _ => return None,
        }
    }
    bank.entries
        .iter()
        .position(|entry| quotients.iter().all(|&(row, quotient)| entry.values[row] == quotient))
}

fn strip_prefix(machine: &Machine, mut whole: Val, mut prefix: Val) -> Option<Val> {
    while let Some((expected, rest)) = machine.uncons(prefix) {
        whole = machine.uncons(whole).filter(|&(found, _)| found == expected)?.1;
        prefix = rest;
    }
    Some(whole)
}

/// The bank's terms that agree with the target in some cases but not all, cheapest first.
fn near_misses(bank: &Bank) -> Vec<(&BankTerm, u64)> {
    // A rule would fire again on a special case of its own left side.
    let is_special_case = |part: &Term| instance_of(&bank.target.term, part).is_some();
    let is_nest = bank.target.term.args().iter().any(|arg| arg.head().is_some());
    let others =
        bank.entries.iter().filter(|it| !(is_nest && it.term.subterms().any(is_special_case)));
    let agreements = others.map(|entry| {
        (entry, mask(entry.values.iter().zip(bank.target.values.iter()).map(|(a, b)| a == b)))
    });
    let mut near: Vec<_> =
        agreements.filter(|(_, agreed)| agreed.count_ones() >= tuning::FEWEST_AGREEMENTS).collect();
    near.sort_by_key(|(entry, _)| entry.cost);
    near
}

/// Terms `(if test a b)` with the target's values, cheapest first.
pub fn case_splits(bank: &Bank, literals: &[Literal]) -> Vec<Term> {
    let near = near_misses(bank);
    let covering =
        |cases: u64| near.iter().find(|(_, agreed)| cases & !agreed == 0).map(|(entry, _)| *entry);
    let mut splits: Vec<(usize, Term)> = Vec::new();
    for test in literals.iter().filter(|literal| literal.term.head() != Some(sym!("NOT"))) {
        let others = bank.all_cases() & !test.holds;
        if test.holds.count_ones().min(others.count_ones()) >= tuning::FEWEST_AGREEMENTS
            && let Some(then) = covering(test.holds)
            && let Some(otherwise) = covering(others)
        {
            let branches = [test.term.clone(), then.term.clone(), otherwise.term.clone()];
            splits.push((test.cost + then.cost + otherwise.cost, Term::app(sym!("IF"), branches)));
        }
    }
    splits.sort_by_key(|(cost, _)| *cost);
    splits.into_iter().map(|(_, term)| term).collect()
}

/// Pairs of a condition and a term that has the target's values wherever it holds, widest first.
pub fn conditional_matches(bank: &Bank, literals: &[Literal]) -> Vec<(Term, Term)> {
    let near = near_misses(bank);
    let mut found: Vec<(usize, Term, Term)> = Vec::new();
    for condition in literals.iter().filter(|literal| {
        tuning::CONDITION_SHARE * literal.holds.count_ones() >= bank.all_cases().count_ones()
    }) {
        if let Some((entry, _)) = near.iter().find(|(_, agreed)| condition.holds & !agreed == 0) {
            let missed = (bank.all_cases() & !condition.holds).count_ones() as usize;
            found.push((
                missed + tuning::CASES_PER_NODE * (condition.cost + entry.cost),
                condition.term.clone(),
                entry.term.clone(),
            ));
        }
    }
    found.sort_by_key(|(cost, ..)| *cost);
    found.into_iter().map(|(_, condition, term)| (condition, term)).collect()
}

/// Claims that the bank's target is equivalent to one of its small terms, the simplest first.
pub fn up_to_equivalences(world: &World, tests: &mut Tests, bank: &Bank) -> Vec<Term> {
    let mut found = Vec::new();
    for relation in world.equivalences.clone() {
        let Some(id) = tests.machine().function(relation) else { continue };
        let small = bank.entries.iter().filter(|entry| {
            entry.cost <= tuning::SMALL
                && entry.kind == bank.target.kind
                && entry.kind != kind::TRUTH
        });
        for entry in small.take(tuning::MOST_SMALL) {
            let mut pairs = bank.target.values.iter().zip(entry.values.iter());
            if pairs.all(|(&own, &other)| tests.machine().apply(id, &[own, other]).is_true()) {
                found.push(Term::app(relation, [bank.target.term.clone(), entry.term.clone()]));
            }
        }
    }
    found.sort_by_key(Term::size);
    found
}
