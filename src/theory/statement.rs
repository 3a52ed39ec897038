//! A formula taken apart into hypotheses and a conclusion.

use crate::syntax::{Symbol, Term, distinct, sym};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Statement {
    pub hyps: Vec<Term>,
    pub conclusion: Term,
}

impl Statement {
    pub fn new(hyps: Vec<Term>, conclusion: Term) -> Statement {
        Statement { hyps, conclusion }
    }

    pub fn from_formula(formula: &Term) -> Statement {
        let (mut hyps, mut conclusion) = (Vec::new(), formula);
        while let Some([hyp, rest]) = conclusion.call(sym!("IMPLIES")) {
            hyps.extend(hyp.conjuncts());
            conclusion = rest;
        }
        Statement::new(hyps, conclusion.clone())
    }

    /// Reads a disjunction as ACL2 prints it: the last literal is the conclusion.
    pub fn from_clause(literals: &[Term]) -> Statement {
        let (conclusion, others) = literals.split_last().unwrap_or((&Term::NIL, &[]));
        let mut statement = Statement::from_formula(conclusion);
        statement
            .hyps
            .splice(0..0, others.iter().flat_map(|literal| literal.negated().conjuncts()));
        statement
    }

    pub fn formula(&self) -> Term {
        if self.hyps.is_empty() {
            return self.conclusion.clone();
        }
        Term::app(sym!("IMPLIES"), [Term::conjoin(&self.hyps), self.conclusion.clone()])
    }

    /// The hypotheses, then the conclusion.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.hyps.iter().chain([&self.conclusion])
    }

    pub fn vars(&self) -> Vec<Symbol> {
        distinct(self.terms().flat_map(Term::subterms).filter_map(Term::as_var))
    }

    pub fn functions(&self) -> Vec<Symbol> {
        distinct(self.terms().flat_map(Term::functions))
    }

    pub fn size(&self) -> usize {
        self.terms().map(Term::size).sum()
    }

    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Statement {
        Statement::new(self.hyps.iter().map(&mut change).collect(), change(&self.conclusion))
    }
}
