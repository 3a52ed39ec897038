//! Conditions over a bank's variables, each with the set of cases where it holds, and the small
//! Boolean formulas that they make.

use rustc_hash::FxHashSet;

use super::bank::{Bank, BankTerm};
use super::kinds::kind;
use super::testing::Tests;
use crate::logic::{World, or};
use crate::syntax::{Term, sym};
use crate::tuning::conjectures::synthesis as tuning;

#[derive(Clone)]
pub struct Literal {
    pub term: Term,
    pub holds: u64,
    pub cost: usize,
}

impl Literal {
    /// One that is at hand already, and so costs least.
    pub fn given(tests: &mut Tests, bank: &Bank, term: &Term) -> Literal {
        let holds = mask(tests.values(term, &bank.cases).into_iter().map(|value| value.is_true()));
        Literal { term: term.clone(), holds, cost: 1 }
    }
}

pub fn mask(truths: impl Iterator<Item = bool>) -> u64 {
    truths.enumerate().fold(0, |mask, (row, truth)| mask | u64::from(truth) << row)
}

pub fn truth(entry: &BankTerm) -> u64 {
    mask(entry.values.iter().map(|value| value.is_true()))
}

/// The bank's predicates and comparisons of its small terms, with their negations, cheapest first
/// and one for each set of cases.
pub fn literals(
    world: &World,
    tests: &mut Tests,
    bank: &Bank,
    context: &[Term],
    is_test: bool,
) -> Vec<Literal> {
    let mut atoms: Vec<Literal> =
        context.iter().map(|it| Literal::given(tests, bank, it)).collect();
    for entry in &bank.entries {
        let lookup =
            [sym!("MEMBER-EQUAL"), sym!("ASSOC-EQUAL")].map(Some).contains(&entry.term.head());
        if entry.kind == kind::TRUTH
            || lookup
            || is_test && entry.term.head() == bank.target.term.head()
        {
            atoms.push(Literal { term: entry.term.clone(), holds: truth(entry), cost: entry.cost });
        } else if entry.kind == kind::LIST && entry.cost <= tuning::SMALL {
            let holds =
                mask(entry.values.iter().map(|&value| tests.machine().uncons(value).is_some()));
            atoms.push(Literal {
                term: Term::app(sym!("CONSP"), [entry.term.clone()]),
                holds,
                cost: entry.cost + 1,
            });
        } else if entry.kind == kind::NUMBER && entry.cost == 1 {
            let holds = mask(
                entry.values.iter().map(|value| value.as_int().is_none_or(|number| number <= 0)),
            );
            atoms.push(Literal {
                term: Term::app(sym!("ZP"), [entry.term.clone()]),
                holds,
                cost: 2,
            });
        }
    }
    atoms.extend(comparisons(bank));
    // To decide `(consp (f x))`, nothing about `(f x)` itself will do.
    let target = &bank.target.term;
    let subjects: Vec<&Term> = target
        .args()
        .iter()
        .filter(|arg| !world.is_opaque_call(target) && world.opaque_calls(arg) > 0)
        .chain([target])
        .collect();
    atoms.retain(|atom| !subjects.iter().any(|subject| atom.term.contains(subject)));
    atoms.sort_by_key(|atom| atom.cost);
    let all = bank.all_cases();
    let mut seen = FxHashSet::from_iter([0, all]);
    let signed = atoms.into_iter().flat_map(|atom| {
        let negation =
            Literal { term: atom.term.negated(), holds: all & !atom.holds, cost: atom.cost };
        [atom, negation]
    });
    signed.filter(|literal| seen.insert(literal.holds)).take(tuning::MOST_LITERALS).collect()
}

