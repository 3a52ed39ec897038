//! ACL2's arithmetic, with its logical defaults: what is no number counts as 0.
//!
//! Each operation tries small integers, then fractions that fit in a word, then big numbers.

use std::cmp::Ordering;

use dashu_base::{BitTest, DivEuclid, Gcd};
use dashu_int::IBig;
use dashu_ratio::RBig;

use super::heap::{Heap, MAX_NUMBER_BITS};
use super::obstacle::Obstacle;
use super::value::{Kinds, Val};
use crate::syntax::Number;

/// What an operation on big numbers costs, in function calls.
const BOXED_FUEL: usize = 24;

impl Heap {
    fn operand(&mut self, val: Val) -> Number {
        if self.spend(BOXED_FUEL) { self.as_number(val) } else { self.as_number(Val::ZERO) }
    }

    fn real(&mut self, real: impl Into<RBig>) -> Val {
        self.scratch_number(Number { real: real.into(), imaginary: RBig::ZERO })
    }

    /// `denominator` is positive.
    pub(super) fn quotient(&mut self, numerator: i128, denominator: i128) -> Val {
        self.spend(2);
        let divisor = numerator.unsigned_abs().gcd(denominator.unsigned_abs()) as i128;
        let (numerator, denominator) = (numerator / divisor, denominator / divisor);
        Val::fraction(numerator, denominator).unwrap_or_else(|| {
            self.real(RBig::from_parts_signed(numerator.into(), denominator.into()))
        })
    }

    /// The value if it is an integer, else 0.
    fn integer(&mut self, val: Val) -> IBig {
        if val.is(Kinds::INTEGER) { self.operand(val).real.into_parts().0 } else { IBig::ZERO }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, a: Val, b: Val) -> Val {
        if let Some((a, b)) = a.both_ints(b)
            && let Some(sum) = a.checked_add(b)
        {
            return Val(sum as u64);
        }
        self.add_slowly(a, b)
    }

    #[inline(never)]
    fn add_slowly(&mut self, a: Val, b: Val) -> Val {
        if let (Some((p, q)), Some((r, s))) = (a.as_fraction(), b.as_fraction()) {
            return self.quotient(p * s + r * q, q * s);
        }
        let (a, b) = (self.operand(a), self.operand(b));
        self.scratch_number(Number { real: a.real + b.real, imaginary: a.imaginary + b.imaginary })
    }

    #[inline(always)]
    pub(super) fn multiply(&mut self, a: Val, b: Val) -> Val {
        if let (Some(a), Some(_)) = (a.as_int(), b.as_int())
            && let Some(product) = a.checked_mul(b.0 as i64)
        {
            return Val(product as u64);
        }
        self.multiply_slowly(a, b)
    }

    #[inline(never)]
    fn multiply_slowly(&mut self, a: Val, b: Val) -> Val {
        if let (Some((p, q)), Some((r, s))) = (a.as_fraction(), b.as_fraction()) {
            return self.quotient(p * r, q * s);
        }
        let (a, b) = (self.operand(a), self.operand(b));
        if a.imaginary.is_zero() && b.imaginary.is_zero() {
            return self.real(a.real * b.real);
        }
        self.scratch_number(Number {
            real: &a.real * &b.real - &a.imaginary * &b.imaginary,
            imaginary: a.real * b.imaginary + a.imaginary * b.real,
        })
    }

    pub(super) fn negate(&mut self, a: Val) -> Val {
        self.multiply(a, Val::int(-1))
    }

    pub(super) fn reciprocal(&mut self, a: Val) -> Val {
        match a.as_fraction() {
            Some((0, _)) => Val::ZERO,
            Some((p, q)) => self.quotient(q * p.signum(), p.abs()),
            None => {
                let Number { real, imaginary } = self.operand(a);
                let norm = &real * &real + &imaginary * &imaginary;
                if norm.is_zero() {
                    return Val::ZERO;
                }
                self.scratch_number(Number { real: real / &norm, imaginary: -imaginary / norm })
            }
        }
    }

    #[inline(always)]
    pub(super) fn less(&mut self, a: Val, b: Val) -> bool {
        match a.both_ints(b) {
            Some((a, b)) => a < b,
            None => self.compare_numbers(a, b).is_lt(),
        }
    }

    #[inline(never)]
    pub(super) fn compare_numbers(&self, a: Val, b: Val) -> Ordering {
        if let (Some((p, q)), Some((r, s))) = (a.as_fraction(), b.as_fraction()) {
            return (p * s).cmp(&(r * q));
        }
        let (a, b) = (self.as_number(a), self.as_number(b));
        (a.real, a.imaginary).cmp(&(b.real, b.imaginary))
    }

    #[inline(always)]
    pub(super) fn zp(&mut self, a: Val) -> bool {
        match a.as_int() {
            Some(integer) => integer <= 0,
            None => !a.is(Kinds::INTEGER) || self.less(a, Val::ZERO),
        }
    }

