//! Repairing and certifying files.

mod certify;
mod dependencies;
mod repairer;
mod summary;

pub use certify::{Certification, Status};
pub use repairer::{Repairer, write};
pub use summary::{Tally, summary};

mod bridge;
use bridge::*;
