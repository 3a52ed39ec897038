//! Loading files, verdicts and exit statuses.

use serde_json::json;

use crate::{FALSE, Folder, LISTS, NEEDS_A_LEMMA};

#[test]
fn a_script_that_passes_gives_no_record() {
    let script =
        format!("{LISTS}:pe join\n(defun f (x) x)\n:u\n(defun f (y z) (cons y z))\n:q\n(x)");
    let ran = Folder::with(&[("s.lisp", &script)]).run("repair s --json").exits(0);
    assert_eq!(ran.says("s.lisp passes as it is").stdout, "");
}

#[test]
fn what_cannot_be_loaded_is_named_with_its_place() {
    let folder = Folder::with(&[
        ("open.lisp", "(defun f (x) x)\n\n(defun g (x)\n"),
        ("undefined.lisp", "(defun f (x) x)\n(defthm a (g x))"),
        ("package.lisp", "\n\n(defun nowhere::f (x) x)"),
    ]);
    folder.write("wide.lisp", b"\xff\xfe(\0f\0)\0");
    folder.run("repair none.lisp").exits(2).says("cannot read none.lisp");
    folder.run("repair open.lisp").exits(2).says("open.lisp:3:1: this list is never closed");
    folder.run("repair wide.lisp").exits(2).says("UTF-16");
    folder.run("repair /dev/zero").exits(2).says("longer than the limit");
    folder.run("repair undefined.lisp").exits(2).says("undefined.lisp:2: ").says("symbol G");
    folder.run("repair package.lisp").exits(2).says("package.lisp:3: ").says("NOWHERE");
    folder.run("repair undefined.lisp --acl2 no-such-acl2").exits(2).says("no-such-acl2");
    folder.run("repair undefined.lisp --budget 0").exits(2).says("--budget");
    folder.run("repair undefined.lisp --engines magic").exits(2).says("'magic' is not one");
}

#[test]
fn theorems_are_repaired_in_turn_until_one_resists() {
    let script = format!("{LISTS}{NEEDS_A_LEMMA}{FALSE}(defthm never-reached (equal x y))");
    let folder = Folder::with(&[("s.lisp", &script)]);
    let ran = folder.run("repair s.lisp --json --trace --budget 60").exits(1).says("trace of");
    let [repaired, refuted] = &ran.records()[..] else { panic!("{}", ran.stdout) };
    let summary =
        |record: &serde_json::Value| json!([record["theorem"], record["verdict"], record["line"]]);
    assert_eq!(summary(repaired), json!(["LEN-OF-FLIP", "proved", 8]));
    assert_eq!(summary(refuted), json!(["JOIN-NIL", "false", 11]));
    assert!(refuted["counterexample"]["X"].is_string());
    assert_eq!(folder.read("s.lisp"), script);

    let events = repaired["events"].as_array().unwrap().iter().map(|it| it.as_str().unwrap());
    folder.write("replay.lisp", format!("{LISTS}{}{NEEDS_A_LEMMA}", events.collect::<String>()));
    assert!(folder.certifies("replay"));
}

#[test]
fn a_book_is_loaded_after_its_portcullis_and_not_certified() {
    let portcullis = "(value :q)\n(lp)\n(ld \"package.lsp\")\n(certify-book \"b\" ? t)\n(exit)";
    let package =
        "(defpkg \"P\" (union-eq *acl2-exports* *common-lisp-symbols-from-main-lisp-package*))";
    let book = format!("{}{NEEDS_A_LEMMA}", LISTS.replace("ACL2", "P"));
    let folder = Folder::with(&[
        ("sub/b.acl2", portcullis),
        ("sub/cert.acl2", "(no-such-command)"),
        ("sub/package.lsp", package),
        ("sub/b.lisp", &book),
        ("sub/other.lisp", LISTS),
    ]);
    let ran = folder.run("repair sub/b.lisp --budget 60").exits(0).says("LEN-OF-FLIP goes through");
    assert!(!ran.stdout.contains("p::"), "{}", ran.stdout);
    assert!(!folder.path("sub/b.cert").exists());
    folder.run("repair sub/other.lisp").exits(2).says("sub/cert.acl2: ");
}

#[test]
fn a_goal_that_a_hint_puts_off_is_proved_without_it() {
    let theorem =
        "(defthm joined (equal (len (join x nil)) (len x)) :hints ((\"Subgoal *1/1\" :by nil)))";
    let folder = Folder::with(&[("b.lisp", &format!("{LISTS}{theorem}"))]);
    folder.run("repair b.lisp --write --budget 60").exits(0);
    assert!(!folder.read("b.lisp").contains("Goal") && folder.certifies("b"));
}

#[test]
fn an_endless_attempt_is_cut_short() {
    let script = "(defun fib (n) (if (zp n) 0 (+ 1 (fib (- n 1)) (fib (nfix (- n 2))))))
(defthm endless (< (len x) (+ (fib 200) (len x))))";
    let folder = Folder::with(&[("s.lisp", script)]);
    let ran =
        folder.run("repair s.lisp --json --attempt 0.2 --budget 0.5 --engines analogy").exits(1);
    assert_eq!(ran.records()[0]["verdict"], "open");
}

#[test]
fn a_call_on_a_functions_own_result_is_named() {
    let script = "(defun skip (x) (if (endp x) nil (if (car x) (skip (skip (cdr x))) (cdr x))))";
    let folder = Folder::with(&[("skip.lisp", script)]);
    let ran = folder.run("repair skip.lisp --budget 60").exits(1);
    ran.says("recurs on its own result").says(";   (skip (skip (cdr x)))").says("CHANGED");
}
