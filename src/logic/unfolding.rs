//! A rough rewriter, to see what a case of a proof will come to. It ignores hypotheses, so what it
//! gives is only a guess.

use super::order::is_permutative;
use super::recursion::{measured, opened_call};
use super::terms::{covers, instance_of};
use super::world::World;
use crate::syntax::{Term, Value, sym};
use crate::theory::Statement;
use crate::tuning::engines::{LARGEST_TERM, MOST_REWRITES};

/// The term with the equations among the rules applied, and recursions on an explicit list opened.
pub fn unfolded(world: &World, rules: &[Statement], term: &Term) -> Term {
    Unfolding { world, rules, left: MOST_REWRITES }.term(term)
}

struct Unfolding<'a> {
    world: &'a World,
    rules: &'a [Statement],
    left: usize,
}

fn parts(term: &Term) -> Option<[Term; 2]> {
    match term.as_const() {
        Some(pair @ Value::Cons(_)) => {
            Some([pair.car(), pair.cdr()].map(|it| Term::Const(it.clone())))
        }
        _ => term.call(sym!("CONS")).cloned(),
    }
}

fn truth(holds: bool) -> Term {
    if holds { Term::T } else { Term::NIL }
}

fn primitive(call: &Term) -> Option<Term> {
    let is_cons = |term: &Term| parts(term).map(|_| true).or(term.as_const().map(|_| false));
    match (call.head()?.name(), call.args()) {
        (b"CAR", [pair]) => parts(pair).map(|[first, _]| first),
        (b"CDR", [pair]) => parts(pair).map(|[_, rest]| rest),
        (b"CONSP", [it]) => is_cons(it).map(truth),
        (b"ATOM" | b"ENDP", [it]) => is_cons(it).map(|it| truth(!it)),
        (b"NOT" | b"NULL", [Term::Const(it)]) => Some(truth(it.is_nil())),
        (b"EQUAL" | b"EQL" | b"EQ", [Term::Const(a), Term::Const(b)]) => Some(truth(a == b)),
        (b"BINARY-+", [Term::Const(a), Term::Const(b)]) => {
            Some(Term::int(a.as_int()?.checked_add(b.as_int()?)?))
        }
        (b"BINARY-+", [it, zero] | [zero, it]) if *zero == Term::int(0) => Some(it.clone()),
        _ => None,
    }
}

impl Unfolding<'_> {
    fn term(&mut self, term: &Term) -> Term {
        if let Some([test, yes, no]) = term.call(sym!("IF")) {
            return match self.term(test) {
                Term::Const(known) => self.term(if known.is_nil() { no } else { yes }),
                test => Term::app(sym!("IF"), [test, self.term(yes), self.term(no)]),
            };
        }
        let term = term.map_args(|arg| self.term(arg));
        let next = (self.left > 0).then(|| self.step(&term)).flatten();
        match primitive(&term).or(next).filter(|it| it.size() <= LARGEST_TERM) {
            Some(next) => {
                self.left = self.left.saturating_sub(1);
                self.term(&next)
            }
            None => term,
        }
    }

    fn step(&self, call: &Term) -> Option<Term> {
        let by_rule = self.rules.iter().rev().find_map(|rule| {
            let [left, right] = rule.conclusion.call(sym!("EQUAL"))?;
            let bindings = instance_of(left, call).filter(|_| left.head().is_some())?;
            (covers(&left.vars(), right) && !is_permutative(left, right))
                .then(|| right.substitute(&bindings))
        });
        by_rule.or_else(|| {
            let function = self.world.theory.function(call.head()?)?;
            let [place] = measured(function)[..] else { return None };
            let list = call.args().get(place)?;
            (parts(list).is_some() || *list == Term::NIL).then(|| opened_call(function, call))?
        })
    }
}
