//! What we try has no effects: a folder after us is as after plain ACL2.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::os::unix::fs::PermissionsExt;

use acl2ml::acl2::Launch;

use crate::{Folder, LISTS, NEEDS_A_LEMMA, Ran};

const NOTE: &str = "#!/bin/sh\necho \"$1\" >> log\necho \"noted $1\"\n";

fn folder(script: &str) -> Folder {
    let folder = Folder::with(&[("s.lisp", script), ("note", NOTE), ("old", "data")]);
    fs::set_permissions(folder.path("note"), fs::Permissions::from_mode(0o755)).unwrap();
    folder
}

fn files(folder: &Folder) -> BTreeMap<String, String> {
    let files = fs::read_dir(folder.path("")).unwrap().flatten().filter(|it| it.path().is_file());
    let names = files.map(|file| file.file_name().into_string().unwrap());
    names.map(|name| (name.clone(), folder.read(&name))).collect()
}

fn feed(folder: &Folder, program: impl AsRef<std::ffi::OsStr>, args: &[&str]) -> Ran {
    let mut command = folder.command(program);
    command.args(args).stdin(File::open(folder.path("s.lisp")).unwrap()).output().unwrap().into()
}

/// Runs the script in each of our ways, and returns the files that plain ACL2 leaves.
fn is_as_plain(script: &str, advice: &str) -> BTreeMap<String, String> {
    let plain = folder(script);
    feed(&plain, Launch::new(None).program, &[]);
    let wrapper = env!("CARGO_BIN_EXE_acl2ml-wrap");
    let ways: [&dyn Fn(&Folder) -> Ran; 3] = [
        &|it| feed(it, wrapper, &["--budget", "60"]),
        &|it| feed(it, wrapper, &["--budget", "60", "--no-fork"]),
        &|it| it.run("repair s.lisp --keep-going --budget 60"),
    ];
    for (number, way) in ways.into_iter().enumerate() {
        let ours = folder(script);
        way(&ours).says(advice);
        assert_eq!(files(&ours), files(&plain), "way {number}");
    }
    files(&plain)
}

#[test]
fn the_users_effects_happen_once_and_those_after_a_failure_never() {
    let script = format!(
        r#"{LISTS}(defttag :run)
        (mv-let (ch state) (open-output-channel "out" :character state) (assign ch ch))
        (defmacro row (text) `(make-event (pprogn (princ$ ,text (@ ch) state) (value '(progn)))))
        (progn (value-triple (sys-call "./note" '("before")))
               (make-event (mv-let (erp text state) (sys-call+ "./note" '("asked") state)
                             (mv erp `(defconst *answer* ,text) state)))
               (row "first ")
               {NEEDS_A_LEMMA}
               (row "second ")
               (value-triple (sys-call "./note" '("after")))
               (make-event (mv-let (ch state) (open-output-channel! "new/file" :character state)
                             (pprogn (close-output-channel ch state) (value '(progn)))))
               (make-event (mv-let (done state) (delete-file$ "old" state)
                             (declare (ignore done))
                             (value '(progn))))
               (progn! (set-raw-mode t)
                       (with-open-file (file "raw" :direction :output) (print 1 file))))
        (row "last")
        (close-output-channel (@ ch) state)
        "#
    );
    let left = is_as_plain(&script, "LEN-OF-FLIP goes through");
    assert_eq!(
        [&left["log"], &left["out"], &left["old"]],
        ["before\nasked\n", "first last", "data"]
    );
}

#[test]
fn no_test_or_trial_runs_a_command() {
    let script = r#"(defttag :run)
        (defun size (x) (declare (xargs :guard t)) (prog2$ (sys-call "./note" '("ran")) (len x)))
        (defthm size-is-small (< (size x) 2))
        "#;
    assert!(!is_as_plain(script, "SIZE-IS-SMALL is false").contains_key("log"));
}

#[test]
fn an_edit_that_needs_an_effect_is_not_written() {
    let script = format!(
        r#"{LISTS}(defttag :run)
        (progn {NEEDS_A_LEMMA}
               (make-event (mv-let (erp text state) (sys-call+ "./note" '("late") state)
                             (mv erp `(defconst *answer* ,text) state))))"#
    );
    let folder = folder(&script);
    let ran = folder.run("repair s.lisp --write --json --budget 60").exits(1);
    let [record] = &ran.records()[..] else { panic!("{}", ran.stdout) };
    assert_eq!(record["verdict"], "proved");
    assert!(record["declined"].as_str().unwrap().ends_with("it would run ./note late"));
    assert!(folder.read("s.lisp") == script && !folder.path("log").exists());
}

#[test]
fn certify_has_a_failed_books_effects_once() {
    let note = |word| format!("(value-triple (sys-call \"./note\" '(\"{word}\")))\n");
    let folder = folder(&format!(
        "{LISTS}(defttag :run) {}{NEEDS_A_LEMMA}{}",
        note("before"),
        note("after")
    ));
    folder.write(
        "s.acl2",
        format!("(defttag :run) {} (defttag nil)\n; cert-flags: ? nil :ttags :all", note("port")),
    );
    folder.run("certify s --budget 60").exits(1).says("LEN-OF-FLIP goes through");
    assert_eq!(folder.read("log"), "port\nbefore\n");
}

#[test]
fn nothing_waived_reaches_a_certificate() {
    let open = "(defstub oracle (x) t)
        (defthm open (equal (oracle x) (oracle y)) :rule-classes nil :instructions (:fail))";
    let certify = |book| format!("(certify-book \"{book}\" ? nil :skip-proofs-okp t)");
    let folder = Folder::with(&[
        ("claim.lisp", &format!("(in-package \"ACL2\") {open}")),
        ("empty.lisp", "(in-package \"ACL2\")"),
        ("inside.lisp", &certify("claim")),
        ("before.lisp", &format!("{open} {}", certify("empty"))),
    ]);
    for script in ["inside", "before"] {
        let ran = folder.run(&format!("repair {script}.lisp --keep-going --budget 0.3")).exits(1);
        ran.says("it would write a certificate");
    }
    assert!(!folder.path("claim.cert").exists() && !folder.path("empty.cert").exists());
}
