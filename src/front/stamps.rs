//! The files that a server's ACL2 has read, and whether they are still as it found them.

use std::collections::BTreeMap;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// The time is that of the last change of any kind, which no program can set back.
#[derive(PartialEq)]
struct Stamp {
    inode: u64,
    length: u64,
    changed: SystemTime,
}

/// A file that is not there has an entry too, since it may appear.
#[derive(Default)]
pub struct Stamps(BTreeMap<PathBuf, Option<Stamp>>);

fn stamp(path: &Path) -> Option<Stamp> {
    let file = path.metadata().ok().filter(|it| it.is_file())?;
    let age = Duration::new(file.ctime().try_into().ok()?, file.ctime_nsec().try_into().ok()?);
    Some(Stamp { inode: file.ino(), length: file.len(), changed: SystemTime::UNIX_EPOCH + age })
}

impl Stamps {
    /// Notes the files as they are now, unless they are noted already.
    pub fn add(&mut self, files: impl IntoIterator<Item = PathBuf>) {
        for path in files {
            self.0.entry(path).or_insert_with_key(|path| stamp(path));
        }
    }

    pub fn keep_only<'a>(&mut self, files: impl Iterator<Item = &'a PathBuf>) {
        self.0 = files.filter_map(|path| self.0.remove_entry(path)).collect();
    }

    pub fn changed(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().filter(|(path, old)| stamp(path) != **old).map(|(path, _)| path.as_path())
    }

    pub fn is_any_newer_than(&self, time: SystemTime) -> bool {
        self.0.values().flatten().any(|stamp| stamp.changed >= time)
    }
}
