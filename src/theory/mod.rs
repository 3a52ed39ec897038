//! Definitions, theorems and who used whom: plain data, the same for a live world and for a
//! learned book.

mod statement;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::{Bindings, Symbol, Term, Value};
pub use statement::Statement;

/// Where a definition or theorem came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// ACL2's initial world.
    BuiltIn,
    Included,
    /// Submitted in the session, or in the learned book itself.
    User,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    pub name: Symbol,
    pub formals: Vec<Symbol>,
    /// The unnormalised body; `None` for a primitive or a constrained function.
    pub body: Option<Term>,
    /// For a constrained function, one way to interpret it, if any is known.
    pub model: Option<Model>,
    pub guard: Term,
    pub measure: Option<Term>,
    /// The functions of its recursion, itself included; empty if it is not recursive.
    pub clique: Vec<Symbol>,
    /// Whether the definition was enabled when this was read.
    pub enabled: bool,
    pub origin: Origin,
}

/// An interpretation of a constrained function. What fails under it is no theorem, so it can
/// screen candidates, but ACL2 cannot evaluate it, so it never supports a claim to the user.
#[derive(Clone, Debug, PartialEq)]
pub enum Model {
    /// No axioms, as from `defstub`: any function will do.
    Free,
    /// The body of the local witness in its `encapsulate`.
    Witness(Term),
    /// From `defchoose` or `defun-sk`: values of `bound` that make `condition` true, if any do.
    Choice { bound: Vec<Symbol>, condition: Term },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Theorem {
    pub name: Symbol,
    pub formula: Term,
    /// The keyword of each rule class, such as `:rewrite`; empty for `:rule-classes nil`.
    pub classes: Vec<Symbol>,
    /// The theorems that the proof used as rules or in hints; `None` if it was not watched.
    pub used: Option<Vec<Symbol>>,
    /// The `:hints` as written, if known.
    pub hints: Value,
    pub enabled: bool,
    /// False for a `local` lemma that has left the world but is still a source for analogy.
    pub in_world: bool,
    pub origin: Origin,
}

/// Functions and theorems, each in the order of their admission.
#[derive(Clone, Debug, Default)]
pub struct Theory {
    functions: Vec<Function>,
    theorems: Vec<Theorem>,
    function_index: FxHashMap<Symbol, usize>,
    theorem_index: FxHashMap<Symbol, usize>,
}

impl Function {
    /// Its formals, each with the argument that `call` gives it.
    pub fn bindings(&self, call: &Term) -> Bindings {
        self.formals.iter().copied().zip(call.args().iter().cloned()).collect()
    }

    pub fn is_recursive(&self) -> bool {
        !self.clique.is_empty()
    }
}

impl Theorem {
    /// One that is only stated.
    pub fn stated(name: Symbol, formula: Term) -> Theorem {
        let (classes, used, hints, origin) = (Vec::new(), None, Value::NIL, Origin::User);
        Theorem { name, formula, classes, used, hints, enabled: false, in_world: true, origin }
    }
}

impl Theory {
    /// Adds the function, in place of any with its name.
    pub fn add_function(&mut self, function: Function) {
        put(&mut self.functions, &mut self.function_index, function.name, function);
    }

    /// Adds the theorem, in place of any with its name.
    pub fn add_theorem(&mut self, theorem: Theorem) {
        put(&mut self.theorems, &mut self.theorem_index, theorem.name, theorem);
    }

    pub fn function(&self, name: Symbol) -> Option<&Function> {
        self.function_index.get(&name).map(|&index| &self.functions[index])
    }

    pub fn theorem(&self, name: Symbol) -> Option<&Theorem> {
        self.theorem_index.get(&name).map(|&index| &self.theorems[index])
    }

    pub fn functions(&self) -> &[Function] {
        &self.functions
    }

    pub fn theorems(&self) -> &[Theorem] {
        &self.theorems
    }

    /// The roots and the functions under them, nearest first, each with its distance. Only the
    /// definitions that `open` accepts are looked into.
    pub fn reach(
        &self,
        roots: impl IntoIterator<Item = Symbol>,
        open: impl Fn(&Function) -> bool,
    ) -> Vec<(Symbol, usize)> {
        let mut seen = FxHashSet::default();
        let mut reached: Vec<_> =
            roots.into_iter().filter(|&root| seen.insert(root)).map(|root| (root, 0)).collect();
        let mut next = 0;
        while let Some(&(name, distance)) = reached.get(next) {
            next += 1;
            let opened = self.function(name).filter(|function| open(function));
            let callees = opened.and_then(|function| function.body.as_ref()).map(Term::functions);
            let new = callees.into_iter().flatten().filter(|&callee| seen.insert(callee));
            reached.extend(new.map(|callee| (callee, distance + 1)));
        }
        reached
    }
}

fn put<T>(items: &mut Vec<T>, index: &mut FxHashMap<Symbol, usize>, name: Symbol, item: T) {
    match *index.entry(name).or_insert(items.len()) {
        place if place < items.len() => items[place] = item,
        _ => items.push(item),
    }
}
