//! The books that `$ACL2ML_SKIP_BOOKS` hides.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::build::normalised;
use super::installation::{BookKey, Root, path_key, path_text};

/// Paths under the system books, or absolute ones.
#[derive(Clone, Debug, Default)]
pub struct Hiding(Vec<PathBuf>);

impl Hiding {
    pub fn from_environment() -> Hiding {
        Hiding::new(&std::env::var_os("ACL2ML_SKIP_BOOKS").unwrap_or_default())
    }

    pub fn new(list: &OsStr) -> Hiding {
        let paths = std::env::split_paths(list).filter(|path| !path.as_os_str().is_empty());
        Hiding(paths.map(|path| normalised(&path)).collect())
    }

    pub fn hides_all(&self) -> bool {
        self.0.iter().any(|path| path.as_os_str().is_empty())
    }

    fn paths(&self, roots: &[Root]) -> impl Iterator<Item = PathBuf> {
        let system = roots.iter().find(|root| root.is_system());
        self.0.iter().map(move |path| system.map_or(Path::new(""), |it| &it.folder).join(path))
    }

    /// Each path taken for a book.
    pub(super) fn books(&self, roots: &[Root]) -> Vec<BookKey> {
        self.paths(roots).filter_map(|path| path_key(roots, &path)).collect()
    }

    /// Each path taken for a folder, as what the names of this root's books in it start with.
    pub(super) fn prefixes(&self, root: &Root, roots: &[Root]) -> Vec<String> {
        let prefixes = self.paths(roots).filter_map(|path| match root.folder.starts_with(&path) {
            true => Some(String::new()),
            false => Some(path_text(path.strip_prefix(&root.folder).ok()?) + "/"),
        });
        prefixes.collect()
    }
}
