//! Runs programs as a user would, in a folder of their own, and checks that nothing is left.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::fd::{FromRawFd, OwnedFd};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use acl2ml::acl2::Launch;
use acl2ml::syntax::latin1;
use rustix::process::{Pid, Signal};
use tempfile::TempDir;

pub const WRAP: &str = env!("CARGO_BIN_EXE_acl2ml-wrap");
pub const PROMPT: &str = "ACL2 !>";

pub const LISTS: &str = "\
(defun app (x y) (if (consp x) (cons (car x) (app (cdr x) y)) y))
(defun rv (x) (if (consp x) (app (rv (cdr x)) (list (car x))) nil))
(defun qrv (x a) (if (consp x) (qrv (cdr x) (cons (car x) a)) a))
(defthm app-assoc (equal (app (app x y) z) (app x (app y z))))
(defun fib (n) (if (zp n) 0 (if (equal n 1) 1 (+ (fib (- n 1)) (fib (- n 2))))))
";
pub const NEEDS_LEMMA: &str = "(defthm qrv-nil (equal (qrv x nil) (rv x)))\n";
pub const REPAIRED: &str = "QRV-NIL goes through";
pub const FALSE: &str = "(thm (equal (app x y) (app y x)))\n";
/// Slow only with gag mode off, as in every trial, so its search lasts as long as the budget allows.
pub const ENDLESS: &str = "
(defun stall (slow) (if slow (fib 1000) nil))
(defthm endless (equal (qrv x nil) (rv x))
  :hints ((stall (not (@ gag-mode)))))
";

pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    assert!(within_patience(&mut holds), "never happened: {what}");
}

