//! A source lemma's left side, rebuilt with the goal's functions.

use rustc_hash::FxHashMap;

use crate::logic::{Hint, UserHints, World, combinations, fresh, instance_of};
use crate::syntax::{Symbol, Term, Value, distinct, sym};

pub type Mapping = FxHashMap<Symbol, Symbol>;

/// Whether the term has the pattern's calls, whatever is in place of its variables and constants.
pub fn same_nest(pattern: &Term, term: &Term) -> bool {
    if let Some(compared) = pattern.call::<2>(sym!("<")) {
        return compared.iter().any(|side| side.head().is_some() && same_nest(side, term));
    }
    pattern.head().is_none()
        || pattern.head() == term.head()
            && pattern.args().iter().zip(term.args()).all(|(p, arg)| same_nest(p, arg))
}

/// The pattern with the constants that its instance `term` has for its variables, if it has any.
pub fn with_constants(pattern: &Term, term: &Term) -> Option<Term> {
    let mut bindings = instance_of(pattern, term)?;
    bindings.retain(|(_, value)| value.as_const().is_some());
    (!bindings.is_empty()).then(|| pattern.substitute(&bindings))
}

/// Tree reconstruction: the term with its functions mapped. Nested calls may move to any argument
/// position; surplus variables are dropped and missing ones made up.
pub fn reconstruct(world: &World, term: &Term, mapping: &Mapping, taken: &[Symbol]) -> Vec<Term> {
    let Term::App(head, args) = term else { return vec![term.clone()] };
    let function = mapping.get(head).copied().unwrap_or(*head);
    let Some(arity) = world.theory.function(function).map(|function| function.formals.len()) else {
        return Vec::new();
    };
    let mut taken = taken.to_vec();
    let mut choices: Vec<Vec<Term>> = Vec::new();
    for arg in args.iter() {
        choices.push(reconstruct(world, arg, mapping, &taken));
        taken.extend(choices.iter().flatten().flat_map(Term::vars));
    }
    let mut found = Vec::new();
    for mut args in combinations(&choices, 8) {
        while args.len() > arity {
            args.remove(
                args.iter().rposition(|arg| arg.head().is_none()).unwrap_or(args.len() - 1),
            );
        }
        while args.len() < arity {
            let variable = fresh(&taken);
            taken.push(variable);
            args.push(Term::Var(variable));
        }
        found.push(Term::app(function, args.clone()));
        let nested = args
            .iter()
            .position(|arg| arg.as_var().is_none())
            .filter(|_| mapping.contains_key(head));
        for (from, to) in nested.into_iter().flat_map(|from| (0..arity).map(move |to| (from, to))) {
            let mut moved = args.clone();
            moved.swap(from, to);
            found.push(Term::app(function, moved));
        }
    }
    distinct(found)
}

/// Those of the source lemma's hints that mean something after the mapping.
pub fn carried_hints(hints: &Value, mapping: &Mapping) -> Vec<Hint> {
    let written = UserHints::read(hints);
    let enabled: Vec<Symbol> =
        written.enabled.iter().filter_map(|name| mapping.get(name).copied()).collect();
    let carried = [
        (!enabled.is_empty()).then_some(Hint::Enable(enabled)),
        (!written.do_not.is_empty()).then_some(Hint::DoNot(written.do_not)),
        written.nonlinear.then_some(Hint::Nonlinear),
    ];
    carried.into_iter().flatten().collect()
}
