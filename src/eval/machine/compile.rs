//! From terms to instructions. Small definitions are inlined, and tests become jumps.

use smallvec::SmallVec;

use super::builtin::Builtin;
use super::code::{Code, Jump, Op, Reg, WINDOW};
use super::functions::Functions;
use super::heap::Heap;
use super::obstacle::Obstacle;
use super::reading::{Reading, read};
use super::value::{Kinds, Val};
use crate::syntax::{Symbol, Term};

const MAX_INLINED_SIZE: usize = 16;
const MAX_INLINED_DEPTH: usize = 4;
/// Past this many instructions nothing more is inlined.
const ROOMY: usize = 2000;

#[derive(Clone, Copy)]
enum Operand {
    Reg(Reg),
    Const(Val),
}

#[derive(Clone, Copy)]
enum Dest {
    Reg(Reg),
    Return,
    /// Only the truth of the value matters. The jump's target is a label.
    Branch(Jump),
}

struct CompiledScope {
    variables: SmallVec<[(Symbol, Operand); 8]>,
    inlined: usize,
}

struct Compiler<'a> {
    functions: &'a Functions,
    heap: &'a mut Heap,
    ops: Vec<Op>,
    labels: Vec<usize>,
    /// The first free register.
    top: usize,
    overflowed: bool,
}

/// Code for `body` that finds the formals in the first registers. What cannot be run, or does
/// not fit the machine, becomes code that fails.
pub fn compile(functions: &Functions, heap: &mut Heap, formals: &[Symbol], body: &Term) -> Code {
    let ops = Vec::with_capacity(32);
    let mut compiler = Compiler { functions, heap, ops, labels: vec![], top: 0, overflowed: false };
    let variables = formals.iter().map(|&name| (name, Operand::Reg(compiler.register()))).collect();
    compiler.term(body, &CompiledScope { variables, inlined: 0 }, Dest::Return);
    let Compiler { mut ops, labels, overflowed, .. } = compiler;
    if overflowed || ops.len().max(labels.len()) > u16::MAX.into() {
        return Code([Op::Fail(Obstacle::LargeTerm)].into());
    }
    for op in &mut ops {
        if let Op::Goto(jump)
        | Op::IfSame(_, jump, _)
        | Op::IfIs(_, jump, _)
        | Op::IfEqual(_, _, jump)
        | Op::IfLess(_, _, jump)
        | Op::IfZp(_, jump) = op
        {
            jump.target = labels[usize::from(jump.target)] as u16;
        }
    }
    Code(ops.into())
}

