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
    by_analogy(&FACTORIAL, &CUBES);
}

#[test]
fn a_lemma_grows_and_gains_a_hypothesis() {
    by_analogy(&CUBES, &TWO_STEP);
}

#[test]
fn a_lemma_shrinks() {
    by_analogy(&TWO_STEP, &FACTORIAL);
}

#[test]
fn numbers_teach_lists() {
    by_analogy(&FACTORIAL, &REVERSAL)
        .has("(defthm m2-in-terms-of-m1 (equal (m2 l r) (append (m1 l) r)))");
}

#[test]
fn lists_teach_trees() {
    by_analogy(&REVERSAL, &LEAF_COUNT);
    by_analogy(&LEAF_COUNT, &FRINGE);
}

#[test]
fn trees_teach_numbers() {
    by_analogy(&FRINGE, &TWO_STEP);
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
    found.is_small(2);
    assert_eq!(
        (found.text("source_theorem"), found.text("source_lemma")),
        ("SORT-SORT", "ISORT-OF-INSERT")
    );
}

const LARGEST: Family = Family {
    definitions: "(defun s1 (l) (if (endp l) 0 (max (nfix (car l)) (s1 (cdr l)))))
                  (defun s2 (l b) (if (endp l) b (s2 (cdr l) (max b (nfix (car l))))))
                  (defun s3 (l) (s2 l 0))",
    lemma: "(defthm t61 (implies (natp b) (equal (s2 l b) (max b (s1 l)))))",
    theorem: "(defthm t62 (equal (s3 l) (s1 l)))",
};

/// The user's own operator, whose laws ACL2 does not know.
const UNARY_SUM: Family = Family {
    definitions: "(defun u0 (a b) (if (endp a) b (cons 'i (u0 (cdr a) b))))
                  (defun u1 (x) (if (atom x) '(i) (u0 (u1 (car x)) (u1 (cdr x)))))
                  (defun u2 (x r) (if (atom x) (u0 '(i) r) (u2 (car x) (u2 (cdr x) r))))
                  (defun u3 (x) (u2 x nil))",
    lemma: "",
    theorem: "(defthm t72 (equal (len (u3 x)) (len (u0 (u1 x) nil))))",
};

/// An operator on truth values.
const PARITY: Family = Family {
    definitions: "(defun v1 (l) (if (endp l) nil (xor (car l) (v1 (cdr l)))))
                  (defun v2 (p l) (if (endp l) p (v2 (xor (car l) p) (cdr l))))
                  (defun v3 (l) (v2 nil l))",
    lemma: "",
    theorem: "(defthm t92 (equal (v3 l) (v1 l)))",
};

/// The operator joins two terms that the source's right side has nothing like.
const TWO_BESTS: Family = Family {
    definitions: "(defund y0 (a b) (if (< (nfix a) (nfix b)) (nfix b) (nfix a)))
                  (defun y1 (l) (if (endp l) 0 (y0 (car l) (y1 (cdr l)))))
                  (defun y2 (l a b) (if (endp l) (y0 a b) (y2 (cdr l) (y0 (car l) b) a)))
                  (defun y3 (l) (y2 l 0 0))
                  (in-theory (enable y0))",
    lemma: "",
    theorem: "(defthm t02 (equal (y3 l) (y1 l)))",
};

#[test]
fn results_may_combine_by_any_built_in_function() {
    by_analogy(&FACTORIAL, &LARGEST);
    by_analogy(&LARGEST, &PARITY);
}

#[test]
fn results_may_combine_by_the_users_own_function() {
    by_analogy(&CUBES, &TWO_BESTS);
    let prefix = [REVERSAL.definitions, REVERSAL.lemma, REVERSAL.theorem, UNARY_SUM.definitions];
    repair(&prefix, UNARY_SUM.theorem, &["--engines", "analogy"]).is_small(4);
}

#[test]
fn the_goal_is_carried_over_to_the_functions_that_it_calls() {
    let definitions = "(defun evens-p (x) (if (endp x) t (and (evenp (car x)) (evens-p (cdr x)))))
        (defund weave (x y)
          (declare (xargs :measure (+ (len x) (len y))))
          (if (endp x) y (cons (car x) (weave y (cdr x)))))
        (defund drop-two (x) (cddr x))
        (defun shuffle (n x) (if (zp n) x (shuffle (- n 1) (weave x (drop-two x)))))";
    let theorem = "(defthm t1 (implies (evens-p x) (evens-p (shuffle n x))))";
    repair(&[definitions], theorem, &["--engines", "analogy"]).is_small(3);
}
