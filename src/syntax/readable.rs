//! Terms with the commonest macros put back, for showing when no ACL2 is running.

use super::{Symbol, Term, Value, list, sym};

/// Macros that stand for one function, or for a nest of it to the right.
fn macro_for(function: Symbol) -> Option<Symbol> {
    let macros = [
        (sym!("BINARY-+"), sym!("+")),
        (sym!("BINARY-*"), sym!("*")),
        (sym!("BINARY-APPEND"), sym!("APPEND")),
    ];
    macros.into_iter().find(|&(known, _)| known == function).map(|(_, written)| written)
}

/// The name by which users know a function.
pub fn operator(function: Symbol) -> Symbol {
    match function {
        _ if function == sym!("UNARY--") => sym!("-"),
        _ if function == sym!("UNARY-/") => sym!("/"),
        _ => macro_for(function).unwrap_or(function),
    }
}

pub fn readable(term: &Term) -> Value {
    let (function, args) = match term {
        Term::Var(name) => return Value::Sym(*name),
        Term::Const(value) => {
            let needs_quote = value.as_symbol().map_or(value.is_cons(), |symbol| {
                !symbol.is_keyword() && symbol != Symbol::NIL && symbol != Symbol::T
            });
            return if needs_quote { term.to_value() } else { value.clone() };
        }
        Term::Let(lambda, args) => {
            let bindings = lambda.formals.iter().zip(args.iter());
            let bindings = bindings.filter(|&(&formal, arg)| arg.as_var() != Some(formal));
            let bindings: Value =
                bindings.map(|(&formal, arg)| list![formal, readable(arg)]).collect();
            return list![sym!("LET"), bindings, readable(&lambda.body)];
        }
        Term::App(function, args) => (*function, &args[..]),
    };
    let is = |name| function == name;
    match args {
        [_, _, logic] if is(sym!("RETURN-LAST")) => readable(logic),
        [test, then, no] if is(sym!("IF")) && *no == Term::NIL => chain(sym!("AND"), test, then),
        [test, then, no] if is(sym!("IF")) && test == then => chain(sym!("OR"), test, no),
        [first, rest] if macro_for(function).is_some() => chain(operator(function), first, rest),
        [first, rest] if is(sym!("CONS")) && ends_in_nil(rest) => {
            let others = if *rest == Term::NIL { Value::NIL } else { readable(rest).cdr().clone() };
            Value::dotted([sym!("LIST").into(), readable(first)], others)
        }
        [inner] if is(sym!("NOT")) && inner.head() == Some(sym!("<")) => {
            Value::cons(sym!("<=").into(), inner.args().iter().rev().map(readable).collect())
        }
        _ => Value::cons(operator(function).into(), args.iter().map(readable).collect()),
    }
}

fn ends_in_nil(mut term: &Term) -> bool {
    while let Some([_, rest]) = term.call(sym!("CONS")) {
        term = rest;
    }
    *term == Term::NIL
}

/// `(operator first rest)`, with the arguments of `rest` in its place if it has that operator too.
fn chain(operator: Symbol, first: &Term, rest: &Term) -> Value {
    let rest = readable(rest);
    let others = if rest.head() == Some(operator) { rest.cdr().clone() } else { list![rest] };
    Value::dotted([operator.into(), readable(first)], others)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::read;

    #[test]
    fn puts_back_the_usual_macros() {
        let cases = [
            ("(if a (if b c 'nil) 'nil)", "(and a b c)"),
            ("(if a a (not (< x '1)))", "(or a (<= 1 x))"),
            ("(binary-+ x (binary-+ (unary-- y) (binary-* '2 z)))", "(+ x (- y) (* 2 z))"),
            ("(cons ':k (cons 'k (cons (cons x y) 'nil)))", "(list :k 'k (cons x y))"),
            ("((lambda (x y) (cons x y)) (car y) y)", "(let ((x (car y))) (cons x y))"),
        ];
        for (translated, written) in cases {
            let term = Term::from_value(&read(translated).unwrap()).unwrap();
            assert_eq!(readable(&term), read(written).unwrap());
        }
    }
}
