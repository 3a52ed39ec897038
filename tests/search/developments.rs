//! Data types, machines and protocols.

use crate::{checked, repair, search, search_hiding};

const FTY: &str = "(include-book \"centaur/fty/deftypes\" :dir :system)
    (include-book \"centaur/fty/basetypes\" :dir :system)
    (include-book \"std/util/define\" :dir :system)";

const LOCK: &str = "(defun turn (who s)
          (let ((a (car s)) (b (cadr s)) (lock (caddr s)))
            (if who
                (cond ((eq a 'in) (list 'out b nil)) (lock s) (t (list 'in b t)))
              (cond ((eq b 'in) (list a 'out nil)) (lock s) (t (list a 'in t))))))
        (defun turns (whos s) (if (endp whos) s (turns (cdr whos) (turn (car whos) s))))
        (defun apartp (s) (not (and (eq (car s) 'in) (eq (cadr s) 'in))))";

#[test]
fn a_counter_example_is_built_with_the_users_constructors() {
    let shapes = "(fty::deftagsum shape (:dot ()) (:box ((side natp))) (:pair ((left shape) (right shape))))
        (define area ((s shape-p)) :measure (shape-count s) :returns (n natp :rule-classes :type-prescription) :verify-guards nil
          (shape-case s :dot 0 :box (* s.side s.side) :pair (+ (area s.left) (area s.right))))
        (define prune ((s shape-p)) :returns (new shape-p)
          (shape-case s :pair (if (shape-case s.left :dot) s.left (shape-fix s)) :otherwise (shape-fix s)))";
    let theorem = "(defthm area-of-prune (implies (shape-p s) (equal (area (prune s)) (area s))) :hints ((\"Goal\" :in-theory (enable area prune))))";
    let found = search(&[FTY, shapes], theorem, &[]);
    assert_eq!(found.text("verdict"), "false");
    assert!(
        found.0["constructed"].to_string().contains("(shape-pair (shape-dot) (shape-box 1))"),
        "{}",
        found.0
    );
}

#[test]
fn a_run_that_goes_wrong_is_shown_state_by_state() {
    let alarm = "(defun tick (e s) (case e (:up (cons (+ 1 (car s)) (cdr s))) (:arm (cons (car s) t)) (otherwise s)))
        (defun ticks (es s) (if (endp es) s (ticks (cdr es) (tick (car es) s))))
        (defun calmp (s) (not (and (cdr s) (< 1 (car s)))))";
    let found = search(&[alarm], "(defthm stays-calm (calmp (ticks es '(0))))", &[]);
    let states = found.0["states"].as_array().unwrap();
    assert!(states.len() == 4 && states[0] == "(0)" && states[3] == "(2 . t)", "{states:?}");
}

#[test]
fn an_invariant_that_is_not_inductive_gets_a_strengthening_that_is() {
    let book = [LOCK, "(defun opening () '(out out nil))"];
    let found =
        search(&book, "(defthm apartp-of-turn (implies (apartp s) (apartp (turn who s))))", &[]);
    let broken = &found.0["broken_step"];
    assert!(broken["step"] == "(turn who s)" && broken["reached"] == false, "{broken}");
    let added = broken["strengthening"].as_array().unwrap().iter().map(crate::one_line);
    let stronger =
        format!("(defun strongp (s) (and (apartp s) {}))", Vec::from_iter(added).join(" "));
    let claim = "(thm (and (strongp (opening)) (implies (strongp s) (strongp (turn who s)))))";
    assert!(crate::plain_acl2_admits(&[book.join("\n"), stronger, claim.into()]), "{broken}");
}

#[test]
fn a_protocol_gets_an_inductive_invariant() {
    repair(&[LOCK], "(defthm always-apart (apartp (turns whos '(out out nil))))", &[]).is_small(3);
}

#[test]
fn a_compiler_gets_an_induction_that_follows_its_stack() {
    let machine = "(defun worth (e) (if (atom e) (ifix e) (+ (worth (car e)) (worth (cdr e)))))
        (defun code (e) (if (atom e) (list (ifix e)) (append (code (car e)) (code (cdr e)) '(add))))
        (defun perform (i s) (if (eq i 'add) (cons (+ (cadr s) (car s)) (cddr s)) (cons i s)))
        (defun performs (is s) (if (endp is) s (performs (cdr is) (perform (car is) s))))";
    repair(
        &[machine],
        "(defthm code-is-right (equal (performs (code e) s) (cons (worth e) s)))",
        &[],
    )
    .is_small(2);
}

#[test]
fn functions_over_mutually_recursive_types_are_proved_together() {
    let documents = "(fty::deftypes docs
          (fty::deftagsum doc (:word ((size natp))) (:group ((parts doclist))))
          (fty::deflist doclist :elt-type doc :true-listp t))
        (defines widths :verify-guards nil
          (define width ((x doc-p)) :measure (doc-count x) (doc-case x :word x.size :group (widths x.parts)))
          (define widths ((x doclist-p)) :measure (doclist-count x) (if (endp x) 0 (+ (width (car x)) (widths (cdr x)))))
          /// (fty::deffixequiv-mutual widths))
        (defines doubles :verify-guards nil
          (define double ((x doc-p)) :measure (doc-count x) :returns (new doc-p) (doc-case x :word (doc-word (* 2 x.size)) :group (doc-group (doubles x.parts))))
          (define doubles ((x doclist-p)) :measure (doclist-count x) :returns (new doclist-p) (if (endp x) nil (cons (double (car x)) (doubles (cdr x))))))";
    let found = repair(
        &[FTY, documents],
        "(defthm width-of-double (equal (width (double x)) (* 2 (width x))))",
        &[],
    );
    found.is_small(2).has("(widths (doubles x))");
}

#[test]
fn a_loop_over_an_array_gets_its_frame_lemma() {
    let pad = "(defstobj pad (cells :type (array integer (16)) :initially 0))
        (defun wipe (from n pad) (declare (xargs :stobjs pad :verify-guards nil))
          (if (zp n) pad (let ((pad (update-cellsi from 0 pad))) (wipe (+ 1 from) (- n 1) pad))))";
    repair(&[pad], "(defthm first-is-wiped (implies (and (natp from) (posp n)) (equal (cellsi from (wipe from n pad)) 0)))", &[]).is_small(1);
}

#[test]
fn words_are_proved_equal_bit_by_bit() {
    let book = "(include-book \"centaur/bitops/ihsext-basics\" :dir :system)";
    let theorem = "(defthm masks (equal (logand (logior x y) (lognot y)) (logand x (lognot y))))";
    checked(search_hiding("", &[book], theorem, &["--engines", "hints"]), &[book], theorem)
        .is_small(1);
}
