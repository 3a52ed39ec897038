//! The folder of learned books.
//!
//! A book's file has a name that depends on the book's alone, and is replaced whole. Nothing else
//! lists the books. So runs need no lock, and two folders merge by copying one into the other.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::file::{self, BookFile, BookSummary, Checksum, Damage};
use crate::files::private;
use crate::theory::Theory;

const EXTENSION: &str = "book";
/// An empty file with this extension beside a book's switches the book off.
const OFF: &str = "off";

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("cannot read {path}: {1}", path = .0.display())]
    Read(PathBuf, io::Error),
    #[error("cannot change {path}: {1}", path = .0.display())]
    Write(PathBuf, io::Error),
    #[error("{path} is left unused and unchanged: {1}", path = .0.display())]
    Unusable(PathBuf, Damage),
}

pub struct Store {
    folder: PathBuf,
}

/// A book in the store.
pub struct Stored {
    pub summary: BookSummary,
    pub on: bool,
    path: PathBuf,
}

impl Store {
    /// Its name in the home.
    pub const FOLDER: &str = "library";

    pub fn new(home: &Path) -> Store {
        Store { folder: home.join(Store::FOLDER) }
    }

    /// Makes the folder and sees that it can be written, before any work goes into a book.
    pub fn prepare(&self) -> Result<(), StoreError> {
        let writable =
            private::create_folder(&self.folder).and_then(|()| tempfile::tempfile_in(&self.folder));
        writable.map(drop).map_err(|error| StoreError::Write(self.folder.clone(), error))
    }

    /// What is stored under a book's name, if anything.
    pub fn summary(&self, name: &str) -> Result<Option<BookSummary>, StoreError> {
        Ok(read(&self.path(name))?.map(|file| file.summary))
    }

    /// Stores the book, unless its file is there and cannot be used.
    pub fn save(
        &self,
        name: &str,
        digest: Checksum,
        theory: &Theory,
    ) -> Result<BookSummary, StoreError> {
        let path = self.path(name);
        let (summary, bytes) = file::encode(name, digest, theory);
        read(&path)?;
        private::store(&path, &bytes).map(|()| summary).map_err(|it| StoreError::Write(path, it))
    }

    /// Every book, by name, and the files that cannot be used.
    pub fn list(&self) -> (Vec<Stored>, Vec<StoreError>) {
        let (mut books, mut errors) = (Vec::new(), Vec::new());
        for found in self.files(false) {
            match found {
                Ok((path, file)) => {
                    books.push(Stored { summary: file.summary, on: is_on(&path), path });
                }
                Err(error) => errors.push(error),
            }
        }
        books.sort_by(|a, b| a.summary.name.cmp(&b.summary.name));
        (books, errors)
    }

    pub(super) fn files(
        &self,
        only_on: bool,
    ) -> impl Iterator<Item = Result<(PathBuf, BookFile), StoreError>> {
        let entries = fs::read_dir(&self.folder);
        let paths = entries.and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let (mut paths, error): (Vec<PathBuf>, _) = match paths {
            Ok(paths) => (paths, None),
            Err(error) if error.kind() == ErrorKind::NotFound => (Vec::new(), None),
            Err(error) => (Vec::new(), Some(Err(StoreError::Read(self.folder.clone(), error)))),
        };
        paths.retain(|path| path.extension().is_some_and(|found| found == EXTENSION));
        paths.retain(|path| !only_on || is_on(path));
        paths.sort();
        let files = paths
            .into_iter()
            .filter_map(|path| read(&path).transpose().map(|found| found.map(|file| (path, file))));
        files.chain(error)
    }

    /// A readable part, and a hash that keeps apart the names that this part confuses.
    fn path(&self, name: &str) -> PathBuf {
        let stem = name.rsplit('/').next().unwrap_or(name).chars().take(60);
        let stem: String = stem.map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }).collect();
        let hash = blake3::hash(name.as_bytes()).to_hex();
        self.folder.join(format!("{stem}-{}.{EXTENSION}", &hash[..16]))
    }
}

impl Stored {
    pub fn switch(&self, on: bool) -> Result<(), StoreError> {
        let marker = self.path.with_extension(OFF);
        if on {
            return remove(&marker);
        }
        private::store(&marker, b"").map_err(|error| StoreError::Write(marker, error))
    }

    pub fn remove(&self) -> Result<(), StoreError> {
        remove(&self.path).and_then(|()| self.switch(true))
    }
}

fn is_on(book: &Path) -> bool {
    !book.with_extension(OFF).exists()
}

fn read(path: &Path) -> Result<Option<BookFile>, StoreError> {
    match fs::read(path).map(BookFile::parse) {
        Ok(file) => file.map(Some).map_err(|fault| StoreError::Unusable(path.into(), fault)),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(StoreError::Read(path.into(), error)),
    }
}

fn remove(path: &Path) -> Result<(), StoreError> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => {
            Err(StoreError::Write(path.into(), error))
        }
        _ => Ok(()),
    }
}
