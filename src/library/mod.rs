//! Learned books: making them, keeping them on disk, and finding in them what a failure needs.

mod contents;
mod file;
mod index;
mod learn;
mod lemmas;
mod neighbours;
mod store;
pub mod survey;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use crate::syntax::to_latin1;
use crate::theory::Theory;
pub use file::Summary;
use file::{BookFile, Checksum};
use index::Index;
pub use index::Kind;
pub use learn::{LearnError, Learned, Learner, Loaded, failed_proof};
pub use lemmas::KnownLemma;
pub use neighbours::Neighbour;
pub use store::{Store, StoreError, Stored};

/// How many books stay decoded between questions.
const DECODED_BOOKS: usize = 64;

/// The learned books that are switched on. Only their indexes are in memory: a book is decoded
/// when one of its theorems is picked.
#[derive(Default)]
pub struct Library {
    books: Vec<Book>,
    /// By place in `books`, the most recently used last.
    decoded: Mutex<VecDeque<(usize, Arc<Theory>)>>,
    /// A search asks about one session many times.
    session: Mutex<Option<(Weak<Theory>, Arc<Index>)>>,
}

struct Book {
    summary: Summary,
    index: Index,
    path: PathBuf,
    checksum: Checksum,
}

impl Library {
    /// The library under `home`, and a warning for each file that cannot be used.
    pub fn load(home: &Path) -> (Library, Vec<String>) {
        let (mut books, mut warnings) = (Vec::new(), Vec::new());
        for found in Store::new(home).files(true) {
            let book = found.and_then(|(path, file)| match file.index() {
                Ok(index) => {
                    Ok(Book { index, path, checksum: file.checksum, summary: file.summary })
                }
                Err(fault) => Err(StoreError::Unusable(path, fault)),
            });
            match book {
                Ok(book) => books.push(book),
                Err(error) => warnings.push(error.to_string()),
            }
        }
        books.sort_by(|a, b| a.summary.name.cmp(&b.summary.name));
        books.dedup_by(|a, b| a.summary.name == b.summary.name);
        (Library { books, ..Library::default() }, warnings)
    }

    /// Leaves out a book, as when the session is that book.
    pub fn forget(&mut self, name: &str) {
        let mut books = std::mem::take(&mut self.books);
        books.retain(|book| book.summary.name != name);
        *self = Library { books, ..Library::default() };
    }

    /// Each book's name and theory, decoded one by one.
    pub fn books(&self) -> impl Iterator<Item = (&str, Arc<Theory>)> {
        let books = self.books.iter().enumerate();
        books.filter_map(|(place, book)| Some((&*book.summary.name, self.theory(place)?)))
    }

    /// `None` if the file has been removed or replaced since its index was read.
    fn theory(&self, book: usize) -> Option<Arc<Theory>> {
        let mut decoded = self.decoded.lock().unwrap_or_else(PoisonError::into_inner);
        let theory = match decoded.iter().position(|&(known, _)| known == book) {
            Some(place) => decoded.remove(place)?.1,
            None => {
                let Book { path, checksum, .. } = &self.books[book];
                let file = BookFile::parse(std::fs::read(path).ok()?).ok()?;
                Arc::new((file.checksum == *checksum).then(|| file.theory().ok())??)
            }
        };
        if decoded.len() >= DECODED_BOOKS {
            decoded.pop_front();
        }
        decoded.push_back((book, theory.clone()));
        Some(theory)
    }
}

/// Text in ACL2's characters as its author most likely saw it: UTF-8 if it can be, else Latin-1.
pub fn unicode(text: &str) -> String {
    String::from_utf8(to_latin1(text)).unwrap_or_else(|_| text.to_string())
}
