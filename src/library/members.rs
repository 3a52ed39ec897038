//! The theorems and definitions of the session and the learned books, from their entries.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::collection::Library;
use super::entries::{EntryKind, LibraryEntry};
use crate::cluster::{DenseSketch, Item, Signatures, Sketch};
use crate::syntax::Symbol;
use crate::theory::Theory;

/// An entry of the session's index, or of the book's at this place in the library.
pub type Located<'a> = (Option<usize>, &'a LibraryEntry);

/// A theorem or definition, decoded.
#[derive(Clone, Debug)]
pub struct ClusterMember {
    pub theory: Arc<Theory>,
    pub name: Symbol,
    /// `None` for one of the session.
    pub book: Option<String>,
    pub kind: EntryKind,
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
    /// Each with its book's place.
    pub fn learned_theorems(&self) -> impl Iterator<Item = (usize, &LibraryEntry)> {
        let books = self.books.iter().enumerate();
        books.flat_map(|(place, book)| book.entries.theorems.iter().map(move |it| (place, it)))
    }

    pub fn title(&self, book: usize) -> &str {
        &self.books[book].summary.name
    }

    /// The session's entries, then each book's.
    pub fn located<'a>(&'a self, session: &'a [LibraryEntry], kind: EntryKind) -> Vec<Located<'a>> {
        let books = self.books.iter().enumerate().flat_map(|(place, book)| {
            book.entries.of_kind(kind).iter().map(move |entry| (Some(place), entry))
        });
        session.iter().map(|entry| (None, entry)).chain(books).collect()
    }

    pub fn members(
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
            Some(ClusterMember { theory, name, book, kind })
        });
        members.collect()
    }
}

/// The entries, those whose sketches are most like the item's first.
pub fn by_likeness<'a>(item: Item, located: Vec<Located<'a>>) -> Vec<Located<'a>> {
    let probe = DenseSketch::new(&Sketch::new(item, &mut Signatures::default()));
    let mut scored: Vec<_> = located
        .into_iter()
        .map(|found| (probe.similarity(found.1.sketch.bytes()), found))
        .collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().map(|(_, found)| found).collect()
}
