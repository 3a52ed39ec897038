//! Each way in which ACL2 gives up on a proof is seen, and a tool's proof is never the event's.

use acl2ml::advice::Kind;

use crate::driver::{LISTS, failing, kind, name, session};
use crate::session::{Place, assert_in_order};

const CONTEXT: &str = "
(defund proper (x) (true-listp x))
(defthmd forcing (implies (force (proper x)) (equal (app x nil) x))
  :hints ((\"Goal\" :in-theory (enable proper))))
(encapsulate (((listed *) => *))
  (local (defun listed (x) (list x)))
  (defthm listed-is-proper (true-listp (listed x))))
(defun pair (x) (declare (xargs :guard t)) (cons x x))
(defun only (x) (declare (xargs :guard (consp x))) (list (car x)))
(defthm unguarded (equal (car (list (cdr x))) (cdr x)) :rule-classes nil)
(defun up (i n) (declare (xargs :mode :program)) (if (< i n) (up (+ i 1) n) i))
(defun first-of (x) (declare (xargs :mode :program :guard t)) (car x))
(defun flipped (x y) (equal (rev x) y))";

#[test]
fn every_way_out_of_a_proof_is_a_failure_with_its_own_conjecture() {
    let mut driver = session(&format!("{LISTS}{CONTEXT}"));
    let with = |options: &str| format!("(defthm a (equal (rev (rev x)) x) {options})");
    let hinted = |hint: &str| with(&format!(":hints ((\"Goal\" {hint}))"));
    let theorems = [
        hinted(":do-not-induct t"),
        hinted(":do-not-induct stuck"),
        hinted(":induct (rev x) :do-not-induct :otf-flg-override"),
        hinted(":by nil"),
        hinted(":by car-cons"),
        hinted(":bdd (:vars nil)"),
        hinted(":or ((:do-not-induct t) (:by nil))"),
        with(":otf-flg t :hints ((\"Subgoal *1/1\" :by nil))"),
        with(":instructions (:induct)"),
        with(":instructions (:prove)"),
        format!("(with-prover-step-limit 5 {})", with("")),
        format!("(progn (set-induction-depth-limit 0) {})", with("")),
        format!("(progn (set-rewrite-stack-limit 2) {})", with("")),
        "(thm (equal (app (rev x) nil) (rev x))
           :hints ((\"Goal\" :in-theory (enable forcing)) (\"[1]Goal\" :do-not-induct t)))"
            .into(),
        "(thm (true-listp (cons (rev x) x))
           :hints ((\"Goal\" :by (:functional-instance listed-is-proper
                                   (listed (lambda (x) (cons (rev x) x)))))))"
            .into(),
        "(defthm a (<= 0 (len (rev x))) :rule-classes ((:linear :corollary (< 0 (len (rev x))))))"
            .into(),
    ];
    let theorems = theorems.iter().map(|command| (&command[..], Kind::Theorem, "REV"));
    let others = [
        ("(defequiv flipped)", Kind::Theorem, "FLIPPED"),
        ("(defattach listed pair)", Kind::Theorem, "PAIR"),
        ("(defattach listed only)", Kind::Theorem, "CONSP"),
        ("(verify-termination up)", Kind::Termination, "O<"),
        (
            "(defun f (x) (declare (xargs :hints ((\"Goal\" :by nil)))) (if x (f (rev x)) x))",
            Kind::Termination,
            "REV",
        ),
        ("(verify-termination first-of)", Kind::Guard, "CONSP"),
        ("(verify-guards unguarded)", Kind::Guard, "CONSP"),
        ("(verify-guards (lambda$ (x) (car x)))", Kind::Guard, "CONSP"),
        (
            "(defun f (x) (declare (xargs :guard t :guard-hints ((\"Goal\" :by nil)))) (car x))",
            Kind::Guard,
            "CONSP",
        ),
    ];
    for (command, kind, function) in theorems.chain(others) {
        let (failure, _) = failing(&mut driver, command);
        assert_eq!(failure.kind, kind, "{command}");
        assert!(failure.goal.functions().contains(&name(function)), "{command}: {failure:?}");
    }
    let (failure, _) = failing(&mut driver, &hinted(":induct (rev x) :do-not-induct stuck"));
    assert!(failure.checkpoints.iter().any(|it| it.id.starts_with("Subgoal *1/")), "{failure:?}");
}

#[test]
fn a_proof_that_a_hint_runs_is_not_the_events() {
    let mut driver = session(&format!(
        "{LISTS}
         (defun query (state)
           (declare (xargs :mode :program :stobjs state))
           (prove '(equal (fib y) y) (make-pspv (ens state) (w state) state) nil (ens state)
                  (w state) 'query state))
         (defmacro quietly (form) `(mv-let (erp val state) ,form (prog2$ (list erp val) (value nil))))
         (add-custom-keyword-hint :asking (er-progn (quietly (query state)) (value '(:no-op t))))
         (add-custom-keyword-hint :insisting (query state))"
    ));
    let hints = ["(\"Goal\" :asking t)", "(quietly (thm (equal (fib y) y)))"];
    for hint in hints {
        let (failure, _) =
            failing(&mut driver, &format!("(thm (equal (rev x) x) :hints ({hint}))"));
        let terms = failure.checkpoints.iter().flat_map(|it| &it.clause).chain([&failure.goal]);
        assert!(terms.flat_map(|term| term.functions()).all(|it| it != name("FIB")), "{failure:?}");
    }
    let refused = [
        "(thm (equal (app nil x) x) :hints ((\"Goal\" :insisting t)))",
        "(defun f (x) (declare (xargs :guard t :guard-hints ((\"Goal\" :insisting t)))) x)",
    ];
    for command in refused {
        assert!(kind(driver.submit(command.as_bytes())).starts_with("failed"), "{command}");
    }
}

#[test]
fn an_attachment_gets_its_lemma_and_no_changed_theorem() {
    let place = Place::new();
    let script = format!(
        "{LISTS}{CONTEXT} (defattach listed only) :ml-accept-changed
         (defun copy (x) (declare (xargs :guard t)) (if (consp x) (cons (car x) (copy (cdr x))) nil))
         (in-theory (disable copy (:type-prescription copy) (tau-system)))
         (defattach listed copy) :ml-accept (listed '(1 2 3 . 4))\n"
    );
    let expected =
        ["DEFATTACH is false", "no changed version", "DEFATTACH goes through", "(1 2 3)"];
    assert_in_order(&place.run(place.wrapper(), &script).0, &expected);
}

#[test]
fn a_failure_is_seen_where_ld_ignores_errors() {
    let ignoring = format!("{LISTS} (set-ld-error-triples nil state)");
    let command = "(thm (equal (rev x) x))";
    assert_eq!(failing(&mut session(&ignoring), command).0.kind, Kind::Theorem);
    let place = Place::new();
    let (output, _) = place.run(place.wrapper(), &format!("{ignoring}{command}\n"));
    assert_in_order(&output, &["FAILED", "is false"]);
}
