//! What is clustered.

use crate::syntax::{Symbol, Term};
use crate::theory::Theory;

/// A thing to cluster, with the theory that gives its function names their meaning.
#[derive(Clone, Copy)]
pub enum Item<'t> {
    Formula(&'t Theory, &'t Term),
    Definition(&'t Theory, Symbol),
}
