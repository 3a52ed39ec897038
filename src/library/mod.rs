//! What a failure can draw on beyond its session: the [`index`] of all the installed books, and
//! the books that were learned with their proofs.

mod collection;
mod contents;
pub mod entries;
mod file;
mod find;
pub mod index;
mod learn;
mod lemmas;
mod members;
mod store;

#[cfg(test)]
mod tests;

pub use collection::{Library, Wait};
pub use entries::EntryKind;
pub use file::BookSummary;
pub use find::{Findings, FoundTheorem, Wanted};
pub use learn::{LearnError, Learned, Learner, Loaded, failed_proof};
pub use lemmas::KnownLemma;
pub use members::{ClusterMember, by_likeness};
pub use store::{Store, StoreError, Stored};
