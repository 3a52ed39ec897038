//! What is known already, made into a rule that ACL2 will use.

use std::path::Path;

use acl2ml::acl2::protocol::{Ask, UserTheory};
use acl2ml::acl2::{Driver, Launch, Outcome};
use acl2ml::syntax::Symbol;

use crate::{by, repair};

#[test]
fn a_partial_loop_gets_a_rule_for_one_step() {
    let book = "(include-book \"misc/defpun\" :dir :system)
        (defund tank (stage level) (cons stage level))
        (defund stage (s) (car s))
        (defund level (s) (cdr s))
        (defthm tank-parts (and (equal (stage (tank a b)) a) (equal (level (tank a b)) b)) :hints ((\"Goal\" :in-theory (enable tank stage level))))
        (defund pump (s) (tank (if (equal (stage s) 5) 0 (+ 1 (stage s))) (if (evenp (stage s)) (+ 3 (level s)) (* 2 (level s)))))
        (defthm pump-known (implies (syntaxp (consp s)) (equal (pump s) (tank (if (equal (stage s) 5) 0 (+ 1 (stage s))) (if (evenp (stage s)) (+ 3 (level s)) (* 2 (level s)))))) :hints ((\"Goal\" :in-theory (enable pump))))
        (defpun fine (s) (if (equal (stage s) 0) (natp (level s)) (fine (pump s))))";
    let theorem = "(defthm cycle (implies (natp n) (fine (pump (tank 0 n)))))";
    by("explore", &[book], theorem).is_small(1);
}

#[test]
fn a_loop_whose_state_grows_is_run_step_by_step() {
    let book = "(defund lift (floor trips) (cons floor trips))
        (defund floor-of (s) (nfix (car s)))
        (defund trips (s) (cdr s))
        (defthm lift-parts (and (equal (floor-of (lift a b)) (nfix a)) (equal (trips (lift a b)) b)) :hints ((\"Goal\" :in-theory (enable lift floor-of trips))))
        (defun descend (s) (declare (xargs :measure (floor-of s)))
          (if (zp (floor-of s)) (trips s) (descend (lift (- (floor-of s) 1) (cons (trips s) (trips s))))))";
    let theorem = "(defthm busy (consp (car (car (descend (lift 5 log))))))";
    repair(&[book], theorem, &[]).is_small(1);
}

#[test]
fn a_disjunction_that_is_no_rule_is_used_in_the_steps() {
    let book = "(encapsulate (((price *) => *) ((stocked *) => *)) (local (defun price (x) (nfix x))) (local (defun stocked (x) (posp x)))
          (defthm priced (or (not (stocked x)) (posp (price x))) :rule-classes nil))
        (defun all-stocked (x) (or (endp x) (and (stocked (car x)) (all-stocked (cdr x)))))
        (defun bill (x) (if (endp x) nil (cons (price (car x)) (bill (cdr x)))))";
    let theorem = "(defthm billed (implies (all-stocked x) (pos-listp (bill x))))";
    by("hints", &[book], theorem).adds(0).has("priced");
}

#[test]
fn an_equation_that_is_no_rule_is_put_to_use() {
    let book = "(encapsulate (((seal * *) => *) ((unseal * *) => *) ((keyp *) => *))
          (local (defun seal (k m) (cons k m))) (local (defun unseal (k m) (if k (cdr m) m))) (local (defun keyp (k) (consp k)))
          (defthm round-trip (implies (keyp k) (equal (unseal k (seal k m)) m)) :rule-classes nil))
        (defun relay (k x) (if (endp x) nil (cons (unseal k (seal k (car x))) (relay k (cdr x)))))";
    let theorem = "(defthm intact (implies (and (keyp k) (true-listp x)) (equal (relay k x) x)))";
    by("explore,hints", &[book], theorem).is_small(1).has("round-trip");
}

#[test]
fn a_function_that_a_definition_rule_opens_is_not_enabled() {
    let by_rule = "(defun flip (x) (declare (xargs :guard (true-listp x) :verify-guards nil))
          (if (endp x) nil (append (flip (cdr x)) (list (car x)))))
        (defthm flip-rule
          (implies (force (true-listp x))
                   (equal (flip x) (if (endp x) nil (append (flip (cdr x)) (list (car x))))))
          :rule-classes ((:definition :controller-alist ((flip t)))))
        (defund flop (x) (if (endp x) nil (flop (cdr x))))
        (defthm flop-of-constant (implies (syntaxp (quotep x)) (equal (flop x) nil))
          :hints ((\"Goal\" :in-theory (enable flop))) :rule-classes :definition)
        (in-theory (disable (:definition flip)))";
    let mut acl2 = Driver::start(&Launch::new(None), Path::new(".")).unwrap();
    assert!(matches!(acl2.submit(by_rule.as_bytes()), Outcome::Passed));
    let theory = acl2.ask(&UserTheory { names: Vec::new() }).unwrap();
    let is_enabled = |name| theory.function(Symbol::acl2(name)).unwrap().enabled;
    assert_eq!([is_enabled("FLIP"), is_enabled("FLOP")], [true, false]);
}
