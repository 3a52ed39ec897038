//! The Lisp hook and everything built on it, against a real ACL2.

#[path = "../common/apply.rs"]
mod apply;
mod batch;
mod driver;
mod faults;
mod interrupts;
mod large;
mod proofs;
mod redefinition;
mod repl;
mod session;
mod terminal;
mod versions;
