//! What a verdict rests on, and what caused a failure, are named.

use serde_json::json;

use crate::{Folder, LISTS, Ran};

const ASSOCIATIVE: &str = "(defthm associative (equal (join (join x y) z) (join x (join y z))))";

#[test]
fn an_uncertified_book_is_named() {
    let folder = Folder::with(&[("lib.lisp", "(in-package \"ACL2\") (defstub h (x) t)")]);
    assert!(folder.certifies("lib"));
    folder.write("lib.lisp", folder.read("lib.lisp") + "(defthmd idem (equal (h (h x)) (h x)))");
    folder.write("passes.lisp", "(include-book \"lib\")");
    folder.write("hint.lisp", "(include-book \"lib\") (defthm mine (equal (h (h (h x))) (h x)))");
    let ran = folder.run("repair passes.lisp").exits(0);
    let ran = ran.says("ASSUMES all of lib.lisp, which is not certified");
    assert!(!ran.stderr.contains("passes as it is"));
    let ran = folder.run("repair hint.lisp --json --budget 60").exits(0);
    assert_eq!(ran.records()[0]["assumed"], json!(["lib.lisp"]));
}

#[test]
fn the_skipped_proofs_and_axioms_under_a_repair_are_named() {
    let script = "(defstub h (x) t) (defstub g (x) t)
        (defaxiom g-of-g (equal (g (g x)) x))
        (encapsulate ()
          (local (skip-proofs (defthm idem (equal (h (h x)) (h x)))))
          (defthmd thrice (equal (h (h (h x))) (h x))))
        (defund twice (x) (g (g x)))
        (defund same (x) x)
        (defthm leans (equal (h (h (h (car x)))) (h (car x))))
        (thm (equal (twice x) x))
        (defthm stands (equal (same (h x)) (h x)))";
    for no_fork in ["", "1"] {
        let folder = Folder::with(&[("s.lisp", script)]);
        let mut command = folder.command(env!("CARGO_BIN_EXE_acl2ml"));
        command.args("repair s.lisp --json --engines hints --budget 60".split(' '));
        let ran = Ran::from(command.env("ACL2ML_NO_FORK", no_fork).output().unwrap()).exits(0);
        let assumed: Vec<_> = ran.records().iter().map(|it| it["assumed"].clone()).collect();
        assert_eq!(json!(assumed), json!([["IDEM"], ["G-OF-G"], []]), "{no_fork}");
    }
}

#[test]
fn a_limit_or_a_useless_runes_file_is_named_as_the_cause() {
    let slow = "(defun burn (n) (if (zp n) 0 (+ (burn (- n 1)) (burn (- n 1)))))
        (with-prover-time-limit 1/1000
          (defthm slow (equal (len (join x nil)) (len x))
            :hints ((and (equal id *initial-clause-id*) (prog2$ (burn (+ 17 #+sbcl 4)) nil)))))";
    let folder = Folder::with(&[
        ("steps.lisp", &format!("{LISTS}(with-prover-step-limit 50 {ASSOCIATIVE})")),
        ("time.lisp", &format!("{LISTS}{slow}")),
        ("runes.lisp", &format!("{LISTS}{ASSOCIATIVE}")),
        (".sys/runes@useless-runes.lsp", "(ASSOCIATIVE (10 5 (:DEFINITION JOIN)))"),
        ("build.lisp", "(certify-book \"runes\" ? nil :useless-runes :read)"),
    ]);
    let causes =
        [("steps", "a step limit"), ("time", "a time limit"), ("build", "useless-runes file")];
    for (name, cause) in causes {
        let ran = folder.run(&format!("repair {name}.lisp --json --budget 60")).exits(1);
        let record = &ran.records()[0];
        assert_eq!(record["verdict"], "open", "{name}");
        assert!(record["obstacle"].as_str().unwrap().contains(cause), "{record}");
    }
    folder.run("repair steps.lisp --budget 60").exits(1).says("That is the cause");
}
