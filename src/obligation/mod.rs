//! What ACL2 could not prove, one file or folder a kind. Only these read or rebuild a user's event.

pub mod hints;
mod interface;
mod theorem;

pub use hints::HintChanges;
pub use interface::*;

use crate::acl2::Failure;

/// The list of kinds.
pub fn of(failure: &Failure) -> Option<Box<dyn Obligation>> {
    fn boxed(kind: Option<impl Obligation + 'static>) -> Option<Box<dyn Obligation>> {
        Some(Box::new(kind?))
    }
    boxed(theorem::Theorem::of(failure))
}
