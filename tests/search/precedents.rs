//! Whole proofs that are carried over, candidates that the user hands in, and the trace of either.

use serde_json::Value as Json;

use crate::{APP, REV, by, checked, search};

const BOXES: &str = "(defund wrap (x) (list 'box x)) (defund unwrap (b) (cadr b))
    (defund seal (x) (cons x 'tag)) (defund unseal (s) (car s))";

#[test]
fn the_hints_of_a_like_theorem_are_carried_over_and_credited() {
    let earlier = "(defthm unwrap-of-wrap (equal (unwrap (wrap x)) x)
        :hints ((\"Goal\" :in-theory (enable wrap)) (and stable-under-simplificationp '(:in-theory (enable unwrap)))))";
    let found = by("analogy", &[BOXES, earlier], "(defthm undone (equal (unseal (seal y)) y))");
    found.is_small(0).has("stable-under-simplificationp");
    assert_eq!(found.text("source_theorem"), "UNWRAP-OF-WRAP");
}

#[test]
fn the_theory_that_a_macro_gives_a_proof_counts_as_its_hint() {
    let earlier = "(include-book \"std/util/defrule\" :dir :system)
        (defrule unwrap-of-wrap (equal (unwrap (wrap x)) x) :enable (wrap unwrap))";
    by("analogy", &[BOXES, earlier], "(defthm undone (equal (unseal (seal y)) y))").is_small(0);
}

#[test]
fn constants_and_the_theorems_own_name_are_carried_into_a_hint() {
    let earlier = "(encapsulate (((lit *) => *) ((dim *) => *))
          (local (defun lit (n) (declare (ignore n)) t)) (local (defun dim (n) n))
          (defthm beat-a (lit (dim (cons k 40))) :rule-classes nil)
          (defthm beat-b (lit (dim (list k 70))) :rule-classes nil))
        (defund pace (n m) (if (equal m 40) (dim (cons (floor n 40) 40)) (dim (list (floor n 70) 70))))
        (defthm step-a (lit (pace n 40)) :rule-classes nil
          :hints ((\"Goal\" :in-theory (e/d (pace) (floor)) :use (:instance beat-a (k (floor n 40))))))";
    by("analogy", &[earlier], "(defthm step-b (lit (pace n 70)) :rule-classes nil)")
        .has("(:instance beat-b (k (floor n 70)))");
}

#[test]
fn what_is_hidden_is_expanded() {
    by("hints", &[], "(defthm shown (implies (hide (natp n)) (integerp n)) :rule-classes nil)")
        .is_small(0);
}

const TWO_ORDERS: &str = "(encapsulate (((lift *) => *) ((sink *) => *) ((level *) => *))
      (local (defun level (x) (ifix x))) (local (defun lift (x) (+ 1 (ifix x)))) (local (defun sink (x) (+ 2 (ifix x))))
      (defthm level-is-whole (integerp (level x)) :rule-classes :type-prescription)
      (defthm lift-moves (< (level x) (level (lift x))) :rule-classes nil)
      (defthm sink-moves (< (level x) (level (sink x))) :rule-classes nil))
    (defun lifts (n x) (if (zp n) x (lifts (- n 1) (lift x))))
    (defun sinks (n x) (if (zp n) x (sinks (- n 1) (sink x))))";

#[test]
fn the_local_lemmas_of_a_like_theorem_come_with_their_own_hints() {
    let earlier = "(encapsulate ()
        (local (defthm one-lift (< (level x) (level (lift x))) :rule-classes :linear :hints ((\"Goal\" :use lift-moves))))
        (defthm many-lifts (<= (level x) (level (lifts n x))) :rule-classes nil))";
    let theorem = "(defthm many-sinks (<= (level y) (level (sinks k y))) :rule-classes nil)";
    let found = by("analogy", &[TWO_ORDERS, earlier], theorem);
    found.is_small(1).has("sink-moves");
    assert_eq!(found.text("source_lemma"), "ONE-LIFT");
}

const TALLIES: &str = "(defun tally (x) (if (endp x) 0 (+ 1 (tally (cdr x)))))
    (defun tally-onto (x n) (if (endp x) n (tally-onto (cdr x) (+ 1 n))))
    (encapsulate ()
      (local (defthm tally-onto-adds (implies (natp n) (equal (tally-onto x n) (+ n (tally x))))))
      (defthm tally-from-nothing (equal (tally-onto x 0) (tally x))))";

#[test]
fn a_lemma_is_mutated_for_a_parity() {
    let parity = "(defun unpaired (x) (if (endp x) nil (not (unpaired (cdr x)))))
        (defun pair-off (x odd) (if (endp x) odd (pair-off (cdr x) (not odd))))";
    let found =
        by("analogy", &[TALLIES, parity], "(defthm off (equal (pair-off x nil) (unpaired x)))");
    assert_eq!(found.is_small(2).text("source_lemma"), "TALLY-ONTO-ADDS");
}

#[test]
fn a_lemma_is_mutated_for_a_filter() {
    let filter = "(defun names (x) (cond ((endp x) nil) ((symbolp (car x)) (append (names (cdr x)) (list (car x)))) (t (names (cdr x)))))
        (defun gather (x seen) (cond ((endp x) seen) ((symbolp (car x)) (gather (cdr x) (cons (car x) seen))) (t (gather (cdr x) seen))))";
    let found =
        by("analogy", &[TALLIES, filter], "(defthm gathered (equal (gather x nil) (names x)))");
    assert_eq!(found.is_small(2).text("source_lemma"), "TALLY-ONTO-ADDS");
}

fn lines(path: &std::path::Path) -> Vec<Json> {
    let text = std::fs::read_to_string(path).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn the_users_candidates_are_tried_first_and_the_trace_shows_it() {
    let folder = tempfile::tempdir().unwrap();
    let [candidates, trace] = ["mine.lisp", "trace.jsonl"].map(|it| folder.path().join(it));
    let theorem = "(defthm rev-rev (implies (true-listp x) (equal (rev (rev x)) x))
                     :hints ((\"Goal\" :do-not '(generalize))))";
    let text = "(defthm untrue (equal (rev (app x y)) (app (rev x) (rev y))))
                (defthmd snoc (equal (rev (app x (list e))) (cons e (rev x))))
                (defthm rev-rev (implies (true-listp x) (equal (rev (rev x)) x))
                  :hints ((\"Goal\" :do-not '(generalize) :in-theory (enable snoc))))";
    std::fs::write(&candidates, text).unwrap();
    let flags =
        ["--candidates", candidates.to_str().unwrap(), "--trace-file", trace.to_str().unwrap()];
    checked(search(&[APP, REV], theorem, &flags), &[APP, REV], theorem).has("(cons e (rev x))");
    let lines = lines(&trace);
    let first = |stage: &str| lines.iter().find(|it| it["stage"] == stage).unwrap();
    assert_eq!(lines[0]["version"], 1);
    assert!(first("dropped")["formula"].as_str().unwrap().contains("(app (rev x) (rev y))"));
    assert_eq!(first("helps")["used"][0], first("conjectured")["lemma"]);
}

#[test]
fn candidates_that_acl2_refuses_are_named_as_the_cause() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "(defthm a (undefined x))").unwrap();
    let theorem = "(defthm undone (equal (unseal (seal y)) y))";
    let found = search(&[BOXES], theorem, &["--candidates", file.path().to_str().unwrap()]);
    assert!(found.text("error").contains("does not take the candidates"), "{}", found.0);
}
