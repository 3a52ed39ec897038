//! Which ACL2 to run, and the process group that it runs in.

use std::ffi::OsString;
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use rustix::process::{Pid, Signal, WaitOptions};

use super::Error;
use crate::proof_store::ProofStore;

/// Counts the times that we have started ACL2 on the way to a process. It is above zero where a
/// script in ACL2's place leads back to the wrapper, which must then add no second hook.
const DEPTH_VARIABLE: &str = "ACL2ML_DEPTH";
const MAX_DEPTH: u32 = 8;

pub fn depth() -> u32 {
    std::env::var(DEPTH_VARIABLE).ok().and_then(|text| text.parse().ok()).unwrap_or(0)
}

#[derive(Clone, Debug)]
pub struct Launch {
    pub program: OsString,
    pub args: Vec<OsString>,
    /// Whether to search in a second ACL2 even where Lisp can fork.
    pub replay: bool,
    /// Whether ACL2 loads the user's customization file.
    pub customized: bool,
    /// Where the proofs that pass in it are remembered.
    pub proofs: Option<ProofStore>,
    /// The folder of the community books, if a running ACL2 has told it.
    pub told_books: Option<PathBuf>,
}

impl Launch {
    /// Runs `program`, else `$ACL2ML_ACL2`, else `acl2`.
    pub fn new(program: Option<OsString>) -> Launch {
        let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty());
        Launch {
            program: program.or_else(|| variable("ACL2ML_ACL2")).unwrap_or_else(|| "acl2".into()),
            args: Vec::new(),
            replay: variable("ACL2ML_NO_FORK").is_some(),
            customized: true,
            proofs: None,
            told_books: None,
        }
    }

    /// The program's absolute path. Links to the wrapper are passed over: users put one named
    /// `acl2` first on their path.
    pub fn resolve(&self) -> Result<PathBuf, Error> {
        let program = Path::new(&self.program);
        let candidates: Vec<PathBuf> = if self.program.as_encoded_bytes().contains(&b'/') {
            vec![program.to_owned()]
        } else {
            let path = std::env::var_os("PATH").unwrap_or_default();
            std::env::split_paths(&path).map(|folder| folder.join(program)).collect()
        };
        let (wrappers, others): (Vec<_>, Vec<_>) =
            candidates.into_iter().filter(|path| is_executable(path)).partition(|p| is_wrapper(p));
        let name = program.display().to_string();
        match others.first() {
            Some(path) => Ok(std::path::absolute(path)?),
            None if wrappers.is_empty() => Err(Error::Missing(name)),
            None => Err(Error::Circular(name)),
        }
    }

    pub fn command(&self) -> Result<Command, Error> {
        if depth() >= MAX_DEPTH {
            return Err(Error::Circular(self.program.display().to_string()));
        }
        let mut command = Command::new(self.resolve()?);
        command.args(&self.args).env(DEPTH_VARIABLE, (depth() + 1).to_string());
        if !self.customized {
            command.env("ACL2_CUSTOMIZATION", "NONE");
        }
        // ACL2 may be started in another folder.
        if let Some(Ok(file)) = std::env::var_os("ACL2_PROJECTS").map(std::fs::canonicalize) {
            command.env("ACL2_PROJECTS", file);
        }
        Ok(command)
    }

    pub fn failed_to_start(&self, cause: &dyn std::fmt::Display) -> Error {
        Error::Start { program: self.program.display().to_string(), cause: cause.to_string() }
    }
}

fn is_executable(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

fn is_wrapper(path: &Path) -> bool {
    path.canonicalize().is_ok_and(|real| {
        real.ends_with("acl2ml-wrap") || std::env::current_exe().is_ok_and(|own| own == real)
    })
}

/// A process group that does not outlive us, however we die. Its leader is a shell that waits for
/// our end of a pipe to close and then kills the group.
pub struct Group {
    guardian: Child,
}

impl Group {
    pub fn new() -> io::Result<Group> {
        // Adopt the forks that are orphaned, or they stay as zombies where init does not reap.
        #[cfg(target_os = "linux")]
        let _ = rustix::process::set_child_subreaper(Some(rustix::process::getpid()));
        let mut command = Command::new("/bin/sh");
        command.args(["-c", "trap '' INT HUP TERM QUIT TSTP; read line; kill -s KILL 0"]);
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        Ok(Group { guardian: command.current_dir("/").process_group(0).spawn()? })
    }

    pub fn id(&self) -> Pid {
        Pid::from_child(&self.guardian)
    }

    pub fn enrol(&self, command: &mut Command) {
        command.process_group(self.id().as_raw_nonzero().get());
    }

    pub fn signal(&self, signal: Signal) {
        // Fails only if the group has already gone.
        let _ = rustix::process::kill_process_group(self.id(), signal);
    }

    /// Reaps the forks that we have adopted and that have ended. Someone else waits for `awaited`.
    pub fn reap_orphans(&self, awaited: Option<u32>) {
        let peek = libc::WEXITED | libc::WNOHANG | libc::WNOWAIT;
        loop {
            // SAFETY: a zeroed `siginfo_t` is valid, and the call only fills it in.
            let ended = unsafe {
                let mut info: libc::siginfo_t = std::mem::zeroed();
                libc::waitid(libc::P_PGID, self.guardian.id() as libc::id_t, &mut info, peek);
                info.si_pid()
            };
            let is_orphan = ![awaited, Some(self.guardian.id())].contains(&Some(ended as u32));
            let Some(orphan) = Pid::from_raw(ended).filter(|_| is_orphan) else { return };
            if rustix::process::waitpid(Some(orphan), WaitOptions::NOHANG).is_err() {
                return;
            }
        }
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        self.signal(Signal::KILL);
        let reap = || rustix::process::waitpgid(self.id(), WaitOptions::empty());
        while matches!(reap(), Ok(_) | Err(rustix::io::Errno::INTR)) {}
    }
}
