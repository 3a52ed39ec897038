//! Driving ACL2: outcomes, snapshots, workers and theories.

use std::path::Path;
use std::time::{Duration, Instant};

use acl2ml::acl2::protocol::{Ask, UserTheory};
use acl2ml::acl2::{CallError, Driver, Error, Failure, Launch, Outcome, Snapshot, Worker};
use acl2ml::syntax::{Symbol, Value, read};
use acl2ml::theory::{Model, Origin, Theory};
use tokio_util::sync::CancellationToken;

use crate::apply::Apply;
use crate::session::{Place, acl2};

pub const LISTS: &str = "
(defun app (x y) (if (consp x) (cons (car x) (app (cdr x) y)) y))
(defun rev (x) (if (consp x) (app (rev (cdr x)) (list (car x))) nil))
(defun fib (n) (if (zp n) 0 (if (equal n 1) 1 (+ (fib (- n 1)) (fib (- n 2))))))";
const REV_REV: &str = "(defthm rev-rev (equal (rev (rev x)) x))";

pub fn start(launch: &Launch, script: &str) -> Driver {
    let mut driver = Driver::start(launch, Path::new(".")).unwrap();
    assert_eq!(kind(driver.submit(script.as_bytes())), "passed");
    driver
}

pub fn session(script: &str) -> Driver {
    start(&Launch::new(None), script)
}

pub fn kind(outcome: Outcome) -> String {
    match outcome {
        Outcome::Passed => "passed".into(),
        Outcome::TheoremFailed(..) => "theorem".into(),
        Outcome::Failed(message) => format!("failed: {message}"),
        Outcome::Ended => "ended".into(),
        Outcome::Wants(effect) => format!("wants: {effect}"),
        Outcome::Died(output) => format!("died: {output}"),
    }
}

pub fn failing(driver: &mut Driver, command: &str) -> (Box<Failure>, Snapshot) {
    match driver.submit(command.as_bytes()) {
        Outcome::TheoremFailed(failure, snapshot) => (failure, snapshot),
        other => panic!("{command}: {}", kind(other)),
    }
}

pub fn name(text: &str) -> Symbol {
    Symbol::acl2(text)
}

fn call(worker: &mut Worker, function: &str, args: &[Value]) -> Result<Value, CallError> {
    worker.ask(
        &Apply(function, args),
        Instant::now() + Duration::from_secs(60),
        &CancellationToken::new(),
    )
}

pub fn theory(snapshot: &Snapshot, root: &str) -> Theory {
    let deadline = Instant::now() + Duration::from_secs(60);
    snapshot
        .fork()
        .unwrap()
        .theory(&[name(root)], &[], deadline, &CancellationToken::new())
        .unwrap()
}

#[test]
fn only_a_failed_proof_that_fails_its_command_is_a_theorem_failure() {
    let mut driver = session(LISTS);
    let cases = [
        ("(include-book \"std/testing/must-fail\" :dir :system)", "passed"),
        (":pe app", "passed"),
        ("#+no-such-feature (foo) ; nothing", "passed"),
        ("(must-fail (thm (equal x y)))", "passed"),
        ("(make-event '(:or (defthm a (equal x y) :rule-classes nil) (defun f (x) x)))", "passed"),
        ("(progn (must-fail (thm (equal x y))) (defun g (x) y))", "failed"),
        ("(defthm a (no-such x))", "failed"),
        ("(defthm a (equal x x))", "failed"),
        ("(defun h (x) (h x))", "failed"),
        ("(foo::bar)", "failed"),
        ("(car 1", "failed"),
        ("(thm (equal (rev x) x))", "theorem"),
        ("(defthmd a (equal (rev x) x))", "theorem"),
        ("(make-event '(defthm a (equal (rev x) x)))", "theorem"),
        ("(with-output :off :all (make-event '(defthm a (equal (rev x) x))))", "theorem"),
        ("(ld '((defthm a (equal (rev x) x))))", "theorem"),
        ("(defthm a (equal (rev x) x) :instructions (:induct :bash))", "theorem"),
        ("(defthm a (consp (cons x y)) :rule-classes ((:rewrite :corollary (rev x))))", "theorem"),
        (":q", "ended"),
        ("(good-bye 3)", "ended"),
        ("(+ 1 2)", "passed"),
    ];
    for (command, expected) in cases {
        let outcome = kind(driver.submit(command.as_bytes()));
        assert!(outcome.starts_with(expected), "{command}: {outcome}");
    }
    assert!(kind(driver.submit(b"(no-such 1)")).contains("NO-SUCH"));
}

