//! Private temporary folders, which nothing outlives: not even a `SIGKILL` leaves one behind.

use std::fs::Permissions;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;

use rand::distr::{Alphanumeric, SampleString};
use rand::{SeedableRng, rngs::SmallRng};
use tempfile::TempDir;

use crate::resilience::lock;

/// A shell that removes our folders once our end of a pipe has closed.
struct Sweeper {
    parent: PathBuf,
    /// What the folders' names start with, which no other process uses.
    prefix: String,
    _shell: Child,
}

impl Sweeper {
    /// Creates nothing, since nothing would remove it if we were killed now.
    fn start(parent: &Path) -> io::Result<Sweeper> {
        // The keys of a new hasher are the system's randomness.
        let seed = std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), parent);
        let prefix =
            format!("acl2ml{}", Alphanumeric.sample_string(&mut SmallRng::seed_from_u64(seed), 12));
        let mut command = Command::new("/bin/sh");
        // A compiler that is being killed too may still write a file, so it tries twice.
        let script = "trap '' INT HUP TERM QUIT TSTP; read line; PATH=/bin:/usr/bin:$PATH; \
            rm -rf \"$0\"* || { sleep 1; exec rm -rf \"$0\"*; }";
        command.args(["-c", script]).arg(parent.join(&prefix)).current_dir("/").process_group(0);
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        Ok(Sweeper { parent: parent.into(), prefix, _shell: command.spawn()? })
    }
}

/// Where temporary folders may go, the best first.
pub fn parents() -> [PathBuf; 2] {
    let mut parents = [std::env::temp_dir(), "/tmp".into()];
    parents.sort_by_key(|parent| !is_plain(parent));
    parents
}

/// Whether every Lisp takes the folder's name as it is. They read brackets and the like as
/// patterns, differ in their encodings, and GCL hands a path to a shell unquoted.
pub fn is_plain(folder: &Path) -> bool {
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"/._-+".contains(byte);
    let names = [std::path::absolute(folder), folder.canonicalize()];
    names
        .iter()
        .all(|name| name.as_ref().is_ok_and(|it| it.as_os_str().as_bytes().iter().all(is_plain)))
}

/// A new folder in the first of the parents that takes one. It goes when it is dropped.
pub fn folder(parents: impl IntoIterator<Item = PathBuf>) -> io::Result<TempDir> {
    let made = parents.into_iter().find_map(|parent| folder_in(&parent).ok());
    made.ok_or_else(|| io::Error::other("no temporary folder can be written to"))
}

fn folder_in(parent: &Path) -> io::Result<TempDir> {
    static SWEEPERS: Mutex<Vec<Sweeper>> = Mutex::new(Vec::new());
    let (parent, mut sweepers) = (std::path::absolute(parent)?, lock(&SWEEPERS));
    let place = sweepers.iter().position(|it| it.parent == parent).unwrap_or(sweepers.len());
    if place == sweepers.len() {
        sweepers.push(Sweeper::start(&parent)?);
    }
    let private = Permissions::from_mode(0o700);
    tempfile::Builder::new().prefix(&sweepers[place].prefix).permissions(private).tempdir_in(parent)
}
