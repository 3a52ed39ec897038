//! The operators that new terms may be built from, and what kinds of value each takes.

use super::induction::measured;
use super::shape::placeholder;
use super::{Effort, Lab};
use crate::eval::{FnId, Val};
use crate::syntax::{Symbol, Term, Value, distinct, sym};
use crate::theory::{Origin, Statement};

/// Rough kinds of value, as bits. ACL2 has no types, but most terms that ignore these are junk.
pub mod kind {
    pub const NUMBER: u8 = 1;
    pub const LIST: u8 = 2;
    pub const ATOM: u8 = 4;
    pub const TRUTH: u8 = 8;
    pub const DATA: u8 = NUMBER | LIST | ATOM;
    /// Marks the slot that a function recurs on.
    pub const MEASURED: u8 = 16;
}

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

fn kind_counts(lab: &Lab, values: &[Val]) -> [(u8, usize); 4] {
    let mut counts = [(kind::TRUTH, 0), (kind::ATOM, 0), (kind::NUMBER, 0), (kind::LIST, 0)];
    for &value in values.iter().filter(|value| value.is_true()) {
        let place = match value {
            Val::T => 0,
            _ if value.as_int().is_some() => 2,
            _ if lab.tester.machine.uncons(value).is_some() => 3,
            _ => 1,
        };
        counts[place].1 += 1;
    }
    counts
}

/// The most common kind. `nil` goes with any, and alone counts as a list.
pub fn main_kind(lab: &Lab, values: &[Val]) -> u8 {
    kind_counts(lab, values)
        .into_iter()
        .max_by_key(|&(_, count)| count)
        .map_or(kind::LIST, |(kind, _)| kind)
}

fn signature(lab: &mut Lab, name: Symbol, arity: usize) -> Vec<u8> {
    if let Some(known) = lab.signatures.get(&name) {
        return known.clone();
    }
    let call = Term::app(name, (0..arity).map(|index| Term::Var(placeholder(index))));
    let cases = lab.natural_cases(&Statement::new(Vec::new(), call));
    let mut kinds: Vec<u8> = (0..arity)
        .map(|index| {
            let column: Vec<Val> = cases.rows.iter().map(|row| row[index]).collect();
            let common = kind_counts(lab, &column)
                .into_iter()
                .filter(|&(_, count)| count * 8 > column.len());
            common.fold(main_kind(lab, &column), |all, (kind, _)| all | kind)
        })
        .collect();
    if let Some([only]) = lab.theory.function(name).map(measured).as_deref() {
        kinds[*only] |= kind::MEASURED;
    }
    lab.signatures.insert(name, kinds.clone());
    kinds
}

impl Operator {
    pub fn new(lab: &mut Lab, name: Symbol, cost: usize) -> Option<Operator> {
        let numeric = [sym!("BINARY-+"), sym!("BINARY-*"), sym!("<")];
        let kinds = match name {
            _ if numeric.contains(&name) => vec![kind::NUMBER; 2],
            _ if name == sym!("UNARY--") || name == sym!("NFIX") => vec![kind::NUMBER],
            _ if name == sym!("CONS") => vec![kind::DATA, kind::LIST],
            _ if name == sym!("CAR") || name == sym!("CDR") => vec![kind::LIST | kind::MEASURED],
            _ => {
                let arity = lab.theory.function(name)?.formals.len();
                signature(lab, name, arity)
            }
        };
        let id = lab.tester.machine.function(name)?;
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

    pub fn is_commutative(&self) -> bool {
        self.name == sym!("BINARY-+") || self.name == sym!("BINARY-*")
    }
}

/// The named functions as operators, with the unary forms of `+` and `cons`.
pub fn operators(lab: &mut Lab, functions: &[(Symbol, usize)]) -> Vec<Operator> {
    let mut operators = Vec::new();
    for &(name, cost) in functions {
        let Some(operator) = Operator::new(lab, name, cost) else { continue };
        if name == sym!("BINARY-+") {
            operators.extend([1, -1].map(|step| operator.fixing(0, Value::Int(step))));
        } else if name == sym!("CONS") {
            operators.push(operator.fixing(1, Value::NIL));
        }
        operators.push(operator);
    }
    operators
}

/// The opaque functions at or under the roots, nearest first, at most `depth` opaque ones down.
pub fn under(lab: &Lab, roots: &[Symbol], depth: usize) -> Vec<Symbol> {
    let mut found: Vec<Symbol> = Vec::new();
    let mut layer = roots.to_vec();
    for _ in 0..=depth {
        let reached = lab.theory.reach(layer, |function| !lab.is_opaque(function.name));
        let new: Vec<Symbol> = reached
            .into_iter()
            .map(|(name, _)| name)
            .filter(|&name| lab.is_opaque(name) && !found.contains(&name))
            .collect();
        let bodies = new
            .iter()
            .filter_map(|&name| lab.theory.function(name)?.body.as_ref()?.flattened(2000));
        layer = bodies.flat_map(|body| body.functions()).collect();
        found.extend(new);
    }
    found
}

/// The functions that a fact about `term` may mention, each with its cost. `nearby` are those of
/// the checkpoint and the goal.
pub fn around(lab: &Lab, term: &Term, nearby: &[Symbol], effort: Effort) -> Vec<(Symbol, usize)> {
    let own = term.functions();
    // A function defined by the term's own would only unfold to it again.
    let is_above = |name: Symbol| {
        let reached = || {
            lab.theory.reach([name], |function| {
                function.name == name || function.origin != Origin::BuiltIn
            })
        };
        !own.contains(&name)
            && lab.is_opaque_call(term)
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
    add(under(lab, &own, 1), 7, 1);
    add(under(lab, nearby, 0), 5, 1);
    add(vec![sym!("CONS"), sym!("BINARY-+")], 2, 1);
    add(vec![sym!("BINARY-*"), sym!("UNARY--"), sym!("CAR"), sym!("CDR"), sym!("NFIX")], 5, 2);
    if effort == Effort::Quick {
        add(under(lab, nearby, 1), 3, 2);
        return functions;
    }
    add(under(lab, &[own.as_slice(), nearby].concat(), 2), 6, 1);
    let theorems =
        lab.theory.theorems().iter().rev().filter(|theorem| theorem.origin != Origin::BuiltIn);
    let mentioned = theorems.map(|theorem| theorem.formula.functions());
    let related = mentioned
        .filter(|names| names.iter().any(|name| own.contains(name) && lab.is_opaque(*name)));
    add(related.flatten().filter(|&name| lab.is_opaque(name)).collect(), 5, 2);
    let recent = lab
        .theory
        .functions()
        .iter()
        .rev()
        .filter(|function| function.origin == Origin::User && function.is_recursive());
    add(recent.map(|function| function.name).collect(), 4, 2);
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
    vec![
        sym!("BINARY-APPEND"),
        sym!("LEN"),
        sym!("TRUE-LIST-FIX"),
        sym!("MEMBER-EQUAL"),
        sym!("SUBSETP-EQUAL"),
        sym!("NFIX"),
        sym!("TRUE-LISTP"),
        sym!("NATP"),
        sym!("POSP"),
        sym!("ZP"),
        sym!("IFF"),
        sym!("IMPLIES"),
        sym!("NOT"),
        sym!("NAT-LISTP"),
        sym!("ALISTP"),
        sym!("NO-DUPLICATESP-EQUAL"),
        sym!("ENDP"),
        sym!("ATOM"),
    ]
}
