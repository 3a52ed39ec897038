//! Learned books on disk.

mod index;
mod neighbours;

use std::path::Path;
use std::sync::{Arc, Mutex, Weak};

use crate::syntax::{Symbol, Term, Value};
use crate::theory::Theory;
use index::Index;
pub use neighbours::Neighbour;

/// The learned books that are switched on.
#[derive(Default)]
pub struct Library {
    /// A search asks about one session many times.
    session: Mutex<Option<(Weak<Theory>, Arc<Index>)>>,
}

/// A theorem that including a learned book would bring.
#[derive(Clone, Debug)]
pub struct KnownLemma {
    pub book: String,
    /// The `include-book` form.
    pub include: Value,
    pub name: Symbol,
    pub formula: Term,
}

impl Library {
    /// The library under `home`, and a warning for each file that cannot be used.
    pub fn load(_home: &Path) -> (Library, Vec<String>) {
        (Library::default(), Vec::new())
    }

    /// Learned, non-local theorems about these functions of the session, best first.
    pub fn lemmas_about(
        &self,
        _session: &Theory,
        _functions: &[Symbol],
        _limit: usize,
    ) -> Vec<KnownLemma> {
        Vec::new()
    }
}