impl Compiler<'_> {
    fn register(&mut self) -> Reg {
        self.top += 1;
        self.overflowed |= self.top >= WINDOW;
        (self.top - 1) as Reg
    }

    fn label(&mut self, when: bool) -> Jump {
        self.labels.push(0);
        Jump { when, target: (self.labels.len() - 1) as u16 }
    }

    fn place(&mut self, label: Jump) {
        self.labels[usize::from(label.target)] = self.ops.len();
    }

    /// A variable's or constant's value, which takes no instruction.
    fn immediate(&mut self, reading: Reading, scope: &CompiledScope) -> Option<Operand> {
        match reading {
            Reading::Var(name) => scope.variables.iter().find(|it| it.0 == name).map(|it| it.1),
            Reading::Const(value) => {
                Some(self.heap.import(value)).filter(|val| val.is_known()).map(Operand::Const)
            }
            _ => None,
        }
    }

    fn operand(&mut self, term: &Term, scope: &CompiledScope) -> Operand {
        self.immediate(read(term), scope).unwrap_or_else(|| {
            // The register is claimed afterwards, so that a nest of calls needs only one.
            self.term(term, scope, Dest::Reg(self.top as Reg));
            Operand::Reg(self.register())
        })
    }

    fn load(&mut self, operand: Operand) -> Reg {
        match operand {
            Operand::Reg(register) => register,
            Operand::Const(val) => {
                let register = self.register();
                self.ops.push(Op::Const(register, val));
                register
            }
        }
    }

    fn loaded(&mut self, term: &Term, scope: &CompiledScope) -> Reg {
        let operand = self.operand(term, scope);
        self.load(operand)
    }

    fn deliver(&mut self, operand: Operand, dest: Dest) {
        self.ops.push(match (operand, dest) {
            (Operand::Reg(from), Dest::Reg(to)) if from == to => return,
            (Operand::Reg(from), Dest::Reg(to)) => Op::Move(to, from),
            (Operand::Reg(from), Dest::Return) => Op::Return(from),
            (Operand::Reg(from), Dest::Branch(jump)) => Op::IfSame(from, opposite(jump), Val::NIL),
            (Operand::Const(val), Dest::Reg(to)) => Op::Const(to, val),
            (Operand::Const(val), Dest::Return) => Op::ReturnConst(val),
            (Operand::Const(val), Dest::Branch(jump)) if val.is_true() == jump.when => {
                Op::Goto(jump)
            }
            (Operand::Const(_), Dest::Branch(_)) => return,
        });
    }

    /// Emits an instruction that writes a register.
    fn produce(&mut self, dest: Dest, op: impl FnOnce(Reg) -> Op) {
        let to = if let Dest::Reg(to) = dest { to } else { self.register() };
        self.ops.push(op(to));
        self.deliver(Operand::Reg(to), dest);
    }

    /// A destination register is written last, so it may also serve as a temporary.
    fn term(&mut self, term: &Term, scope: &CompiledScope, dest: Dest) {
        let top = self.top;
        match read(term) {
            Reading::Let(lambda, args) => {
                self.bind(&lambda.formals, args, scope, &lambda.body, scope.inlined, dest);
            }
            Reading::If([test, yes, no]) => self.conditional(test, yes, no, scope, dest),
            Reading::Or(first, second) => self.or(first, second, scope, dest),
            Reading::Call(call, _, Some(builtin)) => self.builtin(builtin, call, scope, dest),
            Reading::Call(call, name, None) => self.call(name, call.args(), scope, dest),
            leaf @ (Reading::Var(_) | Reading::Const(_)) => match self.immediate(leaf, scope) {
                Some(operand) => self.deliver(operand, dest),
                None => self.ops.push(Op::Fail(Obstacle::LargeTerm)),
            },
        }
        self.top = top;
    }

    fn bind(
        &mut self,
        formals: &[Symbol],
        args: &[Term],
        scope: &CompiledScope,
        body: &Term,
        inlined: usize,
        dest: Dest,
    ) {
        let values = args.iter().map(|arg| self.operand(arg, scope));
        let variables = formals.iter().copied().zip(values).collect();
        self.term(body, &CompiledScope { variables, inlined }, dest);
    }

    fn call(&mut self, name: Symbol, args: &[Term], scope: &CompiledScope, dest: Dest) {
        let functions = self.functions;
        let Some(function) = functions.id(name).filter(|&id| functions.arity(id) == args.len())
        else {
            return self.ops.push(Op::Fail(Obstacle::NoDefinition));
        };
        if let Some(definition) = functions.definition(function)
            && !definition.is_recursive()
            && scope.inlined < MAX_INLINED_DEPTH
            && self.ops.len() < ROOMY
            && self.top < WINDOW / 2
            && let Some(body) = functions.body(definition)
            && body
                .subterms()
                .enumerate()
                .all(|(count, term)| count < MAX_INLINED_SIZE && !matches!(term, Term::Let(..)))
        {
            return self.bind(&definition.formals, args, scope, body, scope.inlined + 1, dest);
        }
        let first = self.top as Reg;
        for arg in args {
            self.term(arg, scope, Dest::Reg(self.top as Reg));
            self.register();
        }
        match dest {
            Dest::Return => self.ops.push(Op::TailCall(first, args.len() as u8, function)),
            _ if functions.is_repeating(function) => {
                self.produce(dest, |to| Op::CallOnce(to, first, args.len() as u8, function))
            }
            _ => self.produce(dest, |to| Op::Call(to, first, function)),
        }
    }

    fn builtin(&mut self, builtin: Builtin, call: &Term, scope: &CompiledScope, dest: Dest) {
        let args = call.args();
        match (builtin, dest) {
            (Builtin::If | Builtin::ReturnLast, _) => self.term(call, scope, dest),
            (Builtin::Car | Builtin::Cdr, _) => {
                let a = self.loaded(&args[0], scope);
                let op = if matches!(builtin, Builtin::Car) { Op::Car } else { Op::Cdr };
                self.produce(dest, |to| op(to, a));
            }
            (Builtin::Cons | Builtin::Multiply, _) => {
                // From the right, so that a long `list` needs few registers.
                let (b, a) = (self.loaded(&args[1], scope), self.loaded(&args[0], scope));
                let op = if matches!(builtin, Builtin::Cons) { Op::Cons } else { Op::Multiply };
                self.produce(dest, |to| op(to, a, b));
            }
            (Builtin::Add, _) => match self.pair(args, scope) {
                (a, Operand::Const(val)) => self.produce(dest, |to| Op::AddConst(to, a, val)),
                (a, Operand::Reg(b)) => self.produce(dest, |to| Op::Add(to, a, b)),
            },
            (Builtin::Native(native), _) => {
                let mut registers = [0; 3];
                for (register, arg) in registers.iter_mut().zip(args) {
                    *register = self.loaded(arg, scope);
                }
                self.produce(dest, |to| Op::Native(to, registers, native));
            }
            (_, Dest::Reg(_) | Dest::Return) => {
                self.conditional(call, &Term::T, &Term::NIL, scope, dest);
            }
            (Builtin::Not, Dest::Branch(jump)) => {
                self.term(&args[0], scope, Dest::Branch(opposite(jump)));
            }
            (Builtin::Is(kinds), Dest::Branch(jump)) => {
                let a = self.loaded(&args[0], scope);
                self.ops.push(Op::IfIs(a, jump, kinds));
            }
            (Builtin::Zp, Dest::Branch(jump)) => {
                let a = self.loaded(&args[0], scope);
                self.ops.push(Op::IfZp(a, jump));
            }
            (Builtin::Less, Dest::Branch(jump)) => {
                let (a, b) = (self.loaded(&args[0], scope), self.loaded(&args[1], scope));
                self.ops.push(Op::IfLess(a, b, jump));
            }
            (Builtin::Equal, Dest::Branch(jump)) => {
                let op = match self.pair(args, scope) {
                    (a, Operand::Const(val)) if !val.is(Kinds::BOXED) => Op::IfSame(a, jump, val),
                    (a, b) => Op::IfEqual(a, self.load(b), jump),
                };
                self.ops.push(op);
            }
        }
    }

    /// The operands of a commutative function, with any constant second.
    fn pair(&mut self, args: &[Term], scope: &CompiledScope) -> (Reg, Operand) {
        match (self.operand(&args[1], scope), self.operand(&args[0], scope)) {
            (Operand::Reg(a), b) => (a, b),
            (constant, other) => (self.load(other), constant),
        }
    }

    fn conditional(
        &mut self,
        test: &Term,
        yes: &Term,
        no: &Term,
        scope: &CompiledScope,
        dest: Dest,
    ) {
        if let (Dest::Branch(jump @ Jump { when: false, .. }), true) = (dest, *no == Term::NIL) {
            self.term(test, scope, Dest::Branch(jump));
            return self.term(yes, scope, dest);
        }
        let (otherwise, end) = (self.label(false), self.label(true));
        self.term(test, scope, Dest::Branch(otherwise));
        self.term(yes, scope, dest);
        if !matches!(dest, Dest::Return) {
            self.ops.push(Op::Goto(end));
        }
        self.place(otherwise);
        self.term(no, scope, dest);
        self.place(end);
    }

    fn or(&mut self, first: &Term, second: &Term, scope: &CompiledScope, dest: Dest) {
        let end = self.label(true);
        if let Dest::Branch(jump) = dest {
            self.term(first, scope, Dest::Branch(if jump.when { jump } else { end }));
        } else {
            let (top, otherwise) = (self.top, self.label(false));
            let value = self.operand(first, scope);
            self.deliver(value, Dest::Branch(otherwise));
            self.deliver(value, dest);
            self.ops.push(Op::Goto(end));
            self.place(otherwise);
            self.top = top;
        }
        self.term(second, scope, dest);
        self.place(end);
    }
}

fn opposite(jump: Jump) -> Jump {
    Jump { when: !jump.when, ..jump }
}
