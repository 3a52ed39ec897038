//! The books that `$ACL2ML_SKIP_BOOKS` hides, and the one that is being worked on.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::build::normalised;
use super::installation::{BookKey, Root, path_key, path_text};
use super::pattern::name_key;
use super::rows::{Column, rows};
use super::volume::Volume;
use crate::syntax::{Symbol, to_latin1};

/// Paths under the system books, or absolute ones.
#[derive(Clone, Debug, Default)]
pub struct Hiding {
    listed: Vec<PathBuf>,
    /// Books that the session itself is.
    own: Vec<PathBuf>,
    pub(super) typed: Typed,
}

/// What tells the book whose forms are being sent to a prompt, since no file is named there.
#[derive(Clone, Debug, Default)]
pub struct Typed {
    /// The user's newest theorems and functions.
    pub admitted: Vec<Symbol>,
    pub failed: Option<Symbol>,
}

impl Typed {
    /// Those that have the failed event, or most of the admitted ones.
    pub(super) fn books(&self, volume: &Volume) -> Vec<BookKey> {
        let is_typed = |&entry: &usize| {
            let columns = [Column::TheoremSketches, Column::DefinitionSketches];
            let named = columns.into_iter().flat_map(|column| rows(volume.rows(column, entry)));
            let keys: FxHashSet<u32> = named.map(|row| row.key()).collect();
            let has = |name: &&Symbol| keys.contains(&name_key(name.name()));
            self.failed.iter().any(|name| has(&name))
                || 2 * self.admitted.iter().filter(has).count() > self.admitted.len()
        };
        let entries = volume.entries();
        (0..entries.len()).filter(is_typed).map(|entry| entries[entry].key).collect()
    }
}

impl Hiding {
    pub fn from_environment() -> Hiding {
        Hiding::new(&std::env::var_os("ACL2ML_SKIP_BOOKS").unwrap_or_default())
    }

    pub fn new(list: &OsStr) -> Hiding {
        let paths = std::env::split_paths(list).filter(|path| !path.as_os_str().is_empty());
        Hiding { listed: paths.map(|path| normalised(&path)).collect(), ..Hiding::default() }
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
        paths.iter().map(|path| path_key(roots, path)).collect()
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
