//! Proofs that take an idea: two problems for each method, with just the engines that it is among.

use crate::{APP, Found, REV, repair};

const MEM: &str = "(defun mem (e x) (and (consp x) (or (equal e (car x)) (mem e (cdr x)))))";

fn by(engines: &str, prefix: &[&str], theorem: &str) -> Found {
    repair(prefix, theorem, &["--engines", engines])
}

#[test]
fn a_functional_instance_is_read_from_the_definitions() {
    let generic = "(encapsulate (((weigh *) => *)) (local (defun weigh (x) (nfix x)))
          (defthm weigh-is-natural (natp (weigh x)) :rule-classes :type-prescription))
        (defun cargo (x) (if (endp x) 0 (+ (weigh (car x)) (cargo (cdr x)))))
        (defthm cargo-of-app (equal (cargo (app x y)) (+ (cargo x) (cargo y))))
        (defthm cargo-of-rev (equal (cargo (rev x)) (cargo x)))
        (defun postage (rate x) (if (consp x) (+ (nfix (* rate (car x))) (postage rate (cdr x))) 0))";
    let theorem = "(defthm any-order (equal (postage r (rev y)) (postage r y))
        :hints ((\"Goal\" :do-not '(generalize))))";
    by("hints", &[APP, REV, generic], theorem)
        .has("(:functional-instance cargo-of-rev")
        .has("(nfix (* r x");
}

#[test]
fn constrained_constants_stand_for_the_terms_of_a_goal() {
    let generic = "(defun within (x y) (or (endp x) (and (mem (car x) y) (within (cdr x) y))))
        (encapsulate (((given) => *) ((some-of) => *) ((all-of) => *))
          (local (defun given () nil)) (local (defun some-of () nil)) (local (defun all-of () nil))
          (defthm members-carry (implies (and (given) (mem e (some-of))) (mem e (all-of)))))
        (encapsulate ()
          (local (defun stray (x y) (cond ((endp x) nil) ((mem (car x) y) (stray (cdr x) y)) (t (car x)))))
          (local (defthm stray-shows (iff (within x y) (implies (mem (stray x y) x) (mem (stray x y) y)))))
          (defthm within-by-members (implies (given) (within (some-of) (all-of)))))
        (encapsulate (((thin *) => *)) (local (defun thin (x) x))
          (defthm mem-of-thin (implies (mem e (thin x)) (mem e x))))";
    by("hints", &[MEM, generic], "(defthm thinner (within (thin p) p))")
        .has("(some-of (lambda nil (thin p)))");
}

#[test]
fn a_universal_is_instantiated_with_another_ones_witness() {
    let inside = "(defun-sk inside (x y) (forall e (implies (mem e x) (mem e y))))
        (in-theory (disable inside inside-necc))";
    let theorem = "(defthm inside-chains (implies (and (inside x y) (inside y z)) (inside x z)))";
    by("hints", &[MEM, inside], theorem).has("(:instance inside-necc").has("(inside-witness x z)");
}

#[test]
fn the_witness_of_an_existential_is_computed() {
    let multiple = "(defun-sk multiplep (d n) (exists k (and (integerp k) (equal n (* d k)))))";
    let theorem =
        "(defthm sums (implies (and (multiplep d m) (multiplep d n)) (multiplep d (+ m n))))";
    by("hints", &[multiple], theorem).has("(:instance multiplep-suff");
}

#[test]
fn two_instances_are_used_together() {
    let ranks = "(encapsulate (((rank *) => *) ((up *) => *))
          (local (defun rank (x) (nfix x))) (local (defun up (x) (+ 1 (nfix x))))
          (defthm up-raises (< (rank x) (rank (up x))) :rule-classes nil)
          (defthm rank-is-natural (natp (rank x)) :rule-classes nil))";
    by("hints", &[ranks], "(defthm one-up (< 0 (rank (up y))))")
        .has("up-raises")
        .has("rank-is-natural");
}

#[test]
fn a_goal_is_joined_with_its_sibling() {
    let folders = "(mutual-recursion
          (defun files (item found) (if (atom item) (cons item found) (all-files (cdr item) found)))
          (defun all-files (items found) (if (endp items) found (files (car items) (all-files (cdr items) found)))))";
    let theorem =
        "(defthm files-keeps (<= (len found) (len (files item found))) :rule-classes nil)";
    by("generalize", &[folders], theorem).has("(all-files item found)");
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
    by("generalize", &[flips], theorem).has("depths-induction").adds(1);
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
    by("generalize", &[crossing], "(defthm safe (safep (day trains '(open nil))))")
        .has("(day trains s)");
}

#[test]
fn a_loop_gets_an_equation_between_its_counters() {
    let stock = "(defun trade (orders stock sold)
          (cond ((endp orders) (list stock sold))
                ((and (car orders) (< 0 stock)) (trade (cdr orders) (- stock 1) (+ sold 1)))
                (t (trade (cdr orders) stock sold))))";
    by("generalize", &[stock], "(defthm never-oversold (<= (cadr (trade orders 300 0)) 300))")
        .has("(natp sold)");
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
    by("explore,hints", &[guests], "(defthm named (all-named (guests)))")
        .has("(defun all-named-offender");
}

#[test]
fn a_subset_is_proved_by_picking_a_point() {
    let staff = "(encapsulate (((staff *) => *) ((cleared *) => *))
          (local (defun staff (site) (list site))) (local (defun cleared (site) (list site)))
          (defthm staff-are-cleared (implies (member-equal p (staff site)) (member-equal p (cleared site)))))";
    by("explore,hints", &[staff], "(defthm all-cleared (subsetp-equal (staff s) (cleared s)))")
        .has("-offender");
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
fn a_number_in_digits_is_below_a_power_of_its_base() {
    let bits = "(defun worth (bits n) (if (zp n) 0 (+ (if (car bits) 1 0) (* 2 (worth (cdr bits) (- n 1))))))";
    repair(&[bits], "(defthm fits (< (worth bits 128) (expt 2 128)))", &[]).has("(expt 2 n)");
}
