//! The lemmas that a session's searches have proved, kept for its later ones.

use std::sync::{Arc, Mutex};

use crate::logic::{Lemma, canonical};
use crate::resilience::lock;
use crate::tuning::search::LEMMAS_KEPT;

/// Clones share their lemmas. A later search only takes them for ideas, and proves them again, so
/// they may outlive an undo.
#[derive(Clone, Default)]
pub struct Notebook(Arc<Mutex<Vec<Arc<Lemma>>>>);

impl Notebook {
    /// Oldest first.
    pub fn lemmas(&self) -> Vec<Arc<Lemma>> {
        lock(&self.0).clone()
    }

    pub fn add(&self, lemmas: Vec<Arc<Lemma>>) {
        let rule = |lemma: &Lemma| (canonical(&lemma.statement), lemma.class);
        let new: Vec<_> = lemmas.iter().map(|it| rule(it)).collect();
        let mut kept = lock(&self.0);
        kept.retain(|old| !new.contains(&rule(old)));
        kept.extend(lemmas);
        let excess = kept.len().saturating_sub(LEMMAS_KEPT);
        kept.drain(..excess);
    }
}
