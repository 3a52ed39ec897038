//! The library that a search is given.

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use lru::LruCache;

use super::entries::Entries;
use super::file::{BookFile, BookSummary, Checksum};
use super::index::{
    BarChoice, Coverage, Hiding, Index, IndexError, Installation, renew_if_due,
    renew_in_background, renew_project_briefly,
};
use super::store::{Store, StoreError};
use crate::resilience::lock;
use crate::syntax::latin1;
use crate::theory::Theory;

/// Whether to wait for the index to be brought up to date, or to leave that to the background.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait {
    Yes,
    No,
}

/// How many books stay decoded between questions.
const DECODED_BOOKS: NonZero<usize> = NonZero::new(64).unwrap();

/// The index, and the learned books that are switched on. Of those only the entries are in
/// memory: a book is decoded when one of its theorems is picked.
pub struct Library {
    pub index: Index,
    pub(super) books: Vec<Book>,
    /// By place in `books`.
    decoded: Mutex<LruCache<usize, Arc<Theory>>>,
}

impl Default for Library {
    fn default() -> Library {
        let decoded = Mutex::new(LruCache::new(DECODED_BOOKS));
        Library { index: Index::default(), books: Vec::new(), decoded }
    }
}

pub(super) struct Book {
    pub summary: BookSummary,
    pub entries: Entries,
    path: PathBuf,
    checksum: Checksum,
}

impl Library {
    /// With no learned book.
    pub fn of(index: Index) -> Library {
        Library { index, ..Library::default() }
    }

    /// The learned books under `home`, with no index, and a warning for each file that cannot be used.
    pub fn load(home: &Path) -> (Library, Vec<String>) {
        let (mut books, mut warnings) = (Vec::new(), Vec::new());
        for found in Store::new(home).files(true) {
            let book = found.and_then(|(path, file)| match file.entries() {
                Ok(entries) => {
                    Ok(Book { entries, path, checksum: file.checksum, summary: file.summary })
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

    /// Adds the index of an installation's books and of the project around its workplace. If it cannot be renewed, the old one is used.
    pub fn open_index(
        &mut self,
        mut installation: Installation,
        reach: Coverage,
        wait: Wait,
        progress: BarChoice,
    ) -> Result<(), IndexError> {
        let hiding = Hiding::from_environment();
        let mut renewed = Ok(());
        if !hiding.hides_all() && reach != Coverage::Off {
            let project = match wait {
                Wait::No => renew_project_briefly(&installation),
                Wait::Yes => installation.project(),
            };
            installation.roots.extend(project);
        }
        if !hiding.hides_all() && installation.indexed(reach).next().is_some() {
            match wait {
                Wait::No => renew_in_background(&installation, reach),
                Wait::Yes => {
                    let renew = |root| renew_if_due(root, &installation.roots, progress);
                    renewed = installation.indexed(reach).try_for_each(renew);
                }
            }
        }
        self.index = Index::new(installation, reach, hiding);
        renewed
    }

    /// Leaves out a book, as when the session is that book.
    pub fn forget(&mut self, name: &str) {
        let mut books = std::mem::take(&mut self.books);
        books.retain(|book| book.summary.name != name);
        *self = Library {
            books,
            index: std::mem::take(&mut self.index).without(name),
            ..Library::default()
        };
    }

    /// The same for the book in this file.
    pub fn forget_file(&mut self, file: &Path) {
        let Ok(file) = file.canonicalize() else { return };
        let book = latin1(file.with_extension("").as_os_str().as_encoded_bytes());
        self.forget(&book);
        // A system book is stored under its path below the system's books.
        if let Some((_, below)) = book.split_once("/books/") {
            self.forget(below);
        }
    }

    /// Each book's name and theory, decoded one by one.
    pub fn books(&self) -> impl Iterator<Item = (&str, Arc<Theory>)> {
        let books = self.books.iter().enumerate();
        books.filter_map(|(place, book)| Some((&*book.summary.name, self.theory(place)?)))
    }

    /// `None` if the file has been removed or replaced since its entries were read.
    pub fn theory(&self, book: usize) -> Option<Arc<Theory>> {
        let decode = || {
            let Book { path, checksum, .. } = &self.books[book];
            let file = BookFile::parse(std::fs::read(path).ok()?).ok()?;
            (file.checksum == *checksum).then(|| file.theory().ok().map(Arc::new))?
        };
        lock(&self.decoded).try_get_or_insert(book, || decode().ok_or(())).ok().cloned()
    }
}
