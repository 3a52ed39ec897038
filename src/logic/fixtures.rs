//! Terms and worlds for unit tests, written in translated form.

use std::sync::Arc;

use super::impasse::{Focus, Impasse, Occasion};
use super::user_hints::UserHints;
use super::world::World;
use crate::syntax::{Package, Term, Value, read};
use crate::theory::{Function, Origin, Statement, Theorem, Theory};

/// Each is a name, the formals, and a body. A recursion is on the first formal.
const FUNCTIONS: &str = "(
  (car (x)) (cdr (x)) (cons (x y)) (consp (x)) (equal (x y)) (if (x y z)) (binary-+ (x y)) (< (x y))
  (implies (p q) (if p (if q 't 'nil) 't))
  (not (p) (if p 'nil 't))
  (app (x y) (if (consp x) (cons (car x) (app (cdr x) y)) y))
  (size (x) (if (consp x) (binary-+ '1 (size (cdr x))) '0))
  (rev (x) (if (consp x) (app (rev (cdr x)) (cons (car x) 'nil)) 'nil))
  (rev-onto (x a) (if (consp x) (rev-onto (cdr x) (cons (car x) a)) a))
  (longp (x) (< '2 (size x)))
  (low (x p) (if (consp x) (if (< (car x) p) (cons (car x) (low (cdr x) p)) (low (cdr x) p)) 'nil))
  (until-long (x) (if (consp x) (if (longp (car x)) 'nil (cons (car x) (until-long (cdr x)))) 'nil)))";

pub fn term(text: &str) -> Term {
    Term::from_value(&read(text).unwrap()).unwrap()
}

pub fn statement(text: &str) -> Statement {
    Statement::from_formula(&term(text))
}

/// A goal that is its own only checkpoint.
pub fn impasse(text: &str) -> Impasse {
    let goal = statement(text);
    let foci = vec![Focus { statement: goal.clone(), top_level: true }];
    Impasse {
        goal,
        foci,
        assumed: Vec::new(),
        is_theorem: true,
        is_first: true,
        is_quick: true,
        occasion: Occasion::Checkpoints,
        theory_shift: Default::default(),
        subgoals: Vec::new(),
        hides: false,
    }
}

/// A few functions on lists.
pub fn world() -> World {
    let mut theory = Theory::default();
    for entry in read(FUNCTIONS).unwrap().iter() {
        let name = entry.head().unwrap();
        let formals: Vec<_> = entry.nth(1).iter().filter_map(Value::as_symbol).collect();
        let body = Term::from_value(entry.nth(2)).filter(|body| body.head().is_some());
        let recurs = body.as_ref().is_some_and(|body| body.functions().contains(&name));
        theory.add_function(Function {
            name,
            measure: recurs.then(|| Term::Var(formals[0])),
            clique: recurs.then_some(name).into_iter().collect(),
            origin: if body.is_some() && ![&b"NOT"[..], b"IMPLIES"].contains(&name.name()) {
                Origin::User
            } else {
                Origin::BuiltIn
            },
            formals,
            body,
            model: None,
            guard: Term::T,
            enabled: true,
        });
    }
    let law = "(equal (binary-+ (binary-+ x y) z) (binary-+ x (binary-+ y z)))";
    let law = Theorem::stated(crate::syntax::sym!("ASSOCIATIVITY-OF-+"), term(law));
    theory.add_theorem(Theorem { origin: Origin::BuiltIn, ..law });
    World::new(Arc::new(theory), Package::acl2(), UserHints::default())
}
