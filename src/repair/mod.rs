//! Repairing and certifying files.

mod causes;
mod certify;
mod dependencies;
mod freshness;
mod recipe;
mod repairer;
mod summary;

pub use certify::{BookStatus, Certification, Certifier, Progress, SharedCause, shared_causes};
pub use repairer::{Repairer, book_file, write};
pub use summary::{Tally, summary};