    pub(super) fn numerator(&mut self, a: Val) -> Val {
        match a.as_fraction() {
            Some((numerator, _)) => Val::int(numerator as i64),
            None if a.is(Kinds::COMPLEX) => Val::ZERO,
            None => self.real(self.as_number(a).real.into_parts().0),
        }
    }

    pub(super) fn denominator(&mut self, a: Val) -> Val {
        match a.as_fraction() {
            Some((_, denominator)) => Val::int(denominator as i64),
            None if a.is(Kinds::COMPLEX) => Val::ONE,
            None => self.real(self.as_number(a).real.into_parts().1),
        }
    }

    pub(super) fn complex(&mut self, real: Val, imaginary: Val) -> Val {
        let [real, imaginary] = [real, imaginary].map(|part| {
            if part.is(Kinds::RATIONAL) { self.operand(part).real } else { RBig::ZERO }
        });
        self.scratch_number(Number { real, imaginary })
    }

    pub(super) fn realpart(&mut self, a: Val) -> Val {
        self.real(self.as_number(a).real)
    }

    pub(super) fn imagpart(&mut self, a: Val) -> Val {
        self.real(self.as_number(a).imaginary)
    }

    pub(super) fn floor(&mut self, a: Val, b: Val) -> Val {
        if let (Some(a), Some(b @ 1..)) = (a.as_int(), b.as_int()) {
            return Val::int(a.div_euclid(b));
        }
        let inverse = self.reciprocal(b);
        let ratio = self.multiply(a, inverse);
        match ratio.as_fraction() {
            Some((p, q)) => Val::int(p.div_euclid(q) as i64),
            None if ratio.is(Kinds::COMPLEX) => Val::ZERO,
            None => {
                let (p, q) = self.operand(ratio).real.into_parts();
                self.real(p.div_euclid(IBig::from(q)))
            }
        }
    }

    pub(super) fn modulo(&mut self, a: Val, b: Val) -> Val {
        let times = self.floor(a, b);
        let whole = self.multiply(times, b);
        let negated = self.negate(whole);
        self.add(a, negated)
    }

    pub(super) fn nonnegative_integer_quotient(&mut self, a: Val, b: Val) -> Val {
        if self.zp(a) || self.zp(b) { Val::ZERO } else { self.floor(a, b) }
    }

    pub(super) fn expt(&mut self, base: Val, power: Val) -> Val {
        let Some(power) = power.as_int() else {
            return if power.is(Kinds::INTEGER) { self.fail(Obstacle::Number) } else { Val::ONE };
        };
        let mut square = if power < 0 { self.reciprocal(base) } else { base };
        let (mut result, mut left) = (Val::ONE, power.unsigned_abs());
        while left > 0 && self.spend(1) {
            if left % 2 == 1 {
                result = self.multiply(result, square);
            }
            left /= 2;
            if left > 0 {
                square = self.multiply(square, square);
            }
        }
        result
    }

    pub(super) fn ash(&mut self, a: Val, count: Val) -> Val {
        if !a.is(Kinds::INTEGER) {
            return Val::ZERO;
        }
        if let (Some(a), Some(count @ ..=0)) = (a.as_int(), count.as_int()) {
            return Val::int(a >> (-count).min(63));
        }
        let scale = self.expt(Val::int(2), count);
        let scaled = self.multiply(a, scale);
        self.floor(scaled, Val::ONE)
    }

    pub(super) fn logand(&mut self, a: Val, b: Val) -> Val {
        if let Some((a, b)) = a.both_ints(b) {
            return Val((a & b) as u64);
        }
        let bits = self.integer(a) & self.integer(b);
        self.real(bits)
    }

    pub(super) fn integer_length(&mut self, a: Val) -> Val {
        let integer = self.integer(a);
        let magnitude = if integer < IBig::ZERO { !integer } else { integer };
        Val::int(magnitude.bit_len().min(MAX_NUMBER_BITS) as i64)
    }

    /// Unknown outside the range of normal doubles, where Lisps differ.
    pub(super) fn nearest_double(&mut self, a: Val) -> Val {
        let exact = self.operand(a).real;
        let double = exact.to_f64().value();
        match RBig::try_from(double) {
            Ok(rounded) if a.is(Kinds::RATIONAL) && (double.is_normal() || exact.is_zero()) => {
                self.real(rounded)
            }
            _ => self.fail(Obstacle::Number),
        }
    }

    pub(super) fn evenp(&mut self, a: Val) -> bool {
        match a.as_int() {
            Some(integer) => integer % 2 == 0,
            None => {
                let half = self.quotient(1, 2);
                self.multiply(a, half).is(Kinds::INTEGER)
            }
        }
    }
}
