//! An edit means the same, and the book certifies.

use crate::{Folder, LISTS, NEEDS_A_LEMMA, Ran};

const HEADER: &str = "(in-package \"ACL2\")\n";
const COUNTING: &str = "(i n) (if (and (natp i) (natp n) (< i n)) (cons i (upto (+ i 1) n)) nil)";
const ACK: &str = "(defun ack (m n)
    (cond ((zp m) (+ 1 (nfix n))) ((zp n) (ack (- m 1) 1)) (t (ack (- m 1) (ack m (- n 1))))))";
const ONTO: &str = "(defun onto (x a) (if (consp x) (onto (cdr x) (cons (car x) a)) a))
    (defthm onto-nil (equal (onto x nil) (flip x)))\n";

/// The name of the last lemma that the book's repair adds.
fn lemma_of(book: &str) -> String {
    let ran = Folder::with(&[("b.lisp", book)]).run("repair b.lisp --json --budget 60").exits(0);
    let events = ran.records()[0]["events"].as_array().unwrap().clone();
    let lemma = events[events.len() - 2].as_str().unwrap();
    lemma.split("(defthm").nth(1).unwrap().split_whitespace().next().unwrap().into()
}

#[test]
fn a_measure_never_becomes_a_body() {
    let book = format!(
        "{HEADER}(defmacro noted (name formals &rest forms) `(defun ,name ,formals ,(car (last forms))))
         (noted upto {COUNTING})"
    );
    let folder = Folder::with(&[("b.lisp", &book)]);
    let ran = folder.run("repair b.lisp --write --json --budget 60").exits(1);
    assert_eq!(ran.records()[0]["declined"], "the edit would change the body of UPTO");
    assert_eq!(folder.read("b.lisp"), book);
}

