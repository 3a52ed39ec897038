//! A theory's functions, each compiled when it is first called.

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::builtin::BUILTINS;
use super::code::{Chooser, Code, FnId, Op};
use super::compile::compile;
use super::functions::{Functions, special_code};
use super::heap::Heap;
use super::obstacle::Obstacle;
use super::value::Val;
use crate::syntax::{Symbol, Term, sym};
use crate::theory::{Function, Model};

/// Its arity and its code.
pub type CompiledLambda = Arc<(usize, Code)>;

pub struct Program {
    pub functions: Functions,
    /// What `apply$` has been given; `None` for what is no lambda.
    pub lambdas: RefCell<FxHashMap<Val, Option<CompiledLambda>>>,
    code: Vec<OnceCell<Code>>,
    choosers: Vec<OnceCell<Box<Chooser>>>,
}

impl Program {
    pub fn new(functions: Functions) -> Program {
        let code = (0..functions.count()).map(|_| OnceCell::new()).collect();
        let choosers = (0..functions.count()).map(|_| OnceCell::new()).collect();
        Program { functions, lambdas: RefCell::default(), code, choosers }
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
            let Some(definition) = self.functions.definition(function) else {
                let (name, arity, _) = BUILTINS[function.0 as usize];
                let formals = &[sym!("X"), sym!("Y"), sym!("Z")][..arity];
                let call = Term::app(Symbol::acl2(name), formals.iter().copied().map(Term::Var));
                return compile(&self.functions, heap, formals, &call);
            };
            if let Some(code) = special_code(definition) {
                return code;
            }
            match (self.functions.body(definition), u8::try_from(definition.formals.len())) {
                (Some(body), _) => compile(&self.functions, heap, &definition.formals, body),
                (None, Ok(arity)) if self.functions.uses_models => {
                    Code([Op::Model(arity, function)].into())
                }
                _ if definition.model.is_some() => Code([Op::Fail(Obstacle::Constrained)].into()),
                _ => Code([Op::Fail(Obstacle::NoDefinition)].into()),
            }
        })
    }

    pub fn chooser(&self, function: FnId, heap: &mut Heap) -> &Chooser {
        self.choosers[function.0 as usize].get_or_init(|| {
            Box::new(Chooser::new(match self.functions.definition(function) {
                Some(Function {
                    formals, model: Some(Model::Choice { bound, condition }), ..
                }) => compile(&self.functions, heap, &[&formals[..], bound].concat(), condition),
                _ => Code([Op::Fail(Obstacle::NoDefinition)].into()),
            }))
        })
    }
}
