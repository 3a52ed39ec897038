//! A co-pilot for the ACL2 theorem prover: when a proof fails, it finds the missing lemma.
//!
//! The product is the two programs, `acl2ml` and `acl2ml-wrap`. This library holds their code and
//! is not an interface: the hidden modules are public for the tests and benchmarks alone.

#[cfg(test)]
mod fuzz;

mod resilience;

#[doc(hidden)]
pub mod files;

#[doc(hidden)]
pub mod proof_store;

#[doc(hidden)]
pub mod syntax;

#[doc(hidden)]
pub mod tuning;

#[doc(hidden)]
pub mod theory;

#[doc(hidden)]
pub mod advice;

#[doc(hidden)]
pub mod logic;

#[doc(hidden)]
pub mod eval;

#[doc(hidden)]
pub mod cluster;

#[doc(hidden)]
pub mod acl2;

#[doc(hidden)]
pub mod library;

#[doc(hidden)]
pub mod sources;

#[doc(hidden)]
pub mod conjecture;

#[doc(hidden)]
pub mod engines;

#[doc(hidden)]
pub mod obligation;

#[doc(hidden)]
pub mod search;

#[doc(hidden)]
pub mod settings;

#[doc(hidden)]
pub mod inquiry;

#[doc(hidden)]
pub mod terminal;

#[doc(hidden)]
pub mod home;

#[doc(hidden)]
pub mod survey;

#[doc(hidden)]
pub mod report;

#[doc(hidden)]
pub mod edit;

#[doc(hidden)]
pub mod session;

#[doc(hidden)]
pub mod repair;

#[doc(hidden)]
pub mod front;
