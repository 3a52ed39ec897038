//! The `acl2ml` command, run as a user runs it, against real ACL2.

mod certify;
mod claims;
mod effects;
mod files;
mod gate;
mod generated;
mod macros;
mod mending;
mod reading;
mod refusals;
mod repair;
mod revisions;
mod session;
mod whole;
mod write;

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

/// Definitions under which `LEN-OF-FLIP` needs a lemma about `len` of `join`.
const LISTS: &str = "(in-package \"ACL2\")

(defun join (x y)
  (if (consp x) (cons (car x) (join (cdr x) y)) y))

(defun flip (x)
  (if (consp x) (join (flip (cdr x)) (list (car x))) nil))
";

const NEEDS_A_LEMMA: &str = "(defthm len-of-flip
  (equal (len (flip x)) (len x))
  :hints ((\"Goal\" :do-not '(generalize fertilize))))
";

const FALSE: &str = "(defthm join-nil (equal (join x nil) x))\n";

/// A scratch folder with a home of its own.
struct Folder(TempDir);

/// What a run printed, as ACL2's characters.
struct Ran {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::Builder::new().prefix("it's a test").tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        acl2ml::syntax::latin1(&fs::read(self.path(name)).unwrap())
    }

    fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new("timeout");
        command.args(["-s", "KILL", "300"]).arg(program).stdin(Stdio::null());
        command.current_dir(self.0.path()).env("ACL2ML_HOME", self.path("home"));
        command
    }

    /// Runs `acl2ml` with the words of `args`.
    fn run(&self, args: &str) -> Ran {
        let mut command = self.command(env!("CARGO_BIN_EXE_acl2ml"));
        command.args(args.split_whitespace()).output().unwrap().into()
    }

    /// Whether ACL2 alone certifies the book.
    fn certifies(&self, book: &str) -> bool {
        self.certifies_after("", book)
    }

    fn certifies_after(&self, portcullis: &str, book: &str) -> bool {
        self.write("script", format!("{portcullis}(certify-book \"{book}\" ? nil)\n"));
        let mut acl2 = self.command(std::env::var_os("ACL2ML_ACL2").unwrap_or("acl2".into()));
        acl2.stdin(fs::File::open(self.path("script")).unwrap()).output().unwrap();
        self.path(&format!("{book}.cert")).is_file()
    }
}

impl From<Output> for Ran {
    fn from(output: Output) -> Ran {
        let [stdout, stderr] = [output.stdout, output.stderr].map(|it| acl2ml::syntax::latin1(&it));
        Ran { status: output.status.code(), stdout, stderr }
    }
}

impl Ran {
    #[track_caller]
    fn exits(self, status: i32) -> Ran {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    fn says(self, text: &str) -> Ran {
        let printed = format!("{}{}", self.stdout, self.stderr);
        assert!(printed.contains(text), "no {text:?} in:\n{printed}");
        self
    }

    fn records(&self) -> Vec<serde_json::Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

#[test]
fn a_saved_setting_is_used_and_a_bad_file_is_named() {
    let folder = Folder::with(&[]);
    folder.run("set engines hints,analogy").exits(0);
    folder.run("set").exits(0).says("engines = [\"analogy\", \"hints\"]");
    folder.run("set granularity 9").exits(2).says("from 1 to 5");
    folder.write("home/settings.toml", "version = 7");
    folder.run("set").exits(2).says("settings.toml: this acl2ml reads version 1");
}

#[test]
fn completions_know_the_options_and_survive_a_closed_pipe() {
    let folder = Folder::with(&[]);
    folder.run("completions bash").exits(0).says("--accept-changed");
    let (_, closed) = std::io::pipe().unwrap();
    let mut command = folder.command(env!("CARGO_BIN_EXE_acl2ml"));
    Ran::from(command.args(["completions", "zsh"]).stdout(closed).output().unwrap()).exits(0);
}

#[test]
fn the_doctor_tries_acl2() {
    let folder = Folder::with(&[]);
    folder.run("doctor").exits(0).says("ACL2 Version 8.").says("runs in forks");
    folder.run("doctor --acl2 no-such-acl2").exits(1).says("cannot find the program");
}
