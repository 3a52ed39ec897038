//! Inequalities between a numeric term and simpler ones.

use crate::conjecture::{Bank, BankTerm, kind};
use crate::logic::{World, combinations, plus};
use crate::syntax::{Term, distinct, sym};

/// The tightest upper and lower bounds on the bank's target among its small terms.
pub fn bounds(bank: &Bank) -> Vec<Term> {
    let small =
        || bank.entries.iter().filter(|entry| entry.kind == kind::NUMBER && entry.cost <= 3);
    let mut found = Vec::new();
    for target_is_less in [true, false] {
        let ordered =
            |entry| if target_is_less { (&bank.target, entry) } else { (entry, &bank.target) };
        let mut gaps: Vec<_> =
            small().filter_map(|entry| Some((gaps(ordered(entry))?, entry))).collect();
        gaps.sort_by_key(|((_, total), entry)| total.saturating_mul(entry.cost as i64));
        for ((least, _), entry) in gaps.into_iter().take(2) {
            let (less, more) = ordered(entry);
            let (less, more) = (less.term.clone(), more.term.clone());
            found.push(match least {
                0 => Term::app(sym!("<"), [more, less]).negated(),
                _ => Term::app(sym!("<"), [less, more]),
            });
        }
    }
    found
}

/// The least and the total difference, if it is never negative.
fn gaps((less, more): (&BankTerm, &BankTerm)) -> Option<(i64, i64)> {
    less.values.iter().zip(more.values.iter()).try_fold(
        (i64::MAX, 0i64),
        |(least, total), (low, high)| {
            let gap = high.as_int()?.checked_sub(low.as_int()?).filter(|gap| *gap >= 0)?;
            Some((least.min(gap), total.saturating_add(gap)))
        },
    )
}

/// A function that multiplies by a constant as it recurs is likely to stay below a power of it. One
/// less than the power is what an induction can prove with no word on integers.
pub fn exponential_bounds(world: &World, bank: &Bank) -> Vec<Term> {
    let target = &bank.target.term;
    let body = target.head().and_then(|head| world.body(head));
    let products =
        body.iter().flat_map(Term::subterms).filter_map(|part| part.call::<2>(sym!("BINARY-*")));
    let scaled = products.filter(|[_, factor]| factor.head() == target.head());
    let bases =
        distinct(scaled.map(|[base, _]| base.clone()).filter(|base| base.as_const().is_some()));
    let variables = bank.entries.iter().filter(|entry| entry.term.as_var().is_some());
    let exponents = variables.map(|entry| match entry.kind {
        kind::LIST => Term::app(sym!("LEN"), [entry.term.clone()]),
        _ => entry.term.clone(),
    });
    let powers = combinations(&[bases, exponents.collect()], usize::MAX).into_iter();
    let bounds = powers.map(|args| plus(-1, Term::app(sym!("EXPT"), args)));
    bounds.map(|bound| Term::app(sym!("<"), [bound, target.clone()]).negated()).collect()
}
