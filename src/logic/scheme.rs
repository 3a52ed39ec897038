//! An induction that no function suggests.

use super::terms::or;
use crate::syntax::{Bindings, Symbol, Term, distinct, sym};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Scheme {
    pub formals: Vec<Symbol>,
    pub measure: Term,
    /// It calls [`Scheme::itself`] for each induction hypothesis.
    pub body: Term,
}

/// The cases of an induction.
pub enum Induction {
    Split(Term, Box<[Induction; 2]>),
    /// What each hypothesis of one case changes; a base case has none.
    Steps(Vec<Bindings>),
}

impl Induction {
    /// The cases of a definition's body. `steps` gets each branch that `recurs`, and the tests that
    /// lead to it.
    pub fn following(
        body: &Term,
        tests: &[Term],
        recurs: &dyn Fn(&Term) -> bool,
        steps: &mut dyn FnMut(&[Term], &Term) -> Vec<Bindings>,
    ) -> Induction {
        let has_call = |term: &Term| term.subterms().any(recurs);
        match body.call(sym!("IF")) {
            _ if !has_call(body) => Induction::Steps(Vec::new()),
            Some([test, yes, no]) if !has_call(test) => {
                let branches = [(test.clone(), yes), (test.negated(), no)].map(|(test, branch)| {
                    Induction::following(branch, &[tests, &[test]].concat(), recurs, steps)
                });
                Induction::Split(test.clone(), branches.into())
            }
            _ => Induction::Steps(distinct(steps(tests, body))),
        }
    }

    pub fn steps(&self) -> Vec<&Bindings> {
        match self {
            Induction::Split(_, branches) => branches.iter().flat_map(Induction::steps).collect(),
            Induction::Steps(steps) => steps.iter().collect(),
        }
    }

    fn body(&self, formals: &[Symbol]) -> Term {
        let variables = || formals.iter().copied().map(Term::Var);
        let list = |items: Vec<Term>| {
            items.into_iter().rfold(Term::NIL, |rest, it| Term::app(sym!("CONS"), [it, rest]))
        };
        let call = |step: &Bindings| {
            Term::app(Scheme::itself(), variables().map(|it| it.substitute(step)))
        };
        match self {
            Induction::Split(test, branches) => {
                let [yes, no] = branches.each_ref().map(|it| it.body(formals));
                Term::app(sym!("IF"), [test.clone(), yes, no])
            }
            Induction::Steps(steps) => match &steps[..] {
                [] => list(variables().collect()),
                [only] => call(only),
                _ => list(distinct(steps.iter().map(call))),
            },
        }
    }
}

impl Scheme {
    /// What stands for its name.
    pub fn itself() -> Symbol {
        Symbol::intern(b"ACL2ML", b"SCHEME")
    }

    /// Its formals are those of `vars` that it needs.
    pub fn new(vars: &[Symbol], measure: Term, cases: &Induction) -> Scheme {
        let steps = cases.steps().into_iter().flatten();
        let changed = steps.filter(|(var, term)| term.as_var() != Some(*var));
        let mut needed =
            Vec::from_iter(changed.flat_map(|it| it.1.vars().into_iter().chain([it.0])));
        needed.extend(cases.body(&[]).vars().into_iter().chain(measure.vars()));
        let formals = Vec::from_iter(vars.iter().copied().filter(|it| needed.contains(it)));
        Scheme { body: cases.body(&formals), formals, measure }
    }

    /// With one case for all the steps, unless one of the tests holds.
    pub fn plain(
        vars: &[Symbol],
        measured: Symbol,
        base_tests: Vec<Term>,
        steps: Vec<Bindings>,
    ) -> Scheme {
        let base = base_tests.into_iter().rev().reduce(|rest, it| or(it, rest)).unwrap_or(Term::T);
        let branches = [Vec::new(), steps].map(Induction::Steps);
        let measure = Term::app(sym!("ACL2-COUNT"), [Term::Var(measured)]);
        Scheme::new(vars, measure, &Induction::Split(base, branches.into()))
    }
}
