//! Writing files: the user's, which keep who may read and write them, and ours, which are private.

mod access;
mod draft;
pub mod private;
mod replace;

pub use replace::{Readers, WriteError, replace};
