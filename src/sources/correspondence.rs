//! Which of a goal's functions and terms play the parts of a source theorem's.

use crate::cluster::is_basic;
use crate::logic::{atom, sides, stem};
use crate::syntax::{Bindings, Symbol, Term};
use crate::theory::{Statement, Theory};
use crate::tuning::sources::{DEFINITION_LEVELS, LARGEST_ALIGNED};

/// The first part that a function or variable was seen to play is the one that counts.
#[derive(Default)]
pub struct Correspondence {
    pub functions: Vec<(Symbol, Symbol)>,
    pub variables: Bindings,
    constants: Vec<(Term, Term)>,
}

/// The index has `*name*` as a call of no arguments.
fn is_constant(term: &Term) -> bool {
    let is_named = |name: Symbol| matches!(name.name(), [b'*', _, .., b'*']);
    term.as_const().is_some() || term.args().is_empty() && term.head().is_some_and(is_named)
}

/// How well one call's function can stand for another's; `None` if it cannot.
fn kinship(from: &Term, to: &Term) -> Option<usize> {
    match (from.head()?, to.head()?) {
        (from, to) if stem(from) == stem(to) => Some(6),
        (from, to) if is_basic(from) || is_basic(to) => None,
        _ if from.args().len() == to.args().len() => Some(3),
        _ => Some(2),
    }
}

/// How much of one term lies over the other.
fn agreement(from: &Term, to: &Term) -> usize {
    match (from, to) {
        (Term::Var(own), Term::Var(other)) => 1 + usize::from(own.name() == other.name()),
        (Term::Const(own), Term::Const(other)) => 1 + usize::from(own == other),
        _ => kinship(from, to).map_or(0, |own| {
            own + from.args().iter().zip(to.args()).map(|(a, b)| agreement(a, b)).sum::<usize>()
        }),
    }
}

/// Whether they differ only in their names for defined functions and variables, and in constants.
fn are_twins(from: &Term, to: &Term) -> bool {
    let mut args = from.args().iter().zip(to.args());
    from.args().is_empty() && to.args().is_empty()
        || kinship(from, to).is_some()
            && from.args().len() == to.args().len()
            && args.all(|(from, to)| are_twins(from, to))
}

impl Correspondence {
    /// By laying the statements over one another, and then the definitions of what differs.
    pub fn between(
        (source, from): (&Theory, &Statement),
        (session, to): (&Theory, &Statement),
    ) -> Correspondence {
        let mut found = Correspondence::default();
        if from.size().max(to.size()) > LARGEST_ALIGNED {
            return found;
        }
        found.align(atom(&from.conclusion), atom(&to.conclusion));
        let [from_hyps, to_hyps] =
            [from, to].map(|it| Vec::from_iter(it.hyps.iter().map(atom).cloned()));
        found.pair_off(&from_hyps, &to_hyps);
        if !are_twins(&from.conclusion, &to.conclusion) {
            found.keep_what_both_have(from, to);
        }
        let (variables, constants, mut done) =
            (found.variables.clone(), found.constants.clone(), 0);
        for _ in 0..DEFINITION_LEVELS {
            let pairs =
                found.functions[std::mem::replace(&mut done, found.functions.len())..].to_vec();
            for (from, to) in pairs.into_iter().filter(|&(from, to)| stem(from) != stem(to)) {
                let body = |theory: &Theory, name| {
                    theory.function(name)?.body.as_ref()?.flattened(LARGEST_ALIGNED)
                };
                if let Some((from, to)) = body(source, from).zip(body(session, to)) {
                    found.align(&from, &to);
                }
            }
        }
        Correspondence { variables, constants, ..found }
    }

    /// Where the statements are only roughly alike, a shared name says more than a place does.
    fn keep_what_both_have(&mut self, from: &Statement, to: &Statement) {
        let [own, others] =
            [from, to].map(|it| Vec::from_iter(it.functions().into_iter().map(stem)));
        self.functions
            .retain(|&(from, to)| !others.contains(&stem(from)) && !own.contains(&stem(to)));
        let shared = from.functions().into_iter().filter_map(|name| {
            Some((name, to.functions().into_iter().find(|&it| stem(it) == stem(name))?))
        });
        self.functions.extend(shared.filter(|pair| !is_basic(pair.0)));
        self.constants.retain(|(own, _)| !to.terms().any(|term| term.contains(own)));
        let namesake = |name: Symbol| to.vars().into_iter().find(|it| it.name() == name.name());
        for name in from.vars() {
            if let Some(same) = namesake(name) {
                self.variables.retain(|it| it.0 != name);
                self.variables.push((name, Term::Var(same)));
            }
        }
    }

    pub fn function(&self, name: Symbol) -> Option<Symbol> {
        self.functions.iter().find(|(from, _)| stem(*from) == stem(name)).map(|pair| pair.1)
    }

    pub fn constant(&self, constant: &Term) -> Option<&Term> {
        self.constants.iter().find(|(from, _)| from == constant).map(|pair| &pair.1)
    }

    /// The pairs that change something.
    pub fn changes(&self) -> impl Iterator<Item = (&'static [u8], &'static [u8])> {
        self.functions.iter().map(|&(from, to)| (stem(from), stem(to))).filter(|(a, b)| a != b)
    }

    fn align(&mut self, from: &Term, to: &Term) {
        if let Some(variable) = from.as_var() {
            if self.variables.iter().all(|(known, _)| *known != variable) {
                self.variables.push((variable, to.clone()));
            }
        } else if is_constant(from) {
            // These are in every statement, for reasons of their own.
            let is_common =
                [Term::NIL, Term::T, Term::int(0), Term::int(1), Term::int(-1)].contains(from);
            if !is_common && to.as_const().is_some() && self.constant(from).is_none() {
                self.constants.push((from.clone(), to.clone()));
            }
        } else if let (Some(own), Some(other), Some(_)) =
            (from.head(), to.head(), kinship(from, to))
        {
            if !is_basic(own) && self.function(own).is_none() {
                self.functions.push((own, other));
            }
            if from.args().len() == to.args().len() && sides(from).is_none() {
                from.args().iter().zip(to.args()).for_each(|(from, to)| self.align(from, to));
            } else {
                self.pair_off(from.args(), to.args());
            }
        } else if from.head().is_some() && to.head().is_some() {
            // One of them has more on top.
            let within_to = to.subterms().skip(1).map(|part| (from, part));
            let pairs = within_to.chain(from.subterms().skip(1).map(|part| (part, to)));
            let calls: Vec<_> = pairs.filter(|(from, to)| kinship(from, to).is_some()).collect();
            let best = calls.into_iter().rev().max_by_key(|(from, to)| agreement(from, to));
            best.into_iter().for_each(|(from, to)| self.align(from, to));
        }
    }

    /// Aligns each with at most one of the others, those that agree best first.
    fn pair_off(&mut self, from: &[Term], to: &[Term]) {
        let mut pairs: Vec<(usize, usize)> =
            (0..from.len()).flat_map(|own| (0..to.len()).map(move |other| (own, other))).collect();
        pairs.sort_by_cached_key(|&(own, other)| {
            (std::cmp::Reverse(agreement(&from[own], &to[other])), own.abs_diff(other))
        });
        while let Some(&(own, other)) = pairs.first() {
            self.align(&from[own], &to[other]);
            pairs.retain(|pair| pair.0 != own && pair.1 != other);
        }
    }
}
