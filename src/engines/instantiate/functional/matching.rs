//! Second-order matching: a generic theorem's functions stand for terms of the goal.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use crate::logic::{World, atom, combinations, flat_body, placeholder};
use crate::syntax::{Bindings, Symbol, Term, distinct, sym};
use crate::tuning::hints::functional as tuning;

/// Past any function's arguments, so that these differ from the formals of every replacement.
const STAND_INS: usize = 256;

/// A way to read a generic term as a concrete one. The formals of its replacements are placeholders.
#[derive(Clone, Default)]
pub struct Instantiation {
    pub variables: Bindings,
    pub functions: Vec<(Symbol, Term)>,
}

impl Instantiation {
    pub fn replacement(&self, name: Symbol) -> Option<&Term> {
        self.functions.iter().find(|(generic, _)| *generic == name).map(|(_, body)| body)
    }

    pub fn with(&self, name: Symbol, body: Term) -> Instantiation {
        let mut reading = self.clone();
        reading.functions.push((name, body));
        reading
    }
}

pub struct Matcher<'a> {
    pub world: &'a World,
    /// The constrained functions, and those defined from them.
    pub generic: &'a FxHashSet<Symbol>,
}

impl Matcher<'_> {
    pub fn is_constrained(&self, name: Symbol) -> bool {
        self.generic.contains(&name)
            && self.world.theory.function(name).is_some_and(|it| it.body.is_none())
    }

    /// The generic functions of the term that have no replacement yet.
    pub fn unread(&self, pattern: &Term, reading: &Instantiation) -> Vec<Symbol> {
        let mut names = pattern.functions();
        names.retain(|name| self.generic.contains(name) && reading.replacement(*name).is_none());
        names
    }

    /// Each extension of the reading under which the pattern is the term.
    pub fn matches(
        &self,
        pattern: &Term,
        term: &Term,
        reading: &Instantiation,
    ) -> Vec<Instantiation> {
        let Some(head) = pattern.head() else {
            let mut reading = reading.clone();
            return pattern
                .matches(term, &mut reading.variables)
                .then_some(reading)
                .into_iter()
                .collect();
        };
        if !self.generic.contains(&head) {
            let is_alike = term.head() == Some(head) && term.args().len() == pattern.args().len();
            let pairs = pattern.args().iter().zip(term.args());
            return if is_alike { self.all(pairs, reading) } else { Vec::new() };
        }
        if let Some(body) = reading.replacement(head) {
            let formals: Vec<Symbol> = (0..pattern.args().len()).map(placeholder).collect();
            let free = body.vars().into_iter().filter(|var| !formals.contains(var));
            let mut actuals: Bindings = free.map(|var| (var, Term::Var(var))).collect();
            if !body.matches(term, &mut actuals) {
                return Vec::new();
            }
            let actual = |formal| actuals.iter().find(|it| it.0 == formal).map(|it| &it.1);
            let pairs = pattern
                .args()
                .iter()
                .zip(formals)
                .filter_map(|(arg, formal)| Some((arg, actual(formal)?)));
            return self.all(pairs, reading);
        }
        let abstracted =
            self.abstraction(pattern, term, reading).filter(|_| self.is_constrained(head));
        let bodies = abstracted
            .map_or_else(|| self.calls(head, pattern.args().len(), term), |body| vec![body]);
        let readings = bodies.into_iter().filter(|body| !body.vars().into_iter().any(is_stand_in));
        readings
            .flat_map(|body| self.matches(pattern, term, &reading.with(head, body)))
            .take(tuning::MOST_READINGS)
            .collect()
    }

    fn all<'t>(
        &self,
        pairs: impl Iterator<Item = (&'t Term, &'t Term)>,
        reading: &Instantiation,
    ) -> Vec<Instantiation> {
        // Plain arguments go first: they bind the variables that a function is abstracted over.
        let mut pairs: Vec<_> = pairs.collect();
        pairs.sort_by_cached_key(|(pattern, _)| self.unread(pattern, reading).len());
        pairs.into_iter().fold(vec![reading.clone()], |readings, (pattern, term)| {
            let extended = readings.iter().flat_map(|it| self.matches(pattern, term, it));
            extended.take(tuning::MOST_READINGS).collect()
        })
    }

    /// The term as a function of the pattern's arguments, if the reading says what those are.
    pub fn abstraction(
        &self,
        pattern: &Term,
        term: &Term,
        reading: &Instantiation,
    ) -> Option<Term> {
        let actuals = pattern.args().iter().map(|arg| self.concrete(arg, reading));
        let mut actuals: Vec<(usize, Term)> =
            actuals.collect::<Option<Vec<_>>>()?.into_iter().enumerate().collect();
        actuals.sort_by_key(|(_, actual)| Reverse(actual.size()));
        let formal = |place| Term::Var(placeholder(place));
        Some(
            actuals
                .iter()
                .fold(term.clone(), |body, (place, actual)| body.replace(actual, &formal(*place))),
        )
    }

    pub fn concrete(&self, pattern: &Term, reading: &Instantiation) -> Option<Term> {
        let Some(head) = pattern.head() else {
            let is_bound = |var| reading.variables.iter().any(|it| it.0 == var);
            return pattern
                .as_var()
                .is_none_or(is_bound)
                .then(|| pattern.substitute(&reading.variables));
        };
        let args = pattern.args().iter().map(|arg| self.concrete(arg, reading));
        let args: Vec<Term> = args.collect::<Option<_>>()?;
        if !self.generic.contains(&head) {
            return Some(Term::app(head, args));
        }
        let actuals: Bindings = (0..args.len()).map(placeholder).zip(args).collect();
        Some(reading.replacement(head)?.substitute(&actuals))
    }

    /// The term's function with the generic one's arguments in any places, and its others kept.
    fn calls(&self, generic: Symbol, arity: usize, term: &Term) -> Vec<Term> {
        let function = |name| self.world.theory.function(name);
        let Some((own, head)) = function(generic).zip(term.head()) else { return Vec::new() };
        let is_connective = [sym!("IF"), sym!("NOT"), sym!("IMPLIES")].contains(&head);
        let is_alike = function(head)
            .is_some_and(|it| it.body.is_some() && it.is_recursive() == own.is_recursive());
        if is_connective || own.body.is_some() && !is_alike {
            return Vec::new();
        }
        let places = vec![(0..term.args().len()).collect::<Vec<_>>(); arity];
        let choices = combinations(&places, tuning::MOST_PLACINGS).into_iter();
        let placed =
            choices.filter(|places| distinct(places).len() == arity).filter_map(|places| {
                let args = term.args().iter().enumerate().map(|(place, arg)| {
                    let formal = places.iter().position(|&chosen| chosen == place).map(placeholder);
                    formal.map(Term::Var).or_else(|| arg.head().is_none().then(|| arg.clone()))
                });
                Some(Term::app(head, args.collect::<Option<Vec<_>>>()?))
            });
        placed.collect()
    }

    /// Reads the functions under each defined one, from the definition of its replacement.
    pub fn through_definitions(&self, mut reading: Instantiation) -> Instantiation {
        let variables = std::mem::take(&mut reading.variables);
        let mut next = 0;
        while let Some((name, body)) = reading.functions.get(next).cloned() {
            next += 1;
            let definition = |name| {
                let function = self.world.theory.function(name)?;
                Some((function, flat_body(function)?))
            };
            let Some(((generic, pattern), (own, term))) =
                definition(name).zip(body.head().and_then(definition))
            else {
                continue;
            };
            let stand_ins =
                || (0..generic.formals.len()).map(|it| Term::Var(placeholder(STAND_INS + it)));
            let actuals: Bindings =
                (0..generic.formals.len()).map(placeholder).zip(stand_ins()).collect();
            reading.variables = generic.formals.iter().copied().zip(stand_ins()).collect();
            self.glean(
                &pattern,
                &term.substitute(&own.bindings(&body.substitute(&actuals))),
                &mut reading,
            );
        }
        Instantiation { variables, ..reading }
    }

    /// Takes what replacements it can from two terms that need only be alike. ACL2 judges the rest.
    pub fn glean(&self, pattern: &Term, term: &Term, reading: &mut Instantiation) {
        if self.unread(pattern, reading).is_empty() {
            return;
        }
        if let Some(found) = self.matches(pattern, term, reading).into_iter().next() {
            *reading = found;
        } else if let Some((pattern, term)) = branches(pattern).zip(branches(term)) {
            pattern
                .into_iter()
                .zip(term)
                .for_each(|(pattern, term)| self.glean(pattern, term, reading));
        } else if pattern.args().len() == term.args().len() {
            pattern
                .args()
                .iter()
                .zip(term.args())
                .for_each(|(pattern, term)| self.glean(pattern, term, reading));
        }
    }
}

fn is_stand_in(variable: Symbol) -> bool {
    (STAND_INS..STAND_INS + tuning::MOST_FORMALS).map(placeholder).any(|it| it == variable)
}

/// The test and branches of an `if`, the same for `(endp x)` as for `(not (consp x))`.
fn branches(term: &Term) -> Option<[&Term; 3]> {
    let [test, yes, no] = term.call(sym!("IF"))?;
    let is_negative = [sym!("NOT"), sym!("ENDP"), sym!("ATOM")].map(Some).contains(&test.head());
    Some(if is_negative { [atom(test), no, yes] } else { [test, yes, no] })
}
