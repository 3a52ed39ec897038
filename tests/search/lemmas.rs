//! Repairs with no analogue: one test for each kind of missing piece.

use crate::{APP, REV, repair, search};

const PLUS: &str = "(defun plus (m n) (if (zp m) n (+ 1 (plus (- m 1) n))))";
const MEM: &str = "(defun mem (e x) (and (consp x) (or (equal e (car x)) (mem e (cdr x)))))";
const SUB: &str = "(defun sub (x y) (or (endp x) (and (mem (car x) y) (sub (cdr x) y))))";
const NO_GENERALIZING: &str = ":hints ((\"Goal\" :do-not '(generalize)))";

#[test]
fn a_function_of_append() {
    let theorem = format!(
        "(defthm rev-rev (implies (true-listp x) (equal (rev (rev x)) x)) {NO_GENERALIZING})"
    );
    repair(&[APP, REV], &theorem, &[]).is_small(2).has(":do-not '(generalize)");
}

#[test]
fn an_accumulator_is_generalised() {
    let onto = "(defun onto (x done) (if (endp x) done (onto (cdr x) (cons (car x) done))))";
    repair(&[APP, REV, onto], "(defthm onto-nil (equal (onto x nil) (rev x)))", &[]).is_small(2);
}

#[test]
fn a_repeated_variable_is_split() {
    let found =
        repair(&[MEM, SUB], "(defthm sub-reflexive (sub x x))", &["--engines", "generalize"]);
    found.is_small(1);
}

#[test]
fn a_conditional_lemma_keeps_only_the_hypothesis_it_needs() {
    let sorting = "(defun put (a x) (cond ((endp x) (list a)) ((<= a (car x)) (cons a x))
                                          (t (cons (car x) (put a (cdr x))))))
        (defun arrange (x) (if (endp x) nil (put (car x) (arrange (cdr x)))))
        (defun sorted (x) (or (endp x) (endp (cdr x)) (and (<= (car x) (cadr x)) (sorted (cdr x)))))";
    let theorem = "(defthm arranged (sorted (arrange x)) :hints ((\"Goal\" :do-not '(generalize eliminate-destructors))))";
    let found = repair(&[sorting], theorem, &["--engines", "generalize,explore"]);
    let lemma = &found.adds(1).events()[0];
    let forms =
        ["(implies (sorted x) (sorted (put a x)))", "(equal (sorted (put a x)) (sorted x))"];
    assert!(forms.iter().any(|form| *lemma == format!("(defthm sorted-of-put {form})")), "{lemma}");
}

#[test]
fn an_inequality_becomes_a_linear_rule() {
    let dropping =
        "(defun without (a x) (cond ((endp x) nil) ((equal a (car x)) (without a (cdr x)))
                                               (t (cons (car x) (without a (cdr x))))))
        (defun once (x) (if (endp x) nil (cons (car x) (without (car x) (once (cdr x))))))";
    let theorem = format!("(defthm once-is-short (<= (len (once x)) (len x)) {NO_GENERALIZING})");
    repair(&[dropping], &theorem, &[]).is_small(2).has(":linear");
}

#[test]
fn commutativity_does_not_loop_and_lemmas_get_lemmas() {
    let times = "(defun times (m n) (if (zp m) 0 (plus n (times (- m 1) n))))";
    let theorem =
        "(defthm times-commutes (implies (and (natp m) (natp n)) (equal (times m n) (times n m))))";
    repair(&[PLUS, times], theorem, &[]);
}

#[test]
fn an_induction_scheme_is_defined() {
    let spin = "(defun spin (n x) (if (or (zp n) (endp x)) x (spin (- n 1) (app (cdr x) (list (car x))))))";
    let theorem = "(defthm spin-len (implies (true-listp x) (equal (spin (len x) x) x)))";
    repair(&[APP, spin], theorem, &[]).is_small(5);
}

