//! A file's next contents, under another name until they are whole.

use std::fs::Permissions;
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use tempfile::NamedTempFile;

pub const PREFIX: &str = "acl2ml-draft-";
pub const OWNER_ONLY: u32 = 0o600;

/// On the disk, beside `path`. It is removed when it is dropped.
pub fn draft(path: &Path, contents: &[u8], mode: u32) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(PREFIX).permissions(Permissions::from_mode(mode));
    let draft = builder.tempfile_in(path.parent().unwrap_or(path))?;
    draft.as_file().write_all(contents)?;
    draft.as_file().sync_all()?;
    Ok(draft)
}
