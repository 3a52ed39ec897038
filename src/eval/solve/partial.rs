//! Evaluation on a list of which only the start is known, to see whether any ending could do.

use smallvec::SmallVec;

use super::lower::{Conditions, ExprId, Lowerer, Operation};
use crate::eval::{Kinds, Machine, Val};
use crate::tuning::cases::lazy::MAX_DEPTH;

#[derive(Clone, Copy, PartialEq)]
enum Partial {
    Ground(Val),
    /// A place in [`Outlook::pairs`].
    Pair(usize),
    Unknown,
    /// The outcome of a test on the type of something unknown. A recursion may hang on it, so
    /// neither branch is followed.
    Undecided,
}

const FALSE: Partial = Partial::Ground(Val::NIL);

struct Outlook<'a> {
    lowerer: &'a mut Lowerer,
    machine: &'a mut Machine,
    pairs: Vec<[Partial; 2]>,
    steps_left: u64,
}

/// Whether some condition fails however the list goes on, which is the row's value at `place`.
pub fn is_hopeless(
    lowerer: &mut Lowerer,
    machine: &mut Machine,
    goal: &Conditions,
    row: &[Val],
    (place, start): (usize, &[Val]),
    steps: u64,
) -> bool {
    let mut outlook = Outlook { lowerer, machine, pairs: Vec::new(), steps_left: steps };
    let mut values: Vec<Partial> = row.iter().copied().map(Partial::Ground).collect();
    values[place] =
        start.iter().rfold(Partial::Unknown, |rest, &it| outlook.cons(Partial::Ground(it), rest));
    let fails = goal.conditions.iter().any(|&it| outlook.rules_out(it, &values));
    outlook.machine.charge(steps - outlook.steps_left);
    fails
}

fn known(val: Val) -> Partial {
    if val.is_known() { Partial::Ground(val) } else { Partial::Unknown }
}

impl Outlook<'_> {
    fn cons(&mut self, car: Partial, cdr: Partial) -> Partial {
        self.pairs.push([car, cdr]);
        Partial::Pair(self.pairs.len() - 1)
    }

    fn is_nil(&self, id: ExprId) -> bool {
        matches!(self.lowerer.exprs[id].operator, Operation::Const(Val::NIL))
    }

    /// Each conjunct of a condition counts alone, since no recursion hangs on those.
    fn rules_out(&mut self, condition: ExprId, env: &[Partial]) -> bool {
        let expr = self.lowerer.exprs[condition];
        if matches!(expr.operator, Operation::If) && self.is_nil(expr.first + 2) {
            return self.rules_out(expr.first, env) || self.rules_out(expr.first + 1, env);
        }
        self.eval(condition, env, 0) == FALSE
    }

    fn eval(&mut self, id: ExprId, env: &[Partial], depth: usize) -> Partial {
        if self.steps_left == 0 || depth > MAX_DEPTH {
            return Partial::Unknown;
        }
        self.steps_left -= 1;
        let (expr, depth) = (self.lowerer.exprs[id], depth + 1);
        let (first, second, third) = (expr.first, expr.first + 1, expr.first + 2);
        match expr.operator {
            Operation::Var(place) => env[place],
            Operation::Const(val) => known(val),
            Operation::If => match self.eval(first, env, depth) {
                FALSE => self.eval(third, env, depth),
                Partial::Undecided => Partial::Unknown,
                Partial::Unknown => self.either(second, third, env, depth),
                _ => self.eval(second, env, depth),
            },
            Operation::Or => match self.eval(first, env, depth) {
                FALSE => self.eval(second, env, depth),
                value => value,
            },
            operator => {
                let args: SmallVec<[Partial; 4]> =
                    (first..first + expr.count).map(|arg| self.eval(arg, env, depth)).collect();
                self.apply(operator, &args, depth)
            }
        }
    }

    /// A conjunction fails if a later part does, whatever the earlier ones come to.
    fn either(&mut self, a: ExprId, b: ExprId, env: &[Partial], depth: usize) -> Partial {
        let other = if self.is_nil(a) { Some(b) } else { self.is_nil(b).then_some(a) };
        let fails = other.is_some_and(|other| self.eval(other, env, depth) == FALSE);
        if fails { FALSE } else { Partial::Unknown }
    }

    fn apply(&mut self, operator: Operation, args: &[Partial], depth: usize) -> Partial {
        use Partial::{Ground, Pair, Undecided, Unknown};
        let ground = |arg: &Partial| if let Ground(val) = arg { Some(*val) } else { None };
        let values: Option<SmallVec<[Val; 4]>> = args.iter().map(ground).collect();
        let side = usize::from(matches!(operator, Operation::Cdr));
        match (operator, args, values) {
            (
                Operation::Call(function, _)
                | Operation::Add(function)
                | Operation::Strict(function),
                _,
                Some(values),
            ) => known(self.machine.apply(function, &values)),
            (Operation::Call(function, name), ..) => {
                let body = self.lowerer.body(self.machine, function, name);
                self.eval(body, args, depth)
            }
            (Operation::Let(body), ..) => self.eval(body, args, depth),
            (Operation::Cons, &[Ground(car), Ground(cdr)], _) => known(self.machine.cons(car, cdr)),
            (Operation::Cons, &[car, cdr], _) => self.cons(car, cdr),
            (Operation::Car | Operation::Cdr, &[Pair(pair)], _) => self.pairs[pair][side],
            (Operation::Car | Operation::Cdr, &[Ground(val)], _) => {
                self.machine.uncons(val).map_or(FALSE, |(car, cdr)| Ground([car, cdr][side]))
            }
            (Operation::Not, &[Undecided], _)
            | (Operation::Is(_) | Operation::Zp, &[Unknown | Undecided], _) => Undecided,
            (Operation::Not, &[Ground(_) | Pair(_)], _) => Ground((args[0] == FALSE).into()),
            (Operation::Is(kinds), &[Ground(val)], _) => Ground(val.is(kinds).into()),
            (Operation::Is(kinds), &[Pair(_)], _) => Ground((kinds == Kinds::CONS).into()),
            (Operation::Equal, &[Ground(a), Ground(b)], _) => Ground((a == b).into()),
            (Operation::Less, &[Ground(a), Ground(b)], _) => Ground(self.machine.less(a, b).into()),
            (Operation::Zp, &[Ground(val)], _) => {
                val.as_int().map_or(Unknown, |it| Ground((it <= 0).into()))
            }
            _ => Unknown,
        }
    }
}
