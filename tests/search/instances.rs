//! Instances of earlier theorems: `:use`, functional instances and quantifiers.

use crate::{APP, MEM, REV, by};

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
    by("hints", &[APP, REV, generic], theorem).is_small(0);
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
    by("hints", &[MEM, generic], "(defthm thinner (within (thin p) p))").is_small(0);
}

#[test]
fn a_universal_is_instantiated_with_another_ones_witness() {
    let inside = "(defun-sk inside (x y) (forall e (implies (mem e x) (mem e y))))
        (in-theory (disable inside inside-necc))";
    let theorem = "(defthm inside-chains (implies (and (inside x y) (inside y z)) (inside x z)))";
    by("hints", &[MEM, inside], theorem).is_small(0);
}

#[test]
fn the_witness_of_an_existential_is_computed() {
    let multiple = "(defun-sk multiplep (d n) (exists k (and (integerp k) (equal n (* d k)))))";
    let theorem =
        "(defthm sums (implies (and (multiplep d m) (multiplep d n)) (multiplep d (+ m n))))";
    by("hints", &[multiple], theorem).is_small(0);
}

#[test]
fn two_instances_are_used_together() {
    let ranks = "(encapsulate (((rank *) => *) ((up *) => *))
          (local (defun rank (x) (nfix x))) (local (defun up (x) (+ 1 (nfix x))))
          (defthm up-raises (< (rank x) (rank (up x))) :rule-classes nil)
          (defthm rank-is-natural (natp (rank x)) :rule-classes nil))";
    by("hints", &[ranks], "(defthm one-up (< 0 (rank (up y))))").is_small(0);
}

#[test]
fn a_variable_that_no_term_shows_keeps_its_name() {
    let vault =
        "(encapsulate (((audited * *) => *) ((day *) => *) ((solvent *) => *) ((opened * *) => *))
          (local (defun audited (k v) (and k v t))) (local (defun day (v) v))
          (local (defun solvent (v) v)) (local (defun opened (k v) (and k v)))
          (defthm opening-audits (implies (opened key v) (audited key v)))
          (defthm audits-show (implies (audited key v) (solvent (day v))) :rule-classes nil))";
    by("hints", &[vault], "(defthm safe (implies (opened key bank) (solvent (day bank))))")
        .is_small(0);
}

#[test]
fn an_equation_is_proved_by_where_its_sides_would_differ() {
    let tables = "(encapsulate (((cell * *) => *) ((gap * *) => *) ((same *) => *) ((copy *) => *))
          (local (defun cell (i x) (declare (ignore i)) x)) (local (defun gap (x y) (cons x y)))
          (local (defun same (x) x)) (local (defun copy (x) x))
          (defthm tables-differ (implies (not (equal x y)) (not (equal (cell (gap x y) x) (cell (gap x y) y))))
            :rule-classes nil)
          (defthm cell-of-same (equal (cell i (same x)) (cell i x)))
          (defthm cell-of-copy (equal (cell i (copy x)) (cell i x))))";
    by("hints", &[tables], "(defthm alike (equal (same s) (copy s)))").is_small(0);
}

#[test]
fn an_equation_is_proved_by_antisymmetry() {
    let ranks = "(encapsulate (((under * *) => *) ((best * *) => *))
          (local (defun under (x y) (lexorder x y))) (local (defun best (x y) (if (lexorder x y) y x)))
          (defthm no-ties (implies (and (under x y) (under y x)) (equal x y)) :rule-classes nil)
          (defthm best-either-way (under (best a b) (best b a))))";
    by("hints", &[ranks], "(defthm best-commutes (equal (best p q) (best q p)))").is_small(0);
}

#[test]
fn a_theorem_with_a_free_variable_is_used_in_both_directions() {
    let book = "(encapsulate (((reaches * *) => *)) (local (defun reaches (x y) (equal x y)))
          (defthm onwards (implies (and (reaches x y) (reaches y z)) (reaches x z)) :rule-classes nil))
        (defun linked (x y) (and (reaches x y) (reaches y x)))";
    let theorem = "(defthm linked-on (implies (and (linked a b) (linked b c)) (linked a c)))";
    crate::repair(&[book], theorem, &[]).has(":instance onwards").adds(0);
}
