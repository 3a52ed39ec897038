//! Terms that a right side is likely to contain. With many arguments, enumeration would not reach them.

use crate::conjecture::{Tests, kind};
use crate::eval::{Cases, Val};
use crate::logic::{World, combinations, destructed, root_variable};
use crate::syntax::{Term, distinct, sym};

/// For `(f a (g x y))`: `(f a x)`, `(f a y)` and `(g x y)`, from which most right sides are made.
pub fn pieces(term: &Term) -> Vec<Term> {
    let mut found = Vec::new();
    for nested in term
        .subterms()
        .skip(1)
        .filter(|part| part.head().is_some() && root_variable(part).is_none())
    {
        found.push(nested.clone());
        let insides = nested
            .args()
            .iter()
            .filter(|inside| inside.as_const().is_none() && destructed(nested).is_none());
        found.extend(insides.map(|inside| term.replace(nested, inside)));
    }
    found
}

/// For `(f (g x y) a)`: `(g (f x a) y)`, `(f y (f x a))` and their like, whatever the arities.
pub fn compositions(world: &World, term: &Term) -> Vec<Term> {
    let mut found = Vec::new();
    if let (Some(outer), [first, second]) = (term.head(), term.args()) {
        if let Some(inner) = first.head().filter(|_| first.head() == second.head()) {
            let pairs = first
                .args()
                .iter()
                .zip(second.args())
                .map(|(a, b)| Term::app(outer, [a.clone(), b.clone()]));
            found.push(Term::app(inner, pairs));
        } else if first.as_var().is_some() && second.as_var().is_some() {
            let difference = Term::app(
                sym!("BINARY-+"),
                [first.clone(), Term::app(sym!("UNARY--"), [second.clone()])],
            );
            found.push(Term::app(sym!("NFIX"), [difference]));
        }
    }
    for nested in term.args().iter().filter(|arg| {
        arg.head().is_some() && destructed(arg).is_none() && world.is_opaque_call(term)
    }) {
        let Some(inner) = nested.head() else { continue };
        let moved = |inside: &Term| term.replace(nested, inside);
        let choices: Vec<Vec<Term>> =
            nested.args().iter().map(|inside| vec![inside.clone(), moved(inside)]).collect();
        found.extend(combinations(&choices, 16).into_iter().map(|args| Term::app(inner, args)));
        for (first, second) in nested
            .args()
            .iter()
            .flat_map(|a| nested.args().iter().map(move |b| (a, b)))
            .filter(|(a, b)| a != b)
        {
            let others = term
                .args()
                .iter()
                .filter(|other| other.as_var().is_some() && !nested.contains(other));
            found.extend(others.map(|other| moved(second).replace(other, &moved(first))));
        }
    }
    found
}

/// A function that multiplies by a constant at each step reads a list as digits. Joining two lists,
/// or starting from a number, then shifts a part by a power of that base.
pub fn weighted(world: &World, tests: &mut Tests, term: &Term, cases: &Cases) -> Vec<Term> {
    let body = term.head().filter(|&head| world.is_opaque(head)).and_then(|head| world.body(head));
    let products =
        body.iter().flat_map(Term::subterms).filter_map(|part| part.call::<2>(sym!("BINARY-*")));
    let bases =
        distinct(products.map(|[base, _]| base.clone()).filter(|it| it.as_const().is_some()));
    if bases.is_empty() {
        return Vec::new();
    }
    let variables = term.vars().into_iter().map(Term::Var);
    let parts: Vec<(Term, u8)> =
        variables.chain(pieces(term)).map(|it| (it.clone(), tests.kind_of(&it, cases))).collect();
    let of_kind = |wanted| parts.iter().filter(move |it| it.1 == wanted).map(|it| it.0.clone());
    let lengths = of_kind(kind::LIST)
        .filter(|it| it.as_var().is_some())
        .map(|list| Term::app(sym!("LEN"), [list]));
    let powers = combinations(&[bases, lengths.collect()], usize::MAX).into_iter();
    let powers = powers.map(|args| Term::app(sym!("EXPT"), args)).collect();
    let shifted = combinations(&[powers, of_kind(kind::NUMBER).collect()], usize::MAX).into_iter();
    shifted.map(|args| Term::app(sym!("BINARY-*"), args)).collect()
}

/// A look-up after an update gives the new key with its value, which is no list.
pub fn pairs(tests: &mut Tests, term: &Term, values: &[Val]) -> Vec<Term> {
    let is_pair = |&value: &Val| {
        tests.machine().uncons(value).is_some_and(|(_, rest)| rest.is_true() && !rest.is_cons())
    };
    if term.args().iter().all(|arg| arg.head().is_none()) || !values.iter().any(is_pair) {
        return Vec::new();
    }
    let variables: Vec<Term> = term.vars().into_iter().map(Term::Var).collect();
    let pairs = combinations(&[variables.clone(), variables], usize::MAX).into_iter();
    pairs.filter(|it| it[0] != it[1]).map(|args| Term::app(sym!("CONS"), args)).collect()
}
