//! How hard a conjecture is tested when a client asks for just that.

use super::WORK_PER_MILLISECOND;

/// Enough to say that it was tested, and quick beside the search for a counter-example.
pub const CASES: usize = 1000;
/// The work between two looks at whether the call is cancelled.
pub const SLICE: u64 = 100 * WORK_PER_MILLISECOND;
/// A true conjecture costs all the slices, so together they stay near a second.
pub const SLICES: usize = 10;
