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

/// How many changes are reported. With more, the world is simply another one.
pub const MOST_CAUSES: usize = 8;
/// What the proof itself used to have goes before every guess, and after what the user hands in.
pub const JOB: f32 = -2.0;
/// The theory as it was, and then one rule at a time, each a little later.
pub const THEORY: f32 = -2.0;
pub const PER_PLACE: f32 = 0.4;
pub const SINGLE_RULES: usize = 4;
/// A lost rule must be proved again, so a hint is the smaller way back.
pub const LOST_RULE: f32 = -1.5;
pub const LOST_RULES: usize = 8;
/// ACL2 mostly chooses the same induction as before, so forcing it seldom helps.
pub const INDUCTION: f32 = 0.3;
/// With this many proofs in a book that want the same change of theory, an owner would make it once.
pub const LEAST_FAILURES_FOR_ONE_FIX: usize = 3;
