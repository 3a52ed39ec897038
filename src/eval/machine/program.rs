//! A theory's functions, each compiled when it is first called.

use std::cell::OnceCell;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::builtin::{self, BUILTINS};
use super::compile::compile;
use super::heap::Heap;
use super::memo::repeats_calls;
use super::model::Chooser;
use super::run::{Code, Op};
use crate::syntax::{Symbol, Term, sym};
use crate::theory::{Function, Model, Origin, Theory};

/// A function in a [`super::Machine`]: the built-ins come first, then those of the theory.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct FnId(pub(super) u32);

pub struct Program {
    pub theory: Arc<Theory>,
    /// Whether to go on, by the logic or by a model, where ACL2's evaluator would stop.
    pub beyond_acl2: bool,
    ids: FxHashMap<Symbol, FnId>,
    code: Vec<OnceCell<Code>>,
    choosers: Vec<OnceCell<Box<Chooser>>>,
    repeating: Vec<OnceCell<bool>>,
}

impl Program {
    pub fn new(theory: Arc<Theory>, beyond_acl2: bool) -> Program {
        let count = BUILTINS.len() + theory.functions().len();
        let names = theory.functions().iter().map(|function| function.name);
        let ids = names.zip((BUILTINS.len() as u32..).map(FnId)).collect();
        let code = (0..count).map(|_| OnceCell::new()).collect();
        let choosers = (0..count).map(|_| OnceCell::new()).collect();
        Program {
            theory,
            beyond_acl2,
            ids,
            code,
            choosers,
            repeating: vec![OnceCell::new(); count],
        }
    }

    /// Whether the results of its calls are worth remembering.
    pub fn is_repeating(&self, function: FnId) -> bool {
        *self.repeating[function.0 as usize]
            .get_or_init(|| self.definition(function).is_some_and(repeats_calls))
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

    #[inline(always)]
    pub fn code(&self, function: FnId, heap: &mut Heap) -> &Code {
        match self.code[function.0 as usize].get() {
            Some(code) => code,
            None => self.compile(function, heap),
        }
    }

    #[cold]
    #[inline(never)]
    fn compile(&self, function: FnId, heap: &mut Heap) -> &Code {
        self.code[function.0 as usize].get_or_init(|| {
            let Some(definition) = self.definition(function) else {
                let (name, arity, _) = BUILTINS[function.0 as usize];
                let formals = &[sym!("X"), sym!("Y"), sym!("Z")][..arity];
                let call = Term::app(Symbol::acl2(name), formals.iter().copied().map(Term::Var));
                return compile(self, heap, formals, &call);
            };
            match (self.body(definition), u8::try_from(definition.formals.len())) {
                _ if rounds_to_double(definition) => {
                    let round =
                        Op::Native(0, [0; 3], |heap, number, _, _| heap.nearest_double(number));
                    Code([round, Op::Return(0)].into())
                }
                (Some(body), _) => compile(self, heap, &definition.formals, body),
                (None, Ok(arity)) if self.beyond_acl2 => Code([Op::Model(arity, function)].into()),
                _ => Code([Op::Fail].into()),
            }
        })
    }

    pub fn chooser(&self, function: FnId, heap: &mut Heap) -> &Chooser {
        self.choosers[function.0 as usize].get_or_init(|| {
            Box::new(Chooser::new(match self.definition(function) {
                Some(Function {
                    formals, model: Some(Model::Choice { bound, condition }), ..
                }) => compile(self, heap, &[&formals[..], bound].concat(), condition),
                _ => Code([Op::Fail].into()),
            }))
        })
    }
}

/// From ACL2 8.6 these are constrained, and yet ACL2 evaluates them.
fn rounds_to_double(function: &Function) -> bool {
    function.origin == Origin::BuiltIn
        && [sym!("DF-ROUND"), sym!("CONSTRAINED-TO-DF")].contains(&function.name)
}

/// Whether this is the body of a `defun-nx` or a `defun-sk`.
fn is_non_executable(body: &Term) -> bool {
    body.call(sym!("RETURN-LAST"))
        .is_some_and(|[_, first, _]| first.head() == Some(sym!("THROW-NONEXEC-ERROR")))
}
