//! What ACL2 could not prove, one file or folder a kind. Only these read or rebuild a user's event.

pub mod hints;
mod interface;

pub use hints::HintChanges;
pub use interface::*;
