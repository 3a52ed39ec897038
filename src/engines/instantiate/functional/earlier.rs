//! The functional instances in the user's earlier hints.

use super::matching::{Instantiation, Matcher};
use crate::logic::{World, placeholder};
use crate::syntax::{Term, Value, sym};

/// Adds the rest of an earlier hint's substitution, if it has one of these replacements. An author
/// instantiates a whole theory one theorem at a time.
pub fn as_before(matcher: &Matcher, mut reading: Instantiation) -> Instantiation {
    let theorems = matcher.world.theory.theorems().iter().rev();
    let forms = theorems.flat_map(|it| it.hints.nodes());
    let instances = forms.filter(|form| form.head() == Some(sym!(:"FUNCTIONAL-INSTANCE")));
    let mut substitutions = instances.map(|form| {
        let pairs = form
            .iter()
            .skip(2)
            .filter_map(|pair| Some((pair.head()?, replacement(matcher.world, pair.nth(1))?)));
        pairs.collect::<Vec<_>>()
    });
    let earlier = substitutions.find(|pairs| pairs.iter().any(|it| reading.functions.contains(it)));
    for (name, body) in earlier.into_iter().flatten() {
        if matcher.generic.contains(&name) && reading.replacement(name).is_none() {
            reading.functions.push((name, body));
        }
    }
    reading
}

/// A function's name or a `lambda` as a term in placeholders, unless it takes macros to read.
fn replacement(world: &World, form: &Value) -> Option<Term> {
    fn term(world: &World, formals: &Value, form: &Value) -> Option<Term> {
        match (form.head(), formals.iter().position(|it| it == form)) {
            (_, Some(place)) => Some(Term::Var(placeholder(place))),
            (Some(head), _) if head == sym!("QUOTE") => Some(Term::Const(form.nth(1).clone())),
            (Some(head), _) => {
                let args = form.iter().skip(1).map(|arg| term(world, formals, arg));
                let args: Vec<Term> = args.collect::<Option<_>>()?;
                (world.theory.function(head)?.formals.len() == args.len())
                    .then(|| Term::app(head, args))
            }
            _ => {
                let is_variable = form.as_symbol().is_some_and(|it| !it.is_keyword())
                    && !form.is_nil()
                    && *form != Value::T;
                (!is_variable && !form.is_cons()).then(|| Term::Const(form.clone()))
            }
        }
    }
    let Some(name) = form.as_symbol() else { return term(world, form.nth(1), form.nth(2)) };
    let formals = 0..world.theory.function(name)?.formals.len();
    Some(Term::app(name, formals.map(|place| Term::Var(placeholder(place)))))
}
