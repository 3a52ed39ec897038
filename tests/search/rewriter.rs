//! What the rewriter itself shows: why a rule did not apply, what was forced, and what does not end.

use crate::{repair, search};

const SEALS: &str = "(encapsulate (((seal *) => *) ((unseal *) => *) ((fits *) => *))
      (local (defun seal (n) (nfix n))) (local (defun unseal (n) n)) (local (defun fits (n) (natp n)))
      (defthm unseal-of-seal (implies (HYPOTHESIS n) (equal (unseal (seal n)) n))))";

#[test]
fn the_hypothesis_that_blocked_the_nearest_rule_is_told() {
    let seals = SEALS.replace("(HYPOTHESIS n)", "(fits n)");
    let found = search(
        &[&seals],
        "(defthm back (equal (unseal (seal (car x))) (car x)))",
        &["--budget", "2"],
    );
    found
        .remarks("UNSEAL-OF-SEAL matches (unseal (seal (car x)))")
        .remarks("hypothesis (fits (car x))");
}

#[test]
fn what_was_forced_in_vain_is_told() {
    let seals = SEALS.replace("(HYPOTHESIS n)", "(force (fits n))");
    let found = search(
        &[&seals],
        "(defthm back (equal (unseal (seal (car x))) (car x)))",
        &["--budget", "2"],
    );
    found.remarks("UNSEAL-OF-SEAL forced (fits (car x))");
}

#[test]
fn a_closed_function_that_only_a_hypothesis_has_is_opened() {
    let book = "(defund small (n) (and (natp n) (< n 8)))
        (encapsulate (((seal *) => *)) (local (defun seal (n) (nfix n)))
          (defthm seal-when-small (implies (small n) (equal (seal n) n)) :hints ((\"Goal\" :in-theory (enable small)))))";
    let theorem = "(defthm few (implies (and (natp n) (< n 5)) (< (seal n) 5)))";
    repair(&[book], theorem, &["--engines", "hints"]).adds(0);
}

const SLOW: &str = "(defun paths (n) (if (zp n) 1 (+ (paths (- n 1)) (paths (- n 1)))))";

#[test]
fn an_evaluation_that_does_not_end_is_named_and_left_out_with_no_flag() {
    repair(&[SLOW], "(defthm twice (equal (+ (paths 70) (paths 70) x) (+ x (* 2 (paths 70)))) :rule-classes nil)", &[])
        .adds(0)
        .remarks("evaluating (paths 70)");
}

#[test]
fn a_rewriting_that_does_not_end_is_put_down_to_its_rule() {
    let book = "(encapsulate (((grow * *) => *) ((fork * *) => *))
          (local (defun grow (n x) (declare (ignore n x)) 0)) (local (defun fork (x y) (declare (ignore x y)) 0))
          (defthm grow-apart (implies (and (syntaxp (quotep n)) (posp n))
            (equal (grow n x) (fork (grow (- n 1) (car x)) (grow (- n 1) (cdr x)))))))";
    let theorem =
        "(defthm grown (iff (member (grow 40 x) (list* y z (grow 40 x) nil)) t) :rule-classes nil)";
    repair(&[book], theorem, &["--attempt", "1", "--engines", "hints"])
        .has("(disable grow-apart)")
        .remarks("GROW-APART took");
}
