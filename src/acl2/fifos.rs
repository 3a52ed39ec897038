//! Named pipes in a private folder, which nothing outlives: not even a `SIGKILL` leaves one behind.

use std::ffi::CString;
use std::fs::Permissions;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::OnceLock;

use tempfile::TempDir;

/// A shell that removes our folders once our end of a pipe has closed.
struct Sweeper {
    parent: PathBuf,
    /// What the folders' names start with, which no other process uses.
    prefix: String,
    _shell: Child,
}

impl Sweeper {
    fn start(parent: PathBuf) -> io::Result<Sweeper> {
        let parent = std::path::absolute(parent)?;
        let unique =
            tempfile::Builder::new().prefix("acl2ml").rand_bytes(12).tempdir_in(&parent)?;
        let prefix = unique.path().file_name().unwrap_or_default().to_string_lossy().into_owned();
        let mut command = Command::new("/bin/sh");
        command.args(["-c", "trap '' INT HUP TERM QUIT TSTP; read line; PATH=/bin:/usr/bin:$PATH; exec rm -rf \"$0\"*"]);
        command
            .arg(unique.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        drop(unique);
        Ok(Sweeper { parent, prefix, _shell: command.current_dir("/").process_group(0).spawn()? })
    }
}

/// A new folder, which goes when it is dropped, and the paths of the two named pipes in it.
pub fn pair() -> io::Result<(TempDir, [PathBuf; 2])> {
    static SWEEPER: OnceLock<Option<Sweeper>> = OnceLock::new();
    let parents = [std::env::temp_dir(), "/tmp".into()];
    let sweeper =
        SWEEPER.get_or_init(|| parents.into_iter().find_map(|it| Sweeper::start(it).ok()));
    let Sweeper { parent, prefix, .. } = sweeper
        .as_ref()
        .ok_or_else(|| io::Error::other("no temporary folder can be written to"))?;
    let private = Permissions::from_mode(0o700);
    let folder = tempfile::Builder::new().prefix(prefix).permissions(private).tempdir_in(parent)?;
    let paths = ["in", "out"].map(|name| folder.path().join(name));
    paths.iter().try_for_each(|path| make_fifo(path))?;
    Ok((folder, paths))
}

fn make_fifo(path: &Path) -> io::Result<()> {
    let name = CString::new(path.as_os_str().as_bytes())?;
    // SAFETY: `name` is a valid C string that outlives the call.
    match unsafe { libc::mkfifo(name.as_ptr(), 0o600) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}
