//! The names of the functions that a search's engines make up.

use std::cell::RefCell;

use crate::logic::{Definition, World, renamed};
use crate::syntax::{Bindings, Symbol, Term, to_latin1};
use crate::theory::Statement;

/// Lemmas from different jobs meet in one plan, so a name must mean one function in them all.
#[derive(Default)]
pub struct Inventions(RefCell<Vec<Definition>>);

impl Inventions {
    /// The function under the name that it has had before, or under a free one: a taken name gets a number.
    pub fn named(&self, world: &World, definition: Definition) -> Option<Definition> {
        let called = |name| renamed(&definition.body, &[(definition.name, name)]);
        let is_same = |old: &&Definition| {
            let theirs = old.formals.iter().copied().map(Term::Var);
            let formals: Bindings = definition.formals.iter().copied().zip(theirs).collect();
            old.formals.len() == definition.formals.len()
                && called(old.name).substitute(&formals) == old.body
        };
        let mut all = self.0.borrow_mut();
        if let Some(known) = all.iter().find(is_same) {
            return Some(known.clone());
        }
        let numbered =
            |number| world.package.intern(&to_latin1(&format!("{}-{number}", definition.name)));
        let is_free = |&name: &Symbol| {
            world.theory.function(name).is_none()
                && world.theory.theorem(name).is_none()
                && all.iter().all(|it| it.name != name)
        };
        let name = [definition.name].into_iter().chain((2..).map(numbered)).find(is_free)?;
        all.push(Definition { name, body: called(name), formals: definition.formals.clone() });
        all.last().cloned()
    }

    /// Those that the statements call, oldest first.
    pub fn called_in<'a>(
        &self,
        statements: impl Iterator<Item = &'a Statement> + Clone,
    ) -> Vec<Definition> {
        let is_called =
            |it: &&Definition| statements.clone().any(|user| user.functions().contains(&it.name));
        self.0.borrow().iter().filter(is_called).cloned().collect()
    }
}

#[test]
fn a_function_keeps_its_name_and_no_other_gets_it() {
    use crate::logic::fixtures::{term, world};
    let (world, inventions) = (world(), Inventions::default());
    let name = |name: &str, body: &str| {
        let (name, body) = (world.package.intern(name.as_bytes()), term(body));
        let definition = Definition { name, formals: body.vars(), body };
        inventions.named(&world, definition).unwrap().name.to_string()
    };
    assert_eq!(name("OK", "(consp x)"), "OK");
    assert_eq!(name("OK", "(car x)"), "OK-2");
    assert_eq!(name("FINE", "(consp y)"), "OK");
    assert_eq!(name("REV", "(cdr x)"), "REV-2");
}
