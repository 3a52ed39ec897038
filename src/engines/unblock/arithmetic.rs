//! Books and hints for arithmetic.

use crate::logic::{
    Candidate, HEAVY_ARITHMETIC, Hint, LIGHT_ARITHMETIC, World, is_arithmetic, is_hard_arithmetic,
};
use crate::syntax::{Term, Value, sym};
use crate::theory::Origin;
use crate::tuning::hints::steering as tuning;

pub fn arithmetic(world: &World, terms: &[&Term]) -> Vec<Candidate> {
    let is_product = |term: &&Term| {
        term.call(sym!("BINARY-*"))
            .is_some_and(|[factor, _]| factor.as_const().and_then(Value::as_int).is_none())
    };
    let is_hard =
        terms.iter().any(|term| is_product(term) || term.head().is_some_and(is_hard_arithmetic));
    let operations = terms.iter().filter(|term| term.head().is_some_and(is_arithmetic)).count();
    if operations == 0 && !is_hard {
        return Vec::new();
    }
    // Nested sums that the goal's functions are applied to need a normal form too.
    let nested_sum = terms.iter().any(|term| {
        term.call(sym!("BINARY-+")).is_some_and(|[_, rest]| rest.head().is_some_and(is_arithmetic))
    });
    let base = if is_hard {
        tuning::NONLINEAR_BOOK
    } else if nested_sum {
        tuning::SUMS_BOOK
    } else {
        tuning::LINEAR_BOOK
    };
    let has_book = world.theory.theorems().iter().any(|theorem| {
        theorem.origin == Origin::Included
            && theorem.formula.functions().contains(&sym!("BINARY-*"))
    });
    let mut found = vec![
        Candidate::hint(
            Hint::system_book(LIGHT_ARITHMETIC),
            base + if has_book { tuning::SECOND_BOOK } else { 0.0 },
        ),
        Candidate::hint(Hint::system_book(HEAVY_ARITHMETIC), base + tuning::HEAVY_BOOK),
    ];
    found.extend(is_hard.then(|| Candidate::hint(Hint::Nonlinear, tuning::NONLINEAR)));
    if is_hard && terms.iter().any(|term| term.head() == Some(sym!("<"))) {
        let both = Hint::Together(vec![Hint::system_book(HEAVY_ARITHMETIC), Hint::Nonlinear]);
        found.push(Candidate::hint(both, tuning::NONLINEAR + tuning::TOGETHER));
    }
    found
}
