//! What a user, or a front end, decides about a search.

use std::path::PathBuf;
use std::time::Duration;

use crate::advice::EngineName;
use crate::cluster;
use crate::proof_store::ProofStore;
use crate::sources::Likeness;
use crate::syntax::{Symbol, Value};

#[derive(Clone, Debug)]
pub struct Options {
    pub budget: Duration,
    pub engines: Vec<EngineName>,
    pub clustering: cluster::Params,
    pub likeness: Likeness,
    /// The text of events whose lemmas and hints are tried first.
    pub candidates: Option<Vec<u8>>,
    /// Whether to fill the advice's trace.
    pub trace: bool,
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

impl Default for Options {
    fn default() -> Options {
        Options {
            budget: Duration::from_secs(10),
            engines: crate::engines::names(),
            clustering: cluster::Params::default(),
            likeness: Likeness::default(),
            candidates: None,
            trace: false,
            reserved_names: Vec::new(),
            own_book: None,
            proofs: None,
            declined: Vec::new(),
            local_functions: Vec::new(),
            command: Value::NIL,
        }
    }
}
