//! Measures, cycles, and definitions that end only on well-typed input.

use serde_json::json;

use crate::{Repaired, verified};

#[test]
fn measures_are_written_as_an_expert_would() {
    let script = "
(defun upto (i n) (if (and (natp i) (natp n) (< i n)) (cons i (upto (+ i 1) n)) nil))
(defund through (i n) (if (and (integerp i) (integerp n) (<= i n)) (through (+ i 2) n) i))
(defun weave (x y)
  (declare (xargs :measure (len x)))
  (if (endp x) y (cons (car x) (weave y (cdr x)))))
(defun ack (m n)
  (cond ((zp m) (+ n 1)) ((zp n) (ack (- m 1) 1)) (t (ack (- m 1) (ack m (- n 1))))))
(defun size (x) (+ 1 (if (consp x) (size (cdr x)) 0)))
(mutual-recursion
 (defun leaves (x) (if (atom x) 1 (all-leaves x)))
 (defun all-leaves (x) (if (atom x) 0 (+ (leaves (car x)) (all-leaves (cdr x))))))
(mutual-recursion
 (defun holds (f path)
   (cond ((atom f) (member-equal f (car path)))
         ((eq (car f) 'always) (holds-for (cadr f) path (len path)))
         (t (not (holds (cadr f) path)))))
 (defun holds-for (f path steps)
   (or (zp steps) (and (holds f path) (holds-for f (cdr path) (- steps 1))))))
(defun weight (s) (if (consp s) (+ (if (eq (car s) 'big) 3 1) (weight (cdr s))) 0))
(defun grind (s)
  (cond ((atom s) nil)
        ((eq (car s) 'big) (grind (list* 'tiny 'tiny (cdr s))))
        (t (grind (cdr s)))))";
    Repaired::new(script, &[])
        .has(":measure (nfix (- n i))")
        .has(":measure (nfix (+ 1 (- n i)))")
        .has(":measure (+ (len x) (len y))")
        .has(":measure (make-ord 1 (+ 1 (nfix m)) (nfix n))")
        .has("(defun size (x) (declare (xargs :ruler-extenders :all))")
        .has(":measure (make-ord 1 (+ 1 (acl2-count x)) 0)")
        .has(":measure (weight s)")
        .loads_with("(and (disabledp 'through) (equal (ack 2 2) 7))");
}

#[test]
fn a_measure_may_need_a_lemma_and_the_guards_come_next() {
    let script = "
(defund below (p x)
  (declare (xargs :guard (and (rationalp p) (rational-listp x))))
  (cond ((endp x) nil) ((< (car x) p) (cons (car x) (below p (cdr x)))) (t (below p (cdr x)))))
(defun records (x)
  (declare (xargs :guard (rational-listp x)))
  (if (endp x) nil (cons (car x) (records (below (car x) (cdr x))))))";
    let repaired = Repaired::new(script, &[]);
    for kind in ["termination", "guard"] {
        assert_eq!(repaired.record(kind, "RECORDS")["verdict"], "proved");
    }
    repaired.loads_with(&verified(&["records"]));
}

#[test]
fn only_arguments_that_come_round_again_show_that_a_function_never_ends() {
    let script = "
(defun keep (least xs)
  (cond ((atom xs) nil)
        ((< (car xs) least) (keep least (cdr xs)))
        (t (cons (car xs) (keep least (cdr xs))))))
(defun last-one (least xs) (if (atom (cdr xs)) (car xs) (last-one least (keep least xs))))
(mutual-recursion
 (defun ping (n) (if (zp n) nil (pong (- n 1))))
 (defun pong (n) (ping (+ n 1))))
(defun climb (n) (if (natp n) (climb (+ n 1)) n))";
    let repaired = Repaired::new(script, &[]);
    let stuck = repaired.record("termination", "LAST-ONE");
    assert_eq!(stuck["counterexample"], json!({"LEAST": "0", "XS": "(0 0)"}));
    assert_eq!(stuck["cycle"], json!(["(last-one 0 '(0 0))", "(last-one 0 '(0 0))"]));
    let cycle = &repaired.record("termination", "PING")["cycle"];
    assert!(cycle[0] == cycle[2] && cycle[0] != cycle[1], "{cycle}");
    assert_eq!(repaired.record("termination", "CLIMB")["verdict"], "open");
}

#[test]
fn a_function_that_ends_only_on_well_typed_input_is_offered_its_missing_test() {
    let script = "
(defun fact (n) (if (= n 0) 1 (* n (fact (- n 1)))))
(defun span (i n) (if (<= i n) (cons i (span (+ i 1) n)) nil))
(defun to-end (x) (if (equal x 'end) 0 (+ 1 (to-end (cdr x)))))";
    let repaired = Repaired::new(script, &["--accept-changed"]);
    let (open, refuted) =
        (repaired.record("termination", "FACT"), repaired.record("termination", "TO-END"));
    assert_eq!(
        (&open["verdict"], &open["correction"]["status"]),
        (&json!("open"), &json!("proved"))
    );
    assert_eq!(refuted["verdict"], "false");
    repaired
        .has("(if (zp n) 1")
        .has("(and (integerp i) (integerp n) (<= i n))")
        .has("(or (not (consp x)) (equal x 'end))")
        .loads_with("(equal (span 2 (fact 2)) '(2))");
}

#[test]
fn a_long_ring_of_functions_gets_its_measures() {
    let function = |k: usize| {
        let next = (k + 1) % 40;
        format!(
            "(defun f{k} (lo hi) (if (and (natp lo) (natp hi) (< lo hi)) (f{next} (+ lo 2) hi) {k}))"
        )
    };
    let script = format!("(mutual-recursion {})", Vec::from_iter((0..40).map(function)).join("\n"));
    Repaired::new(&script, &[]).loads_with("(equal (f0 0 6) 3)");
}

#[test]
fn a_recursion_on_its_own_result_is_offered_a_test_that_always_holds() {
    let script = "
        (defun skip (x)
          (cond ((endp x) nil) ((eq (car x) 'pair) (skip (skip (cdr x)))) (t (cdr x))))
        (mutual-recursion
         (defun item (x)
           (cond ((endp x) (mv nil x)) ((eq (car x) 'open) (items (cdr x))) (t (mv (car x) (cdr x)))))
         (defun items (x)
           (if (endp x)
               (mv nil x)
             (if (eq (car x) 'close)
                 (mv nil (cdr x))
               (mv-let (one x) (item x) (mv-let (more x) (items x) (mv (cons one more) x)))))))";
    let repaired = Repaired::new(script, &["--accept-changed"]);
    repaired.has("(mbt (< ").loads_with(
        "(and (equal (skip '(pair a pair b c d)) '(d))
              (equal (mv-list 2 (item '(open a open b close close c))) '((a (b)) (c))))",
    );
}
