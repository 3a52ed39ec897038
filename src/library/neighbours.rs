//! The theorems most like a goal: sketches pick a few dozen, and clustering orders those.

use std::sync::{Arc, PoisonError};

use super::Library;
use super::index::{Entry, Index};
use crate::cluster::{Effort, Item, Params, Probe, Signatures, Sketch, Space};
use crate::syntax::{Symbol, Term};
use crate::theory::{Origin, Theory};

/// At least this many theorems are clustered with the goal.
const NEIGHBOURHOOD: usize = 28;

#[derive(Clone, Debug)]
pub struct Neighbour {
    /// The session's, or the learned book's own.
    pub theory: Arc<Theory>,
    pub theorem: Symbol,
    pub book: Option<String>,
    /// How like the goal it is, from 0 to 1.
    pub proximity: f64,
    pub in_cluster: bool,
}

impl Library {
    /// The theorems most like `goal`, a formula over the functions of `session`, among the
    /// session's and the learned books': its stable cluster, closest first, then the nearest
    /// others. Half of the `limit` places are kept for theorems whose proofs used lemmas.
    pub fn neighbours(
        &self,
        session: &Arc<Theory>,
        goal: &Term,
        params: Params,
        limit: usize,
    ) -> Vec<Neighbour> {
        let probe = Probe::new(&Sketch::new(session, goal, &mut Signatures::default()));
        let index = self.index_of(session);
        let mut ranked: Vec<(f32, &Entry)> =
            index.entries.iter().map(|entry| (probe.similarity(&entry.sketch), entry)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let near = shortlist(ranked, limit.max(NEIGHBOURHOOD), |(_, entry)| entry.used_lemmas);
        let theorem = |place: usize| &session.theorems()[near[place].1.place];
        let items = (0..near.len()).map(|place| Item::Formula(session, &theorem(place).formula));
        let items: Vec<_> = [Item::Formula(session, goal)].into_iter().chain(items).collect();
        let space = Space::new(&items, params, Effort::QUICK);
        let around = space.around(0, &space.clusters());
        let chosen = shortlist(around, limit, |&(item, ..)| near[item - 1].1.used_lemmas);
        let neighbours = chosen.into_iter().map(|(item, proximity, in_cluster)| Neighbour {
            theory: session.clone(),
            theorem: theorem(item - 1).name,
            book: None,
            proximity,
            in_cluster,
        });
        neighbours.collect()
    }

    fn index_of(&self, session: &Arc<Theory>) -> Arc<Index> {
        let mut last = self.session.lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|(theory, _)| theory.as_ptr() != Arc::as_ptr(session));
        let (_, index) = last.get_or_insert_with(|| {
            let index = Index::new(session, |theorem| theorem.origin != Origin::BuiltIn);
            (Arc::downgrade(session), Arc::new(index))
        });
        index.clone()
    }
}

/// The first `limit` of `ranked`, but for passing over some so that half are `favoured`.
fn shortlist<T>(ranked: Vec<T>, limit: usize, favoured: impl Fn(&T) -> bool) -> Vec<T> {
    let reserved = ranked.iter().filter(|item| favoured(item)).take(limit.div_ceil(2)).count();
    let mut open = limit - reserved;
    let mut admits = |item: &T| favoured(item) || open.checked_sub(1).map(|n| open = n).is_some();
    ranked.into_iter().filter(|item| admits(item)).take(limit).collect()
}
