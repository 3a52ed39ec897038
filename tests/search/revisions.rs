//! What exists comes first: the user's own hints may go, and their theorems are not proved again.

use crate::{APP, by, repair};

const LENGTHS: &str = "(equal (len (app x y)) (+ (len x) (len y)))";

#[test]
fn a_hint_that_stands_in_the_way_is_named_and_taken_out() {
    for bad in [":do-not-induct t", ":in-theory (disable app)", ":induct (len y)"] {
        let theorem =
            format!("(defthm lengths {LENGTHS} :hints ((\"Goal\" {bad} :do-not '(fertilize))))");
        let found = repair(&["(set-induction-depth-limit 1)", APP], &theorem, &[]);
        found.adds(0).has(":do-not '(fertilize)").remarks(bad);
        assert!(!found.events()[0].contains(bad));
    }
}

const TOLLS: &str = "(encapsulate (((toll *) => *))
      (local (defun toll (x) (len x)))
      (defthm toll-is-whole (integerp (toll x)) :rule-classes :type-prescription)
      (defthm no-refunds (<= 0 (toll x)) :rule-classes nil))
    (defun takings (x) (if (endp x) 0 (+ (toll (car x)) (takings (cdr x)))))";

#[test]
fn a_theorem_that_is_no_rule_is_used_inside_an_induction_and_not_copied() {
    repair(&[TOLLS], "(defthm solvent (<= 0 (takings x)))", &[]).adds(0).has("no-refunds");
}

#[test]
fn an_instance_goes_with_the_users_induction() {
    let theorem = "(defthm solvent (<= 0 (takings x)) :hints ((\"Goal\" :induct (takings x))))";
    by("hints", &[TOLLS], theorem).adds(0).has(":induct (takings x)").has("no-refunds");
}

#[test]
fn a_hint_follows_its_subgoal() {
    let theorem = "(defthm solvent (<= 0 (takings x))
        :hints ((\"Subgoal *1/7\" :use (:instance no-refunds (x (car x))))))";
    by("hints", &[TOLLS], theorem).adds(0).has("(\"Subgoal *1/2\" :use");
}

#[test]
fn a_disabled_rule_is_enabled_and_not_proved_again() {
    let rule = format!("(defthmd lengths {LENGTHS}) (in-theory (disable app))");
    let theorem = "(defthm twice (equal (len (app x x)) (* 2 (len x))))";
    by("explore", &[APP, &rule], theorem).adds(0).has("(enable lengths)");
}

#[test]
fn a_theorem_is_seen_behind_any_number_of_newer_ones() {
    let fillers = (0..420)
        .map(|n| format!("(defthm filler-{n} (< {n} (+ {n} 1 (len x))) :rule-classes nil)"));
    let theorem = "(defthm one-toll (< -1 (toll (list a))) :rule-classes nil)";
    by("hints", &[TOLLS, &String::from_iter(fillers)], theorem).adds(0).has("no-refunds");
}

#[test]
fn examples_do_not_crowd_out_a_theorem() {
    let example = |n| {
        format!(
            "(defthm example-{n} (< -{n} (toll {n})) :rule-classes nil :hints ((\"Goal\" :use (:instance no-refunds (x {n})))))"
        )
    };
    let theorem = "(defthm one-toll (< -1 (toll (list a))) :rule-classes nil)";
    by("hints", &[TOLLS, &String::from_iter((1..30).map(example))], theorem).has("no-refunds");
}
