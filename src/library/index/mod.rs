//! The index of the installed books and the user's own, made by reading their sources and running none of them.
//!
//! Each folder of books has one cached `volume`. Names, packages and macros are only approximate
//! here, since ACL2 checks whatever comes of them.

mod build;
mod catalogue;
mod certificate;
mod events;
#[cfg(test)]
mod fuzzing;
mod hiding;
mod installation;
mod pattern;
mod project;
mod query;
mod rows;
mod sought;
mod translate;
mod upkeep;
mod volume;

pub use build::Census;
pub use catalogue::{BookId, Index};
pub use certificate::{Certificate, CertificateState};
pub use hiding::{Hiding, Typed};
pub use installation::{Coverage, Installation, Root, Spelling};
pub use pattern::{FlatPattern, name_key};
pub use project::Workplace;
pub use query::{Analogue, Hit, Matching, Mate, Profile};
pub use rows::{Flags, Rule, rules_of, shape};
pub use sought::Sought;
pub use translate::{expansion, translate};
pub use upkeep::{
    BarChoice, IndexError, renew, renew_if_due, renew_in_background, renew_project_briefly,
    renew_unless_busy, volume_path,
};
