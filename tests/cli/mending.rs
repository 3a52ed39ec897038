//! Proofs that used to pass.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};
use std::time::Duration;

use rusqlite::{Connection, OpenFlags};

use super::Folder;

const STORE: &str = "home/proofs/proofs.sqlite";

const BASE: &str = "(in-package \"ACL2\")
(defund weight (x) (if (consp x) (+ 2 (weight (cdr x))) 0))
(defund pad (x) (cons 0 x))
(defun cost (x) (+ 1 (weight x)))
(defthm heavier (equal (weight (pad x)) (+ 2 (weight x)))
  :hints ((\"Goal\" :in-theory (enable weight pad))))
";

const TOP: &str = "(in-package \"ACL2\")
(include-book \"base\")
(defthmd twice (equal (cost (pad (pad x))) (+ 5 (weight x))))
";

/// Repairs `top` once its base has changed, and gives the first record.
fn after(folder: &Folder, base: &str, top: &str) -> serde_json::Value {
    folder.write("base.lisp", base);
    folder.write("top.lisp", top);
    folder.run("repair top.lisp --json --budget 60").records().remove(0)
}

#[track_caller]
fn assert_cause(record: &serde_json::Value, kind: &str, name: &str, repair: &str) {
    let cause = &record["causes"][0];
    assert_eq!(
        [&cause["kind"], &cause["name"], &cause["book"]],
        [kind, name, "base.lisp"],
        "{record}"
    );
    assert!(record.to_string().contains(repair), "{record}");
}

#[test]
fn the_change_is_named_and_the_way_back_is_small() {
    let folder = Folder::with(&[
        ("base.lisp", BASE),
        ("top.lisp", TOP),
        ("cert.acl2", "; cert-flags: ? nil"),
    ]);
    folder.run("certify top").exits(0);
    fs::remove_file(folder.path("base.cert")).unwrap();
    assert_eq!(folder.path(STORE).metadata().unwrap().permissions().mode() & 0o077, 0);

    let disabled = after(&folder, &BASE.replace("defthm heavier", "defthmd heavier"), TOP);
    assert_cause(&disabled, "disabled", "HEAVIER", "(enable heavier)");
    let opened = "(defthm pad-is-cons (equal (pad x) (cons 0 x)) :hints ((\"Goal\" :in-theory (enable pad))))";
    let newcomer = after(&folder, &format!("{BASE}{opened}"), TOP);
    assert_cause(&newcomer, "newcomer", "PAD-IS-CONS", "(disable pad-is-cons)");
    let redefined = after(&folder, &BASE.replace("(+ 1 (weight", "(+ 3 (weight"), TOP);
    assert_cause(&redefined, "redefined", "COST", "\"verdict\":\"false\"");
    let gone = after(&folder, BASE.split("(defthm").next().unwrap(), TOP);
    assert_cause(&gone, "gone", "HEAVIER", "(local");
    let renamed = after(&folder, &BASE.replace("cost", "price"), TOP);
    assert_cause(&renamed, "renamed", "COST", "(price (pad");

    folder.run("forget").exits(0);
    folder.run("set remember off").exits(0);
    folder.write("base.lisp", BASE);
    folder.run("repair top.lisp").exits(0);
    assert!(!folder.path(STORE).exists());
}

/// It was made by certifying these two books, in another folder.
#[test]
fn a_store_of_the_first_version_is_read() {
    let folder = Folder::with(&[]);
    folder.write(STORE, include_bytes!("proofs-1.sqlite"));
    let hinted = TOP.replace("x))))", "x))) :hints ((\"Goal\" :in-theory (enable heavier))))");
    let record = after(&folder, &BASE.replace("defthm heavier", "defthmd quite-other"), &hinted);
    assert_cause(&record, "renamed", "HEAVIER", "(enable quite-other)");
}

#[test]
fn a_project_gets_one_report_and_one_fix_for_a_cause() {
    let theorem =
        |n| format!("(defthmd by-{n} (equal (+ {n} (weight (pad x))) (+ {n} 2 (weight x))))\n");
    let opening = "(in-package \"ACL2\")\n(include-book \"top\")\n";
    let many = format!("{opening}{}", String::from_iter([3, 4, 5].map(theorem)));
    let books = [("base.lisp", BASE), ("top.lisp", TOP), ("many.lisp", &many)];
    let folder = Folder::with(&books);
    folder.write("cert.acl2", "; cert-flags: ? nil");
    folder.run("certify many").exits(0);
    folder.write("base.lisp", BASE.replace("defthm heavier", "defthmd heavier"));
    let report = "four failures in two books: Since this last passed, HEAVIER of base.lisp";
    folder.run("certify many -k --write --budget 60").exits(0).says(report);
    let fix = format!("{opening}(local (in-theory (enable heavier)))\n\n");
    assert_eq!(folder.read("many.lisp"), many.replace(opening, &fix));

    let chain = "(defun a (x) (nothing x)) (defun b (x) (a x)) (defun c (x) (b x)) (defun d (x) y)";
    folder.write("many.lisp", format!("{opening}{chain}"));
    let ran =
        folder.run("certify many -k").exits(1).says("two more events refused").says("DEFUN D");
    assert!(!ran.stdout.contains("DEFUN B"), "{}", ran.stdout);
}

#[test]
fn a_function_and_its_rule_are_followed_to_their_new_names() {
    let top = "(in-package \"ACL2\")
(include-book \"base\")
(local (in-theory (disable pad heavier)))
(defun padded (x) (pad (pad x)))
(defmacro weighed (x) `(weight (pad ,x)))
(defthm more (< (weight x) (weighed x)) :hints ((\"Goal\" :use heavier)))
";
    let folder = Folder::with(&[("base.lisp", BASE), ("top.lisp", top)]);
    folder.write("cert.acl2", "; cert-flags: ? nil");
    folder.run("certify top").exits(0);
    let renamed = |text: &str| {
        text.replace("pad ", "grow ").replace("pad)", "grow)").replace("heavier", "plus-2")
    };
    folder.write("base.lisp", renamed(BASE));
    folder.run("certify top --write --accept-changed").exits(0);
    assert_eq!(folder.read("top.lisp"), renamed(top));
}

#[test]
fn a_rule_that_a_book_only_disables_is_followed_to_its_new_name() {
    let top = "(in-package \"ACL2\")\n(include-book \"base\")\n(in-theory (disable heavier))\n";
    let folder = Folder::with(&[("base.lisp", BASE), ("top.lisp", top)]);
    folder.write("cert.acl2", "; cert-flags: ? nil");
    folder.run("certify top").exits(0);
    folder.write("base.lisp", BASE.replace("heavier", "plus-2"));
    folder.run("certify top --write").exits(0).says("HEAVIER of base.lisp has been renamed PLUS-2");
    assert_eq!(folder.read("top.lisp"), top.replace("heavier", "plus-2"));
}

#[test]
fn a_local_lemma_of_an_included_book_is_a_model_once_its_proof_is_stored() {
    let base = "(in-package \"ACL2\")
(defun tally (x) (if (endp x) 0 (+ 1 (tally (cdr x)))))
(defun tally-onto (x n) (if (endp x) n (tally-onto (cdr x) (+ 1 n))))
(local (defthm tally-onto-adds (implies (natp n) (equal (tally-onto x n) (+ n (tally x))))))
(defthm tally-from-nothing (equal (tally-onto x 0) (tally x)))
(defun heft (x) (if (endp x) 0 (+ (tally (car x)) (heft (cdr x)))))
(defun heft-onto (x n) (if (endp x) n (heft-onto (cdr x) (+ (tally (car x)) n))))
";
    let top = "(in-package \"ACL2\") (include-book \"base\")
(defthm heft-from-nothing (equal (heft-onto x 0) (heft x)))";
    let folder = Folder::with(&[("base.lisp", base), ("top.lisp", top)]);
    folder.write("cert.acl2", "; cert-flags: ? nil");
    folder.run("certify base").exits(0);
    let record =
        folder.run("repair top.lisp --json --engines analogy --budget 60").records().remove(0);
    assert_eq!(record["source_lemma"], "TALLY-ONTO-ADDS", "{record}");
}

#[test]
fn eight_writers_and_a_kill_lose_no_other_proof() {
    let theorems = |count: usize| {
        let theorem = |n| format!("(defthmd sum-{n} (equal (car (list (+ {n} x))) (+ {n} x)))\n");
        String::from_iter((0..count).map(theorem))
    };
    let folder = Folder::with(&[("killed.lisp", &theorems(5000))]);
    let start = |book: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_acl2ml"));
        command.arg("repair").arg(folder.path(book)).env("ACL2ML_HOME", folder.path("home"));
        command.stdin(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
    };
    let stored = |pattern: &str| -> Option<i64> {
        let store =
            Connection::open_with_flags(folder.path(STORE), OpenFlags::SQLITE_OPEN_READ_WRITE)
                .ok()?;
        let query = "SELECT count(*) FROM proofs WHERE book LIKE ?1";
        store.query_row(query, [pattern], |row| row.get(0)).ok()
    };
    let mut killed = start("killed.lisp");
    let writers = Vec::from_iter((0..7).map(|number| {
        folder.write(&format!("book{number}.lisp"), theorems(30));
        start(&format!("book{number}.lisp"))
    }));
    while stored("killed").unwrap_or(0) < 10 && killed.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(20));
    }
    killed.kill().unwrap();
    assert_eq!(killed.wait().unwrap().code(), None);
    assert!(writers.into_iter().all(|mut writer| writer.wait().unwrap().success()));
    assert!(stored("book%") == Some(7 * 30) && stored("killed") >= Some(10));
}
