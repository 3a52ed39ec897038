//! A numeric target as a sum of any number of a bank's terms, each with a small factor. Enumeration
//! stops at two or three terms, but the factors are just the solution of linear equations.

use super::bank::{Bank, BankTerm};
use super::kinds::kind;
use super::testing::Tests;
use crate::eval::Val;
use crate::logic::{World, sum, times};
use crate::syntax::{Term, sym};
use crate::tuning::conjectures::synthesis as tuning;

/// Working modulo a prime keeps elimination exact, and a product of two residues within an `i64`.
const PRIME: i64 = (1 << 31) - 1;

/// A term, and its residue in each case.
type Summand = (Term, Vec<i64>);

/// What is found goes to the bank's hits.
pub fn find_sum(world: &World, tests: &mut Tests, bank: &mut Bank) {
    let Some(target) = residues(&bank.target) else { return };
    let (terms, columns): (Vec<_>, Vec<_>) = summands(world, bank).into_iter().unzip();
    tests.charge((columns.len().pow(2) * target.len()) as u64 / tuning::ELIMINATIONS_PER_WORK);
    let parts = factors(&columns, &target).into_iter().flatten().zip(terms);
    let parts = parts.filter(|(factor, _)| *factor != 0).map(|(factor, term)| times(factor, term));
    if let Some(sum) = sum(parts.collect()) {
        bank.seed(tests, sum, 1);
    }
}

fn residues(entry: &BankTerm) -> Option<Vec<i64>> {
    entry.values.iter().map(|value| Some(value.as_int()?.rem_euclid(PRIME))).collect()
}

/// 1, the plain numeric terms, 1 for each flag that is set, and the products of the first terms.
fn summands(world: &World, bank: &Bank) -> Vec<Summand> {
    let is_plain = |entry: &&BankTerm| {
        entry.term.subterms().all(|part| part.as_var().is_some() || world.is_opaque_call(part))
    };
    let mut plain: Vec<&BankTerm> = bank.entries.iter().filter(is_plain).collect();
    plain.sort_by_key(|entry| entry.term.size());
    let numbers = plain.iter().filter_map(|it| Some((it.term.clone(), residues(it)?)));
    let numbers: Vec<Summand> = numbers.take(tuning::MOST_SUMMANDS).collect();
    let is_flag = |it: &&&BankTerm| {
        it.term.as_var().is_some() && it.kind != kind::LIST && it.values.contains(&Val::NIL)
    };
    let flags = plain.iter().filter(is_flag).map(|flag| {
        let counted = Term::app(sym!("IF"), [flag.term.clone(), Term::int(1), Term::int(0)]);
        (counted, flag.values.iter().map(|value| value.is_true().into()).collect())
    });
    let first = &numbers[..numbers.len().min(tuning::MOST_MULTIPLIED)];
    let pairs = (0..first.len()).flat_map(|at| first[..=at].iter().map(move |a| (a, &first[at])));
    let products = pairs.map(|((a, left), (b, right))| {
        let product = Term::app(sym!("BINARY-*"), [a.clone(), b.clone()]);
        (product, left.iter().zip(right).map(|(x, y)| x * y % PRIME).collect())
    });
    let one = (Term::int(1), vec![1; bank.cases.rows.len()]);
    [one].into_iter().chain(numbers.iter().cloned()).chain(flags).chain(products).collect()
}

/// A small factor for each column, such that they add up to the target. Earlier columns are preferred.
fn factors(columns: &[Vec<i64>], target: &[i64]) -> Option<Vec<i64>> {
    let row = |case: usize| columns.iter().map(|it| it[case]).chain([target[case]]).collect();
    let mut rows: Vec<Vec<i64>> = (0..target.len()).map(row).collect();
    let (mut pivots, last) = (Vec::new(), columns.len());
    for column in 0..last {
        // With as many unknowns as cases, anything would fit.
        let rank = pivots.len();
        let found = (rank..rows.len()).find(|&it| rows[it][column] != 0);
        let Some(found) = found.filter(|_| rank + tuning::FEWEST_CASES < rows.len()) else {
            continue;
        };
        rows.swap(rank, found);
        let pivot = rows[rank].clone();
        for (_, row) in rows.iter_mut().enumerate().filter(|(place, _)| *place != rank) {
            let multiple = row[column];
            for (own, other) in row.iter_mut().zip(&pivot) {
                *own = (*own * pivot[column] - multiple * other).rem_euclid(PRIME);
            }
        }
        pivots.push(column);
    }
    let mut found = vec![0; last];
    for (row, &column) in rows.iter().zip(&pivots) {
        let mut small = -tuning::LARGEST_FACTOR..=tuning::LARGEST_FACTOR;
        found[column] = small.find(|factor| (factor * row[column] - row[last]) % PRIME == 0)?;
    }
    rows[pivots.len()..].iter().all(|row| row[last] == 0).then_some(found)
}

#[test]
fn small_factors_are_recovered_and_no_others_are_made_up() {
    let column = |power: u32| (0..20i64).map(|n| n.pow(power)).collect::<Vec<_>>();
    let columns = [column(0), column(1), column(1), column(2)];
    for (a, b, c) in (0..343).map(|n| (n % 7 - 3, n / 7 % 7 - 3, n / 49 - 3)) {
        let target: Vec<i64> =
            (0..20i64).map(|n| (a + b * n + c * n * n).rem_euclid(PRIME)).collect();
        assert_eq!(factors(&columns, &target), Some(vec![a, b, 0, c]));
    }
    assert_eq!(factors(&columns, &column(3)), None);
}
