//! A theory's functions by number, and which of them can be run.

use std::cell::OnceCell;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::builtin::{self, BUILTINS};
use super::code::FnId;
use super::memo::repeats_calls;
use crate::syntax::{Symbol, Term, sym};
use crate::theory::{Function, Model, Origin, Theory};

pub struct Functions {
    pub theory: Arc<Theory>,
    /// Whether to go on, by the logic or by a model, where ACL2's evaluator would stop.
    pub beyond_acl2: bool,
    ids: FxHashMap<Symbol, FnId>,
    repeating: Vec<OnceCell<bool>>,
}

impl Functions {
    pub fn new(theory: Arc<Theory>, beyond_acl2: bool) -> Functions {
        let names = theory.functions().iter().map(|function| function.name);
        let ids = names.zip((BUILTINS.len() as u32..).map(FnId)).collect();
        let repeating = vec![OnceCell::new(); BUILTINS.len() + theory.functions().len()];
        Functions { theory, beyond_acl2, ids, repeating }
    }

    pub fn count(&self) -> usize {
        self.repeating.len()
    }

    pub fn id(&self, name: Symbol) -> Option<FnId> {
        let builtin = builtin::position(name).map(|place| FnId(place as u32));
        builtin.or_else(|| self.ids.get(&name).copied())
    }

    pub fn definition(&self, function: FnId) -> Option<&Function> {
        self.theory.functions().get((function.0 as usize).checked_sub(BUILTINS.len())?)
    }

    pub fn arity(&self, function: FnId) -> usize {
        match self.definition(function) {
            Some(definition) => definition.formals.len(),
            None => BUILTINS[function.0 as usize].1,
        }
    }

    /// The term that gives the function's value, if there is one that may be used.
    pub fn body<'a>(&self, function: &'a Function) -> Option<&'a Term> {
        match (&function.body, &function.model) {
            _ if !self.beyond_acl2 && function.name == sym!("HARD-ERROR") => None,
            (None, Some(Model::Witness(witness))) if self.beyond_acl2 => Some(witness),
            (body, _) => body.as_ref().filter(|body| self.beyond_acl2 || !is_non_executable(body)),
        }
    }

    /// Whether every function that the logic of this one can call has a definition to run.
    pub fn is_executable(&self, name: Symbol) -> bool {
        let (mut seen, mut names, mut terms) = (FxHashSet::default(), vec![name], Vec::new());
        while let Some(name) = names.pop() {
            let is_native = builtin::position(name).is_some()
                || self.theory.function(name).is_some_and(rounds_to_double);
            if is_native || !seen.insert(name) {
                continue;
            }
            match self.theory.function(name).and_then(|function| function.body.as_ref()) {
                Some(body) if !is_non_executable(body) => terms.push(body),
                _ => return false,
            }
            while let Some(term) = terms.pop() {
                match (term, term.call(sym!("RETURN-LAST"))) {
                    (_, Some([_, _, logic])) => terms.push(logic),
                    (Term::Let(lambda, args), _) => terms.extend(args.iter().chain([&lambda.body])),
                    _ => terms.extend(term.args()),
                }
                names.extend(term.head());
            }
        }
        true
    }

    /// Whether the results of its calls are worth remembering.
    pub fn is_repeating(&self, function: FnId) -> bool {
        *self.repeating[function.0 as usize]
            .get_or_init(|| self.definition(function).is_some_and(repeats_calls))
    }
}

/// From ACL2 8.6 these are constrained, and yet ACL2 evaluates them.
pub fn rounds_to_double(function: &Function) -> bool {
    function.origin == Origin::BuiltIn
        && [sym!("DF-ROUND"), sym!("CONSTRAINED-TO-DF")].contains(&function.name)
}

/// Whether this is the body of a `defun-nx` or a `defun-sk`.
fn is_non_executable(body: &Term) -> bool {
    body.call(sym!("RETURN-LAST"))
        .is_some_and(|[_, first, _]| first.head() == Some(sym!("THROW-NONEXEC-ERROR")))
}
