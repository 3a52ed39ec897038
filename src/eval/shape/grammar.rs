//! A grammar for the values of some variables.

use smallvec::SmallVec;

use super::tables::{Slot, Writer};
use crate::eval::Val;
use crate::syntax::Symbol;

/// A place in [`Shapes::nodes`].
pub type ShapeId = usize;

/// The ways in which a value was seen to be used, as bits.
pub mod usage {
    pub const NUMBER: u16 = 1;
    pub const NATURAL: u16 = 1 << 1;
    pub const INTEGER: u16 = 1 << 2;
    pub const RATIONAL: u16 = 1 << 3;
    pub const SYMBOL: u16 = 1 << 4;
    pub const CHAR: u16 = 1 << 5;
    pub const STRING: u16 = 1 << 6;
    pub const BOOLEAN: u16 = 1 << 7;
    /// Measured or checked as a list. It may still be a record, whose fields differ.
    pub const LIST: u16 = 1 << 8;
    pub const NIL: u16 = 1 << 9;
    /// Asked whether it is a cons.
    pub const CONS: u16 = 1 << 10;
    /// Taken apart into bits.
    pub const WORD: u16 = 1 << 11;
    pub const ATOMS: u16 = NUMBER | SYMBOL | CHAR | STRING;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum ShapeForm {
    Atom,
    /// The atom that says which record this is.
    Tag,
    /// The end of a record.
    Nil,
    /// Its cdrs lead back to it.
    List,
    /// Its car and its cdr are like it.
    Tree,
    Record,
    /// A record with itself among its fields, or else an atom.
    Recursive,
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Shape {
    pub(super) form: ShapeForm,
    /// These two describe the value where it is an atom.
    pub(super) usage: u16,
    pub(super) constants: SmallVec<[Val; 2]>,
    pub(super) car: ShapeId,
    pub(super) cdr: ShapeId,
    /// If it is used as a table: what fills it, and with what.
    pub(super) writer: Option<Writer>,
    pub(super) slots: Vec<(Slot, ShapeId)>,
    /// The recogniser of its data type.
    pub(super) sort: Option<Symbol>,
    /// Of an array.
    pub(super) length: Option<usize>,
}

/// Variables that meet in a comparison or a list have the same node, and so get the same values
/// now and then.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Shapes {
    pub(super) nodes: Vec<Shape>,
    /// One for each variable.
    pub roots: Vec<ShapeId>,
    /// The larger integers in the definitions, near which behaviour may change.
    pub(super) landmarks: Vec<i64>,
    /// The characters in the definitions, of which strings are mostly made.
    pub(super) alphabet: Vec<u8>,
}

impl Shapes {
    pub const ANY_ATOM: ShapeId = 0;
    pub const ANY_LIST: ShapeId = 1;
    pub const NIL: ShapeId = 2;

    pub fn sort(&self, shape: ShapeId) -> Option<Symbol> {
        self.nodes[shape].sort
    }

    pub fn has_landmarks(&self) -> bool {
        !self.landmarks.is_empty()
    }

    /// Whether `nil` is the plainest value of the shape, rather than 0.
    pub fn is_listlike(&self, shape: ShapeId) -> bool {
        let Shape { form, usage, .. } = self.nodes[shape];
        matches!(form, ShapeForm::List | ShapeForm::Nil)
            || form == ShapeForm::Atom && usage == usage::BOOLEAN
    }

    /// The shapes of the car and the cdr, should the value be a cons.
    pub fn parts(&self, shape: ShapeId) -> (ShapeId, ShapeId) {
        (self.nodes[shape].car, self.nodes[shape].cdr)
    }
}
