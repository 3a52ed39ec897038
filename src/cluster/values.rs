//! The value of each node of a matrix.

use rustc_hash::FxHashMap;

use super::matrix::{Label, MatrixNode};
use super::signature::Signature;

/// The paper's function `[.]`. Equal definitions have one value, whatever their names and books.
#[derive(Default)]
pub struct Values {
    /// By fingerprint, the cluster's number, from 1, and the proximity in it.
    pub(super) places: FxHashMap<u64, (u32, f64)>,
}

impl Values {
    pub fn cluster(&self, function: Signature) -> Option<u32> {
        self.places.get(&function.fingerprint).map(|&(number, _)| number)
    }

    /// What the node adds to its cell. A function that was not clustered has 7, the least that
    /// `5 + 2j + p` can be.
    pub fn of(&self, node: &MatrixNode) -> f64 {
        let value = match node.label {
            Label::Variable(number) => number.into(),
            Label::Constant(value) => value,
            Label::BuiltIn(builtin) => builtin.value(),
            Label::Defined(function) => match self.places.get(&function.fingerprint) {
                Some(&(number, proximity)) => 5.0 + 2.0 * f64::from(number) + proximity,
                None => 7.0,
            },
        };
        if node.recursion.is_some() { -value } else { value }
    }
}
