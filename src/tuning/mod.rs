//! Every weight and limit that steers a search, each with its unit and its reason.
//!
//! A *cost* says how unlikely something is to be what a proof lacks: about 0 for a sure thing, 5
//! for a long shot. *Work* counts steps of the native evaluator, and stands in for time.

pub mod analogy;
pub mod cases;
pub mod conjectures;
pub mod engines;
pub mod hints;
pub mod index;
pub mod mending;
pub mod obligations;
pub mod ranker;
pub mod search;
pub mod sources;

use std::sync::LazyLock;

/// Roughly what the native evaluator does in this time.
pub const WORK_PER_MILLISECOND: u64 = 20_000;

/// A heuristic that a benchmark can switch off, by naming it in `$ACL2ML_WITHOUT`.
#[derive(Clone, Copy)]
pub struct Switch(pub &'static str);

impl Switch {
    pub fn is_on(self) -> bool {
        static OFF: LazyLock<String> =
            LazyLock::new(|| std::env::var("ACL2ML_WITHOUT").unwrap_or_default());
        OFF.split(',').all(|name| name != self.0)
    }
}
