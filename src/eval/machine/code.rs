//! The register machine's instructions.

use std::cell::Cell;

use super::builtin::Native;
use super::obstacle::Obstacle;
use super::value::{Kinds, Val};

/// A function in a [`super::Machine`]: the built-ins come first, then those of the theory.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct FnId(pub(super) u32);

/// A call sees this many registers, its arguments first. A callee's window overlaps its caller's.
pub const WINDOW: usize = 256;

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
    /// The whole body of `apply$`.
    Apply,
    Fail(Obstacle),
}

/// Compiled instructions.
pub struct Code(pub(super) Box<[Op]>);

/// The search for a choice function's values.
pub struct Chooser {
    /// It takes the arguments, then the values chosen.
    pub condition: Code,
    /// How many witnesses were parts of the arguments; `None` once one was not.
    pub confined: Cell<Option<usize>>,
}

impl Chooser {
    pub fn new(condition: Code) -> Chooser {
        Chooser { condition, confined: Cell::new(Some(0)) }
    }
}
