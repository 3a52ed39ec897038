//! False conjectures, and searches that find nothing.

use crate::{APP, REV, one_line, plain_acl2_admits, search};

#[test]
fn a_route_through_a_table_is_found_by_going_back() {
    let rounds = "(defun linked (a b roads)
          (and (consp roads) (or (equal (car roads) (cons a b)) (linked a b (cdr roads)))))
        (defun drivable (stops roads)
          (or (endp stops) (endp (cdr stops))
              (and (linked (car stops) (cadr stops) roads) (drivable (cdr stops) roads))))
        (defun ring (n size)
          (if (zp n) nil (list* (cons n (+ 1 (mod (* 5 n) size))) (cons n (+ 1 (mod (+ n 6) size))) (ring (- n 1) size))))";
    let theorem = "(defthm no-round (not (and (drivable stops (ring 17 17))
        (no-duplicatesp-equal stops) (equal (len stops) 17))))";
    assert_eq!(search(&[rounds], theorem, &[]).text("verdict"), "false");
}

#[test]
fn a_false_theorem_gets_a_small_counter_example_and_a_proved_correction() {
    let found = search(&[APP, REV], "(defthm rev-rev (equal (rev (rev x)) x))", &[]);
    assert_eq!(found.text("verdict"), "false");
    assert!(found.events().is_empty());
    let value = found.0["counterexample"]["X"].as_str().unwrap();
    assert!(value.len() <= 2, "{value} is not shrunk");
    assert_eq!(found.0["sides"][0]["value"], "nil");
    assert_eq!(found.0["sides"][1]["value"], value);

    let correction = &found.0["correction"];
    assert_eq!(
        (&correction["hypothesis"], &correction["status"]),
        (&"(true-listp x)".into(), &"proved".into())
    );
    let events = correction["events"].as_array().unwrap().iter().map(one_line);
    assert!(plain_acl2_admits(
        &[APP.to_string(), REV.to_string()].into_iter().chain(events).collect::<Vec<_>>()
    ));
}

#[test]
fn a_guard_can_be_the_missing_hypothesis() {
    let halves = "(defun smallp (n) (declare (xargs :guard t)) (and (integerp n) (< n 8)))
                  (defun square-gap (n) (declare (xargs :guard (smallp n))) (- 8 n))";
    let found = search(&[halves], "(defthm gap-is-positive (posp (square-gap n)))", &[]);
    assert_eq!(found.text("verdict"), "false");
    assert_eq!(found.0["correction"]["hypothesis"], "(smallp n)");
}