#[test]
fn a_failure_keeps_its_local_context_and_checkpoints() {
    let mut driver = session(LISTS);
    let command = format!("(encapsulate () (local (defun hidden (x) (rev x))) {REV_REV})");
    let (failure, snapshot) = failing(&mut driver, &command);
    assert_eq!(failure.name, Some(name("REV-REV")));
    assert_eq!(failure.goal.functions(), [name("EQUAL"), name("REV")]);
    assert!(failure.steps > 0 && !failure.cut_short);
    assert!(failure.checkpoints.iter().any(|checkpoint| checkpoint.under_induction));
    assert!(theory(&snapshot, "REV").function(name("HIDDEN")).is_some());
    assert!(
        driver.ask(&UserTheory { names: Vec::new() }).unwrap().function(name("HIDDEN")).is_none()
    );
}

#[test]
fn checkpoints_from_before_induction_outlast_the_depth_limit() {
    let mut driver = session(&format!("{LISTS} (set-induction-depth-limit 1)"));
    let split = "(thm (and (equal (rev (rev (app x y))) (app x y)) (equal (rev (rev x)) x)))";
    let (failure, _) = failing(&mut driver, split);
    let top_level = failure.checkpoints.iter().filter(|checkpoint| !checkpoint.under_induction);
    let heads: Vec<_> = top_level.map(|checkpoint| checkpoint.clause[0].head()).collect();
    assert_eq!(heads, [Some(name("EQUAL")); 2]);
}

#[test]
fn limits_cut_an_attempt_short() {
    let mut driver = session(LISTS);
    assert!(failing(&mut driver, &format!("(with-prover-step-limit 50 {REV_REV})")).0.cut_short);
    driver.submit(b"(defthm loops (equal (app x y) (app x (car (list y)))))");
    assert!(failing(&mut driver, "(thm (equal (app a b) c))").0.cut_short);
    driver.bound_attempts(Some(Duration::from_millis(100))).unwrap();
    let (failure, snapshot) = failing(&mut driver, "(thm (equal (fib 1000) x))");
    assert!(failure.cut_short);
    assert!(theory(&snapshot, "FIB").function(name("FIB")).is_some());
    assert_eq!(kind(driver.submit(b"(+ 1 2)")), "passed");
    driver.set_deadline(Some(Instant::now() + Duration::from_millis(100)));
    assert!(kind(driver.submit(b"(fib 1000)")).starts_with("died"));
}

#[test]
fn workers_return_values_and_die_alone() {
    let mut driver = session(LISTS);
    let (_, snapshot) = failing(&mut driver, REV_REV);
    let [mut first, mut second, mut third] = [(); 3].map(|()| snapshot.fork().unwrap());
    let atoms = [i64::MIN.into(), (-5).into(), Value::Char(200), name("a b").into(), Value::T];
    let value = Value::dotted(atoms, Value::string((0..=255).collect::<Vec<u8>>()));
    assert_eq!(call(&mut first, "IDENTITY", std::slice::from_ref(&value)), Ok(value));
    let ratio = call(&mut first, "/", &[i64::MAX.into(), (-2).into()]).unwrap();
    let complex = call(&mut first, "COMPLEX", &[ratio.clone(), 1.into()]).unwrap();
    assert_eq!(call(&mut first, "REALPART", &[complex]), Ok(ratio));
    assert!(matches!(call(&mut first, "NO-SUCH", &[]), Err(CallError::Lisp(_))));
    let stranger = Symbol::intern(b"NO-SUCH-PACKAGE", b"X").into();
    assert!(matches!(call(&mut first, "IDENTITY", &[stranger]), Err(CallError::Lisp(_))));

    assert!(!first.is_bloated());
    assert_eq!(
        call(&mut first, "EVAL", &[read("(length (set (gensym) (make-list 15000000)))").unwrap()]),
        Ok(15_000_000.into())
    );
    assert!(first.is_bloated());

    let runaway = [Value::list([name("FIB").into(), 1000.into()])];
    let (soon, cancel) = (Instant::now() + Duration::from_millis(50), CancellationToken::new());
    assert_eq!(first.ask(&Apply("EVAL", &runaway), soon, &cancel), Err(CallError::Timeout));
    cancel.cancel();
    let later = soon + Duration::from_secs(60);
    assert_eq!(second.ask(&Apply("EVAL", &runaway), later, &cancel), Err(CallError::Cancelled));
    assert!(!first.is_alive() && !second.is_alive() && third.is_alive());
    drop(snapshot);
    assert_eq!(call(&mut third, "EVAL", &runaway), Err(CallError::Died));
}

