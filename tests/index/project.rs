//! A project of a few books, with a home of its own.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value as Json;

pub const BOOKS: [(&str, &str); 4] = [
    (
        "lists/join",
        "(defun join (x y) (if (endp x) y (cons (car x) (join (cdr x) y))))
         (defun weight (x) (if (endp x) 0 (+ 1 (weight (cdr x)))))
         (local (defthm weight-of-join-with-nil (equal (weight (join x nil)) (weight x))))
         (defthm weight-of-join (equal (weight (join x y)) (+ (weight x) (weight y))))",
    ),
    (
        "lists/len",
        "(defthm len-of-append (equal (len (append x y)) (+ (len x) (len y))))
         (defthmd len-of-append-twice (equal (len (append x x)) (+ (len x) (len x))))",
    ),
    (
        "top",
        "(local (include-book \"lists/len\"))
         (defthm len-of-three (equal (len (append x y z)) (+ (len x) (len y) (len z))))",
    ),
    ("lists-too", "(defthm len-of-snoc (equal (len (append x (list a))) (+ 1 (len x))))"),
];

pub struct Project {
    folder: tempfile::TempDir,
    /// The value of `$ACL2ML_SKIP_BOOKS`.
    pub skip: String,
}

pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Project {
    pub fn new() -> Project {
        let project = Project { folder: tempfile::tempdir().unwrap(), skip: String::new() };
        BOOKS.iter().for_each(|(name, events)| project.book(name, events));
        project.write("books/raw.lisp", "(defpackage #:not-a-book)");
        project.write("projects", format!(":MINE {:?}\n", project.path("books")));
        project.write("home/settings.toml", "index = \"projects\"\n");
        project
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().canonicalize().unwrap().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn book(&self, name: &str, events: &str) {
        self.write(&format!("books/{name}.lisp"), format!("(in-package \"ACL2\")\n{events}\n"));
    }

    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.folder).env("ACL2ML_SKIP_BOOKS", &self.skip);
        command.env("ACL2ML_HOME", self.path("home")).env("ACL2_PROJECTS", self.path("projects"));
        command
    }

    /// What a program prints for this input.
    pub fn converse(&self, mut command: Command, input: &str) -> String {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        String::from_utf8_lossy(&child.wait_with_output().unwrap().stdout).into()
    }

    pub fn certify(&self, books: &[&str]) {
        let certify =
            |book| format!("(certify-book \"books/{book}\" 0 nil :skip-proofs-okp t)\n(u)\n");
        self.converse(self.command(acl2()), &books.iter().map(certify).collect::<String>());
        for book in books {
            assert!(self.path(&format!("books/{book}.cert")).exists(), "{book}");
        }
    }

    pub fn run(&self, args: &[&str]) -> Ran {
        let output = self.command(env!("CARGO_BIN_EXE_acl2ml")).args(args).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        Ran { status: output.status.code().unwrap(), out, err }
    }

    /// The last object that the command prints.
    pub fn json(&self, args: &[&str]) -> Json {
        let Ran { out, err, .. } = self.run(&[args, &["--json"]].concat());
        let objects = serde_json::Deserializer::from_str(&out).into_iter().map(Result::unwrap);
        objects.last().unwrap_or_else(|| panic!("{args:?}: {err}"))
    }

    /// The names of the theorems that match, best first.
    pub fn find(&self, pattern: &str) -> Vec<String> {
        let found = self.json(&["find", pattern]);
        let theorems = found["theorems"].as_array().unwrap().iter();
        theorems.map(|theorem| theorem["name"].as_str().unwrap().to_lowercase()).collect()
    }
}

pub fn acl2() -> std::ffi::OsString {
    std::env::var_os("ACL2ML_ACL2").unwrap_or("acl2".into())
}