fn comparisons(bank: &Bank) -> Vec<Literal> {
    let small: Vec<&BankTerm> = bank
        .entries
        .iter()
        .filter(|entry| entry.cost <= tuning::SMALL && entry.kind != kind::TRUTH)
        .take(tuning::MOST_SMALL)
        .collect();
    let mut found = Vec::new();
    for (index, a) in small.iter().enumerate() {
        for b in small[..index].iter().filter(|b| {
            a.cost + b.cost <= tuning::LARGEST_COMPARISON
                && (a.kind == kind::LIST) == (b.kind == kind::LIST)
        }) {
            let cost = a.cost + b.cost + 1;
            let holds = mask(a.values.iter().zip(b.values.iter()).map(|(x, y)| x == y));
            let (left, right) = if b.term.as_const().is_some() { (a, b) } else { (b, a) };
            found.push(Literal {
                term: Term::equal(left.term.clone(), right.term.clone()),
                holds,
                cost,
            });
            for (less, more) in [(b, a), (a, b)]
                .into_iter()
                .filter(|_| a.kind == kind::NUMBER && b.kind == kind::NUMBER)
            {
                let rows = less.values.iter().zip(more.values.iter());
                let holds =
                    mask(rows.map(|(x, y)| x.as_int().unwrap_or(0) < y.as_int().unwrap_or(0)));
                found.push(Literal {
                    term: Term::app(sym!("<"), [less.term.clone(), more.term.clone()]),
                    holds,
                    cost,
                });
            }
        }
    }
    found
}

/// Literals, or an `and` or `or` of up to three, that hold in exactly the wanted cases.
pub fn equivalents(literals: &[Literal], wanted: u64, all: u64) -> Vec<Term> {
    let mut found: Vec<(usize, Term)> = Vec::new();
    for (cases, negate) in [(wanted, false), (all & !wanted, true)] {
        let necessary: Vec<&Literal> = literals
            .iter()
            .filter(|literal| cases & !literal.holds == 0)
            .take(tuning::MOST_NECESSARY)
            .collect();
        for parts in conjunctions(&necessary, 3, all)
            .into_iter()
            .filter(|(_, holds)| *holds == cases)
            .map(|(parts, _)| parts)
        {
            let terms = parts
                .iter()
                .map(|part| if negate { part.term.negated() } else { part.term.clone() });
            let formula = if negate {
                terms.rev().reduce(|rest, first| or(first, rest))
            } else {
                Some(Term::conjoin(&terms.collect::<Vec<_>>()))
            };
            found.extend(formula.map(|formula| (cost_of(&parts), formula)));
        }
    }
    found.sort_by_key(|(cost, _)| *cost);
    crate::syntax::distinct(found.into_iter().map(|(_, term)| term))
}

/// Sets of one or two literals that hold only in wanted cases, the widest and simplest first.
pub fn sufficient(literals: &[Literal], wanted: u64, all: u64) -> Vec<Vec<Term>> {
    let likely: Vec<&Literal> = literals
        .iter()
        .filter(|literal| literal.holds & wanted != 0)
        .take(tuning::MOST_SUFFICIENT)
        .collect();
    let mut found = conjunctions(&likely, 2, all);
    found.retain(|(_, holds)| {
        holds & !wanted == 0
            && holds.count_ones() >= tuning::FEWEST_DECIDED
            && tuning::DECIDED_SHARE * holds.count_ones() >= wanted.count_ones()
    });
    found
        .sort_by_key(|(parts, holds)| 2 * cost_of(parts) + (wanted & !holds).count_ones() as usize);
    found
        .into_iter()
        .map(|(parts, _)| parts.iter().map(|part| part.term.clone()).collect())
        .collect()
}

fn cost_of(parts: &[&Literal]) -> usize {
    parts.iter().map(|part| part.cost + 1).sum()
}

/// Conjunctions of up to `most` literals in which each one rules out some further case.
fn conjunctions<'a>(
    literals: &[&'a Literal],
    most: usize,
    all: u64,
) -> Vec<(Vec<&'a Literal>, u64)> {
    let mut found: Vec<(Vec<&Literal>, u64)> = Vec::new();
    for &literal in literals {
        let shorter = found.iter().filter(|(parts, holds)| {
            parts.len() < most && holds & !literal.holds != 0 && literal.holds & !holds != 0
        });
        let longer: Vec<_> = shorter
            .map(|(parts, holds)| ([parts.as_slice(), &[literal]].concat(), holds & literal.holds))
            .collect();
        found.push((vec![literal], all & literal.holds));
        found.extend(longer);
    }
    found
}
