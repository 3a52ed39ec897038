//! Repairing and certifying files.

mod certify;
mod dependencies;
mod repairer;
mod summary;

pub use certify::{Certification, Certifier, Progress, Status};
pub use repairer::{Repairer, write};
pub use summary::{Tally, summary};
