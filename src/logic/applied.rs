//! Functions as values, which `apply$` and `loop$` take.

use crate::syntax::{Lambda, Symbol, Term, Value, distinct, sym};
use crate::theory::Theory;

/// Reads `(lambda formals body)`, which may have a declaration before its translated body.
pub fn lambda_object(value: &Value) -> Option<Lambda> {
    let parts = value.iter().count();
    if value.head() != Some(sym!("LAMBDA")) || !(3..=4).contains(&parts) {
        return None;
    }
    let formals = value.nth(1).iter().map(Value::as_symbol).collect::<Option<_>>()?;
    Some(Lambda { formals, body: Term::from_value(value.nth(parts - 1))? })
}

/// The functions that the term calls, and those that it gives `apply$` to call.
pub fn needed_functions(term: &Term) -> Vec<Symbol> {
    let mut found = term.functions();
    add_applied(term, &mut found);
    distinct(found)
}

fn add_applied(term: &Term, found: &mut Vec<Symbol>) {
    for part in term.subterms() {
        match part {
            Term::Let(lambda, _) => add_applied(&lambda.body, found),
            Term::Const(value) => {
                found.extend(lambda_object(value).iter().flat_map(|it| needed_functions(&it.body)));
            }
            // ACL2's own functions that take one have a dollar in their names, and take it first.
            Term::App(head, args) if head.name().contains(&b'$') => {
                found.extend(args.first().and_then(|arg| arg.as_const()?.as_symbol()));
            }
            _ => {}
        }
    }
}

/// Whether this names the hypothesis that `apply$` does with a function what the function does.
pub fn is_warrant(name: Symbol) -> bool {
    name.name().starts_with(b"APPLY$-WARRANT-")
}

/// Whether these functions come down to `apply$`.
pub fn applies(theory: &Theory, functions: Vec<Symbol>) -> bool {
    theory.reach(functions, |_| true).iter().any(|(name, _)| *name == sym!("APPLY$"))
}
