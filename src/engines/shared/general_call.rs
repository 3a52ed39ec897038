//! A call in a checkpoint, with a variable for each of its arguments.

use crate::conjecture::{Tests, complete};
use crate::logic::{Impasse, World, covers, is_flag, placeholder, tidy};
use crate::syntax::{Term, distinct, sym};
use crate::theory::Statement;
use crate::tuning::engines::LARGEST_TERM;

pub struct GeneralCall {
    pub call: Term,
    /// The old call and its arguments, each with what stands for it.
    replaced: Vec<(Term, Term)>,
    /// What the function's guard says of the variables.
    pub guard: Vec<Term>,
}

impl GeneralCall {
    pub fn new(world: &World, particular: &Term) -> Option<GeneralCall> {
        let function = world.theory.function(particular.head()?)?;
        let args = particular.args().iter().enumerate().map(|(place, arg)| match arg.as_const() {
            Some(constant) if is_flag(constant) => arg.clone(),
            _ => Term::Var(placeholder(place)),
        });
        let call = Term::app(function.name, args);
        let mut guard = tidy(&Statement::new(guard_of(world, &call)?, Term::T)).hyps;
        guard.retain(|condition| !condition.vars().is_empty());
        let args = particular.args().iter().cloned().zip(call.args().iter().cloned());
        let args = args.filter(|(old, _)| old.as_const().is_none());
        let replaced = [(particular.clone(), call.clone())].into_iter().chain(args).collect();
        Some(GeneralCall { call, replaced, guard })
    }

    /// The checkpoint's term, said of the variables.
    pub fn express(&self, term: &Term) -> Term {
        let new = self.replaced.iter().find(|(old, _)| old == term);
        new.map_or_else(|| term.map_args(|arg| self.express(arg)), |(_, new)| new.clone())
    }

    pub fn variables(&self) -> impl Iterator<Item = &Term> {
        self.call.args().iter().filter(|arg| arg.as_var().is_some())
    }

    /// The conclusion with the hypotheses that it needs: from `likely`, the guard, the checkpoint
    /// and the common types, in that order.
    pub fn completed(
        &self,
        tests: &mut Tests,
        conclusion: &Term,
        likely: &[Term],
        checkpoint: &Statement,
    ) -> Option<Statement> {
        let known = checkpoint.hyps.iter().map(|hyp| self.express(hyp));
        let known =
            known.filter(|hyp| covers(&conclusion.vars(), hyp) && !hyp.contains(&self.call));
        let types = [sym!("TRUE-LISTP"), sym!("NATP"), sym!("ACL2-NUMBERP")].into_iter();
        let types =
            types.flat_map(|name| self.variables().map(move |it| Term::app(name, [it.clone()])));
        let pool = distinct(likely.iter().chain(&self.guard).cloned().chain(known).chain(types));
        complete(tests, Statement::new(Vec::new(), conclusion.clone()), &pool)
    }
}

/// The conditions that the function's guard puts on the call's arguments.
pub fn guard_of(world: &World, call: &Term) -> Option<Vec<Term>> {
    let function = world.theory.function(call.head()?)?;
    Some(function.guard.flattened(LARGEST_TERM)?.substitute(&function.bindings(call)).conjuncts())
}

/// The separate claims of a definition's conjecture, which the user never wrote as a theorem.
pub fn duties(impasse: &Impasse) -> Vec<Statement> {
    let Statement { hyps, conclusion } = &impasse.goal;
    if !impasse.is_theorem || !hyps.is_empty() || conclusion.head() != Some(sym!("IF")) {
        return Vec::new();
    }
    conclusion.conjuncts().iter().map(Statement::from_formula).collect()
}
