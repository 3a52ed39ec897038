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
        .has("(lanes x)");
}

#[test]
fn a_rule_that_undoes_a_definition_does_not_hold_up_the_search() {
    let rota = "(defun turns (n) (if (zp n) nil (cons (- n 1) (turns (- n 1)))))
        (defun called (turns names) (if (endp turns) nil (cons (nth (car turns) names) (called (cdr turns) names))))";
    let theorem = "(defthm latecomers (implies (<= n (len early))
        (equal (called (turns n) (app early late)) (called (turns n) early))))";
    repair(&[APP, rota], theorem, &[]).has("(nth n (app x y))");
}

#[test]
fn a_bound_on_all_the_elements_is_defined() {
    let prices = "(defun cheap (cap x) (cond ((endp x) nil) ((< (car x) cap) (cons (car x) (cheap cap (cdr x)))) (t (cheap cap (cdr x)))))
        (defun in-order (e x) (cond ((endp x) (list e)) ((lexorder e (car x)) (cons e x)) (t (cons (car x) (in-order e (cdr x))))))
        (defun shelved (x) (if (endp x) nil (in-order (car x) (shelved (cdr x)))))";
    let theorem =
        "(defthm still-cheap (equal (cheap cap (shelved (cheap cap x))) (shelved (cheap cap x))))";
    repair(&[prices], theorem, &["--engines", "generalize"]).has("(defun all-below");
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
