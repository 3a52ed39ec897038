//! The theorems most like a goal: sketches pick a few dozen, and clustering orders those.

use std::sync::{Arc, PoisonError};

use rustc_hash::FxHashMap;

use super::collection::Library;
use super::entries::{self, Entries, EntryKind, LibraryEntry};
use crate::cluster::{DenseSketch, Item, Params, Signatures, Sketch, Space, Thoroughness};
use crate::syntax::{Symbol, Term};
use crate::theory::{Origin, Theory};
use crate::tuning::index::CLUSTERED_SOURCES;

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

/// An entry of the session's index, or of the book's at this place in the library.
pub(super) type Located<'a> = (Option<usize>, &'a LibraryEntry);

/// A theorem or definition, decoded.
#[derive(Clone, Debug)]
pub struct ClusterMember {
    pub theory: Arc<Theory>,
    pub name: Symbol,
    /// `None` for one of the session.
    pub book: Option<String>,
    pub kind: EntryKind,
    pub(super) used_lemmas: bool,
}

impl ClusterMember {
    pub fn item(&self) -> Item<'_> {
        match self.theory.theorem(self.name).filter(|_| self.kind == EntryKind::Theorems) {
            Some(theorem) => Item::Formula(&self.theory, &theorem.formula),
            None => Item::Definition(&self.theory, self.name),
        }
    }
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
        let goal = Item::Formula(session, goal);
        let index = self.entries_of(session);
        let mut ranked = by_likeness(goal, self.located(&index.theorems, EntryKind::Theorems));
        if !CLUSTERED_SOURCES.is_on() {
            ranked.sort_by_key(|(_, entry)| entry.name_key);
            ranked.truncate(limit);
        }
        let near = shortlist(ranked, limit.max(NEIGHBOURHOOD), |(_, entry)| entry.used_lemmas);
        let near = self.members(session, EntryKind::Theorems, near);
        let items: Vec<_> =
            [goal].into_iter().chain(near.iter().map(ClusterMember::item)).collect();
        let space = Space::new(&items, params, Thoroughness::QUICK);
        let around = space.around(0, &space.clusters());
        let chosen = shortlist(around, limit, |&(item, ..)| near[item - 1].used_lemmas);
        let neighbours = chosen.into_iter().map(|(item, proximity, in_cluster)| {
            let ClusterMember { theory, name, book, .. } = near[item - 1].clone();
            Neighbour { theory, theorem: name, book, proximity, in_cluster }
        });
        neighbours.collect()
    }

    fn entries_of(&self, session: &Arc<Theory>) -> Arc<Entries> {
        let mut last = self.session.lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|(theory, _)| theory.as_ptr() != Arc::as_ptr(session));
        let (_, index) = last.get_or_insert_with(|| {
            let theorems =
                entries::entries(session, EntryKind::Theorems, |from| from != Origin::BuiltIn);
            (Arc::downgrade(session), Arc::new(Entries { theorems, definitions: Vec::new() }))
        });
        index.clone()
    }

    /// The session's entries, then each book's.
    pub(super) fn located<'a>(
        &'a self,
        session: &'a [LibraryEntry],
        kind: EntryKind,
    ) -> Vec<Located<'a>> {
        let books = self.books.iter().enumerate().flat_map(|(place, book)| {
            book.entries.of_kind(kind).iter().map(move |entry| (Some(place), entry))
        });
        session.iter().map(|entry| (None, entry)).chain(books).collect()
    }

    pub(super) fn members(
        &self,
        session: &Arc<Theory>,
        kind: EntryKind,
        located: Vec<Located>,
    ) -> Vec<ClusterMember> {
        let mut theories = FxHashMap::default();
        let members = located.into_iter().filter_map(|(book, entry)| {
            let decode = || book.map_or(Some(session.clone()), |book| self.theory(book));
            let theory = theories.entry(book).or_insert_with(decode).clone()?;
            let (name, _) = kind.at(&theory, entry.place)?;
            let book = book.map(|book| self.books[book].summary.name.clone());
            Some(ClusterMember { theory, name, book, kind, used_lemmas: entry.used_lemmas })
        });
        members.collect()
    }
}

/// The entries, those whose sketches are most like the item's first.
pub(super) fn by_likeness<'a>(item: Item, located: Vec<Located<'a>>) -> Vec<Located<'a>> {
    let probe = DenseSketch::new(&Sketch::new(item, &mut Signatures::default()));
    let mut scored: Vec<_> = located
        .into_iter()
        .map(|found| (probe.similarity(found.1.sketch.bytes()), found))
        .collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().map(|(_, found)| found).collect()
}

/// The first `limit` of `ranked`, but for passing over some so that half are `favoured`.
fn shortlist<T>(ranked: Vec<T>, limit: usize, favoured: impl Fn(&T) -> bool) -> Vec<T> {
    let reserved = ranked.iter().filter(|item| favoured(item)).take(limit.div_ceil(2)).count();
    let mut open = limit - reserved;
    let mut admits = |item: &T| favoured(item) || open.checked_sub(1).map(|n| open = n).is_some();
    ranked.into_iter().filter(|item| admits(item)).take(limit).collect()
}
