//! The indexed books as one session sees them: which are hidden, which it may include, and at what
//! cost. Nothing is read before the first question.

use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::certificate::CertificateState;
use super::hiding::{Hiding, Typed};
use super::installation::{BookKey, Coverage, Installation, Root, Spelling};
use super::rows::{Column, Row, rows};
use super::upkeep::volume_path;
use super::volume::{BookEntry, Volume};
use crate::library::contents::Contents;
use crate::resilience::lock;
use crate::syntax::Value;
use crate::theory::Theory;
use crate::tuning::index::{BOOK_OVERHEAD, DECODED_BOOKS};

/// Books are in the order of their roots, and then of their names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BookId {
    volume: u32,
    entry: u32,
}

#[derive(Default)]
pub struct Index {
    installation: Installation,
    reach: Coverage,
    hiding: Hiding,
    shelves: OnceLock<Shelves>,
    decoded: Arc<Mutex<FxHashMap<BookId, Arc<Theory>>>>,
    /// Whether any number of books may stay decoded.
    keeps_all: bool,
    loaded: Mutex<FxHashMap<BookId, Option<Arc<[BookId]>>>>,
}

#[derive(Clone)]
struct Shelves {
    volumes: Arc<[(Root, Volume)]>,
    by_key: Arc<FxHashMap<BookKey, BookId>>,
    visible: Vec<BookId>,
    included: FxHashSet<BookKey>,
}

impl Shelves {
    fn open(installation: &Installation, reach: Coverage, hiding: &Hiding) -> Shelves {
        let roots = installation.indexed(reach).filter(|_| !hiding.hides_all());
        let open = |root: &Root| Some((root.clone(), Volume::open(&volume_path(root)?)?));
        let volumes: Vec<_> = roots.filter_map(open).collect();
        let books = || {
            (0..).zip(&volumes).flat_map(|(volume, (_, own))| {
                (0..).zip(own.entries()).map(move |(entry, book)| (BookId { volume, entry }, book))
            })
        };
        let folders: Vec<_> =
            volumes.iter().map(|it| hiding.prefixes(&it.0, &installation.roots)).collect();
        let visible = books().filter(|(id, book)| {
            !folders[id.volume as usize].iter().any(|it| book.name.starts_with(it))
        });
        let visible = visible.map(|(id, _)| id).collect();
        let by_key = Arc::new(books().map(|(id, book)| (book.key, id)).collect());
        let included = installation.included.iter().copied().collect();
        let own = volumes.iter().filter(|(root, _)| root.is_own());
        let mut hidden = hiding.books(&installation.roots);
        hidden.extend(own.flat_map(|(_, volume)| hiding.typed.books(volume)));
        Shelves { volumes: volumes.into(), by_key, visible, included }.without(hidden)
    }

    /// Without these books, and those that rest on them.
    fn without(mut self, mut pending: Vec<BookKey>) -> Shelves {
        let books = self.volumes.iter().flat_map(|(_, volume)| volume.entries());
        let mut above: FxHashMap<BookKey, Vec<BookKey>> = FxHashMap::default();
        for book in books.filter(|_| !pending.is_empty()) {
            book.under().for_each(|under| above.entry(under).or_default().push(book.key));
        }
        let mut hidden = FxHashSet::default();
        while let Some(book) = pending.pop() {
            hidden.insert(book);
            pending.extend(above.remove(&book).into_iter().flatten());
        }
        let entry = |id: &BookId| &self.volumes[id.volume as usize].1.entries()[id.entry as usize];
        self.visible.retain(|id| !hidden.contains(&entry(id).key));
        self
    }
}

impl Index {
    /// Of the volumes that are in the cache.
    pub fn new(installation: Installation, reach: Coverage, hiding: Hiding) -> Index {
        Index { installation, reach, hiding, ..Index::default() }
    }

    /// The same without this book and those that rest on it.
    pub fn without(mut self, book: &str) -> Index {
        self.hiding.add(book);
        Index::new(self.installation, self.reach, self.hiding)
    }

    /// The same without the project's book that is being typed, and those that rest on it.
    pub fn without_typed(mut self, typed: Typed) -> Index {
        self.hiding.typed = typed;
        Index::new(self.installation, self.reach, self.hiding)
    }

    pub fn has_own_project(&self) -> bool {
        self.installation.roots.iter().any(Root::is_own)
    }

    /// The same without these books and those that rest on them, for one who looks through many
    /// such views in turn. They share what they have read, and keep every book decoded.
    pub fn view_without(&self, books: &[BookId]) -> Index {
        let shelves =
            self.shelves().clone().without(books.iter().map(|&it| self.entry(it).1.key).collect());
        Index {
            shelves: shelves.into(),
            decoded: self.decoded.clone(),
            keeps_all: true,
            ..Index::new(self.installation.clone(), self.reach, self.hiding.clone())
        }
    }

    /// Those that are not hidden.
    pub fn books(&self) -> &[BookId] {
        &self.shelves().visible
    }

