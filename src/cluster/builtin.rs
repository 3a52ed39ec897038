//! The fixed values of ACL2's basic functions and of constants.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::syntax::{Symbol, Value};

/// Functions of one group have values with the same integer part, which is the discriminant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Family {
    Recogniser = 1,
    Constructor,
    Accessor,
    Arithmetic,
    Comparison,
    Connective,
}

/// The paper's lists, each followed by those of ACL2's non-recursive functions that belong there,
/// and by the default measure.
const GROUPS: [(Family, &str); 6] = [
    (
        Family::Recogniser,
        "SYMBOLP CHARACTERP STRINGP CONSP ACL2-NUMBERP INTEGERP RATIONALP COMPLEX-RATIONALP \
         NATP POSP ZP BOOLEANP ATOM",
    ),
    (Family::Constructor, "CONS COMPLEX"),
    (Family::Accessor, "CAR CDR DENOMINATOR NUMERATOR REALPART IMAGPART"),
    (Family::Arithmetic, "UNARY-/ UNARY-- BINARY-+ BINARY-* ACL2-COUNT"),
    (Family::Comparison, "EQUAL IF <"),
    (Family::Connective, "IMPLIES NOT IFF"),
];

/// Functions that are logically the same as one in [`GROUPS`].
const SYNONYMS: [(&str, &str); 5] =
    [("EQ", "EQUAL"), ("EQL", "EQUAL"), ("=", "EQUAL"), ("ENDP", "ATOM"), ("NULL", "NOT")];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BuiltIn {
    pub group: Family,
    /// Its place in the group, from 0.
    pub place: u8,
}

static TABLE: LazyLock<FxHashMap<Symbol, BuiltIn>> = LazyLock::new(|| {
    let mut table = FxHashMap::default();
    for (group, names) in GROUPS {
        for (place, name) in (0..).zip(names.split_ascii_whitespace()) {
            table.insert(Symbol::acl2(name), BuiltIn { group, place });
        }
    }
    for (synonym, name) in SYNONYMS {
        table.insert(Symbol::acl2(synonym), table[&Symbol::acl2(name)]);
    }
    table
});

/// Whether the function has a fixed value, and so is never replaced in an analogy.
pub fn is_basic(function: Symbol) -> bool {
    BuiltIn::of(function).is_some()
}

impl BuiltIn {
    pub fn of(function: Symbol) -> Option<BuiltIn> {
        TABLE.get(&function).copied()
    }

    pub fn value(self) -> f64 {
        let base = f64::from(self.group as u8);
        if self.group == Family::Accessor {
            let (pair, side) = (f64::from(self.place / 2 + 1), f64::from(self.place % 2));
            return base + 1.0 / (10.0 * pair) + side / 100.0;
        }
        base + 0.2 * (1.0 - 0.5f64.powi(i32::from(self.place) + 1))
    }
}

/// A rational has the paper's value. It gives none to other constants, so each of those has that
/// of its type's recogniser or constructor, and `t` and `nil` lie beside the comparisons.
pub fn constant_value(constant: &Value) -> f64 {
    let of_rational = |magnitude: f64| match magnitude {
        ..1.0 => 4.3 + magnitude / 10.0,
        _ => 4.3 + 1.0 / (100.0 * magnitude),
    };
    match constant {
        Value::Int(integer) => of_rational(integer.unsigned_abs() as f64),
        Value::Big(number) if number.imaginary.is_zero() => {
            of_rational(number.real.to_f64().value().abs())
        }
        Value::Big(_) => 2.15,
        _ if constant.is_nil() => 5.3,
        _ if *constant == Value::T => 5.31,
        Value::Sym(_) => 1.1,
        Value::Char(_) => 1.15,
        Value::Str(_) => 1.175,
        Value::Cons(_) => 2.1,
    }
}
