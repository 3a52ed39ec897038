//! What a user, or a front end, decides about a search.

use std::path::PathBuf;

use crate::proof_store::ProofStore;
use crate::settings;
use crate::syntax::{Symbol, Value};

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub search: settings::Search,
    /// Names that a new lemma must not take though they are free now: a file may define them later.
    pub reserved_names: Vec<Symbol>,
    /// The file being repaired, which no book that we advise may be or rest on.
    pub own_book: Option<PathBuf>,
    /// Where to look for the last time that the event passed.
    pub proofs: Option<ProofStore>,
    /// The events of each repair that was found before, and could not be written.
    pub declined: Vec<Vec<Value>>,
    /// Functions that a measure must not call, since they are local to the book.
    pub local_functions: Vec<Symbol>,
    /// The command that failed, as it was read, if that is known. Hints that it lacks are a macro's.
    pub command: Value,
}
