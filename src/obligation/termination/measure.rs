//! A measure for a whole recursion, and what it claims.

use super::steps::{Step, Steps};
use crate::logic::or;
use crate::syntax::{Symbol, Term, sym};
use crate::theory::Statement;

#[derive(Clone, Debug)]
pub struct Measure {
    /// For each function, the same number of natural numbers in lexicographic order, or one term.
    pub components: Vec<Vec<Term>>,
    /// How components are compared.
    pub relation: Symbol,
    pub cost: f32,
}

impl Measure {
    pub fn falls(&self, steps: &Steps, step: &Step) -> Term {
        let bindings = steps.bindings(step);
        let pairs = self.components[step.callee].iter().zip(&self.components[step.caller]);
        let falls = pairs.rev().fold(None, |later: Option<Term>, (after, before)| {
            let pair = [after.substitute(&bindings), before.clone()];
            let less = Term::app(self.relation, pair.clone());
            let tie = |later| Term::conjoin(&[Term::app(sym!("EQUAL"), pair), later]);
            Some(later.map_or(less.clone(), |later| or(less, tie(later))))
        });
        falls.unwrap_or(Term::NIL)
    }

    /// That it falls at every step.
    pub fn conjecture(&self, steps: &Steps) -> Term {
        let claim =
            |step: &Step| Statement::new(step.tests.clone(), self.falls(steps, step)).formula();
        // Always a conjunction, so that a lemma may say just what its only step does.
        Term::conjoin(&steps.steps.iter().map(claim).chain([Term::T]).collect::<Vec<_>>())
    }
}
