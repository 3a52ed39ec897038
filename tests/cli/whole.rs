//! `--keep-going` and `--skipped`.

use serde_json::json;

use crate::{FALSE, Folder, LISTS, NEEDS_A_LEMMA};

#[test]
fn every_failure_is_reported_with_what_it_assumes() {
    let script = format!(
        "{LISTS}(encapsulate () (defthmd join-nil (equal (join x nil) x)) (in-theory (enable join-nil)))
         (defun hail (n) (cond ((or (zp n) (= n 1)) n) ((evenp n) (hail (/ n 2))) (t (hail (+ 1 (* 3 n))))))
         (progn (defund size (x) (len x)) (defund outcome (n) (hail n)))
         (defthm leans (implies (zp n) (equal (outcome n) n)))
         (defthm stands (equal (size nil) (size (join x y))) :rule-classes nil)
         (defthm alone (equal (size (cons a x)) (+ 1 (size x))))
         (no-such-event)"
    );
    let folder = Folder::with(&[("s.lisp", &script)]);
    let ran = folder.run("repair s.lisp --keep-going --json --engines hints --budget 60").exits(1);
    let row = |it: &serde_json::Value| json!([it["theorem"], it["verdict"], it["assumed"]]);
    let rows = json!([
        ["JOIN-NIL", "false", []],
        ["HAIL", "open", []],
        ["LEANS", "proved", ["HAIL"]],
        ["STANDS", "false", []],
        ["ALONE", "proved", []],
    ]);
    assert_eq!(json!(ran.records().iter().map(row).collect::<Vec<_>>()), rows);
    ran.says("six failures, 2 repaired, 2 false, 1 open, 1 with another error")
        .says("s.lisp:11: LEANS goes through with a hint, assuming HAIL");
}

#[test]
fn an_open_theorem_is_assumed_for_that_run_only() {
    let script = format!(
        "{LISTS}(defthm stays-open (equal (len (flip x)) (len x)) :instructions (:fail))
         (thm (equal (len (flip (flip x))) (len x)) :hints ((\"Goal\" :do-not-induct t)))"
    );
    let folder = Folder::with(&[("s.lisp", &script)]);
    let ran = folder.run("repair s.lisp --keep-going --write --budget 0.1").exits(1);
    ran.says("It is ASSUMED").says("one failure, 1 open");
    assert_eq!(folder.read("s.lisp"), script);
}

#[test]
fn a_run_that_stops_says_what_it_has_not_checked() {
    let folder = Folder::with(&[("s.lisp", &format!("{LISTS}(progn {FALSE}{NEEDS_A_LEMMA})"))]);
    folder
        .run("repair s.lisp --budget 60")
        .exits(1)
        .says("s.lisp:9: the rest of the file was not checked");
}

#[test]
fn skipped_proofs_are_counted_and_tried_on_request() {
    let easy = "(defthm join-of-nil (equal (join nil x) x))";
    let [false_one, hard] = [FALSE, NEEDS_A_LEMMA].map(str::trim_end);
    let book = format!(
        "{LISTS}(skip-proofs {false_one})\n(local (skip-proofs\n{easy} ))\n(skip-proofs {hard})\n"
    );
    let folder = Folder::with(&[("b.lisp", &book)]);
    let ran = folder.run("repair b.lisp").exits(0).says("three proofs were skipped");
    assert!(!ran.stderr.contains("passes as it is"));

    folder.run("repair b.lisp --skipped --write --budget 60").exits(1).says("JOIN-NIL is false");
    let written = folder.read("b.lisp");
    assert!(written.contains(&format!("(skip-proofs {false_one})\n(local {easy})\n")), "{written}");
    assert!(written.ends_with(&format!("\n\n{hard}\n")), "{written}");
    folder.write("b.lisp", written.replace(&format!("(skip-proofs {false_one})"), ""));
    assert!(folder.certifies("b"));
}

#[test]
fn a_definition_that_fails_is_assumed_or_dropped_too() {
    let script = "(defun spin (x) (if (consp x) (spin (cons (car x) (cdr x))) x))
        (defun head (x) (declare (xargs :guard t)) (car x))
        (defun caller (x) (declare (xargs :guard t)) (head x))
        (defun spin (x) x)";
    let ran = Folder::with(&[("s.lisp", script)]).run("repair s.lisp -k --budget 60").exits(1);
    ran.says("SPIN does not terminate (dropped)")
        .says("HEAD is false (assumed)")
        .says("two failures");
}

#[test]
fn one_command_makes_the_compiler_tutorial_certify() {
    let book = include_str!("../../acl2-books/compiler.lisp");
    let portcullis = include_str!("../../acl2-books/compiler.acl2");
    let folder = Folder::with(&[("compiler.lisp", book), ("compiler.acl2", portcullis)]);
    folder.run("repair --write --budget 60 compiler.lisp").exits(0);
    assert!(folder.certifies_after(portcullis, "compiler"));
}
