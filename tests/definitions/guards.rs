//! Lemmas for guard proofs, and the calls that break false guard conjectures.

use serde_json::json;

use crate::{Repaired, verified};

#[test]
fn guard_proofs_get_the_types_of_results_and_the_equations_behind_mbe() {
    let script = "
(defund halves (x)
  (declare (xargs :guard (rational-listp x)))
  (if (endp x) nil (cons (/ (car x) 2) (halves (cdr x)))))
(defun quarters (x) (declare (xargs :guard (rational-listp x))) (halves (halves x)))
(defun settle (x)
  (declare (xargs :guard (rational-listp x) :guard-hints ((\"Goal\" :do-not-induct t))))
  (if (endp x) nil (cons (car x) (halves (settle (cdr x))))))
(defun tally-onto (x n)
  (declare (xargs :guard (natp n)))
  (if (atom x) n (tally-onto (cdr x) (if (car x) (+ 1 n) n))))
(defun tally (x)
  (declare (xargs :guard t :verify-guards nil))
  (mbe :logic (cond ((atom x) 0) ((car x) (+ 1 (tally (cdr x)))) (t (tally (cdr x))))
       :exec (tally-onto x 0)))
(verify-guards tally)
(program)
(defun mirror (x)
  (declare (xargs :mode :logic :guard (symbol-listp x)))
  (if (endp x) nil (union-eq (mirror (cdr x)) (mirror (cdr x)) (list (car x)))))
(logic)";
    Repaired::new(script, &[])
        .has("(verify-guards settle")
        .loads_with(&verified(&["quarters", "settle", "tally", "mirror"]));
}

#[test]
fn a_false_conjecture_gets_the_call_that_breaks_and_a_stronger_guard() {
    let script = "
(defun over (xs k)
  (declare (xargs :guard (and (nat-listp xs) (natp k))))
  (let ((head (car xs))) (< k head)))
(defun total (xs) (declare (xargs :guard t)) (if (atom xs) 0 (+ (car xs) (total (cdr xs)))))
(defun next (x) (declare (type (unsigned-byte 8) x)) (the (unsigned-byte 8) (+ x 1)))
(defun clamp (x) (declare (xargs :guard (integerp x))) (mbe :logic (nfix x) :exec x))
(defstobj st (cells :type (array integer (4)) :initially 0))
(defun peek (i st) (declare (xargs :stobjs st :guard (natp i))) (cellsi i st))";
    let repaired = Repaired::new(script, &["--accept-changed"]);
    let expected = [
        ("OVER", "(< k (car xs))", "(consp xs)"),
        ("TOTAL", "(+ (car xs) (total (cdr xs)))", "(acl2-number-listp xs)"),
        ("NEXT", "(the (unsigned-byte 8) (+ x 1))", "(unsigned-byte-p 8 (+ x 1))"),
        ("CLAMP", "(mbe :logic (nfix x) :exec x)", "(natp x)"),
        ("PEEK", "(cellsi i st)", "(< i (cells-length st))"),
    ];
    for (name, call, condition) in expected {
        let record = repaired.record("guard", name);
        assert_eq!(record["broken_call"]["call"], call, "{record}");
        assert_eq!(record["correction"]["hypothesis"], condition, "{record}");
    }
    assert_eq!(repaired.record("guard", "NEXT")["counterexample"], json!({"X": "255"}));
    repaired.loads_with(&verified(&["over", "total", "next", "clamp", "peek"]));
}

#[test]
fn a_guard_is_never_changed_unasked_nor_for_a_function_that_is_already_defined() {
    let script = "
(defun plus (x y) (declare (xargs :guard (integerp y))) (+ x y))
(defun head (x) (declare (xargs :guard t :verify-guards nil)) (car x))
(verify-guards head)";
    let repaired = Repaired::new(script, &[]);
    repaired.has("(defun plus (x y) (declare (xargs :guard (integerp y))) (+ x y))");
    let record = repaired.record("guard", "HEAD");
    assert_eq!(record["broken_call"]["stronger_guard"], "(true-listp x)");
    assert!(record["correction"].is_null());
}

#[test]
fn a_stronger_guard_takes_the_alternative_that_leaves_the_function_its_use() {
    let script = "(defun back (x n) (declare (xargs :guard (natp n))) (subseq x n nil))
                  (defun initial (s) (declare (xargs :guard t)) (if (< 0 (length s)) (char s 0) nil))";
    let repaired = Repaired::new(script, &["--accept-changed"]);
    repaired.has("(true-listp x)").has("(stringp s)");
    repaired.loads_with("(and (equal (back '(1 2 3) 2) '(3)) (equal (initial \"ab\") #\\a))");
}

#[test]
fn a_loop_on_a_stobj_learns_what_each_step_hands_on() {
    let script = "(defstobj pad (used :type (integer 0 *) :initially 0) (cells :type (array integer (16)) :initially 0))
        (defund roomp (pad) (declare (xargs :stobjs pad)) (<= (used pad) 16))
        (defund jot (v pad) (declare (xargs :stobjs pad :guard (and (integerp v) (roomp pad))))
          (if (< (used pad) 16) (let ((pad (update-cellsi (used pad) v pad))) (update-used (+ 1 (used pad)) pad)) pad))
        (defun jots (vs pad) (declare (xargs :stobjs pad :guard (and (integer-listp vs) (roomp pad))))
          (if (endp vs) pad (let ((pad (jot (car vs) pad))) (jots (cdr vs) pad))))";
    Repaired::new(script, &[]).has("(roomp (jot v pad))").loads_with(&verified(&["jots"]));
}
