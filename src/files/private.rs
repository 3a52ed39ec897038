//! What we store holds the user's definitions and strings, so nobody else may read it.

use std::fs::{self, DirBuilder, Permissions};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::path::Path;

use super::draft::{self, OWNER_ONLY, draft};

/// Makes the folder, and any that are missing above it.
pub fn create_folder(path: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(path)
}

/// Writes a file of ours, whole or not at all.
pub fn store(path: &Path, contents: &[u8]) -> io::Result<()> {
    path.parent().map(create_folder).transpose()?;
    Ok(draft(path, contents, OWNER_ONLY)?.persist(path).map(drop)?)
}

/// Shuts others out of a file or folder, if it is there and belongs to this user.
pub fn close(path: &Path) {
    let is_own = |file: &fs::Metadata| file.uid() == rustix::process::geteuid().as_raw();
    if let Some(file) = path.metadata().ok().filter(|it| is_own(it) && it.mode() & 0o077 != 0) {
        // A read-only disk refuses, and then nothing more is stored there either.
        let _ = fs::set_permissions(path, Permissions::from_mode(file.mode() & !0o077));
    }
}

/// Whether the folder has nothing in it but these and our drafts, and is not one that all may use.
pub fn holds_only(folder: &Path, names: &[&str]) -> bool {
    const STICKY: u32 = 0o1000;
    let is_ours = |name: &str| names.contains(&name) || name.starts_with(draft::PREFIX);
    folder.metadata().is_ok_and(|it| it.mode() & STICKY == 0)
        && folder.read_dir().is_ok_and(|mut files| {
            files.all(|file| file.is_ok_and(|it| it.file_name().to_str().is_some_and(is_ours)))
        })
}
