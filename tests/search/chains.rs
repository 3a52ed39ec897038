//! Lemmas that need lemmas, and notions that the user never defined.

use crate::{APP, repair};

#[test]
fn the_side_that_an_induction_opened_is_closed_again() {
    let relay = "(defun lanes (x) (if (endp x) (cons nil nil) (cons (cons (car x) (cdr (lanes (cdr x)))) (car (lanes (cdr x))))))
        (defthm lanes-are-shorter
          (and (<= (len (car (lanes x))) (len x)) (<= (len (cdr (lanes x))) (len x))) :rule-classes :linear)
        (defun shuffle (x) (declare (xargs :measure (len x) :hints ((\"Goal\" :expand ((lanes x) (lanes (cdr x)))))))
          (if (or (endp x) (endp (cdr x))) x (app (shuffle (car (lanes x))) (shuffle (cdr (lanes x))))))
        (defun tolls (x) (if (endp x) 0 (if (equal (car x) 'lorry) (+ 3 (tolls (cdr x))) (tolls (cdr x)))))";
    repair(&[APP, relay], "(defthm same-tolls (equal (tolls (shuffle x)) (tolls x)))", &[])
        .is_small(4);
}

#[test]
fn a_rule_that_undoes_a_definition_does_not_hold_up_the_search() {
    let rota = "(defun turns (n) (if (zp n) nil (cons (- n 1) (turns (- n 1)))))
        (defun called (turns names) (if (endp turns) nil (cons (nth (car turns) names) (called (cdr turns) names))))";
    let theorem = "(defthm latecomers (implies (<= n (len early))
        (equal (called (turns n) (app early late)) (called (turns n) early))))";
    repair(&[APP, rota], theorem, &[]).is_small(4);
}

#[test]
fn a_chain_of_five_lemmas_is_followed_to_its_end() {
    let layer = |level: usize| {
        let below = level - 1;
        format!("(defun pass{level} (x n) (if (zp n) x (pass{below} (pass{level} x (- n 1)) n)))")
    };
    let first = "(defun pass0 (x n) (if (or (zp n) (endp x)) x (cons (list (car x)) (pass0 (cdr x) (- n 1)))))";
    let layers = Vec::from_iter((1..=5).map(layer)).join("\n");
    let theorem = "(defthm as-many (equal (len (pass5 x n)) (len x)))";
    repair(&["(set-induction-depth-limit 1)", first, &layers], theorem, &[]).is_small(5);
}

#[test]
fn a_bound_on_all_the_elements_is_defined() {
    let prices = "(defun cheap (cap x) (cond ((endp x) nil) ((< (car x) cap) (cons (car x) (cheap cap (cdr x)))) (t (cheap cap (cdr x)))))
        (defun in-order (e x) (cond ((endp x) (list e)) ((lexorder e (car x)) (cons e x)) (t (cons (car x) (in-order e (cdr x))))))
        (defun shelved (x) (if (endp x) nil (in-order (car x) (shelved (cdr x)))))";
    let theorem =
        "(defthm still-cheap (equal (cheap cap (shelved (cheap cap x))) (shelved (cheap cap x))))";
    repair(&[prices], theorem, &["--engines", "generalize"]).is_small(8);
}

#[test]
fn the_laws_of_a_users_operators_are_proved_together() {
    let grids = "(defun add (m n) (if (zp m) (nfix n) (+ 1 (add (- m 1) n))))
        (defun tiles (m n) (if (zp m) 0 (add n (tiles (- m 1) n))))";
    repair(
        &[grids],
        "(defthm any-way-up (equal (tiles a (tiles b c)) (tiles c (tiles b a))))",
        &[],
    );
}

#[test]
fn a_sort_by_partition_gets_both_bounds_and_a_name_for_each_fact() {
    let book = "(defun older (p x) (cond ((endp x) nil) ((< p (car x)) (cons (car x) (older p (cdr x)))) (t (older p (cdr x)))))
        (defun others (p x) (cond ((endp x) nil) ((< p (car x)) (others p (cdr x))) (t (cons (car x) (others p (cdr x))))))
        (defthm fewer (and (<= (len (older p x)) (len x)) (<= (len (others p x)) (len x))) :rule-classes :linear)
        (defun by-age (x) (declare (xargs :measure (len x)))
          (if (endp x) nil (app (by-age (older (car x) (cdr x))) (cons (car x) (by-age (others (car x) (cdr x)))))))
        (defun falling (x) (or (endp x) (endp (cdr x)) (and (>= (car x) (cadr x)) (falling (cdr x)))))";
    let theorem = "(defthm oldest-first (falling (by-age x)))";
    repair(&[APP, book], theorem, &[])
        .has("(defun none-below")
        .has("(defthm none-below-of-older-when-none-below ");
}

#[test]
fn a_search_tree_gets_the_exact_condition_for_its_order() {
    let book = "(defun file (k tree)
          (cond ((atom tree) (list k nil nil))
                ((< k (car tree)) (list (car tree) (file k (cadr tree)) (caddr tree)))
                (t (list (car tree) (cadr tree) (file k (caddr tree))))))
        (defun dates (tree) (if (atom tree) nil (app (dates (cadr tree)) (cons (car tree) (dates (caddr tree))))))
        (defun rising (x) (or (endp x) (endp (cdr x)) (and (<= (car x) (cadr x)) (rising (cdr x)))))";
    let theorem =
        "(defthm stays-in-order (implies (rising (dates tree)) (rising (dates (file k tree)))))";
    repair(&[APP, book], theorem, &[]).is_small(12);
}

#[test]
fn the_parts_of_divided_work_add_up() {
    let book = "(defun piles (x) (cond ((endp x) (list nil nil)) ((endp (cdr x)) (list x nil))
          (t (list (cons (car x) (car (piles (cddr x)))) (cons (cadr x) (cadr (piles (cddr x))))))))
        (defthm piles-are-smaller (and (<= (len (car (piles x))) (len x)) (<= (len (cadr (piles x))) (len x))
          (implies (consp (cdr x)) (and (< (len (car (piles x))) (len x)) (< (len (cadr (piles x))) (len x))))) :rule-classes :linear :hints ((\"Goal\" :induct (piles x))))
        (defun weave (x y) (declare (xargs :measure (+ (len x) (len y)))) (if (endp x) y (cons (car x) (weave y (cdr x)))))
        (defun deal (x) (declare (xargs :measure (len x)))
          (if (or (endp x) (endp (cdr x))) x (weave (deal (cadr (piles x))) (deal (car (piles x))))))
        (defun cards (c x) (cond ((endp x) 0) ((equal c (car x)) (+ 1 (cards c (cdr x)))) (t (cards c (cdr x)))))";
    let theorem = "(defthm same-cards (equal (cards c (deal x)) (cards c x)))";
    repair(&[book], theorem, &[]).is_small(4);
}
