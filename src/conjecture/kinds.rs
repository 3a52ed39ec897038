//! Rough kinds of value. ACL2 has no types, but most terms that ignore these are junk.

use crate::eval::{Machine, Val};

/// The kinds, as bits.
pub mod kind {
    pub const NUMBER: u8 = 1;
    pub const LIST: u8 = 2;
    pub const ATOM: u8 = 4;
    pub const TRUTH: u8 = 8;
    pub const DATA: u8 = NUMBER | LIST | ATOM;
    /// Marks the slot that a function recurs on.
    pub const MEASURED: u8 = 16;
}

pub(super) fn kind_counts(machine: &Machine, values: &[Val]) -> [(u8, usize); 4] {
    let mut counts = [(kind::TRUTH, 0), (kind::ATOM, 0), (kind::NUMBER, 0), (kind::LIST, 0)];
    for &value in values.iter().filter(|value| value.is_true()) {
        let place = match value {
            Val::T => 0,
            _ if value.as_int().is_some() => 2,
            _ if machine.uncons(value).is_some() => 3,
            _ => 1,
        };
        counts[place].1 += 1;
    }
    counts
}

/// The most common kind. `nil` goes with any, and alone counts as a list.
pub fn main_kind(machine: &Machine, values: &[Val]) -> u8 {
    kind_counts(machine, values)
        .into_iter()
        .max_by_key(|&(_, count)| count)
        .map_or(kind::LIST, |(kind, _)| kind)
}
