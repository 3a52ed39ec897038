//! The operators that new terms may be built from, and what kinds of value each takes.

use super::effort::Effort;
use super::kinds::kind;
use super::testing::Tests;
use crate::eval::FnId;
use crate::logic::{Sort, World};
use crate::syntax::{Symbol, Term, Value, distinct, sym};
use crate::theory::Origin;
use crate::tuning::conjectures::synthesis as tuning;

#[derive(Clone)]
pub struct Operator {
    pub name: Symbol,
    pub id: FnId,
    pub slots: Vec<Slot>,
    pub cost: usize,
}

#[derive(Clone)]
pub enum Slot {
    /// Takes terms of these kinds.
    Open(u8),
    /// Part of the operator, as the 1 in `(+ 1 x)`.
    Fixed(Value),
}

impl Operator {
    pub fn new(world: &World, tests: &mut Tests, name: Symbol, cost: usize) -> Option<Operator> {
        let numeric = [sym!("BINARY-+"), sym!("BINARY-*"), sym!("<"), sym!("EXPT")];
        let kinds = match name {
            _ if numeric.contains(&name) => vec![kind::NUMBER; 2],
            _ if name == sym!("UNARY--") || name == sym!("NFIX") => vec![kind::NUMBER],
            _ if name == sym!("CONS") => vec![kind::DATA, kind::LIST],
            _ if name == sym!("CAR") || name == sym!("CDR") => vec![kind::LIST | kind::MEASURED],
            _ => {
                let arity = world.theory.function(name)?.formals.len();
                tests.argument_kinds(name, arity)
            }
        };
        let id = tests.machine().function(name)?;
        Some(Operator { name, id, slots: kinds.into_iter().map(Slot::Open).collect(), cost })
    }

    pub fn fixing(&self, place: usize, value: Value) -> Operator {
        let mut partial = self.clone();
        partial.slots[place] = Slot::Fixed(value);
        partial
    }

    pub fn open_slots(&self) -> Vec<u8> {
        self.slots
            .iter()
            .filter_map(|slot| if let Slot::Open(kinds) = slot { Some(*kinds) } else { None })
            .collect()
    }

    pub fn open_sorts(&self, world: &World) -> Vec<Sort> {
        let open = self.slots.iter().enumerate().filter(|(_, slot)| matches!(slot, Slot::Open(_)));
        open.map(|(place, _)| world.sorts.argument(self.name, place)).collect()
    }

    pub fn is_commutative(&self) -> bool {
        self.name == sym!("BINARY-+") || self.name == sym!("BINARY-*")
    }
}

/// The named functions as operators, with the unary forms of `+` and `cons`.
pub fn operators(world: &World, tests: &mut Tests, functions: &[(Symbol, usize)]) -> Vec<Operator> {
    let mut operators = Vec::new();
    for &(name, cost) in functions {
        let Some(operator) = Operator::new(world, tests, name, cost) else { continue };
        if name == sym!("BINARY-+") {
            operators.extend([1, -1].map(|step| operator.fixing(0, Value::Int(step))));
        } else if name == sym!("CONS") {
            operators.push(operator.fixing(1, Value::NIL));
        }
        operators.push(operator);
    }
    operators
}

/// The functions that a fact about `term` may mention, each with its cost. `nearby` are those of
/// the checkpoint and the goal.
pub fn around(
    world: &World,
    term: &Term,
    nearby: &[Symbol],
    effort: Effort,
) -> Vec<(Symbol, usize)> {
    let own = term.functions();
    // A function defined by the term's own would only unfold to it again.
    let is_above = |name: Symbol| {
        let reached = || {
            world.theory.reach([name], |function| {
                function.name == name || function.origin != Origin::BuiltIn
            })
        };
        !own.contains(&name)
            && world.is_opaque_call(term)
            && reached().iter().any(|(callee, _)| Some(*callee) == term.head())
    };
    let mut functions: Vec<(Symbol, usize)> = Vec::new();
    let mut add = |names: Vec<Symbol>, most: usize, cost: usize| {
        let new: Vec<_> = distinct(names)
            .into_iter()
            .filter(|name| functions.iter().all(|(old, _)| old != name) && !is_above(*name))
            .collect();
        functions.extend(new.into_iter().take(most).map(|name| (name, cost)));
    };
    add(world.under(&own, 1), tuning::MOST_OWN, 1);
    add(world.under(nearby, 0), tuning::MOST_NEARBY, 1);
    add(vec![sym!("CONS"), sym!("BINARY-+")], 2, 1);
    add(vec![sym!("BINARY-*"), sym!("UNARY--"), sym!("CAR"), sym!("CDR"), sym!("NFIX")], 5, 2);
    // Arithmetic books know much about `expt`, and nothing about the user's own powers.
    let multiplies = |name: Symbol| {
        world.body(name).is_some_and(|body| body.functions().contains(&sym!("BINARY-*")))
    };
    if term.head().is_some_and(multiplies) && world.opaque_calls(term) == 1 {
        add(vec![sym!("EXPT")], 1, 1);
    }
    if effort == Effort::Quick {
        add(world.under(nearby, 1), tuning::MOST_UNDER_NEARBY, 2);
        return functions;
    }
    add(world.under(&[own.as_slice(), nearby].concat(), 2), tuning::MOST_DEEP, 1);
    let theorems =
        world.theory.theorems().iter().rev().filter(|theorem| theorem.origin != Origin::BuiltIn);
    let mentioned = theorems.map(|theorem| theorem.formula.functions());
    let related = mentioned
        .filter(|names| names.iter().any(|name| own.contains(name) && world.is_opaque(*name)));
    add(
        related.flatten().filter(|&name| world.is_opaque(name)).collect(),
        tuning::MOST_MENTIONED,
        2,
    );
    let recent = world
        .theory
        .functions()
        .iter()
        .rev()
        .filter(|function| function.origin == Origin::User && function.is_recursive());
    add(recent.map(|function| function.name).collect(), tuning::MOST_RECENT, 2);
    // For a bare call these would only give the user's function another name.
    if term.args().iter().any(|arg| arg.head().is_some()) {
        add(
            vec![sym!("BINARY-APPEND"), sym!("LEN"), sym!("TRUE-LIST-FIX"), sym!("MEMBER-EQUAL")],
            4,
            2,
        );
    }
    functions
}

/// Functions that the engines may use whatever the goal, so the theory must have them.
pub fn background() -> Vec<Symbol> {
    let names = "BINARY-APPEND LEN TRUE-LIST-FIX MEMBER-EQUAL SUBSETP-EQUAL NFIX TRUE-LISTP NATP POSP \
        ZP IFF IMPLIES NOT NAT-LISTP ALISTP NO-DUPLICATESP-EQUAL ENDP ATOM BOOLEANP IFIX FIX MIN MAX \
        ABS NTH NTHCDR TAKE LAST EXPT EVENP";
    names.split(' ').map(Symbol::acl2).collect()
}
