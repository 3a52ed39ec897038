//! Books and hints for arithmetic, and for machine words.

use crate::engines::engine::Request;
use crate::logic::{
    Candidate, HEAVY_ARITHMETIC, Hint, LIGHT_ARITHMETIC, World, is_arithmetic, is_hard_arithmetic,
};
use crate::syntax::{Symbol, Term, Value, sym};
use crate::theory::Origin;
use crate::tuning::hints::steering as tuning;

const BITS: &str = "ASH BINARY-LOGAND BINARY-LOGIOR BINARY-LOGXOR LOGNOT LOGBITP LOGCOUNT INTEGER-LENGTH LOGHEAD$INLINE LOGTAIL$INLINE LOGAPP";

/// Each with the functions that it is about.
const WORD_BOOKS: [(&str, &str); 3] = [
    ("centaur/bitops/ihsext-basics", BITS),
    ("ihs/logops-lemmas", BITS),
    ("ihs/quotient-remainder-lemmas", "FLOOR MOD"),
];

/// ACL2 opens these functions into terms that no book speaks of, so the goal must show them.
pub fn word_books(world: &World, request: &Request) -> Vec<Candidate> {
    let reached =
        world.theory.reach(request.impasse.goal.functions(), |it| it.origin != Origin::BuiltIn);
    let is_about = |names: &str| {
        names.split(' ').map(Symbol::acl2).any(|name| reached.iter().any(|it| it.0 == name))
    };
    let books =
        WORD_BOOKS.iter().filter(|(book, names)| is_about(names) && !request.index().hides(book));
    let hint = |(rank, (book, _)): (usize, &(&str, &str))| {
        Candidate::hint(Hint::system_book(book), tuning::WORD_BOOK.at(rank))
    };
    books.enumerate().map(hint).collect()
}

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
