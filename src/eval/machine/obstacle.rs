//! Why a value is unknown.

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Obstacle {
    Fuel,
    Depth,
    Memory,
    /// One that is too large, or outside the range of normal doubles.
    Number,
    /// A package whose imports are not known here.
    Package,
    /// A term that needs more registers or instructions than the machine has.
    LargeTerm,
    /// A function of which the theory has neither a definition nor a model.
    NoDefinition,
    /// A function that has only a model, which this machine may not use.
    Constrained,
}