#[test]
fn the_theory_has_uses_local_lemmas_and_models() {
    let mut driver = session(&format!(
        "{LISTS}
         (include-book \"arithmetic/top-with-meta\" :dir :system)
         (defthmd app-assoc (equal (app (app x y) z) (app x (app y z))))
         (defthm undone (equal (app nil x) x)) :u
         (defthm by-hint (equal (app (app a a) a) (app a (app a a)))
           :hints ((\"Goal\" :use (:instance app-assoc (x a) (y a) (z a)))))
         (encapsulate ()
           (local (defthm len-app (equal (len (app x y)) (+ (len x) (len y)))))
           (encapsulate () (defthm len-rev (equal (len (rev x)) (len x)))))
         (defstub free (x) t)
         (encapsulate (((size *) => *))
           (local (defun size (a) (len a)))
           (defthm natp-size (natp (size x))))
         (defun-sk has-zero (x) (exists e (and (member e x) (equal e 0))))"
    ));
    let theory = theory(&driver.snapshot().unwrap(), "EXPT");
    let theorem = |text| theory.theorem(name(text)).unwrap();
    let uses = |user, used| theorem(user).used.as_ref().unwrap().contains(&name(used));
    assert!(uses("BY-HINT", "APP-ASSOC") && theorem("BY-HINT").hints.is_cons());
    assert!(uses("LEN-REV", "LEN-APP"));
    assert!(theorem("LEN-REV").in_world && !theorem("LEN-APP").in_world);
    assert!(!theorem("APP-ASSOC").enabled && theorem("LEN-REV").enabled);
    assert!(theory.theorem(name("UNDONE")).is_none());
    assert_eq!(theorem("EXPONENTS-ADD").origin, Origin::Included);
    assert_eq!(theorem("EXPONENTS-ADD").used, None);
    let users = theory.theorems().iter().filter(|theorem| theorem.origin == Origin::User);
    let users: Vec<String> = users.map(|theorem| theorem.name.to_string()).collect();
    assert_eq!(users, ["APP-ASSOC", "BY-HINT", "LEN-APP", "LEN-REV", "NATP-SIZE", "HAS-ZERO-SUFF"]);

    let function = |text| theory.function(name(text)).unwrap();
    assert_eq!((function("LEN").origin, function("APP").origin), (Origin::BuiltIn, Origin::User));
    assert!(function("CAR").body.is_none() && function("HAS-ZERO").body.is_some());
    assert_eq!(function("FREE").model, Some(Model::Free));
    let Some(Model::Witness(witness)) = &function("SIZE").model else { panic!("no witness") };
    assert_eq!(witness.vars(), function("SIZE").formals);
    assert!(matches!(function("HAS-ZERO-WITNESS").model, Some(Model::Choice { .. })));
}

#[test]
fn a_second_acl2_replays_an_unfinished_encapsulate() {
    let script = format!(
        "{LISTS} (defthm app-assoc (equal (app (app x y) z) (app x (app y z))))
         (defthm four (equal (app (app (app a b) c) d) (app a (app b (app c d)))))
         (defpkg \"P\" (cons 'rev *acl2-exports*)) (in-package \"P\")"
    );
    let mut driver = start(&Launch { replay: true, ..Launch::new(None) }, &script);
    let command = "(encapsulate () (local (defun f (x) (rev x))) (defthm bad (equal (f x) x)))";
    let (failure, snapshot) = failing(&mut driver, command);
    assert_eq!(failure.package.intern(b"REV"), name("REV"));
    let theory = theory(&snapshot, "REV");
    assert!(theory.function(Symbol::intern(b"P", b"F")).is_some());
    assert_eq!(theory.theorem(name("FOUR")).unwrap().used, Some(vec![name("APP-ASSOC")]));
}

#[test]
fn a_second_acl2_keeps_the_events_that_it_starts_with_only_if_the_session_has_them() {
    let place = Place::new();
    place.script("start.lsp", "(deflabel start) (defun old (x) x)");
    let script = format!(
        "#!/bin/sh\nACL2_CUSTOMIZATION=\"${{0%/*}}/start.lsp\" exec '{}'",
        acl2().display()
    );
    let program = place.script("customized", &script);
    let launch = Launch { replay: true, ..Launch::new(Some(program.into())) };
    for (undoing, formals) in [("", 1), (":u (defun old (x y) (cons x y))", 2)] {
        let mut driver = start(&launch, &format!("{undoing} {LISTS}"));
        let theory = theory(&failing(&mut driver, REV_REV).1, "OLD");
        assert_eq!(theory.function(name("OLD")).unwrap().formals.len(), formals);
    }
}

#[test]
fn a_missing_or_wrong_program_is_named() {
    let start = |program: &str| Driver::start(&Launch::new(Some(program.into())), Path::new("."));
    assert!(matches!(start("no-such-acl2"), Err(Error::Missing(name)) if name == "no-such-acl2"));
    assert!(matches!(start("true"), Err(Error::Start { program, .. }) if program == "true"));
}
