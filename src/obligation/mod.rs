//! What ACL2 could not prove, one file or folder a kind. Only these read or rebuild a user's event.

mod definition;
mod explanation;
mod guard;
pub mod hints;
mod interface;
mod refuter;
mod second_opinion;
mod termination;
mod theorem;

pub use hints::HintChanges;
pub use interface::*;

use crate::acl2::Failure;
use crate::advice::Kind;
use crate::syntax::{Value, sym};

/// The list of kinds.
pub fn of(failure: &Failure) -> Option<Box<dyn Obligation>> {
    fn boxed(kind: Option<impl Obligation + 'static>) -> Option<Box<dyn Obligation>> {
        Some(Box::new(kind?))
    }
    match failure.kind {
        Kind::Theorem => boxed(theorem::FailedTheorem::of(failure)),
        Kind::Termination => boxed(termination::Termination::of(failure)),
        Kind::Guard => boxed(guard::Guard::of(failure)),
        Kind::Event => None,
    }
}

/// For an event that ACL2 refuses before any proof.
pub fn kind_of_refused(event: &Value) -> Kind {
    let is_theorem = [sym!("DEFTHM"), sym!("THM")].map(Some).contains(&event.head());
    if is_theorem { Kind::Theorem } else { Kind::Event }
}
