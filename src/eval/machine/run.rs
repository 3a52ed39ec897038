//! The loop that runs the register machine's instructions.

use super::code::{Code, FnId, Op, WINDOW};
use super::heap::Heap;
use super::memo::Key;
use super::obstacle::Obstacle;
use super::program::Program;
use super::value::Val;

const MAX_DEPTH: u32 = 100_000;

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
            return self.heap.fail(Obstacle::Depth);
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
                Op::Apply => return self.apply(stack),
                Op::Fail(obstacle) => return self.heap.fail(obstacle),
            }
        }
    }
}
