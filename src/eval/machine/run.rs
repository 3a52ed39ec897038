//! The register machine's instructions, and the loop that runs them.

use super::builtin::Native;
use super::heap::Heap;
use super::memo::Key;
use super::program::{FnId, Program};
use super::value::{Kinds, Val};

/// A call sees this many registers, its arguments first. A callee's window overlaps its caller's.
pub const WINDOW: usize = 256;
const MAX_DEPTH: u32 = 10_000;

pub type Reg = u8;

/// Go to `target` if the test comes out as `when`.
#[derive(Clone, Copy)]
#[repr(C, packed)]
pub struct Jump {
    pub when: bool,
    pub target: u16,
}

/// The first register is the destination, where there is one.
#[derive(Clone, Copy)]
pub enum Op {
    Const(Reg, Val),
    Move(Reg, Reg),
    Car(Reg, Reg),
    Cdr(Reg, Reg),
    Cons(Reg, Reg, Reg),
    Add(Reg, Reg, Reg),
    AddConst(Reg, Reg, Val),
    Multiply(Reg, Reg, Reg),
    Native(Reg, [Reg; 3], Native),
    /// The arguments start at the second register.
    Call(Reg, Reg, FnId),
    /// The same, with so many arguments, unless this run has made the call before.
    CallOnce(Reg, Reg, u8, FnId),
    /// The arguments start at the register, and there are so many.
    TailCall(Reg, u8, FnId),
    Return(Reg),
    ReturnConst(Val),
    Goto(Jump),
    /// For a constant that has only one representation.
    IfSame(Reg, Jump, Val),
    IfIs(Reg, Jump, Kinds),
    IfEqual(Reg, Reg, Jump),
    IfLess(Reg, Reg, Jump),
    IfZp(Reg, Jump),
    /// The whole body of a function that is constrained, with so many arguments.
    Model(u8, FnId),
    Fail,
}

/// Compiled instructions.
pub struct Code(pub(super) Box<[Op]>);

pub struct Run<'a> {
    pub program: &'a Program,
    pub heap: &'a mut Heap,
    pub depth: u32,
    /// Whether a search for a witness found none, so that the result may be wrong.
    pub guessed: bool,
}

impl<'a> Run<'a> {
    #[inline(never)]
    fn call_once(&mut self, function: FnId, arity: usize, stack: &mut [Val]) -> Val {
        let word = |place: usize| if place < arity { stack[place].0 } else { 0 };
        let key: Key = [function.0.into(), word(0), word(1), word(2)];
        let before = self.heap.fuel;
        if let Some((result, fuel)) = self.heap.memo.get(&key) {
            self.heap.memo.saved += (i64::from(fuel).min(before) - 1).max(0) as u64;
            self.heap.spend(fuel as usize);
            return result;
        }
        let callee = self.program.code(function, self.heap);
        self.depth += 1;
        let result = self.execute(callee, stack);
        self.depth -= 1;
        if self.heap.fuel >= 0 && !self.guessed {
            self.heap.memo.put(key, result, (before - self.heap.fuel) as u32);
        }
        result
    }

    pub fn execute(&mut self, code: &'a Code, stack: &mut [Val]) -> Val {
        if !self.heap.spend(1) || stack.len() < WINDOW || self.depth >= MAX_DEPTH {
            return self.heap.fail();
        }
        let (mut ops, mut next) = (&*code.0, 0);
        macro_rules! reg {
            ($register:expr) => {
                stack[$register as usize]
            };
        }
        macro_rules! jump {
            ($jump:expr, $test:expr) => {
                if $test == $jump.when {
                    next = $jump.target as usize;
                }
            };
        }
        loop {
            let op = &ops[next];
            next = next.wrapping_add(1);
            match *op {
                Op::Const(to, val) => reg!(to) = val,
                Op::Move(to, a) => reg!(to) = reg!(a),
                Op::Car(to, a) => reg!(to) = self.heap.car(reg!(a)),
                Op::Cdr(to, a) => reg!(to) = self.heap.cdr(reg!(a)),
                Op::Cons(to, a, b) => reg!(to) = self.heap.scratch_cons(reg!(a), reg!(b)),
                Op::Add(to, a, b) => reg!(to) = self.heap.add(reg!(a), reg!(b)),
                Op::AddConst(to, a, val) => reg!(to) = self.heap.add(reg!(a), val),
                Op::Multiply(to, a, b) => reg!(to) = self.heap.multiply(reg!(a), reg!(b)),
                Op::Native(to, [a, b, c], native) => {
                    reg!(to) = native(self.heap, reg!(a), reg!(b), reg!(c));
                }
                Op::Call(to, first, function) => {
                    let callee = self.program.code(function, self.heap);
                    self.depth = self.depth.wrapping_add(1);
                    reg!(to) = self.execute(callee, &mut stack[first as usize..]);
                    self.depth = self.depth.wrapping_sub(1);
                }
                Op::CallOnce(to, first, count, function) => {
                    reg!(to) = self.call_once(function, count.into(), &mut stack[first as usize..]);
                }
                Op::TailCall(first, count, function) => {
                    if !self.heap.spend(1) {
                        return Val::UNKNOWN;
                    }
                    for offset in 0..count {
                        reg!(offset) = reg!(first.wrapping_add(offset));
                    }
                    (ops, next) = (&self.program.code(function, self.heap).0, 0);
                }
                Op::Return(a) => return reg!(a),
                Op::ReturnConst(val) => return val,
                Op::Goto(jump) => next = jump.target as usize,
                Op::IfSame(a, jump, val) => jump!(jump, (reg!(a).0 == val.0)),
                Op::IfIs(a, jump, kinds) => jump!(jump, reg!(a).is(kinds)),
                Op::IfEqual(a, b, jump) => jump!(jump, self.heap.equal(reg!(a), reg!(b))),
                Op::IfLess(a, b, jump) => jump!(jump, self.heap.less(reg!(a), reg!(b))),
                Op::IfZp(a, jump) => jump!(jump, self.heap.zp(reg!(a))),
                Op::Model(arity, function) => return self.model(function, arity.into(), stack),
                Op::Fail => return self.heap.fail(),
            }
        }
    }
}
