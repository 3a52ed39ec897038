//! The native evaluator: ACL2's definitions compiled for a register machine.
//!
//! It computes logical values, whatever the guards say. Running out of anything gives
//! [`Val::UNKNOWN`], never a wrong value.

mod apply;
mod arithmetic;
mod builtin;
mod code;
mod compile;
mod functions;
mod heap;
mod memo;
mod model;
mod obstacle;
mod program;
mod reading;
mod run;
mod value;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::shape::Maker;
use crate::logic::reordered;
use crate::syntax::{Symbol, Term, Value};
use crate::theory::{Function, Theory};
pub(super) use builtin::Builtin;
pub use code::{Code, FnId};
use functions::Functions;
use heap::Heap;
pub use obstacle::Obstacle;
use program::Program;
pub(super) use reading::{Reading, read};
use run::Run;
pub use value::{Kinds, Val};

/// The stack that a thread needs to use a [`Machine`] or a [`super::Tester`]. The deepest recursion
/// touches a small part of it, unless the build is not optimised.
pub const STACK_BYTES: usize = 256 << 20;
/// How many calls one evaluation may make, unless [`Machine::set_fuel`] says otherwise.
pub const DEFAULT_FUEL: u32 = 10_000;
const REPLACED_CONSES: u32 = 500;
/// At first, and once a recursion with the fuel to go on has run out of them.
const REGISTERS: usize = 1 << 15;
const MOST_REGISTERS: usize = 1 << 20;

/// Values for some variables: `rows[i][j]` is the value of `vars[j]` in case `i`.
#[derive(Clone, Debug)]
pub struct Cases {
    pub vars: Vec<Symbol>,
    pub rows: Vec<Vec<Val>>,
}

impl Cases {
    pub fn single(bindings: &[(Symbol, Val)]) -> Cases {
        let (vars, row) = bindings.iter().copied().unzip();
        Cases { vars, rows: vec![row] }
    }

    /// The rows with the values of those of `vars` that are here, in that order.
    pub fn rows_for(&self, vars: &[Symbol]) -> Vec<Vec<Val>> {
        reordered(&self.rows, &self.vars, vars)
    }
}

pub struct Machine {
    program: Program,
    heap: Heap,
    registers: Vec<Val>,
    fuel: u32,
    work: u64,
    guessed: bool,
    obstacle: Option<Obstacle>,
    /// The symbols `a` to `z`.
    letters: [Val; 26],
    /// For each data type that cases have had, by its recogniser.
    pub(super) makers: FxHashMap<Symbol, Arc<[Maker]>>,
}

impl Machine {
    /// A machine that gives constrained functions their models.
    pub fn new(theory: Arc<Theory>) -> Machine {
        Machine::with(Program::new(Functions::new(theory, true)))
    }

    /// A machine that knows a value only where ACL2's evaluator can confirm it.
    pub fn without_models(theory: Arc<Theory>) -> Machine {
        Machine::with(Program::new(Functions::new(theory, false)))
    }

    fn with(program: Program) -> Machine {
        let (mut heap, registers) = (Heap::new(), vec![Val::NIL; REGISTERS]);
        let letters = std::array::from_fn(|place| heap.symbol(Symbol::acl2([b'A' + place as u8])));
        Machine {
            program,
            heap,
            registers,
            fuel: DEFAULT_FUEL,
            work: 0,
            guessed: false,
            obstacle: None,
            letters,
            makers: FxHashMap::default(),
        }
    }

    /// The functions that run without a definition, with their arities.
    pub fn builtins() -> impl Iterator<Item = (Symbol, usize)> {
        builtin::BUILTINS.iter().map(|&(name, arity, _)| (Symbol::acl2(name), arity))
    }

    pub fn theory(&self) -> &Arc<Theory> {
        &self.program.functions.theory
    }

    /// Whether ACL2 can find the value of every call of the function.
    pub fn is_executable(&self, name: Symbol) -> bool {
        self.program.functions.is_executable(name)
    }

