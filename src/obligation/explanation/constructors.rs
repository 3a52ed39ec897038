//! A value of a data type, as the calls of constructors that make it.

use crate::conjecture::Tests;
use crate::eval::Cases;
use crate::logic::{World, element_test, flat_body, guarded_by};
use crate::syntax::{Symbol, Term, Value, sym};
use crate::tuning::engines::LARGEST_TERM;

/// `None` if no constructor makes it, or it is too large to read.
pub fn constructed(
    world: &World,
    tests: &mut Tests,
    recognizer: Symbol,
    value: &Value,
) -> Option<Term> {
    (value.nodes().nth(LARGEST_TERM).is_none()).then_some(())?;
    let Some(made) = world.sorts.data_type(recognizer) else {
        let element = element_test(world.theory.function(recognizer)?)?.head()?;
        let items = value
            .iter()
            .map(|it| constructed(world, tests, element, it))
            .collect::<Option<Vec<_>>>()?;
        return Some(
            items.into_iter().rfold(Term::NIL, |rest, it| Term::app(sym!("CONS"), [it, rest])),
        );
    };
    made.constructors.iter().find_map(|&name| {
        let function = world.theory.function(name)?;
        let mut fields = Vec::new();
        read(&flat_body(function)?, value, &mut fields);
        let args = function.formals.iter().map(|&formal| {
            let field = fields.iter().find(|it| it.0 == formal)?.1;
            let mut types = guarded_by(function, formal).into_iter().filter(|_| field != value);
            Some(
                types
                    .find_map(|it| constructed(world, tests, it, field))
                    .unwrap_or(Term::Const(field.clone())),
            )
        });
        let call = Term::app(name, args.collect::<Option<Vec<_>>>()?);
        (tests.values(&call, &Cases::single(&[])) == [tests.machine().import(value)])
            .then_some(call)
    })
}

/// Where a constructor's body puts each formal, this finds the value's part. Any call of two
/// arguments is taken for a `cons`, since layouts have several.
fn read<'a>(layout: &Term, value: &'a Value, fields: &mut Vec<(Symbol, &'a Value)>) {
    match layout.args() {
        [first, rest] => {
            read(first, value.car(), fields);
            read(rest, value.cdr(), fields);
        }
        _ => fields.extend(layout.vars().into_iter().map(|it| (it, value))),
    }
}
