//! The books that `$ACL2ML_SKIP_BOOKS` hides.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::build::normalised;
use super::installation::{BookKey, Root, path_key, path_text};
use crate::syntax::to_latin1;

/// Paths under the system books, or absolute ones.
#[derive(Clone, Debug, Default)]
pub struct Hiding {
    listed: Vec<PathBuf>,
    /// Books that the session itself is.
    own: Vec<PathBuf>,
}

impl Hiding {
    pub fn from_environment() -> Hiding {
        Hiding::new(&std::env::var_os("ACL2ML_SKIP_BOOKS").unwrap_or_default())
    }

    pub fn new(list: &OsStr) -> Hiding {
        let paths = std::env::split_paths(list).filter(|path| !path.as_os_str().is_empty());
        Hiding { listed: paths.map(|path| normalised(&path)).collect(), own: Vec::new() }
    }

    /// Hides one more book, named in ACL2's characters.
    pub(super) fn add(&mut self, book: &str) {
        self.own.push(OsStr::from_bytes(&to_latin1(book)).into());
    }

    pub(super) fn has_list(&self) -> bool {
        !self.listed.is_empty()
    }

    pub fn hides_all(&self) -> bool {
        self.listed.iter().any(|path| path.as_os_str().is_empty())
    }

    /// Each path taken for a book.
    pub(super) fn books(&self, roots: &[Root]) -> Vec<BookKey> {
        let paths = [&self.listed, &self.own].map(|paths| absolute(paths, roots)).concat();
        paths.iter().filter_map(|path| path_key(roots, path)).collect()
    }

    /// Each path taken for a folder, as what the names of this root's books in it start with.
    pub(super) fn prefixes(&self, root: &Root, roots: &[Root]) -> Vec<String> {
        let prefixes = absolute(&self.listed, roots).into_iter().filter_map(|path| {
            match root.folder.starts_with(&path) {
                true => Some(String::new()),
                false => Some(path_text(path.strip_prefix(&root.folder).ok()?) + "/"),
            }
        });
        prefixes.collect()
    }
}

fn absolute(paths: &[PathBuf], roots: &[Root]) -> Vec<PathBuf> {
    let system = roots.iter().find(|root| root.is_system()).map_or(Path::new(""), |it| &it.folder);
    paths.iter().map(|path| system.join(path)).collect()
}
