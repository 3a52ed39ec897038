//! `apply$`, as it is where every warrant holds. Its own definition checks tameness at each step.

use std::sync::Arc;

use super::code::Code;
use super::compile::compile;
use super::obstacle::Obstacle;
use super::program::CompiledLambda;
use super::run::Run;
use super::value::Val;
use crate::logic::lambda_object;
use crate::syntax::Symbol;

impl<'a> Run<'a> {
    /// The function is in the first register, and the list of its arguments in the second.
    #[inline(never)]
    pub(super) fn apply(&mut self, stack: &mut [Val]) -> Val {
        let (function, mut list) = (stack[0], stack[1]);
        let (name, lambda) = (self.heap.as_symbol(function), self.lambda(function));
        let (arity, code) = match (name.and_then(|name| self.applicable(name)), &lambda) {
            (Some(callee), _) => callee,
            (_, Some(lambda)) => (lambda.0, &lambda.1),
            _ => return self.heap.fail(Obstacle::NoDefinition),
        };
        for register in stack.iter_mut().take(arity) {
            (*register, list) = (self.heap.car(list), self.heap.cdr(list));
        }
        // A lambda's code does not live as long as this run.
        let depth = self.depth + 2;
        let mut inner = Run { program: self.program, heap: self.heap, depth, guessed: false };
        let result = inner.execute(code, stack);
        self.guessed |= inner.guessed;
        result
    }

    /// Only for a constant or a part of the case: other conses are reused by the next run.
    fn lambda(&mut self, object: Val) -> Option<CompiledLambda> {
        if !self.heap.is_permanent_cons(object) {
            return None;
        }
        let mut lambdas = self.program.lambdas.borrow_mut();
        let compiled = lambdas.entry(object).or_insert_with(|| {
            let lambda = lambda_object(&self.heap.export(object)?)?;
            let code = compile(&self.program.functions, self.heap, &lambda.formals, &lambda.body);
            Some(Arc::new((lambda.formals.len(), code)))
        });
        compiled.clone()
    }

    fn applicable(&mut self, name: Symbol) -> Option<(usize, &'a Code)> {
        let function = self.program.functions.id(name)?;
        Some((self.program.functions.arity(function), self.program.code(function, self.heap)))
    }
}