#[test]
fn an_open_theorem_says_why_and_shows_only_checked_lemmas() {
    // That every such walk comes down to 1 within the fuel is true in all tests, and unproved.
    let walk = "(defun walk (fuel n) (cond ((zp fuel) n) ((equal n 1) 1)
                                           ((evenp n) (walk (- fuel 1) (/ n 2)))
                                           (t (walk (- fuel 1) (+ 1 (* 3 n))))))";
    let theorem = "(defthm walk-ends (implies (posp n) (equal (walk (+ 1000 (* n n)) n) 1))
                     :hints ((\"Goal\" :do-not-induct t)))";
    let found = search(&[walk], theorem, &["--budget", "2"]);
    assert_eq!(found.text("verdict"), "open");
    assert!(["budget", "exhausted"].contains(&found.text("stop_reason")));
    let leads = found.0["candidates"].as_array().unwrap();
    assert!(leads.len() <= 3);
    for lead in leads.iter().filter(|lead| lead["status"] == "proved") {
        assert!(plain_acl2_admits(&[walk.to_string(), one_line(&lead["event"])]));
    }
}

#[test]
fn a_counter_example_under_a_witness_is_no_refutation() {
    let found =
        search(&["(defstub f (x) t)"], "(defthm f-is-zero (equal (f x) 0))", &["--budget", "1"]);
    assert_eq!(found.text("verdict"), "open");
}

#[test]
fn rules_that_loop_are_named_and_the_newest_is_disabled() {
    let rules = "(defthm lean-right (equal (append (append a b) c) (append a (append b c))))
        (defthm lean-left (equal (append a (append b c)) (append (append a b) c))
          :hints ((\"Goal\" :use lean-right :in-theory nil)))
        (defthm len-app (equal (len (append a b)) (+ (len a) (len b))))";
    let theorem = "(defthm len-frame (equal (len (append e b e)) (+ (len b) (* 2 (len e)))))";
    let found = crate::repair(&[rules], theorem, &[]);
    found.adds(0).has("(disable lean-left)");
    assert_eq!(found.0["looping"], serde_json::json!(["LEAN-LEFT", "LEAN-RIGHT"]));
}

#[test]
fn a_change_gains_the_bound_that_a_constant_sets() {
    let definitions = "(defun low-bits (a) (logand a (- (expt 2 48) 1)))
        (defun keep (n x) (if (or (zp n) (endp x)) nil (cons (car x) (keep (- n 1) (cdr x)))))
        (defun clip (x) (keep 1000 x))";
    for (claim, hypothesis) in [
        ("(equal (low-bits a) a)", "(and (natp a) (< a (expt 2 48)))"),
        ("(equal (clip x) x)", "(and (true-listp x) (<= (len x) 1000))"),
        ("(equal (get-global 'a (put-global k v s)) (get-global 'a s))", "(not (equal k 'a))"),
    ] {
        let found = search(&[definitions], &format!("(defthm same {claim})"), &["--budget", "3"]);
        assert_eq!(found.text("verdict"), "false");
        assert_eq!(found.0["correction"]["hypothesis"], hypothesis);
    }
}

const TOTAL: &str = "(defun total (x) (if (endp x) 0 (+ (nfix (car x)) (total (cdr x)))))";

#[test]
fn a_false_corollary_is_refuted_among_true_ones() {
    let theorem = "(defthm total-is-natural (natp (total x))
        :rule-classes ((:linear :corollary (<= 0 (total x)))
                       :type-prescription
                       (:rewrite :corollary (equal (total (revappend y z)) (total y)))))";
    let found = search(&[TOTAL], theorem, &[]);
    assert_eq!(found.text("verdict"), "false");
    assert_eq!(found.text("corollary"), "(equal (total (revappend y z)) (total y))");
    assert_eq!(found.0["counterexample"], serde_json::json!({"Y": "nil", "Z": "(1)"}));
}

#[test]
fn no_change_is_offered_that_keeps_a_false_corollary() {
    let theorem = "(defthm rev-rev (equal (rev (rev x)) x)
        :rule-classes ((:rewrite :corollary (equal (len (rev x)) (min (len x) 40)))))";
    let found = search(&[APP, REV], theorem, &[]);
    assert_eq!(found.text("verdict"), "false");
    assert!(found.0["correction"].is_null(), "{}", found.0);
}

#[test]
fn acl2_evaluates_what_the_native_evaluator_cannot() {
    let theorem = "(defthm nothing-is-imported
        (implies (natp n) (not (eq (nth n (pkg-imports \"ACL2\")) (nth 2 (pkg-imports \"ACL2\")))))
        :rule-classes nil)";
    let found = search(&[], theorem, &[]);
    assert_eq!(found.0["counterexample"]["N"], "2", "{}", found.0);
    let vast = "(thm (implies (natp n) (< n (mod (expt 3 9000) (+ n 7)))) :hints ((\"Goal\" :do-not-induct t)))";
    assert_eq!(search(&[], vast, &[]).text("verdict"), "false");
}

#[test]
fn a_write_outside_a_stobj_is_refuted_and_the_bound_offered() {
    let stobj = "(defstobj st (a :type (array integer (8)) :initially 0))";
    let theorem = "(defthm write-keeps-stp
        (implies (and (stp st) (integerp v) (natp j)) (stp (update-ai j v st))))";
    let found = search(&[stobj], theorem, &["--budget", "3"]);
    assert_eq!(found.0["counterexample"]["J"], "8", "{}", found.0);
    assert_eq!(found.0["correction"]["hypothesis"], "(< j 8)");
}

#[test]
fn a_false_theorem_about_a_loop_is_refuted_with_or_without_warrants() {
    let square = "(include-book \"projects/apply/base\" :dir :system)
        (defun square (n) (* n n)) (defwarrant square)";
    for (prefix, claim) in [
        ("", "(equal (loop$ for e in x sum e) (len x))"),
        (square, "(implies (warrant square) (<= (loop$ for e in x sum (square e)) (len x)))"),
    ] {
        let found = search(&[prefix], &format!("(thm {claim})"), &["--budget", "4"]);
        assert_eq!(found.text("verdict"), "false", "{}", found.0);
    }
}

#[test]
fn a_changed_theorem_keeps_each_case_that_it_speaks_of() {
    let functions = "(defun ones (x) (if (endp x) 0 (+ (if (equal (car x) 'one) 1 0) (ones (cdr x)))))
        (defun put (n e x) (cond ((endp x) nil) ((zp n) (cons e (cdr x))) (t (cons (car x) (put (1- n) e (cdr x))))))";
    let theorem =
        "(defthm ones-of-put (equal (+ (ones (put n e x)) (if (equal (nth n x) 'one) 1 0))
                                              (+ (ones x) (if (equal e 'one) 1 0))))";
    let found = search(&[functions], theorem, &["--budget", "5"]);
    let hypothesis = found.0["correction"]["hypothesis"].as_str().unwrap_or_default();
    assert!(hypothesis.contains("(< n (len x))"), "{}", found.0);
}

#[test]
fn a_run_that_goes_wrong_is_a_shortest_one_and_no_type_is_blamed() {
    // Each of two clerks looks at the lock, takes it, works, and gives it back.
    let functions = "(defun clerk (pc lock) (case pc (0 (if lock 0 1)) (1 2) (2 3) (otherwise 0)))
        (defun held (pc lock) (case pc (1 t) (3 nil) (otherwise lock)))
        (defun run (turns p q lock)
          (cond ((endp turns) (list p q))
                ((car turns) (run (cdr turns) (clerk p lock) q (held p lock)))
                (t (run (cdr turns) p (clerk q lock) (held q lock)))))";
    let theorem = "(defthm apart (not (equal (run turns 0 0 nil) '(3 3))))";
    let found = search(&[functions], theorem, &[]);
    let turns = found.0["counterexample"]["TURNS"].as_str().unwrap_or_default();
    assert_eq!(turns.split_whitespace().count(), 6, "{}", found.0);
    assert!(found.0["correction"].is_null(), "{}", found.0);
}
