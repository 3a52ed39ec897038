//! What the top of a term means. The compiler, the lazy evaluator and the inference of shapes all
//! walk a term by this.

use super::builtin::{Builtin, builtin};
use crate::syntax::{Lambda, Symbol, Term, Value};

pub enum Reading<'a> {
    Var(Symbol),
    Const(&'a Value),
    Let(&'a Lambda, &'a [Term]),
    If(&'a [Term; 3]),
    /// ACL2 translates `(or a b)` as `(if a a b)`, and `a` must be evaluated only once.
    Or(&'a Term, &'a Term),
    /// The call, its function, and what that is if it needs no definition.
    Call(&'a Term, Symbol, Option<Builtin>),
}

/// Of an `mbe` or a `prog2$`, only the last argument has a logical meaning.
pub fn read(term: &Term) -> Reading<'_> {
    match term {
        Term::Var(name) => Reading::Var(*name),
        Term::Const(value) => Reading::Const(value),
        Term::Let(lambda, args) => Reading::Let(lambda, args),
        Term::App(name, args) => {
            match (builtin(*name, args.len()), <&[Term; 3]>::try_from(&args[..])) {
                (Some(Builtin::ReturnLast), Ok([_, _, logic])) => read(logic),
                (Some(Builtin::If), Ok([test, yes, no])) if test == yes => Reading::Or(test, no),
                (Some(Builtin::If), Ok(parts)) => Reading::If(parts),
                (known, _) => Reading::Call(term, *name, known),
            }
        }
    }
}