fn within_patience(mut holds: impl FnMut() -> bool) -> bool {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !holds() {
        if Instant::now() > deadline {
            return false;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    true
}

pub fn acl2() -> PathBuf {
    Launch::new(None).resolve().unwrap()
}

/// A working folder and home with an awkward name, and a folder for temporary files: GCL itself
/// needs a plain name for that.
pub struct Place(TempDir, TempDir);

impl Place {
    pub fn new() -> Place {
        Place(TempDir::with_prefix("it's a place").unwrap(), TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn script(&self, name: &str, text: &str) -> PathBuf {
        // Through another process: a descriptor of ours, inherited by a fork in another test's
        // thread, would make the file too busy to run.
        let mut writer = self.command("sh");
        assert!(
            writer
                .args(["-c", "printf %s \"$1\" > \"$0\"", name, text])
                .status()
                .unwrap()
                .success()
        );
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
        self.path(name)
    }

    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.0.path()).env("ACL2ML_TEST_PLACE", self.0.path());
        command.env("ACL2ML_HOME", self.path("home")).env("XDG_STATE_HOME", self.path("state"));
        command.env("TMPDIR", self.1.path()).env("ACL2_CUSTOMIZATION", "NONE");
        command.env("ACL2ML_WRAP", WRAP).env_remove("INSIDE_EMACS").env_remove("NO_COLOR");
        command
    }

    pub fn wrapper(&self) -> Command {
        let mut command = self.command(WRAP);
        command.args(["--budget", "50"]);
        command
    }

    /// The live processes that were started from here, each with its parent and its name.
    pub fn processes(&self) -> Vec<Process> {
        let mark = format!("ACL2ML_TEST_PLACE={}\0", self.0.path().display());
        let read = |folder: PathBuf| {
            latin1(&fs::read(folder.join("environ")).ok()?).contains(&mark).then_some(())?;
            let status = fs::read_to_string(folder.join("stat")).ok()?;
            let (start, rest) = status.rsplit_once(") ")?;
            let (id, name) = start.split_once(" (")?;
            let parent = rest.split(' ').nth(1)?.parse().ok()?;
            Some(Process { id: id.parse().ok()?, parent, name: name.into() })
        };
        fs::read_dir("/proc").unwrap().flatten().filter_map(|entry| read(entry.path())).collect()
    }

    pub fn assert_clean(&self) {
        assert!(within_patience(|| self.processes().is_empty()), "left: {:?}", self.processes());
        assert!(within_patience(|| fs::read_dir(self.1.path()).unwrap().count() == 0));
    }

    /// The output and exit code of a whole session, which must leave nothing behind.
    pub fn run(&self, command: Command, input: &str) -> (String, Option<i32>) {
        let mut session = Session::piped(command);
        session.send(input);
        let (output, status) = session.finish();
        self.assert_clean();
        (output, status.code())
    }
}

#[derive(Debug)]
pub struct Process {
    pub id: i32,
    pub parent: i32,
    pub name: String,
}

pub fn kill(id: i32, signal: Signal) {
    let _ = rustix::process::kill_process(Pid::from_raw(id).unwrap(), signal);
}

pub struct Session {
    child: Child,
    pub input: Option<File>,
    output: Arc<Mutex<String>>,
    reader: Option<JoinHandle<()>>,
    seen: usize,
}

impl Session {
    pub fn piped(mut command: Command) -> Session {
        let (output, writer) = std::io::pipe().unwrap();
        command.stdin(Stdio::piped()).stdout(writer.try_clone().unwrap()).stderr(writer);
        let mut child = command.spawn().unwrap();
        let input = OwnedFd::from(child.stdin.take().unwrap());
        Session::new(child, input.into(), OwnedFd::from(output).into())
    }

    pub fn on_terminal(mut command: Command, kind: &str) -> Session {
        let (mut master, mut slave) = (0, 0);
        let size = libc::winsize { ws_row: 50, ws_col: 120, ws_xpixel: 0, ws_ypixel: 0 };
        // SAFETY: the pointers are valid or null, and the descriptors are new and ours.
        let [master, slave] = unsafe {
            let (name, modes) = (std::ptr::null_mut(), std::ptr::null());
            assert_eq!(libc::openpty(&mut master, &mut slave, name, modes, &size), 0);
            [master, slave].map(|descriptor| File::from_raw_fd(descriptor).try_clone().unwrap())
        };
        command.stdin(slave.try_clone().unwrap()).stdout(slave.try_clone().unwrap()).stderr(slave);
        // SAFETY: these two system calls may be made between fork and exec.
        unsafe {
            command.pre_exec(|| {
                rustix::process::setsid()?;
                Ok(rustix::process::ioctl_tiocsctty(rustix::stdio::stdin())?)
            })
        };
        let child = command.env("TERM", kind).spawn().unwrap();
        Session::new(child, master.try_clone().unwrap(), master)
    }

    fn new(child: Child, input: File, mut source: File) -> Session {
        let output = Arc::new(Mutex::new(String::new()));
        let collected = output.clone();
        let reader = std::thread::spawn(move || {
            let mut chunk = [0; 1 << 14];
            while let Ok(length @ 1..) = source.read(&mut chunk) {
                collected.lock().unwrap().push_str(&latin1(&chunk[..length]));
            }
        });
        Session { child, input: Some(input), output, reader: Some(reader), seen: 0 }
    }

    pub fn id(&self) -> i32 {
        self.child.id() as i32
    }

    pub fn send(&mut self, text: &str) {
        // The program may rightly have ended.
        let _ = self.input.as_ref().unwrap().write_all(text.as_bytes());
    }

    /// Waits for the text, and returns the new output up to its end.
    #[track_caller]
    pub fn expect(&mut self, text: &str) -> String {
        let unseen = || self.output.lock().unwrap()[self.seen..].to_owned();
        assert!(within_patience(|| unseen().contains(text)), "no {text:?} in:\n{}", unseen());
        let mut new = unseen();
        new.truncate(new.find(text).unwrap() + text.len());
        self.seen += new.len();
        new
    }

    pub fn has_printed(&self, text: &str) -> bool {
        self.output.lock().unwrap()[self.seen..].contains(text)
    }

    /// Checks that ACL2 still evaluates, and returns what it printed meanwhile.
    #[track_caller]
    pub fn expect_alive(&mut self) -> String {
        self.send("(concatenate 'string \"still\" \" here\")\n");
        self.expect("still here")
    }

    /// Waits for the program to end by itself.
    #[track_caller]
    pub fn wait(&mut self) -> ExitStatus {
        let ended = within_patience(|| self.child.try_wait().unwrap().is_some());
        assert!(ended, "no end after:\n{:.5000}", self.output.lock().unwrap());
        self.child.wait().unwrap()
    }

    /// Ends the input, and returns all the output.
    #[track_caller]
    pub fn finish(mut self) -> (String, ExitStatus) {
        self.input = None;
        let status = self.wait();
        self.reader.take().unwrap().join().unwrap();
        (self.output.lock().unwrap().clone(), status)
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[track_caller]
pub fn assert_in_order(output: &str, parts: &[&str]) {
    let mut rest = output;
    for part in parts {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("no {part:?} in:\n{rest}")).1;
    }
}
