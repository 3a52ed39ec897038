//! Call-by-need evaluation over holes. It passes down what the result should be, and passes up
//! which decisions the result rests on.

use super::holes::{HoleId, Holes, Test, Why};
use super::lower::{Expr, ExprId, Lowerer, Operation};
use crate::eval::{Kinds, Val};
use crate::tuning::cases::lazy::MAX_DEPTH;

pub type ThunkId = usize;
/// Where a call's arguments start in [`Evaluation::bindings`].
pub type Env = usize;

#[derive(Clone, Copy, PartialEq)]
pub enum Want {
    Any,
    True,
    Value(Val),
}

impl Want {
    const FALSE: Want = Want::Value(Val::NIL);

    fn of(truth: Option<bool>) -> Want {
        truth.map_or(Want::Any, |truth| if truth { Want::True } else { Want::FALSE })
    }

    fn truth(self) -> Option<bool> {
        (self != Want::Any).then_some(self != Want::FALSE)
    }

    pub fn accepts(self, val: Val) -> bool {
        match self {
            Want::Any => true,
            Want::True => val.is_true(),
            Want::Value(wanted) => val == wanted,
        }
    }
}

/// A value of which the outermost constructor is known, or a hole.
#[derive(Clone, Copy, PartialEq)]
pub enum Head {
    Ground(Val),
    Pair(ThunkId, ThunkId),
    Hole(HoleId),
}

pub type Reasoned<T> = Option<(T, Why)>;

#[derive(Clone, Copy)]
enum Thunk {
    Delayed(ExprId, Env),
    Done(Head, Why),
}

/// Every method gives `None` when steps or depth run out, or a function cannot be run.
pub struct Evaluation<'a, 'b> {
    lowerer: &'a mut Lowerer,
    pub holes: Holes<'a, 'b>,
    thunks: Vec<Thunk>,
    bindings: Vec<ThunkId>,
    depth: usize,
    pub steps_left: u64,
}

impl<'a, 'b> Evaluation<'a, 'b> {
    pub fn new(lowerer: &'a mut Lowerer, holes: Holes<'a, 'b>, steps: u64) -> Self {
        let (thunks, bindings) = (Vec::with_capacity(256), Vec::with_capacity(256));
        Evaluation { lowerer, holes, thunks, bindings, depth: 0, steps_left: steps }
    }

    pub fn restart(&mut self, row: &[Val], noise: u32) {
        self.holes.restart(row, noise);
        self.thunks.clear();
        self.thunks
            .extend((0..row.len()).map(|hole| Thunk::Done(Head::Hole(hole), Why::default())));
        self.bindings.clear();
        self.bindings.extend(0..row.len());
    }

    /// Runs one level deeper.
    #[inline(always)]
    pub fn nested<T>(&mut self, run: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.steps_left = self.steps_left.checked_sub(1).filter(|_| self.depth < MAX_DEPTH)?;
        self.depth += 1;
        let result = run(self);
        self.depth -= 1;
        result
    }

    fn thunk(&mut self, thunk: Thunk) -> ThunkId {
        self.thunks.push(thunk);
        self.thunks.len() - 1
    }

    fn delay(&mut self, expr: ExprId, env: Env) -> ThunkId {
        match self.lowerer.exprs[expr].operator {
            Operation::Var(place) => self.bindings[env + place],
            _ => self.thunk(Thunk::Delayed(expr, env)),
        }
    }

    pub fn force(&mut self, thunk: ThunkId, want: Want) -> Reasoned<Head> {
        match self.thunks[thunk] {
            Thunk::Done(head, why) => Some((head, why)),
            Thunk::Delayed(expr, env) => {
                let (head, why) = self.eval(expr, env, want)?;
                self.thunks[thunk] = Thunk::Done(head, why);
                Some((head, why))
            }
        }
    }

    pub fn truth(&mut self, expr: ExprId, env: Env, want: Want) -> Reasoned<bool> {
        let (head, why) = self.eval(expr, env, want)?;
        Some(self.truth_of(head, why, want))
    }

    fn truth_of(&mut self, head: Head, why: Why, want: Want) -> (bool, Why) {
        let (is_nil, tested) = self.test(head, Test::Equal(Val::NIL), want.truth().map(|it| !it));
        (!is_nil, self.holes.both(why, tested))
    }

    pub fn test(&mut self, head: Head, test: Test, want: Option<bool>) -> (bool, Why) {
        match (head, test) {
            (Head::Hole(hole), _) => self.holes.decide(hole, test, want),
            (Head::Ground(val), _) => (self.holes.passes(test, val), Why::default()),
            (Head::Pair(..), Test::Is(kinds)) => (kinds == Kinds::CONS, Why::default()),
            (Head::Pair(..), Test::Equal(_)) => (false, Why::default()),
            (Head::Pair(..), _) => (self.holes.passes(test, Val::ZERO), Why::default()),
        }
    }

    /// The car and cdr, if it is a cons.
    pub fn open(&mut self, head: Head, want: Option<bool>) -> (Option<[ThunkId; 2]>, Why) {
        let why = self.test(head, Test::Is(Kinds::CONS), want).1;
        let parts = match head {
            Head::Pair(car, cdr) => return (Some([car, cdr]), why),
            Head::Hole(hole) => self.holes.parts(hole).map(|it| [it.0, it.1].map(Head::Hole)),
            Head::Ground(val) => {
                self.holes.sampler.machine.uncons(val).map(|it| [it.0, it.1].map(Head::Ground))
            }
        };
        (parts.map(|parts| parts.map(|part| self.thunk(Thunk::Done(part, Why::default())))), why)
    }

