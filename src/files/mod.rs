//! Writing files: the user's, which keep who may read and write them, and ours, which are private.

mod access;
mod draft;
mod path;
pub mod private;
mod replace;

pub use path::relative;
pub use replace::{Readers, WriteError, replace};
