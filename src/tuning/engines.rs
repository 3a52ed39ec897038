//! How much the engines try, and what their candidates cost.

/// Larger statements are no lemma that a user would keep, nor a good source of one.
pub const LARGEST_TERM: usize = 400;

/// Cases for a statement on the way to a candidate, and for the candidate itself.
pub const SCREENING: usize = 60;

pub const CONFIRMING: usize = 300;

/// What each later checkpoint of an attempt adds to the cost of working on it.
pub const LATER_FOCUS: f32 = 0.25;
