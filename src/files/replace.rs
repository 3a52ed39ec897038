//! The one way in which a file of the user's is written.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::access::Access;
use super::draft::{OWNER_ONLY, draft};

/// Who may read a file that is new.
#[derive(Clone, Copy)]
pub enum Readers {
    Owner,
    /// As the umask or the folder has it.
    Usual,
}

#[derive(Debug, thiserror::Error)]
pub enum WriteError {
    #[error("cannot write {path}: {1}; it is unchanged", path = .0.display())]
    Refused(PathBuf, io::Error),
    #[error("cannot finish {}: {cause}; its whole new text is in {}", path.display(), kept.display())]
    Torn { path: PathBuf, cause: io::Error, kept: PathBuf },
}

/// Gives a text file these contents, or leaves it as it is. Its owner, group, mode, access list and
/// other extended attributes stay, and every link to it sees the new text.
pub fn replace(path: &Path, contents: &[u8], readers: Readers) -> Result<(), WriteError> {
    let refused = |cause| WriteError::Refused(path.into(), cause);
    let target = link_target(path).map_err(refused)?;
    let Some(old) = open(&target).map_err(refused)? else {
        let mode = if matches!(readers, Readers::Owner) { OWNER_ONLY } else { 0o666 };
        let draft = draft(&target, contents, mode).map_err(refused)?;
        return draft.persist(&target).map(drop).map_err(|it| refused(it.error));
    };
    let mut draft = draft(&target, contents, OWNER_ONLY).map_err(refused)?;
    if can_stand_in(draft.as_file(), &old) {
        match draft.persist(&target) {
            Ok(_) => return Ok(()),
            // As for a file that is mounted into a container.
            Err(refusal) => draft = refusal.file,
        }
    }
    rewrite(path, &old, contents, draft)
}

/// Where the symbolic links lead, even if nothing is there yet.
fn link_target(path: &Path) -> io::Result<PathBuf> {
    match (path.canonicalize(), fs::read_link(path)) {
        (Err(error), Ok(next)) if error.kind() == ErrorKind::NotFound => {
            link_target(&path.with_file_name(next))
        }
        (Err(error), _) if error.kind() == ErrorKind::NotFound => std::path::absolute(path),
        (real, _) => real,
    }
}

/// The folder's rights are enough to rename over a file; opening it asks for its own.
fn open(path: &Path) -> io::Result<Option<File>> {
    match path.metadata() {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Ok(file) if !file.is_file() => Err(io::Error::other("it is not a plain file")),
        Ok(file) if file.permissions().readonly() => Err(io::Error::other("the file is read-only")),
        _ => File::options().read(true).write(true).open(path).map(Some),
    }
}

/// Whether the draft could be made so like the old file that a rename changes only the text.
fn can_stand_in(draft: &File, old: &File) -> bool {
    // Other systems keep an access list apart from the attributes.
    cfg!(target_os = "linux")
        && old.metadata().is_ok_and(|file| file.nlink() == 1)
        && Access::of(old).and_then(|access| access.give_to(draft)).is_ok()
}

/// Writes into the file itself. The draft stays on the disk meanwhile, for a crash in mid-write.
fn rewrite(path: &Path, file: &File, text: &[u8], draft: NamedTempFile) -> Result<(), WriteError> {
    let (mut reader, mut old) = (file, Vec::new());
    reader.read_to_end(&mut old).map_err(|cause| WriteError::Refused(path.into(), cause))?;
    let put = |text: &[u8], covering: usize| {
        // One write makes the whole change, so that nothing of a longer text is ever left over.
        let mut padded = text.to_vec();
        padded.resize(covering.max(text.len()), b'\n');
        file.write_all_at(&padded, 0)?;
        file.set_len(text.len() as u64)?;
        file.sync_all()
    };
    let Err(cause) = put(text, old.len()) else { return Ok(()) };
    if put(&old, 0).is_ok() {
        return Err(WriteError::Refused(path.into(), cause));
    }
    let kept = draft.path().to_owned();
    let _ = draft.keep();
    Err(WriteError::Torn { path: path.into(), cause, kept })
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::os::unix::fs::{PermissionsExt, chown, symlink};

    use rustix::fs::{XattrFlags, setxattr};

    use super::*;

    /// The owner and user 4321 may read and write, and the group may not.
    fn access_list() -> Vec<u8> {
        let entries = [(1, 6, !0), (2, 6, 4321), (4, 0, !0), (16, 6, !0), (32, 0, !0)];
        let words = entries.into_iter().flat_map(|(tag, rights, who)| [tag | rights << 16, who]);
        [2].into_iter().chain(words).flat_map(u32::to_le_bytes).collect()
    }

    fn access(path: &Path) -> Access {
        Access::of(&File::open(path).unwrap()).unwrap()
    }

    #[test]
    fn who_may_read_and_write_stays_the_same() {
        let folder = tempfile::tempdir().unwrap();
        let [plain, shared] = ["plain", "shared"].map(|name| folder.path().join(name));
        for path in [&plain, &shared] {
            fs::write(path, "old").unwrap();
            fs::set_permissions(path, fs::Permissions::from_mode(0o640)).unwrap();
        }
        let set = |path: &Path, name| setxattr(path, name, &access_list(), XattrFlags::empty());
        set(&shared, "system.posix_acl_access").unwrap();
        set(folder.path(), "system.posix_acl_default").unwrap();
        if rustix::process::geteuid().is_root() {
            chown(&shared, Some(4001), Some(5000)).unwrap();
        }
        for path in [&plain, &shared] {
            let before = access(path);
            replace(path, b"new", Readers::Usual).unwrap();
            assert_eq!((access(path), fs::read(path).unwrap()), (before, b"new".into()));
        }
    }

    #[test]
    fn every_link_sees_the_new_text() {
        let folder = tempfile::tempdir().unwrap();
        let [file, hard, soft] = ["file", "hard", "soft"].map(|name| folder.path().join(name));
        symlink("file", &soft).unwrap();
        replace(&soft, b"the first", Readers::Owner).unwrap();
        assert_eq!(file.metadata().unwrap().mode() & 0o777, OWNER_ONLY);
        fs::hard_link(&file, &hard).unwrap();
        for text in ["a text that is longer", "short", ""] {
            replace(&soft, text.as_bytes(), Readers::Usual).unwrap();
            assert_eq!(fs::read_to_string(&hard).unwrap(), text);
        }
        assert!(soft.is_symlink() && folder.path().read_dir().unwrap().count() == 3);
    }

    #[test]
    fn what_is_not_a_writable_file_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let [locked, circle] = ["locked", "circle"].map(|name| folder.path().join(name));
        fs::write(&locked, "old").unwrap();
        fs::set_permissions(&locked, fs::Permissions::from_mode(0o444)).unwrap();
        symlink("circle", &circle).unwrap();
        for (path, cause) in [(&*locked, "read-only"), (&circle, "links"), (folder.path(), "plain")]
        {
            let error = replace(path, b"new", Readers::Usual).unwrap_err().to_string();
            assert!(error.contains(cause) && error.ends_with("it is unchanged"), "{error}");
        }
        assert_eq!(fs::read(locked).unwrap(), b"old");
    }
}
