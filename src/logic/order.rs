//! A lexicographic path order on terms. Rewrite rules that all go down in it cannot loop.

use super::terms::{covers, instance_of};
use super::world::World;
use crate::syntax::{Symbol, Term, sym};
use crate::tuning::conjectures::rules as tuning;

pub fn is_greater(world: &World, left: &Term, right: &Term) -> bool {
    left.size() + right.size() <= tuning::LARGEST && greater(world, left, right)
}

fn greater(world: &World, left: &Term, right: &Term) -> bool {
    let Term::App(f, left_args) = left else { return false };
    let Term::App(g, right_args) = right else {
        return right.as_const().is_some() || left.contains(right);
    };
    if left_args.iter().any(|arg| arg == right || greater(world, arg, right)) {
        return true;
    }
    let leads = if f == g {
        let difference = left_args.iter().zip(right_args.iter()).find(|(a, b)| a != b);
        difference.is_some_and(|(a, b)| greater(world, a, b))
    } else {
        rank(world, *f) > rank(world, *g)
    };
    leads && right_args.iter().all(|arg| greater(world, left, arg))
}

fn rank(world: &World, function: Symbol) -> (usize, usize) {
    let ascending = [
        sym!("IF"),
        sym!("NOT"),
        sym!("CONS"),
        sym!("<"),
        sym!("BINARY-+"),
        sym!("UNARY--"),
        sym!("BINARY-*"),
    ];
    let among_primitives = ascending.iter().position(|&name| name == function);
    (world.precedence(function), among_primitives.unwrap_or(ascending.len()))
}

/// Whether each side is the other with its variables permuted. ACL2 keeps such a rule from looping.
pub fn is_permutative(left: &Term, right: &Term) -> bool {
    covers(&left.vars(), right)
        && instance_of(left, right).is_some()
        && instance_of(right, left).is_some()
}

/// Whether rewriting to `right` is progress. A larger right side is, only if it takes the nests of
/// the leading functions apart.
pub fn is_simpler(world: &World, left: &Term, right: &Term) -> bool {
    let leading =
        left.functions().into_iter().map(|name| world.precedence(name)).max().unwrap_or(0);
    let is_flat = |call: &Term| call.args().iter().all(|arg| world.opaque_calls(arg) == 0);
    let mut leading_calls = right.subterms().filter(|part| {
        world.is_opaque_call(part)
            && part.head().is_some_and(|head| world.precedence(head) >= leading)
    });
    let is_recognizer = left.size() == 2 && right.head() == Some(sym!("EQUAL"));
    let conses =
        |term: &Term| term.subterms().filter(|part| part.head() == Some(sym!("CONS"))).count();
    let mut again = right.subterms().filter(|part| part.head() == left.head());
    if again.any(|call| {
        conses(call) > conses(left) || call.size() > left.size() && !is_greater(world, left, call)
    }) {
        return false;
    }
    !is_recognizer
        && (is_greater(world, left, right)
            || is_permutative(left, right)
            || right.size() <= left.size()
            || leading_calls.all(is_flat))
}

/// Whether the nests differ only in the name of a function, as `app` and `append` do.
pub fn is_synonym(term: &Term, other: &Term) -> bool {
    let pairs = || term.args().iter().zip(other.args());
    if term.head() == other.head() {
        pairs().all(|(a, b)| a == b || a.head().is_some() && a.args() == b.args())
    } else {
        term.args() == other.args() && term.args().iter().any(|arg| arg.head().is_some())
    }
}
