//! Terms in the form that the lazy evaluator walks: variables are positions, names are resolved.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::eval::machine::{Builtin, Reading, read};
use crate::eval::{FnId, Kinds, Machine, Val};
use crate::syntax::{Symbol, Term, sym};
use crate::tuning::cases::lower::GROUND_FUEL;

pub type ExprId = usize;

#[derive(Clone, Copy)]
pub enum Operation {
    Var(usize),
    Const(Val),
    If,
    Or,
    Not,
    Is(Kinds),
    Equal,
    Less,
    Zp,
    Car,
    Cdr,
    Cons,
    Add(FnId),
    Let(ExprId),
    /// A function whose definition is unfolded on demand.
    Call(FnId, Symbol),
    /// A function that the machine applies to finished arguments.
    Strict(FnId),
}

/// An operator whose arguments are the `count` expressions from `first` on.
#[derive(Clone, Copy)]
pub struct Expr {
    pub operator: Operation,
    pub first: ExprId,
    pub count: usize,
}

/// Conditions on the first `arity` values of a case.
pub struct Conditions {
    pub(super) arity: usize,
    pub(super) conditions: Vec<ExprId>,
}

/// The goals and definitions lowered so far, for one machine.
#[derive(Default)]
pub struct Lowerer {
    pub(super) exprs: Vec<Expr>,
    bodies: FxHashMap<FnId, ExprId>,
}

const UNKNOWN: Expr = leaf(Operation::Const(Val::UNKNOWN));

const fn leaf(operator: Operation) -> Expr {
    Expr { operator, first: 0, count: 0 }
}

impl Lowerer {
    pub fn goal(
        &mut self,
        machine: &mut Machine,
        conditions: &[Term],
        vars: &[Symbol],
    ) -> Conditions {
        let conditions = conditions.iter().map(|term| self.add(machine, term, vars)).collect();
        Conditions { arity: vars.len(), conditions }
    }

    pub(super) fn body(&mut self, machine: &mut Machine, function: FnId, name: Symbol) -> ExprId {
        if let Some(&body) = self.bodies.get(&function) {
            return body;
        }
        let theory = Arc::clone(machine.theory());
        let definition = theory.function(name);
        let body = match definition.and_then(|it| Some((machine.body(it)?, &it.formals))) {
            Some((body, formals)) => self.add(machine, body, formals),
            None => self.push(UNKNOWN),
        };
        self.bodies.insert(function, body);
        body
    }

    fn push(&mut self, expr: Expr) -> ExprId {
        self.exprs.push(expr);
        self.exprs.len() - 1
    }

    fn add(&mut self, machine: &mut Machine, term: &Term, vars: &[Symbol]) -> ExprId {
        let expr = self.lower(machine, term, vars);
        self.push(expr)
    }

    fn lower(&mut self, machine: &mut Machine, term: &Term, vars: &[Symbol]) -> Expr {
        let (operator, args): (_, Vec<&Term>) = match read(term) {
            Reading::Var(name) => {
                let place = vars.iter().position(|&var| var == name);
                return place.map_or(UNKNOWN, |place| leaf(Operation::Var(place)));
            }
            Reading::Const(value) => return leaf(Operation::Const(machine.import(value))),
            _ if term.subterms().all(|part| part.as_var().is_none()) => {
                let (code, fuel) = (machine.compile(term, &[]), machine.set_fuel(GROUND_FUEL));
                let value = machine.evaluate(&code, &[]);
                machine.set_fuel(fuel);
                return leaf(Operation::Const(value));
            }
            Reading::Let(lambda, args) => (
                Operation::Let(self.add(machine, &lambda.body, &lambda.formals)),
                args.iter().collect(),
            ),
            Reading::If(parts) => (Operation::If, parts.iter().collect()),
            Reading::Or(first, second) => (Operation::Or, vec![first, second]),
            Reading::Call(call, _, Some(Builtin::Is(Kinds::ATOM))) => {
                let is_cons = Term::app(sym!("CONSP"), call.args().to_vec());
                return self.lower(machine, &is_cons.negated(), vars);
            }
            Reading::Call(call, name, known) => {
                match operation(machine, name, known, call.args().len()) {
                    Some(operator) => (operator, call.args().iter().collect()),
                    None => return UNKNOWN,
                }
            }
        };
        let args: Vec<Expr> = args.into_iter().map(|arg| self.lower(machine, arg, vars)).collect();
        let expr = Expr { operator, first: self.exprs.len(), count: args.len() };
        self.exprs.extend(args);
        expr
    }
}

fn operation(
    machine: &mut Machine,
    name: Symbol,
    known: Option<Builtin>,
    arity: usize,
) -> Option<Operation> {
    let function = machine.function(name)?;
    Some(match known {
        Some(Builtin::Not) => Operation::Not,
        Some(Builtin::Is(kinds)) => Operation::Is(kinds),
        Some(Builtin::Equal) => Operation::Equal,
        Some(Builtin::Less) => Operation::Less,
        Some(Builtin::Zp) => Operation::Zp,
        Some(Builtin::Car) => Operation::Car,
        Some(Builtin::Cdr) => Operation::Cdr,
        Some(Builtin::Cons) => Operation::Cons,
        Some(Builtin::Add) => Operation::Add(function),
        Some(_) if !walks_a_list(name) => Operation::Strict(function),
        _ => match machine.theory().function(name) {
            Some(it) if it.formals.len() == arity && machine.body(it).is_some() => {
                Operation::Call(function, name)
            }
            _ => Operation::Strict(function),
        },
    })
}

/// The machine's built-ins that need only part of an argument, which their definitions show.
fn walks_a_list(name: Symbol) -> bool {
    matches!(
        name.name(),
        b"LEN" | b"TRUE-LISTP" | b"BINARY-APPEND" | b"NTH" | b"MV-NTH" | b"MEMBER-EQUAL"
    )
}
