//! A theory's functions by number, and which of them can be run.

use std::cell::OnceCell;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::builtin::{self, BUILTINS};
use super::code::{Code, FnId, Op};
use super::memo::repeats_calls;
use super::value::Val;
use crate::logic::is_warrant;
use crate::syntax::{Symbol, Term, sym};
use crate::theory::{Function, Model, Origin, Theory};

pub struct Functions {
    pub theory: Arc<Theory>,
    /// Whether to go on by a model at a constrained function, where ACL2 would stop.
    pub uses_models: bool,
    ids: FxHashMap<Symbol, FnId>,
    repeating: Vec<OnceCell<bool>>,
}

impl Functions {
    pub fn new(theory: Arc<Theory>, uses_models: bool) -> Functions {
        let names = theory.functions().iter().map(|function| function.name);
        let ids = names.zip((BUILTINS.len() as u32..).map(FnId)).collect();
        let repeating = vec![OnceCell::new(); BUILTINS.len() + theory.functions().len()];
        Functions { theory, uses_models, ids, repeating }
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
            _ if special_code(function).is_some() => None,
            (None, Some(Model::Witness(witness))) if self.uses_models => Some(witness),
            (body, _) => body.as_ref(),
        }
    }

    /// Whether every function that the logic of this one can call has a definition to run.
    pub fn is_executable(&self, name: Symbol) -> bool {
        let (mut seen, mut names, mut terms) = (FxHashSet::default(), vec![name], Vec::new());
        while let Some(name) = names.pop() {
            let is_native = builtin::position(name).is_some()
                || self.theory.function(name).and_then(special_code).is_some();
            if is_native || !seen.insert(name) {
                continue;
            }
            match self.theory.function(name).and_then(|function| function.body.as_ref()) {
                Some(body) => terms.push(body),
                None => return false,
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

/// The code of a function that ACL2 evaluates, though it is constrained or rests on one that is.
pub fn special_code(function: &Function) -> Option<Code> {
    let round = Op::Native(0, [0; 3], |heap, number, _, _| heap.nearest_double(number));
    let ops: &[Op] = match (function.origin, function.name.name()) {
        (Origin::BuiltIn, b"DF-ROUND" | b"CONSTRAINED-TO-DF") => &[round, Op::Return(0)],
        (Origin::BuiltIn, b"APPLY$") => &[Op::Apply],
        _ if is_warrant(function.name) => &[Op::ReturnConst(Val::T)],
        _ => return None,
    };
    Some(Code(ops.into()))
}