#[test]
fn a_macro_is_not_judged_by_its_name() {
    let book = "(in-package \"P\")
        (defmacro defthm (name &rest forms)
          `(acl2::defthm ,name ,(if (cdr forms) t (car forms)) :rule-classes nil))
        (defund twice (n) (+ n n))
        (defthm twice-is (implies (natp n) (equal (twice n) (* 2 n))))";
    let imports = "(union-eq *acl2-exports* *common-lisp-symbols-from-main-lisp-package*)";
    let portcullis = format!("(defpkg \"P\" (remove 'defthm {imports}))\n; cert-flags: ? nil");
    let folder = Folder::with(&[("b.lisp", book), ("b.acl2", &portcullis)]);
    let ran = folder.run("repair b.lisp --json --engines hints --budget 60").exits(0);
    assert!(!ran.records()[0]["events"].to_string().contains(":hints"), "{}", ran.stdout);
    folder.run("certify b --write --engines hints --budget 60").exits(0);
    assert!(folder.read("b.lisp").contains(book.lines().last().unwrap().trim()));
}

#[test]
fn a_measure_calls_no_local_function() {
    let events =
        "(local (defun weight (x) (if (atom x) 1 (+ 1 (* 2 (weight (car x))) (weight (cdr x))))))
         (defun turn (x)
           (cond ((atom x) x)
                 ((atom (car x)) (cons (car x) (turn (cdr x))))
                 (t (turn (cons (caar x) (cons (cdar x) (cdr x)))))))";
    let pairs =
        format!("(local (include-book \"std/basic/two-nats-measure\" :dir :system))\n{ACK}");
    for events in [events, &format!("(encapsulate () {events})"), &pairs] {
        let book = format!("{HEADER}{events}");
        let folder = Folder::with(&[("b.lisp", &book)]);
        folder.run("repair b.lisp --write --budget 60").exits(0);
        assert!(folder.certifies("b"), "{}", folder.read("b.lisp"));
    }
    // A script has no second pass.
    let folder = Folder::with(&[("s.lisp", &format!("{HEADER}{HEADER}{pairs}"))]);
    folder.run("repair s.lisp --write --budget 60").exits(0).says("(two-nats-measure m n)");
}

#[test]
fn a_book_is_repaired_without_the_customization_file() {
    let book = format!("{HEADER}{ACK}");
    let customization = "(include-book \"std/basic/two-nats-measure\" :dir :system)";
    let folder = Folder::with(&[("b.lisp", &book), ("mine.lsp", customization)]);
    let mut command = folder.command(env!("CARGO_BIN_EXE_acl2ml"));
    command.args(["repair", "b.lisp", "--write", "--budget", "60"]);
    Ran::from(command.env("ACL2_CUSTOMIZATION", folder.path("mine.lsp")).output().unwrap())
        .exits(0);
    assert!(folder.certifies("b"), "{}", folder.read("b.lisp"));
}

#[test]
fn a_lemma_gives_way_to_a_later_name_and_to_an_including_book() {
    let base = format!("{LISTS}{ONTO}");
    let name = lemma_of(&base);
    let clash = format!(
        "(make-event `(defthm ,(intern$ {:?} \"ACL2\") (equal (flip nil) nil)))",
        name.to_uppercase()
    );
    let folder = Folder::with(&[
        ("cert.acl2", "; cert-flags: ? nil"),
        ("later.lisp", &format!("{base}{clash}")),
        ("base.lisp", &base),
        ("top.lisp", &format!("{HEADER}(include-book \"base\") {clash}")),
    ]);
    let ran = folder.run("repair later.lisp --write --json --budget 60").exits(0);
    assert_eq!(ran.says("kept to its own proof").records().len(), 1);
    assert!(folder.certifies("later"), "{}", folder.read("later.lisp"));
    folder.run("certify top --write --budget 60").exits(0).says("2 of 2 certified");
}

#[test]
fn many_failures_in_one_command_are_all_repaired() {
    let counting =
        |n: usize| format!("(defun upto{n} {})\n", COUNTING.replace("upto", &format!("upto{n}")));
    let events = |range: std::ops::Range<usize>| range.map(counting).collect::<String>();
    let book = format!(
        "{LISTS}(encapsulate ()\n{}(local (progn {}))\n; About flip.\n{NEEDS_A_LEMMA}{})",
        events(0..4),
        events(4..6),
        events(6..8),
    );
    let stops = book.replace("; About flip.", crate::FALSE);
    let folder = Folder::with(&[("b.lisp", &book), ("stops.lisp", &stops)]);
    let ran = folder.run("repair b.lisp --write --json --budget 60").exits(0);
    let lines: Vec<_> = ran.records().iter().map(|it| it["line"].as_u64().unwrap()).collect();
    assert_eq!(lines, [9, 10, 11, 12, 13, 14, 17, 20, 21]);
    assert!(folder.certifies("b"), "{}", folder.read("b.lisp"));
    let ran = folder.run("repair stops.lisp --write --json --budget 60").exits(1);
    assert_eq!(ran.says("wrote six repairs").records().len(), 7);
}

#[test]
fn a_book_beside_this_one_is_included_by_a_relative_path() {
    let lemma = "(defthm len-of-join (equal (len (join x y)) (+ (len x) (len y))))";
    let including = |rest: &str| format!("{HEADER}(include-book \"../lib/lists\")\n{rest}");
    let folder = Folder::with(&[
        ("lib/cert.acl2", "; cert-flags: ? nil"),
        ("lib/lists.lisp", LISTS),
        ("lib/lemmas.lisp", &including(lemma)),
        ("work/b.lisp", &including(NEEDS_A_LEMMA)),
    ]);
    folder.run("certify lib/lemmas").exits(0);
    folder.run("learn lib").exits(0);
    folder.run("repair work/b.lisp --write --engines analogy --budget 60").exits(0);
    let written = folder.read("work/b.lisp");
    assert!(written.contains("(include-book \"../lib/lemmas\")"), "{written}");
    assert!(folder.certifies("work/b"));
}

#[test]
fn a_book_that_certifies_with_skipped_proofs_still_does() {
    let book = format!(
        "{HEADER}(defun twice (x) (if (endp x) nil (list* (car x) (car x) (twice (cdr x)))))
         (defconst *sample* '(skip-proofs (thm t)))
         (skip-proofs (defthm guess (equal (len (twice x)) (len x))))
         (skip-proofs (defthm len-of-twice (equal (len (twice x)) (* 2 (len x)))))
         (assert-event (equal (car *sample*) (intern$ \"SKIP-PROOFS\" \"ACL2\")))"
    );
    let flags = "; cert-flags: ? nil :skip-proofs-okp t";
    let folder = Folder::with(&[("b.lisp", &book), ("b.acl2", flags)]);
    folder.run("repair b.lisp --skipped --write --budget 5").exits(1).says("GUESS is false");
    folder.run("certify b").exits(0);
}
