//! The data types of a theory, as its guards and its theorems on results show them: those of `fty`,
//! ordered sets, balanced trees.

use rustc_hash::{FxHashMap, FxHashSet};

use super::recursion::flat_body;
use crate::syntax::{Symbol, Term, distinct, sym};
use crate::theory::{Function, Origin, Statement, Theory};
use crate::tuning::engines::LARGEST_TERM;

/// What a term is, or what an argument should be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// Of the type with this recogniser, whose representation is hidden.
    Abstract(Symbol),
    /// Of none of those.
    Plain,
    Unknown,
}

impl Sort {
    pub fn admits(self, other: Sort) -> bool {
        self == other || self == Sort::Unknown || other == Sort::Unknown
    }
}

/// The functions that make the values of a type.
#[derive(Default)]
pub struct DataType {
    /// Each puts its arguments together.
    pub constructors: Vec<Symbol>,
    /// With no constructors: functions that keep the type, each with the place of its argument of it.
    pub updaters: Vec<(Symbol, usize)>,
}

#[derive(Default)]
pub struct Sorts {
    types: FxHashMap<Symbol, DataType>,
    /// For each function whose result has one of them, the recogniser.
    results: FxHashMap<Symbol, Symbol>,
    hidden: FxHashSet<Symbol>,
    arguments: FxHashMap<Symbol, Vec<Sort>>,
    /// The functions that know how a hidden type is represented.
    interface: FxHashSet<Symbol>,
}

/// The recognisers that the guard applies to the formal.
pub fn guarded_by(function: &Function, formal: Symbol) -> Vec<Symbol> {
    let parts = function.guard.flattened(LARGEST_TERM).unwrap_or(Term::T).conjuncts();
    parts.iter().filter(|it| it.args() == [Term::Var(formal)]).filter_map(Term::head).collect()
}

/// What it asks of `(car x)`, if it recognises lists by their elements alone.
pub fn element_test(function: &Function) -> Option<Term> {
    let (body, [formal]) = (flat_body(function)?, &function.formals[..]) else { return None };
    let [first, rest] = [sym!("CAR"), sym!("CDR")].map(|it| Term::app(it, [Term::Var(*formal)]));
    let again = Term::app(function.name, [rest.clone()]);
    let steps = body.subterms().map(Term::conjuncts).filter(|it| it.last() == Some(&again));
    let mut tests = steps.max_by_key(Vec::len)?;
    tests.retain(|it| it.contains(&first));
    (!body.contains(&Term::app(sym!("CAR"), [rest]))).then(|| Term::conjoin(&tests))
}

/// Each recogniser with a function whose result it holds of, and the place of an argument that must
/// have that type too.
fn result_types(theory: &Theory) -> Vec<(&Function, &Function, Option<usize>)> {
    let own = |term: &Term| {
        theory.function(term.head()?).filter(|it| it.origin != Origin::BuiltIn && it.body.is_some())
    };
    let mut found = Vec::new();
    for theorem in theory.theorems().iter().filter(|it| it.origin != Origin::BuiltIn) {
        let Some(formula) = theorem.formula.flattened(LARGEST_TERM) else { continue };
        let Statement { hyps, conclusion } = Statement::from_formula(&formula);
        found.extend(conclusion.conjuncts().iter().filter_map(|claim| {
            let [call] = claim.args() else { return None };
            let (recognizer, function) = (own(claim)?, own(call)?);
            let is_typed = |(arg, formal): (&Term, &Symbol)| {
                hyps.contains(&claim.replace(call, arg))
                    || guarded_by(function, *formal).contains(&recognizer.name)
            };
            let place = call.args().iter().zip(&function.formals).position(is_typed);
            (call.vars().len() == call.args().len() && call.size() == call.args().len() + 1)
                .then_some((recognizer, function, place))
        }));
    }
    found
}

/// Whether it is closed, and only lays its arguments out, most of them with a type.
fn lays_out(function: &Function) -> bool {
    let Some(body) = flat_body(function).filter(|_| !function.enabled) else { return false };
    let is_once =
        |formal: &Symbol| body.subterms().filter(|it| it.as_var() == Some(*formal)).count() == 1;
    let typed = function.formals.iter().filter(|&&it| !guarded_by(function, it).is_empty());
    let looks_in = [sym!("CAR"), sym!("CDR")].iter().any(|it| body.functions().contains(it));
    !function.is_recursive()
        && !looks_in
        && function.formals.iter().all(is_once)
        && 2 * typed.count() >= function.formals.len()
}

