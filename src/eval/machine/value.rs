//! The evaluator's values: one tagged word each.

const TAG_BITS: u32 = 4;
const TAG_MASK: u64 = (1 << TAG_BITS) - 1;
const DENOMINATOR_BITS: u32 = 28;

/// An ACL2 object in a [`super::Machine`], and meaningless in any other.
///
/// Outside a run every object has one representation, so `==` is ACL2's `equal`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Val(pub(super) u64);

/// A set of the kinds of object. Each tag of a [`Val`] is one kind.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Kinds(u16);

pub(super) mod tag {
    pub const INT: u64 = 0;
    pub const CONS: u64 = 1;
    pub const SYMBOL: u64 = 2;
    pub const CHAR: u64 = 3;
    pub const STRING: u64 = 4;
    /// A fraction whose two parts fit in the word.
    pub const RATIO: u64 = 5;
    pub const BIG_INT: u64 = 6;
    pub const BIG_RATIO: u64 = 7;
    pub const COMPLEX: u64 = 8;
    pub const UNKNOWN: u64 = 9;
}

impl Kinds {
    pub const CONS: Kinds = Kinds(1 << tag::CONS);
    pub const ATOM: Kinds = Kinds(!Kinds::CONS.0);
    pub const SYMBOL: Kinds = Kinds(1 << tag::SYMBOL);
    pub const CHAR: Kinds = Kinds(1 << tag::CHAR);
    pub const STRING: Kinds = Kinds(1 << tag::STRING);
    pub const INTEGER: Kinds = Kinds(1 << tag::INT | 1 << tag::BIG_INT);
    pub const RATIONAL: Kinds = Kinds(Kinds::INTEGER.0 | 1 << tag::RATIO | 1 << tag::BIG_RATIO);
    pub const COMPLEX: Kinds = Kinds(1 << tag::COMPLEX);
    pub const NUMBER: Kinds = Kinds(Kinds::RATIONAL.0 | Kinds::COMPLEX.0);
    pub(super) const BOXED_NUMBER: Kinds =
        Kinds(1 << tag::BIG_INT | 1 << tag::BIG_RATIO | 1 << tag::COMPLEX);
    /// The kinds whose members can be equal as objects but differ as words, during a run.
    pub(super) const BOXED: Kinds = Kinds(Kinds::BOXED_NUMBER.0 | Kinds::CONS.0);
}

impl Val {
    pub const NIL: Val = Val::tagged(tag::SYMBOL, 0);
    pub const T: Val = Val::tagged(tag::SYMBOL, 1);
    /// Out of fuel, too big, or not executable.
    pub const UNKNOWN: Val = Val::tagged(tag::UNKNOWN, 0);
    pub const ZERO: Val = Val::int(0);
    pub const ONE: Val = Val::int(1);

    /// `UNKNOWN` if it does not fit in 60 bits.
    #[inline(always)]
    pub const fn int(integer: i64) -> Val {
        let shifted = integer << TAG_BITS;
        if shifted >> TAG_BITS == integer { Val(shifted as u64) } else { Val::UNKNOWN }
    }

    #[inline(always)]
    pub fn as_int(self) -> Option<i64> {
        if self.tag() == tag::INT { Some(self.0 as i64 >> TAG_BITS) } else { None }
    }

    pub fn is_known(self) -> bool {
        self != Val::UNKNOWN
    }

    /// Known, and not `nil`.
    pub fn is_true(self) -> bool {
        self.is_known() && self != Val::NIL
    }

    #[inline(always)]
    pub fn is(self, kinds: Kinds) -> bool {
        kinds.0 >> self.tag() & 1 == 1
    }

    #[inline(always)]
    pub fn is_cons(self) -> bool {
        self.tag() == tag::CONS
    }

    pub const fn character(code: u8) -> Val {
        Val::tagged(tag::CHAR, code as usize)
    }

    #[inline(always)]
    pub(super) const fn tagged(tag: u64, index: usize) -> Val {
        Val((index as u64) << TAG_BITS | tag)
    }

    #[inline(always)]
    pub(super) fn tag(self) -> u64 {
        self.0 & TAG_MASK
    }

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        (self.0 >> TAG_BITS) as usize
    }

    /// Both words as they are, if both are small integers: they add and compare unshifted.
    #[inline(always)]
    pub(super) fn both_ints(self, other: Val) -> Option<(i64, i64)> {
        if (self.0 | other.0) & TAG_MASK == 0 {
            Some((self.0 as i64, other.0 as i64))
        } else {
            None
        }
    }

    /// A fraction in lowest terms, if it fits in a word.
    pub(super) fn fraction(numerator: i128, denominator: i128) -> Option<Val> {
        if denominator == 1 {
            return i64::try_from(numerator).ok().map(Val::int).filter(|val| val.is_known());
        }
        let high = u64::from(i32::try_from(numerator).ok()? as u32) << 32;
        (denominator < 1 << DENOMINATOR_BITS)
            .then_some(Val(high | (denominator as u64) << TAG_BITS | tag::RATIO))
    }

    /// The numerator and denominator of an unboxed number. As in ACL2's arithmetic, what is no
    /// number counts as 0.
    pub(super) fn as_fraction(self) -> Option<(i128, i128)> {
        match self.as_int() {
            Some(integer) => Some((integer.into(), 1)),
            None if self.tag() == tag::RATIO => {
                Some(((self.0 as i64 >> 32).into(), (self.0 as u32 >> TAG_BITS).into()))
            }
            None => (!self.is(Kinds::BOXED_NUMBER)).then_some((0, 1)),
        }
    }
}

impl From<bool> for Val {
    #[inline(always)]
    fn from(truth: bool) -> Val {
        if truth { Val::T } else { Val::NIL }
    }
}
