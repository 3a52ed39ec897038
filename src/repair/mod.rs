//! Repairing and certifying files.

mod certify;
mod dependencies;
mod freshness;
mod recipe;
mod repairer;
mod summary;

pub use certify::{BookStatus, Certification, Certifier, Progress};
pub use repairer::{Repairer, write};
pub use summary::{Tally, summary};
