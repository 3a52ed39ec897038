//! Mending an event that ACL2 refuses, or that used to pass.

/// How many near names are tried for one that is gone. Each costs a run of the command.
pub const NEAR_NAMES: usize = 3;
/// The share of pairs of letters that two names must have in common for one to be tried for the other.
pub const LEAST_LIKENESS: f64 = 0.55;
/// The lengths from which a name may have one slip, and two. Shorter names are all near one another.
pub const LETTERS_FOR_SLIPS: [usize; 2] = [4, 12];
/// The runs of the command for one event. Each name that is gone takes one, and most are refused at once.
pub const MOST_RUNS: usize = 60;
/// Once some mend gets as far as a proof, others get this share of the budget, and the search the rest.
pub const SHARE_OF_BUDGET: f32 = 0.4;
