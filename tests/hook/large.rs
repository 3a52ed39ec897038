//! Objects that are small in ACL2's memory, but vast or very deep when written out.

use acl2ml::syntax::Term;

use crate::driver::{failing, kind, name, session, theory};
use crate::session::*;

const TOWER: &str = "
(defun tower (n) (if (zp n) 'leaf (let ((half (tower (1- n)))) (hons half half))))
(defconst *tower* (tower 18))
(defun is-tower (x) (hons-equal x *tower*))";

fn size(term: &Term) -> usize {
    term.to_value().nodes().count()
}

#[test]
fn only_a_constant_that_repeats_itself_or_is_very_deep_is_left_out() {
    let mut driver = session(&format!(
        "{TOWER}
         (defconst *long* (make-list 100000 :initial-element 7))
         (defun is-long (x) (equal x *long*))
         (defun nest (n x) (if (zp n) x (nest (1- n) (list x))))
         (defconst *deep* (nest 5000 nil))
         (defun is-deep (x) (equal x *deep*))"
    ));
    let (failure, snapshot) = failing(&mut driver, "(thm (not (equal (car x) *tower*)))");
    let stuck = failure.checkpoints.iter().flat_map(|checkpoint| &checkpoint.clause);
    assert!(stuck.chain([&failure.goal]).all(|term| size(term) < 100));
    let theory = theory(&snapshot, "IS-TOWER");
    let body = |function| size(theory.function(name(function)).unwrap().body.as_ref().unwrap());
    assert!(body("IS-TOWER") < 100 && body("IS-DEEP") < 100 && body("IS-LONG") > 100_000);

    let written_in = kind(driver.submit(b"(make-event `(thm (not (equal (car x) ',*tower*))))"));
    assert!(written_in.contains("acl2ml: the failed event is too large"), "{written_in:.2000}");
}

#[test]
fn a_conjecture_that_is_too_deep_is_still_a_failure() {
    let mut driver = session("(defund wrap (x) (list x))");
    let nest = |inner: &str| format!("{}{inner}{}", "(wrap ".repeat(1100), ")".repeat(1100));
    let command = format!("(thm (equal {} {}))", nest("(append x nil)"), nest("x"));
    assert!(failing(&mut driver, &command).0.goal.functions().contains(&name("WRAP")));
}

#[test]
fn what_is_left_out_makes_no_theorem_false_and_advice_goes_on() {
    let place = Place::new();
    let script = format!(
        "{LISTS}{TOWER} (in-theory (disable is-tower))
         (defthm tall (implies (is-tower x) (consp x)) :rule-classes nil) {NEEDS_LEMMA}"
    );
    let (output, _) = place.run(place.wrapper(), &script);
    assert_in_order(&output, &["TALL goes through", REPAIRED]);
}