    pub fn eval(&mut self, expr: ExprId, env: Env, want: Want) -> Reasoned<Head> {
        self.nested(|this| this.follow(expr, env, want))
    }

    fn constant(&self, expr: ExprId) -> Option<Val> {
        match self.lowerer.exprs[expr].operator {
            Operation::Const(val) => Some(val),
            _ => None,
        }
    }

    /// Follows branches and tail calls to the expression that gives the value.
    fn follow(&mut self, mut id: ExprId, mut env: Env, want: Want) -> Reasoned<Head> {
        // A test whose other branch is a constant matters only if the result differs from that:
        // this is why a failed conjunction is blamed on one conjunct alone.
        let [mut always, mut if_true, mut if_false] = [Why::default(); 3];
        let (head, why) = loop {
            let expr @ Expr { first, count, .. } = self.lowerer.exprs[id];
            match expr.operator {
                Operation::If => {
                    let constants = [first + 1, first + 2].map(|branch| self.constant(branch));
                    let lean = match constants.map(|it| it.map(|val| want.accepts(val))) {
                        [Some(false), _] => Some(false),
                        [_, Some(false)] => Some(true),
                        [Some(true), _] if want.truth() == Some(true) && want != Want::True => {
                            Some(true)
                        }
                        [_, Some(true)] if want.truth() == Some(true) && want != Want::True => {
                            Some(false)
                        }
                        _ => None,
                    };
                    let (truth, why) = self.truth(first, env, Want::of(lean))?;
                    let account = match constants[usize::from(truth)] {
                        Some(Val::NIL) => &mut if_true,
                        Some(Val::T) => &mut if_false,
                        _ => &mut always,
                    };
                    *account = self.holes.both(*account, why);
                    id = first + 2 - usize::from(truth);
                }
                Operation::Or => {
                    let lean = if want == Want::FALSE { want } else { Want::Any };
                    let (head, why) = self.eval(first, env, lean)?;
                    match self.truth_of(head, why, lean) {
                        (true, why) => break (head, why),
                        (false, why) => if_false = self.holes.both(if_false, why),
                    }
                    id = first + 1;
                }
                Operation::Let(_) | Operation::Call(..) => {
                    self.steps_left =
                        self.steps_left.checked_sub(1).filter(|_| !self.holes.is_full())?;
                    let frame = self.bindings.len();
                    for arg in first..first + count {
                        let thunk = self.delay(arg, env);
                        self.bindings.push(thunk);
                    }
                    env = frame;
                    id = match expr.operator {
                        Operation::Call(function, name) => {
                            self.lowerer.body(self.holes.sampler.machine, function, name)
                        }
                        Operation::Let(body) => body,
                        _ => return None,
                    };
                }
                _ => break self.primitive(expr, env, want)?,
            }
        };
        let relevant = match head {
            Head::Ground(Val::NIL) => if_false,
            Head::Hole(_) => self.holes.both(if_true, if_false),
            _ => if_true,
        };
        let path = self.holes.both(always, relevant);
        Some((head, self.holes.both(path, why)))
    }

    fn primitive(&mut self, expr: Expr, env: Env, want: Want) -> Reasoned<Head> {
        let (first, wanted) = (expr.first, want.truth());
        let (truth, why) = match expr.operator {
            Operation::Var(place) => return self.force(self.bindings[env + place], want),
            Operation::Const(val) => {
                return val.is_known().then_some((Head::Ground(val), Why::default()));
            }
            Operation::Cons => {
                let pair = Head::Pair(self.delay(first, env), self.delay(first + 1, env));
                return Some((pair, Why::default()));
            }
            Operation::Car | Operation::Cdr => {
                let (head, why) = self.eval(first, env, Want::Any)?;
                let (parts, opened) = self.open(head, wanted.filter(|&truth| truth));
                let why = self.holes.both(why, opened);
                let Some([car, cdr]) = parts else { return Some((Head::Ground(Val::NIL), why)) };
                let part = if matches!(expr.operator, Operation::Car) { car } else { cdr };
                let (head, forced) = self.force(part, want)?;
                return Some((head, self.holes.both(why, forced)));
            }
            Operation::Add(function) | Operation::Strict(function) => {
                return self.strict(function, expr, env, want);
            }
            Operation::Not => {
                let (truth, why) = self.truth(first, env, Want::of(wanted.map(|truth| !truth)))?;
                (!truth, why)
            }
            Operation::Is(kinds) => {
                let is_needed = wanted == Some(true) && kinds == Kinds::CONS;
                let (head, why) = self.eval(first, env, Want::of(is_needed.then_some(true)))?;
                let (truth, tested) = self.test(head, Test::Is(kinds), wanted);
                (truth, self.holes.both(why, tested))
            }
            Operation::Zp => {
                let (head, why) = self.eval(first, env, Want::Any)?;
                let positive = wanted.map(|truth| !truth);
                let (is_integer, typed) =
                    self.test(head, Test::Is(Kinds::INTEGER), positive.filter(|&truth| truth));
                let (is_positive, tested) = match is_integer {
                    true => self.test(head, Test::Above(Val::ZERO), positive),
                    false => (false, typed),
                };
                (!is_positive, self.holes.both(why, tested))
            }
            Operation::Less => self.less(first, env, wanted)?,
            Operation::Equal => {
                let swap = usize::from(self.constant(first + 1).is_some());
                let (a, b) = (self.delay(first + swap, env), self.delay(first + 1 - swap, env));
                self.equal(a, b, wanted)?
            }
            Operation::If | Operation::Or | Operation::Let(_) | Operation::Call(..) => return None,
        };
        Some((Head::Ground(truth.into()), why))
    }
}