    pub fn spelling(&self) -> &Spelling {
        &self.installation.spelling
    }

    pub fn is_empty(&self) -> bool {
        self.shelves().visible.is_empty()
    }

    /// Whether the user has hidden this system book, or may have: only the index knows what it rests on.
    pub fn hides(&self, book: &str) -> bool {
        let is_visible = || self.shelves().visible.iter().any(|&it| self.entry(it).1.name == book);
        self.hiding.has_list() && !is_visible()
    }

    /// Whether some folder that should be indexed is not yet.
    pub fn is_pending(&self) -> bool {
        !self.hiding.hides_all()
            && self.shelves().volumes.len() < self.installation.indexed(self.reach).count()
    }

    fn shelves(&self) -> &Shelves {
        self.shelves.get_or_init(|| Shelves::open(&self.installation, self.reach, &self.hiding))
    }

    fn entry(&self, book: BookId) -> (&Root, &BookEntry) {
        let (root, volume) = &self.shelves().volumes[book.volume as usize];
        (root, &volume.entries()[book.entry as usize])
    }

    /// Calls `each` with the rows of every book that is not hidden.
    pub(super) fn scan<'a>(&'a self, column: Column, mut each: impl FnMut(BookId, Row<'a>)) {
        let Shelves { volumes, visible, .. } = self.shelves();
        for &book in visible {
            let bytes = volumes[book.volume as usize].1.rows(column, book.entry as usize);
            rows(bytes).for_each(|row| each(book, row));
        }
    }

    /// How advice names the book. The dot tells one of the user's own project from a system book.
    pub fn title(&self, book: BookId) -> String {
        match self.nearby(book) {
            Some(path) if path.starts_with("../") => path,
            Some(path) => format!("./{path}"),
            None => self.full_name(book),
        }
    }

    /// The path from where the user works, for a book of their own project.
    pub fn nearby(&self, book: BookId) -> Option<String> {
        let (root, entry) = self.entry(book);
        self.installation.nearby(root, &entry.name)
    }

    /// The book's path under the system books, or else its whole path.
    pub fn full_name(&self, book: BookId) -> String {
        let (root, entry) = self.entry(book);
        if entry.is_book { root.title(&entry.name) } else { "ACL2 itself".into() }
    }

    pub fn include_form(&self, book: BookId) -> Value {
        let (root, entry) = self.entry(book);
        root.include_form(&entry.name)
    }

    /// How many books in other folders include it by name.
    pub fn users(&self, book: BookId) -> usize {
        self.entry(book).1.users
    }

    /// The books with at least so many users.
    pub fn libraries(&self, least_users: usize) -> impl Iterator<Item = BookId> {
        self.shelves().visible.iter().copied().filter(move |&book| self.users(book) >= least_users)
    }

    /// Whether `part` is in the same folder as `book`, or in one below it.
    pub fn is_beside(&self, part: BookId, book: BookId) -> bool {
        let folder = self.entry(book).1.name.rsplit_once('/').map_or("", |(folder, _)| folder);
        part.volume == book.volume && Path::new(&self.entry(part).1.name).starts_with(folder)
    }

    pub fn is_included(&self, book: BookId) -> bool {
        self.shelves().included.contains(&self.entry(book).1.key)
    }

    /// The books that including this one would add to the session, itself first. `None` unless
    /// all are certified, with no skipped proof, axiom or trust tag.
    pub fn brings(&self, book: BookId) -> Option<Arc<[BookId]>> {
        let find = || {
            let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![book]);
            while let Some(next) = pending.pop() {
                let entry = self.entry(next).1;
                if seen.insert(next) && !self.is_included(next) {
                    found.push((entry.standing == CertificateState::Certified).then_some(next)?);
                    pending.extend(
                        entry.loads.iter().filter_map(|key| self.shelves().by_key.get(key)),
                    );
                }
            }
            Some(found.into())
        };
        lock(&self.loaded).entry(book).or_insert_with(find).clone()
    }

    /// What including it would make ACL2 read, in bytes. `None` if it is not fit to include.
    pub fn weight(&self, book: BookId) -> Option<u64> {
        let bytes =
            |&book: &BookId| self.entry(book).1.stamps.iter().map(|it| it.length).sum::<u64>();
        Some(self.brings(book)?.iter().map(|book| BOOK_OVERHEAD + bytes(book)).sum())
    }

    /// The book's own theorems and definitions, as its text shows them.
    pub fn theory(&self, book: BookId) -> Option<Arc<Theory>> {
        let mut decoded = lock(&self.decoded);
        if let Some(known) = decoded.get(&book) {
            return Some(known.clone());
        }
        if decoded.len() >= DECODED_BOOKS && !self.keeps_all {
            decoded.clear();
        }
        let bytes = self.shelves().volumes[book.volume as usize].1.theory(book.entry as usize)?;
        let theory = postcard::from_bytes::<Contents>(&bytes).ok()?.theory()?;
        Some(decoded.entry(book).or_insert(Arc::new(theory)).clone())
    }
}
