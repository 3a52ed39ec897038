//! The lazy evaluator's operations on several values, where one hole is fitted to the others.

use smallvec::SmallVec;

use super::holes::{HoleId, Test, Why};
use super::lazy::{Env, Evaluation, Head, Reasoned, ThunkId, Want};
use super::lower::{Expr, ExprId, Operation};
use crate::eval::{FnId, Val};
use crate::tuning::cases::compare::TRIES;

impl Evaluation<'_, '_> {
    fn open_hole(&self, head: Head) -> Option<HoleId> {
        match head {
            Head::Hole(hole) if self.holes.is_open(hole) => Some(hole),
            _ => None,
        }
    }

    /// Only the value of an atom matters here, so no decision says that it is one: reversing that
    /// would put a cons where none was meant to be.
    fn open_if_cons(&mut self, head: Head) -> (Option<[ThunkId; 2]>, Why) {
        match head {
            Head::Hole(hole) if !self.holes.witness(hole).is_cons() => (None, Why::default()),
            _ => self.open(head, None),
        }
    }

    /// The value of an atom, to which a hole is then committed. A cons counts as 0.
    fn scalar(&mut self, head: Head) -> (Val, Why) {
        match head {
            Head::Ground(val) => (val, Why::default()),
            Head::Hole(hole) if !self.holes.witness(hole).is_cons() => self.holes.fix(hole),
            _ => (Val::ZERO, self.open(head, None).1),
        }
    }

    pub fn less(&mut self, first: ExprId, env: Env, want: Option<bool>) -> Reasoned<bool> {
        let (a, of_a) = self.eval(first, env, Want::Any)?;
        let (b, of_b) = self.eval(first + 1, env, Want::Any)?;
        let is_left = self.open_hole(b).is_none() && matches!(a, Head::Hole(_));
        let (bound, fixed) = self.scalar(if is_left { b } else { a });
        let (truth, tested) = match is_left {
            true => self.test(a, Test::Below(bound), want),
            false => self.test(b, Test::Above(bound), want),
        };
        Some((truth, self.all([of_a, of_b, fixed, tested])))
    }

    fn all<const N: usize>(&mut self, reasons: [Why; N]) -> Why {
        reasons.into_iter().fold(Why::default(), |all, why| self.holes.both(all, why))
    }

    pub fn equal(&mut self, a: ThunkId, b: ThunkId, want: Option<bool>) -> Reasoned<bool> {
        self.nested(|this| {
            let (a, of_a) = this.force(a, Want::Any)?;
            let aim = match (a, want) {
                (Head::Ground(val), Some(true)) => Want::Value(val),
                (Head::Pair(..), Some(true)) => Want::True,
                _ => Want::Any,
            };
            let (b, of_b) = this.force(b, aim)?;
            let (truth, why) = this.equal_heads(a, b, want)?;
            Some((truth, this.all([of_a, of_b, why])))
        })
    }

    fn equal_heads(&mut self, a: Head, b: Head, want: Option<bool>) -> Reasoned<bool> {
        if a == b {
            return Some((true, Why::default()));
        }
        // Whichever is more free goes second, and adapts.
        let freedom = |head| (self.open_hole(head).is_some(), matches!(head, Head::Hole(_)));
        let (a, b) = if freedom(a) > freedom(b) { (b, a) } else { (a, b) };
        let noisy = want.is_none() && self.open_hole(b).is_some_and(|it| self.holes.is_noisy(it));
        let want = if noisy { Some(true) } else { want };
        if let Head::Ground(val) = a
            && (!val.is_cons() || matches!(b, Head::Ground(_)))
        {
            return Some(self.test(b, Test::Equal(val), want));
        }
        let (Some(left), of_a) = self.open_if_cons(a) else {
            let (val, fixed) = self.scalar(a);
            let (truth, tested) = self.test(b, Test::Equal(val), want);
            return Some((truth, self.holes.both(fixed, tested)));
        };
        let inner = want.filter(|&truth| truth);
        let (right, of_b) = self.open(b, inner);
        let opened = self.holes.both(of_a, of_b);
        let Some(right) = right else { return Some((false, opened)) };
        let (same, of_cars) = self.equal(left[0], right[0], inner)?;
        if !same {
            return Some((false, self.holes.both(opened, of_cars)));
        }
        let (same, of_cdrs) = self.equal(left[1], right[1], want)?;
        Some((same, self.all([opened, of_cdrs, if same { of_cars } else { of_cdrs }])))
    }

    /// The whole value, with every hole in it committed.
    fn finish(&mut self, head: Head) -> Reasoned<Val> {
        if let Head::Ground(val) = head {
            return Some((val, Why::default()));
        }
        let (Some([car, cdr]), opened) = self.open_if_cons(head) else {
            return Some(self.scalar(head));
        };
        self.nested(|this| {
            let (car, of_car) = this.force(car, Want::Any)?;
            let (car, in_car) = this.finish(car)?;
            let (cdr, of_cdr) = this.force(cdr, Want::Any)?;
            let (cdr, in_cdr) = this.finish(cdr)?;
            let why = this.all([opened, of_car, in_car, of_cdr, in_cdr]);
            Some((this.holes.sampler.machine.cons(car, cdr), why))
        })
    }

    pub fn strict(&mut self, function: FnId, expr: Expr, env: Env, want: Want) -> Reasoned<Head> {
        let mut heads: SmallVec<[Head; 3]> = SmallVec::new();
        let (mut why, mut aim) = (Why::default(), Want::Any);
        for arg in expr.first..expr.first + expr.count {
            // A sum tells its second term what to be, which is how a list gets a given length.
            if let (Operation::Add(_), Want::Value(sum), [Head::Ground(term)]) =
                (expr.operator, want, &heads[..])
                && let Some((sum, term)) = sum.as_int().zip(term.as_int())
            {
                aim = Want::Value(Val::int(sum - term));
            }
            let (head, of_arg) = self.eval(arg, env, aim)?;
            why = self.holes.both(why, of_arg);
            heads.push(head);
        }
        let free = heads.iter().rposition(|&head| self.open_hole(head).is_some());
        let mut args: SmallVec<[Val; 3]> = smallvec::smallvec![Val::NIL; heads.len()];
        for place in (0..heads.len()).filter(|&place| Some(place) != free).chain(free) {
            if let Some(hole) = self.open_hole(heads[place]).filter(|_| Some(place) == free) {
                self.steer(function, &mut args, place, hole, [want, aim]);
            }
            let (val, finished) = self.finish(heads[place])?;
            why = self.holes.both(why, finished);
            args[place] = val;
        }
        let result = self.holes.sampler.machine.apply(function, &args);
        result.is_known().then_some((Head::Ground(result), why))
    }

    /// Looks for a value of the hole, as the argument at `place`, that gives the result wanted.
    fn steer(&mut self, f: FnId, args: &mut [Val], place: usize, hole: HoleId, wants: [Want; 2]) {
        let [want, aim] = wants;
        for attempt in (0..TRIES).take_while(|_| want != Want::Any) {
            let candidate = match (attempt, aim) {
                (0, _) => Some(self.holes.witness(hole)),
                (1, Want::Value(val)) => Some(val),
                _ => self.holes.alternative(hole, args[(place + 1) % args.len()]),
            };
            let Some(candidate) = candidate else { continue };
            args[place] = candidate;
            if want.accepts(self.holes.sampler.machine.apply(f, args)) {
                if attempt > 0 {
                    self.holes.decide(hole, Test::Equal(candidate), Some(true));
                }
                return;
            }
        }
    }
}
