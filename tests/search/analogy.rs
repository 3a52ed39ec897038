//! The analogy engine alone, on families whose names say nothing.

use crate::{APP, Found, REV, repair};

const ARITHMETIC: &str = r#"(include-book "arithmetic/top-with-meta" :dir :system)"#;

struct Family {
    definitions: &'static str,
    lemma: &'static str,
    theorem: &'static str,
}

const FACTORIAL: Family = Family {
    definitions: "(defun q7 (u) (if (zp u) 1 (* u (q7 (- u 1)))))
                  (defun zz (u v) (if (zp u) v (zz (- u 1) (* v u))))
                  (defun k0 (u) (zz u 1))",
    lemma: "(defthm t81 (implies (and (natp u) (natp v)) (equal (zz u v) (* v (q7 u)))))",
    theorem: "(defthm t82 (implies (natp u) (equal (k0 u) (q7 u))))",
};

/// The accumulator comes first.
const CUBES: Family = Family {
    definitions: "(defun ee (i) (if (zp i) 0 (+ (* i i i) (ee (- i 1)))))
                  (defun w3 (s i) (if (zp i) s (w3 (+ s (* i i i)) (- i 1))))
                  (defun oo (i) (w3 0 i))",
    lemma: "(defthm t11 (implies (and (natp i) (natp s)) (equal (w3 s i) (+ s (ee i)))))",
    theorem: "(defthm t12 (implies (natp i) (equal (oo i) (ee i))))",
};

/// Fibonacci's recursion, with the counter between two accumulators.
const TWO_STEP: Family = Family {
    definitions:
        "(defun b4 (n) (cond ((zp n) 0) ((equal n 1) 1) (t (+ (b4 (- n 1)) (b4 (- n 2))))))
                  (defun c9 (p n q) (cond ((zp n) p) ((equal n 1) q) (t (c9 q (- n 1) (+ p q)))))
                  (defun d2 (n) (c9 0 n 1))",
    lemma: "(defthm t21 (implies (and (posp n) (natp p) (natp q))
                                 (equal (c9 p n q) (+ (* p (b4 (- n 1))) (* q (b4 n))))))",
    theorem: "(defthm t22 (implies (natp n) (equal (d2 n) (b4 n))))",
};

const REVERSAL: Family = Family {
    definitions: "(defun m1 (l) (if (endp l) nil (append (m1 (cdr l)) (list (car l)))))
                  (defun m2 (l r) (if (endp l) r (m2 (cdr l) (cons (car l) r))))
                  (defun m3 (l) (m2 l nil))",
    lemma: "(defthm t31 (equal (m2 l r) (append (m1 l) r)))",
    theorem: "(defthm t32 (equal (m3 l) (m1 l)))",
};

const LEAF_COUNT: Family = Family {
    definitions: "(defun g5 (x) (if (atom x) 1 (+ (g5 (car x)) (g5 (cdr x)))))
                  (defun h5 (c x) (if (atom x) (+ 1 c) (h5 (h5 c (cdr x)) (car x))))
                  (defun j5 (x) (h5 0 x))",
    lemma: "(defthm t41 (implies (natp c) (equal (h5 c x) (+ c (g5 x)))))",
    theorem: "(defthm t42 (equal (j5 x) (g5 x)))",
};

const FRINGE: Family = Family {
    definitions: "(defun n8 (x) (if (atom x) (list x) (append (n8 (car x)) (n8 (cdr x)))))
                  (defun p8 (x r) (if (atom x) (cons x r) (p8 (car x) (p8 (cdr x) r))))
                  (defun r8 (x) (p8 x nil))",
    lemma: "(defthm t51 (equal (p8 x r) (append (n8 x) r)))",
    theorem: "(defthm t52 (equal (r8 x) (n8 x)))",
};

fn by_analogy(source: &Family, target: &Family) -> Found {
    let prefix = [ARITHMETIC, source.definitions, source.lemma, source.theorem, target.definitions];
    let found = repair(&prefix, target.theorem, &["--engines", "analogy"]);
    assert_eq!(found.text("source_lemma"), source.lemma[8..11].to_uppercase());
    found.adds(1);
    found
}

#[test]
fn the_accumulator_moves_and_the_operator_changes() {
    by_analogy(&FACTORIAL, &CUBES).has("(equal (w3 s i) (+ s (ee i)))");
}

#[test]
fn a_lemma_grows_and_gains_a_hypothesis() {
    by_analogy(&CUBES, &TWO_STEP).has("(posp n)").has("(* p (b4 (- n 1)))");
}

#[test]
fn a_lemma_shrinks() {
    by_analogy(&TWO_STEP, &FACTORIAL).has("(equal (zz u v) (* v (q7 u)))");
}

#[test]
fn numbers_teach_lists() {
    by_analogy(&FACTORIAL, &REVERSAL)
        .has("(defthm m2-in-terms-of-m1 (equal (m2 l r) (append (m1 l) r)))");
}

#[test]
fn lists_teach_trees() {
    by_analogy(&REVERSAL, &LEAF_COUNT).has("(equal (h5 c x) (+ c (g5 x)))");
    by_analogy(&LEAF_COUNT, &FRINGE).has("(equal (p8 x r) (append (n8 x) r))");
}

#[test]
fn trees_teach_numbers() {
    by_analogy(&FRINGE, &TWO_STEP).has("(* q (b4 n))");
}

#[test]
fn rev_rev_gets_its_lemma_from_sort_sort() {
    let sorting = "(defun insert (a x) (cond ((endp x) (list a)) ((<= a (car x)) (cons a x))
                                             (t (cons (car x) (insert a (cdr x))))))
        (defun isort (x) (if (endp x) nil (insert (car x) (isort (cdr x)))))
        (defthm insert-commutes
          (implies (and (natp a) (natp b)) (equal (insert a (insert b x)) (insert b (insert a x)))))
        (defthm isort-of-insert
          (implies (and (natp a) (nat-listp x)) (equal (isort (insert a x)) (insert a (isort x)))))
        (defthm nat-listp-of-isort (implies (nat-listp x) (nat-listp (isort x))))
        (defthm sort-sort (implies (nat-listp x) (equal (isort (isort x)) (isort x))))";
    let rev_rev = "(defthm rev-rev (implies (true-listp x) (equal (rev (rev x)) x))
                     :hints ((\"Goal\" :do-not '(generalize))))";
    let found = repair(&[sorting, APP, REV], rev_rev, &["--engines", "analogy"]);
    found.has("(equal (rev (app x y)) (app (rev y) (rev x)))");
    assert_eq!(
        (found.text("source_theorem"), found.text("source_lemma")),
        ("SORT-SORT", "ISORT-OF-INSERT")
    );
}