#[test]
fn a_disabled_definition_joins_the_users_hints() {
    let closed = "(defund twice (n) (* 2 n)) (defund half (n) (/ n 2))";
    let theorem = "(defthm half-twice (implies (natp n) (equal (half (twice n)) n))
                     :otf-flg t :hints ((\"Goal\" :in-theory (enable half))) :rule-classes nil)";
    repair(&[closed], theorem, &["--engines", "hints"])
        .adds(0)
        .has("(enable half twice)")
        .has(":otf-flg t");
}

#[test]
fn a_theorem_that_is_no_rule_is_used() {
    let constrained = "(encapsulate (((cost *) => *)) (local (defun cost (x) (nfix x)))
                         (defthm cost-is-natural (natp (cost x)) :rule-classes nil))";
    let theorem = "(defthm cost-is-bounded (< -1 (cost (cons a b))))";
    repair(&[constrained], theorem, &[]).is_small(1);
}

#[test]
fn a_lemma_about_a_function_that_cannot_run() {
    let stub = "(defstub paint (x) t)
        (defun paint-all (x) (if (endp x) nil (cons (paint (car x)) (paint-all (cdr x)))))";
    let theorem = format!(
        "(defthm paint-rev (equal (paint-all (rev x)) (rev (paint-all x))) {NO_GENERALIZING})"
    );
    repair(&[APP, REV, stub], &theorem, &[]).is_small(2);
}

#[test]
fn advice_is_valid_in_the_users_package() {
    let package =
        "(defpkg \"SHOP\" '(defun defthm if endp cons car cdr list equal implies true-listp nil))
                   (in-package \"SHOP\")";
    let theorem = "(defthm rev-rev (implies (true-listp x) (equal (rev (rev x)) x))
                     :hints ((\"Goal\" :do-not '(acl2::generalize))))";
    repair(&[package, APP, REV], theorem, &[]).has("(defthm rev-of-app (equal (rev (app x ");
}

#[test]
fn multiple_values_and_a_stobj() {
    let machine = "(defstobj st (total :type integer :initially 0))
        (defun drain (x st) (declare (xargs :stobjs st :verify-guards nil))
          (if (endp x) (mv 0 st)
            (let ((st (update-total (+ (total st) 1) st)))
              (mv-let (count st) (drain (cdr x) st) (mv (+ 1 count) st)))))";
    let theorem = "(defthm drain-twice (equal (mv-nth 0 (drain (app x x) st)) (* 2 (len x))))";
    repair(&[APP, machine], theorem, &[]);
}

#[test]
fn mutual_recursion() {
    let terms = "(mutual-recursion
          (defun term-size (x) (if (atom x) 1 (+ 1 (list-size (cdr x)))))
          (defun list-size (x) (if (endp x) 0 (+ (term-size (car x)) (list-size (cdr x))))))
        (mutual-recursion
          (defun rename (x) (if (atom x) 'v (cons (car x) (rename-all (cdr x)))))
          (defun rename-all (x) (if (endp x) nil (cons (rename (car x)) (rename-all (cdr x))))))";
    repair(&[terms], "(defthm size-of-rename (equal (term-size (rename x)) (term-size x)))", &[])
        .is_small(3);
}

#[test]
fn a_theorem_that_is_no_rule_is_restated_for_an_induction() {
    let constrained = "(encapsulate (((cost *) => *)) (local (defun cost (x) (+ 1 (nfix x))))
                         (defthm cost-is-positive (posp (cost x)) :rule-classes nil))
        (defun total (x) (if (endp x) 0 (+ (cost (car x)) (total (cdr x)))))";
    repair(&[constrained], "(defthm total-is-large (<= (len x) (total x)))", &[]).is_small(2);
}

#[test]
fn a_split_variable_keeps_a_relation_to_its_twin() {
    let theorem = "(defthm meet-twice (equal (intersection-equal x (intersection-equal x y)) (intersection-equal x y)))";
    crate::by("generalize,explore", &[], theorem).is_small(4).has("(subsetp-equal x y)");
}

#[test]
fn a_thm_is_repaired_too() {
    repair(&[PLUS], "(thm (implies (natp n) (equal (plus n n) (* 2 n))))", &[]).is_small(2);
}

#[test]
fn a_congruence_is_found_for_the_users_equivalence() {
    let same = "(defun same (x y) (and (sub x y) (sub y x)))
        (defthm sub-cons (implies (sub x y) (sub x (cons a y))))
        (defthm sub-x-x (sub x x))
        (defthm mem-sub (implies (and (sub x y) (mem e x)) (mem e y)))
        (defthm sub-sub (implies (and (sub x y) (sub y z)) (sub x z)))
        (defequiv same)
        (encapsulate (((tidy *) => *)) (local (defun tidy (x) x))
          (defthm same-tidy (same (tidy x) x)))
        (in-theory (disable same))";
    let theorem = "(defthm sub-tidy (equal (sub (tidy (tidy x)) y) (sub x y)))";
    repair(&[MEM, SUB, same], theorem, &[]).has("same-implies-equal-sub-1").has(":congruence");
}

#[test]
fn a_trivial_witness_does_not_mislead() {
    let constrained = "(encapsulate (((look * *) => *)) (local (defun look (key s) (declare (ignore key s)) nil))
                         (defthm look-is-an-atom (atom (look key s))))
        (defun look-all (keys s) (if (endp keys) nil (cons (look (car keys) s) (look-all (cdr keys) s))))";
    let theorem = format!(
        "(defthm look-rev (equal (look-all (rev keys) s) (rev (look-all keys s))) {NO_GENERALIZING})"
    );
    repair(&[APP, REV, constrained], &theorem, &[]).is_small(2);
}

#[test]
fn a_loop_gets_its_accumulator_generalised_in_the_state_too() {
    let machine = "(defun tick (s) (list (- (first s) 1) (+ (first s) (second s))))
        (defun run (s k) (if (zp k) s (run (tick s) (- k 1))))
        (defun total (n a) (if (zp n) a (total (- n 1) (+ n a))))";
    let theorem =
        "(defthm runs (implies (natp n) (equal (run (list n 0) n) (list 0 (total n 0)))))";
    repair(&[machine], theorem, &[]).is_small(1);
}

#[test]
fn an_accumulator_under_the_users_equivalence() {
    let filters = "(defund same-size (x y) (equal (len x) (len y)))
        (defequiv same-size :hints ((\"Goal\" :in-theory (enable same-size))))
        (defun keep (x) (cond ((endp x) nil) ((car x) (cons (car x) (keep (cdr x))))
                              (t (keep (cdr x)))))
        (defun keep-onto (x a)
          (if (endp x) a (keep-onto (cdr x) (if (car x) (cons (car x) a) a))))";
    let theorem = "(defthm same (same-size (keep-onto x nil) (keep x)))";
    repair(&[filters], theorem, &[]);
}

#[test]
fn an_integer_with_few_values_is_split_into_them() {
    let digits = "(defund weight (n) (mod (* n n n) 7))";
    let theorem = "(defthm weights (implies (and (natp n) (< n 9)) (not (equal (weight n) 3))))";
    repair(&[digits], theorem, &["--engines", "hints"]).is_small(0);
}

#[test]
fn an_instance_binds_a_variable_that_no_whole_term_shows() {
    let axiom = "(encapsulate (((good *) => *) ((allows * *) => *) ((next *) => *))
          (local (defun good (x) (declare (ignore x)) nil))
          (local (defun allows (x key) (equal x key)))
          (local (defun next (x) x))
          (defthm next-is-locked (implies (good x) (not (allows (if (next x) (next x) x) key)))
            :rule-classes nil))";
    let theorem = "(defthm locked (implies (and (good y) (not (next y))) (not (allows y k))))";
    repair(&[axiom], theorem, &["--engines", "hints"]).is_small(0);
}

const PACKING: &str = "(defun octet (v) (if (and (natp v) (< v 256)) v 0))
    (defun pack (bs) (if (atom bs) 0 (+ (octet (car bs)) (* 256 (pack (cdr bs))))))";

#[test]
fn a_changed_theorem_keeps_the_cases_that_it_is_about() {
    let marks =
        "(defun marks (n) (if (zp n) nil (append (marks (- n 1)) (cons n (marks (- n 1))))))";
    let theorem = "(defthm counted (equal (len (marks n)) (- (expt 2 n) 1)))";
    let found = search(&[marks], theorem, &[]);
    assert!(found.0["correction"].to_string().contains("(natp n)"), "{}", found.0);
}

#[test]
fn no_change_is_offered_that_a_long_list_refutes() {
    let found = search(&[PACKING], "(defthm fits (< (pack bs) (expt 2 192)))", &[]);
    assert_eq!(found.text("verdict"), "false");
    assert!(found.0["correction"].is_null(), "{}", found.0);
}

#[test]
fn no_lemma_is_conjectured_that_a_long_list_refutes() {
    let theorem = "(defthm fits (< (pack (take 24 bs)) (expt 2 192)))";
    let found = search(&[PACKING], theorem, &["--engines", "explore", "--budget", "1"]);
    assert!(!found.0.to_string().contains("(< (pack bs) "), "{}", found.0);
}