    /// The term that this machine takes for the function's value.
    pub(super) fn body<'a>(&self, function: &'a Function) -> Option<&'a Term> {
        self.program.functions.body(function)
    }

    /// Sets how many calls each evaluation may make, and returns the old limit.
    pub fn set_fuel(&mut self, fuel: u32) -> u32 {
        std::mem::replace(&mut self.fuel, fuel)
    }

    /// The fuel spent so far: a clock that reads the same in every run.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// The fuel that the last evaluation spent.
    pub fn last_fuel(&self) -> u32 {
        self.fuel.saturating_sub(self.heap.fuel.max(0) as u32)
    }

    /// Counts work that was done outside a run.
    pub fn charge(&mut self, work: u64) {
        self.work += work;
    }

    /// The memory that values take. None is freed before the machine is.
    pub fn bytes(&self) -> usize {
        self.heap.bytes()
    }

    pub fn function(&mut self, name: Symbol) -> Option<FnId> {
        self.program.functions.id(name)
    }

    pub fn apply(&mut self, function: FnId, args: &[Val]) -> Val {
        if args.len() != self.program.functions.arity(function) {
            return Val::UNKNOWN;
        }
        let result = self.run(Err(function), args);
        self.heap.keep(result)
    }

    /// The value of a built-in function, whatever the fuel that evaluations now get.
    pub(super) fn compute(&mut self, name: Symbol, args: &[Val]) -> Val {
        let usual = self.set_fuel(DEFAULT_FUEL);
        let val = self.function(name).map_or(Val::UNKNOWN, |function| self.apply(function, args));
        self.set_fuel(usual);
        val
    }

    /// Code for the term, to be run on values for `vars`.
    pub fn compile(&mut self, term: &Term, vars: &[Symbol]) -> Code {
        compile::compile(&self.program.functions, &mut self.heap, vars, term)
    }

    pub fn evaluate(&mut self, code: &Code, row: &[Val]) -> Val {
        let result = self.run(Ok(code), row);
        self.heap.keep(result)
    }

    /// Whether the value is other than `nil`, if that is known. It keeps no memory.
    pub fn holds(&mut self, code: &Code, row: &[Val]) -> Option<bool> {
        let result = self.run(Ok(code), row);
        result.is_known().then_some(result != Val::NIL)
    }

    /// The term's value, if it has no variables.
    pub(super) fn ground_value(&mut self, term: &Term) -> Option<Val> {
        term.subterms().all(|part| part.as_var().is_none()).then(|| {
            let code = self.compile(term, &[]);
            self.evaluate(&code, &[])
        })
    }

    /// The term's value in each case.
    pub fn vector(&mut self, term: &Term, cases: &Cases) -> Vec<Val> {
        let code = self.compile(term, &cases.vars);
        cases.rows.iter().map(|row| self.evaluate(&code, row)).collect()
    }

    /// Whether the last result rests on a witness that was looked for in vain, and may exist.
    pub(super) fn guessed(&self) -> bool {
        self.guessed
    }

    /// Why the last result was unknown, if it was.
    pub fn obstacle(&self) -> Option<Obstacle> {
        self.obstacle
    }

    fn run(&mut self, entry: Result<&Code, FnId>, args: &[Val]) -> Val {
        if args.len() > REGISTERS || args.contains(&Val::UNKNOWN) {
            self.obstacle = Some(Obstacle::Memory);
            return Val::UNKNOWN;
        }
        let code = entry.unwrap_or_else(|function| self.program.code(function, &mut self.heap));
        self.registers[..args.len()].copy_from_slice(args);
        self.heap.begin_run(self.fuel);
        let mut run =
            Run { program: &self.program, heap: &mut self.heap, depth: 0, guessed: false };
        let result = run.execute(code, &mut self.registers);
        self.guessed = run.guessed;
        let (obstacle, left) = self.heap.stop.unwrap_or((Obstacle::Fuel, self.heap.fuel.max(0)));
        self.obstacle = (self.heap.fuel < 0).then_some(obstacle);
        self.work +=
            (u64::from(self.fuel) - left as u64).saturating_sub(self.heap.memo.saved).max(1);
        if self.obstacle == Some(Obstacle::Depth) && self.registers.len() < MOST_REGISTERS {
            self.registers.resize(MOST_REGISTERS, Val::NIL);
            return self.run(entry, args);
        }
        if self.heap.fuel < 0 { Val::UNKNOWN } else { result }
    }

    pub fn import(&mut self, value: &Value) -> Val {
        self.heap.import(value)
    }

    /// `None` for an unknown value, and for one that sharing makes vast when it is written out.
    pub fn export(&self, val: Val) -> Option<Value> {
        self.heap.export(val)
    }

    pub(super) fn export_string(&self, val: Val) -> Option<Arc<[u8]>> {
        self.heap.as_string(val).cloned()
    }

    pub fn cons(&mut self, car: Val, cdr: Val) -> Val {
        self.heap.cons(car, cdr)
    }

    #[inline]
    pub fn uncons(&self, val: Val) -> Option<(Val, Val)> {
        self.heap.uncons(val)
    }

    pub fn list(&mut self, items: &[Val], tail: Val) -> Val {
        items.iter().rev().fold(tail, |list, &item| self.cons(item, list))
    }

    /// The value with `new` for each `old` that is among its first few hundred conses.
    pub(super) fn replace(&mut self, val: Val, old: Val, new: Val) -> Val {
        fn within(heap: &mut Heap, val: Val, old: Val, new: Val) -> Val {
            match heap.uncons(val) {
                _ if val == old => new,
                Some((car, cdr)) if heap.spend(1) => {
                    let [car, cdr] = [car, cdr].map(|part| within(heap, part, old, new));
                    heap.cons(car, cdr)
                }
                _ => val,
            }
        }
        self.heap.begin_run(REPLACED_CONSES);
        within(&mut self.heap, val, old, new)
    }

    /// A guess at how dear a case is to evaluate: its conses, and the magnitudes of its integers.
    pub(super) fn weight(&self, row: &[Val]) -> usize {
        let mut pending = row.to_vec();
        let parts = std::iter::from_fn(|| {
            let val = pending.pop()?;
            pending.extend(self.uncons(val).into_iter().flat_map(|(car, cdr)| [car, cdr]));
            Some(1 + val.as_int().map_or(0, |integer| integer.unsigned_abs().min(1000) as usize))
        });
        parts.take(1000).sum()
    }

    /// ACL2's `<`.
    pub fn less(&self, a: Val, b: Val) -> bool {
        self.heap.compare_numbers(a, b).is_lt()
    }

    /// ACL2's `+`.
    pub(super) fn add(&mut self, a: Val, b: Val) -> Val {
        self.heap.begin_run(DEFAULT_FUEL);
        let sum = self.heap.add(a, b);
        self.heap.keep(sum)
    }

    /// `denominator` is positive.
    pub(super) fn fraction(&mut self, numerator: i64, denominator: i64) -> Val {
        self.heap.begin_run(DEFAULT_FUEL);
        let fraction = self.heap.quotient(numerator.into(), denominator.into());
        self.heap.keep(fraction)
    }

    /// The symbol named by the letter at this place in the alphabet.
    pub(super) fn letter(&self, place: u8) -> Val {
        self.letters[usize::from(place)]
    }
}