impl Sorts {
    pub fn of(theory: &Theory) -> Sorts {
        let mut typed = result_types(theory);
        typed.retain(|(recognizer, ..)| element_test(recognizer).is_none());
        let mut sorts = Sorts::default();
        for &(recognizer, function, place) in &typed {
            let passes_on = |it: &(&Function, &Function, _)| {
                it.0.name == recognizer.name
                    && flat_body(function).is_some_and(|body| body.head() == Some(it.1.name))
            };
            if !recognizer.enabled && lays_out(function) && !typed.iter().any(passes_on) {
                sorts.types.entry(recognizer.name).or_default().constructors.push(function.name);
            } else if let Some(place) = place.filter(|_| function.formals.len() > 1) {
                let updaters = &mut sorts.types.entry(recognizer.name).or_default().updaters;
                updaters.push((function.name, place));
            }
        }
        for (recognizer, function, _) in typed {
            let Some(made) = sorts.types.get_mut(&recognizer.name) else { continue };
            made.constructors = distinct(made.constructors.drain(..));
            made.updaters.retain(|_| made.constructors.is_empty());
            sorts.results.entry(function.name).or_insert(recognizer.name);
            let is_hidden = !made.constructors.is_empty()
                || !recognizer.enabled && recognizer.origin == Origin::Included;
            sorts.hidden.extend(is_hidden.then_some(recognizer.name));
        }
        if !sorts.hidden.is_empty() {
            theory.functions().iter().for_each(|function| sorts.read(function));
        }
        sorts
    }

    /// After the functions that it calls.
    fn read(&mut self, function: &Function) {
        let body = flat_body(function).filter(|_| function.origin != Origin::BuiltIn);
        let uses = body.iter().flat_map(|it| self.variables([it])).collect::<Vec<_>>();
        let takes_elements = [sym!("CONS"), sym!("MEMBER-EQUAL"), sym!("ASSOC-EQUAL")];
        let takes_any = [sym!("EQUAL"), sym!("IF"), sym!("HIDE"), sym!("ACL2-COUNT")];
        let sort = |(place, &formal): (usize, &Symbol)| {
            let guards = guarded_by(function, formal);
            match guards.iter().find(|it| self.hidden.contains(it)) {
                Some(&recognizer) => Sort::Abstract(recognizer),
                None if takes_any.contains(&function.name) => Sort::Unknown,
                None if place == 0 && takes_elements.contains(&function.name) => Sort::Unknown,
                None if self.hidden.contains(&function.name) => Sort::Abstract(function.name),
                None if function.origin == Origin::BuiltIn && function.formals.len() == 1 => {
                    Sort::Plain
                }
                None if !guards.is_empty() || takes_elements.contains(&function.name) => {
                    Sort::Plain
                }
                None => {
                    let used = uses.iter().find(|it| it.0 == formal && it.1 != Sort::Plain);
                    used.map_or(Sort::Unknown, |it| it.1)
                }
            }
        };
        let sorts = function.formals.iter().enumerate().map(sort).collect();
        self.arguments.insert(function.name, sorts);
        let call = Term::app(function.name, function.formals.iter().copied().map(Term::Var));
        let is_maker = |it: &DataType| it.constructors.contains(&function.name);
        if self.types.values().any(is_maker)
            || body.is_some_and(|it| self.is_broken_by([&call, &it]))
        {
            self.interface.insert(function.name);
        }
    }

    pub fn data_type(&self, recognizer: Symbol) -> Option<&DataType> {
        self.types.get(&recognizer)
    }

    /// The recogniser of the data type that the function returns.
    pub fn result(&self, function: Symbol) -> Option<Symbol> {
        self.results.get(&function).copied()
    }

    pub fn is_constructor(&self, function: Symbol) -> bool {
        let made = self.result(function).and_then(|it| self.data_type(it));
        made.is_some_and(|it| it.constructors.contains(&function))
    }

    /// Whether opening it would show how a hidden type is represented.
    pub fn is_interface(&self, function: Symbol) -> bool {
        self.interface.contains(&function)
    }

    pub fn argument(&self, function: Symbol, place: usize) -> Sort {
        self.arguments.get(&function).and_then(|it| it.get(place)).map_or(Sort::Unknown, |it| *it)
    }

    /// What the terms take their variables for; a hidden type first, if they differ.
    pub fn variables<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> Vec<(Symbol, Sort)> {
        let calls = terms.into_iter().flat_map(Term::subterms);
        let uses = calls.flat_map(|call| {
            let args = call.args().iter().enumerate();
            args.filter_map(|(at, arg)| Some((arg.as_var()?, self.argument(call.head()?, at))))
        });
        let mut uses = Vec::from_iter(uses.filter(|it| it.1 != Sort::Unknown));
        uses.sort_by_key(|it| it.1 == Sort::Plain);
        uses
    }

    pub fn of_term(&self, term: &Term, variables: &[(Symbol, Sort)]) -> Sort {
        match term {
            Term::Var(name) => {
                variables.iter().find(|it| it.0 == *name).map_or(Sort::Unknown, |it| it.1)
            }
            Term::Const(value) if !value.is_cons() && !value.is_nil() => Sort::Plain,
            Term::App(head, _) => {
                let hidden = self.result(*head).filter(|it| self.hidden.contains(it));
                hidden.map_or(Sort::Unknown, Sort::Abstract)
            }
            _ => Sort::Unknown,
        }
    }

    /// Whether the terms look inside a value of a hidden type, or take it for one of another.
    pub fn is_broken_by<'a>(&self, terms: impl IntoIterator<Item = &'a Term> + Clone) -> bool {
        let variables = self.variables(terms.clone());
        terms.into_iter().flat_map(Term::subterms).any(|call| {
            call.args().iter().enumerate().any(|(place, arg)| {
                let wanted = call.head().map_or(Sort::Unknown, |head| self.argument(head, place));
                !wanted.admits(self.of_term(arg, &variables))
            })
        })
    }
}
