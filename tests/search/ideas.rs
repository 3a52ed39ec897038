//! Proofs that take an idea: two problems for each method, with just the engines that it is among.

use crate::{APP, MEM, REV, by, repair};

#[test]
fn a_goal_is_joined_with_its_sibling() {
    let folders = "(mutual-recursion
          (defun files (item found) (if (atom item) (cons item found) (all-files (cdr item) found)))
          (defun all-files (items found) (if (endp items) found (files (car items) (all-files (cdr items) found)))))";
    let theorem =
        "(defthm files-keeps (<= (len found) (len (files item found))) :rule-classes nil)";
    by("generalize", &[folders], theorem).is_small(3);
}

#[test]
fn a_conjunction_over_a_mutual_recursion_gets_its_induction() {
    let flips = "(mutual-recursion
          (defun negate (x) (if (atom x) (not x) (cons (car x) (negate-all (cdr x)))))
          (defun negate-all (x) (if (endp x) nil (cons (negate (car x)) (negate-all (cdr x))))))
        (mutual-recursion
          (defun depth (x) (if (atom x) 0 (+ 1 (deepest (cdr x)))))
          (defun deepest (x) (if (endp x) 0 (max (depth (car x)) (deepest (cdr x))))))";
    let theorem = "(defthm depths (and (equal (depth (negate x)) (depth x)) (equal (deepest (negate-all x)) (deepest x))))";
    by("generalize", &[flips], theorem).is_small(1);
}

#[test]
fn a_state_machine_gets_an_invariant() {
    let crossing = "(defun signals (train s)
          (case (car s)
            (open (list 'closing (cadr s)))
            (closing (list 'shut (cadr s)))
            (shut (list (if train 'shut 'clearing) train))
            (otherwise (list 'open (cadr s)))))
        (defun day (trains s) (if (endp trains) s (day (cdr trains) (signals (car trains) s))))
        (defun safep (s) (not (and (eq (car s) 'open) (cadr s))))";
    by("generalize", &[crossing], "(defthm safe (safep (day trains '(open nil))))").is_small(2);
}

#[test]
fn a_loop_gets_an_equation_between_its_counters() {
    let stock = "(defun trade (orders stock sold)
          (cond ((endp orders) (list stock sold))
                ((and (car orders) (< 0 stock)) (trade (cdr orders) (- stock 1) (+ sold 1)))
                (t (trade (cdr orders) stock sold))))";
    by("generalize", &[stock], "(defthm never-oversold (<= (cadr (trade orders 300 0)) 300))")
        .is_small(2);
}

#[test]
fn a_loop_keeps_the_property_that_the_goal_claims_of_its_result() {
    let stock = "(defun sold (item) (and (consp item) (cdr item)))
        (defun restock (n x) (if (zp n) x (restock (- n 1) (cons (list n) x))))
        (defun until-sold (x) (cond ((endp x) nil) ((sold (car x)) nil) (t (cons (car x) (until-sold (cdr x))))))";
    by(
        "generalize",
        &[stock],
        "(defthm fresh (equal (until-sold (restock n nil)) (restock n nil)))",
    );
}

#[test]
fn an_offending_element_is_picked() {
    let guests = "(encapsulate (((guests) => *)) (local (defun guests () nil))
          (defthm guests-are-named (implies (member-equal g (guests)) (stringp g))))
        (defun all-named (x) (if (endp x) t (and (stringp (car x)) (all-named (cdr x)))))";
    by("explore,hints", &[guests], "(defthm named (all-named (guests)))").is_small(4);
}

#[test]
fn a_subset_is_proved_by_picking_a_point() {
    let staff = "(encapsulate (((staff *) => *) ((cleared *) => *))
          (local (defun staff (site) (list site))) (local (defun cleared (site) (list site)))
          (defthm staff-are-cleared (implies (member-equal p (staff site)) (member-equal p (cleared site)))))";
    by("explore,hints", &[staff], "(defthm all-cleared (subsetp-equal (staff s) (cleared s)))")
        .is_small(4);
}

#[test]
fn the_laws_of_unary_numbers_support_one_another() {
    let tallies = "(defun times (x y) (if (endp x) nil (app y (times (cdr x) y))))";
    let theorem = "(defthm times-twice (equal (times (times (times w x) y) z) (times w (times x (times y z)))))";
    repair(&[APP, tallies], theorem, &[]);
}

#[test]
fn groundwork_relieves_the_hypotheses_of_other_rules() {
    let cuts = "(defun size (x) (if (endp x) 0 (+ 1 (size (cdr x)))))
        (defun front (n x) (if (or (zp n) (endp x)) nil (cons (car x) (front (- n 1) (cdr x)))))";
    let theorem = "(defthm undone (equal (front (size x) (rev (app y x))) (rev x)))";
    repair(&[APP, REV, cuts], theorem, &[]);
}

#[test]
fn a_witness_is_any_member() {
    let book = "(defun-sk clash (x y) (exists e (and (mem e x) (mem e y))))
        (defun apart (x y) (or (endp x) (and (not (mem (car x) y)) (apart (cdr x) y))))";
    let theorem = "(defthm no-clash (implies (apart x y) (not (clash x y))))";
    repair(&[MEM, APP, book], theorem, &[]).has("(defthm not-mem-when-apart").adds(1);
}

#[test]
fn a_witness_has_the_bound_of_every_member() {
    let book = "(defun-sk overdue (loans today) (exists d (and (member-equal d loans) (< d today))))
        (defun in-time (loans today) (or (endp loans) (and (<= today (car loans)) (in-time (cdr loans) today))))";
    let theorem = "(defthm no-fine (implies (in-time loans today) (not (overdue loans today))))";
    repair(&[book], theorem, &[]).has("(defthm lower-bound-when-in-time").adds(1);
}

#[test]
fn a_hypothesis_gives_a_variable_the_type_that_a_step_needs() {
    let book = "(defun counts (n x) (if (endp x) (equal n 0) (counts (- n 1) (cdr x))))
        (defun seats (x) (or (endp x) (and (integerp (car x)) (seats (cdr x)))))
        (defun shift (n x) (if (endp x) nil (cons (+ n (car x)) (shift n (cdr x)))))";
    let theorem = "(defthm moved (implies (and (counts n party) (seats row)) (seats (shift n row))) :hints ((\"Goal\" :induct (shift n row) :do-not-induct t)))";
    by("generalize", &[book], theorem).is_small(2).has("(counts n x)");
}
