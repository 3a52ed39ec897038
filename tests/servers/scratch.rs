//! A folder to work in, and the processes that work there.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

pub const ACL2ML: &str = env!("CARGO_BIN_EXE_acl2ml");

/// Only a test that has failed waits this long.
pub const PATIENCE: Duration = Duration::from_secs(300);

pub const LISTS: &str = "(in-package \"ACL2\")
(defun join (x y) (if (consp x) (cons (car x) (join (cdr x) y)) y))
(defun flip (x) (if (consp x) (join (flip (cdr x)) (list (car x))) nil))
";

pub const NEEDS_A_LEMMA: &str = "(defthm len-of-flip (equal (len (flip x)) (len x))
\t:hints ((\"Goal\" :do-not '(generalize fertilize))))
";

pub const FALSE: &str = "(defthm join-nil (equal (join x nil) x))\n";

/// `(spin state)` makes the file `spinning`, and then waits until it is stopped.
pub const SPIN: &str =
    "(defun forever (x) (declare (xargs :mode :program)) (and x (prog2$ (sleep 1) (forever x))))
(defun spin (state)
  (declare (xargs :mode :program :stobjs state))
  (mv-let (channel state) (open-output-channel \"spinning\" :character state)
    (pprogn (close-output-channel channel state) (value (forever t)))))
";

pub struct Scratch(TempDir);

#[track_caller]
pub fn wait_until(what: &str, mut is_so: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_so() {
        assert!(start.elapsed() < PATIENCE, "it never came about that {what}");
        std::thread::sleep(Duration::from_millis(50));
    }
}

/// A file beside this one.
pub fn script(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/servers").join(name)
}

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(tempfile::Builder::new().prefix("a test ").tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("ACL2ML_HOME", self.path("home"));
        command
    }

    /// Runs a client to its end, which must be a success.
    #[track_caller]
    pub fn run(&self, program: impl AsRef<OsStr>, args: &[&OsStr]) {
        let mut command = self.command("timeout");
        command.args(["-s", "KILL", "600"]).arg(program).args(args).env("ACL2ML", ACL2ML);
        let output = command.stdin(Stdio::null()).output().unwrap();
        let [stdout, stderr] =
            [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
        assert!(output.status.success(), "{}\n{stdout}{stderr}", output.status);
    }

    /// Whether ACL2 alone certifies the book.
    pub fn certifies(&self, book: &str) -> bool {
        fs::write(self.path("script"), format!("(certify-book \"{book}\" ? nil)\n")).unwrap();
        let mut acl2 = self.command(std::env::var_os("ACL2ML_ACL2").unwrap_or("acl2".into()));
        acl2.stdin(fs::File::open(self.path("script")).unwrap()).output().unwrap();
        self.path(&format!("{book}.cert")).is_file()
    }

    /// How many live processes have this folder, or one in it, as their own.
    pub fn processes_in(&self, folder: &str) -> usize {
        let folder = self.path(folder).canonicalize().unwrap();
        let all = fs::read_dir("/proc").unwrap().flatten();
        let folders = all.filter_map(|process| process.path().join("cwd").read_link().ok());
        folders.filter(|it| it.starts_with(&folder)).count()
    }

    #[track_caller]
    pub fn wait_until_deserted(&self, folder: &str) {
        wait_until("no process is left", || self.processes_in(folder) == 0);
    }

    /// Waits for a `(spin state)` to begin.
    pub fn wait_for_spin(&self) {
        wait_until("ACL2 is busy", || fs::remove_file(self.path("spinning")).is_ok());
    }
}
