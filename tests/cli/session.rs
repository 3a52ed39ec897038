//! One live ACL2, as an editor or a tool server uses it.

use std::ops::Range;
use std::path::Path;
use std::time::{Duration, Instant};

use acl2ml::acl2::{CallError, Launch};
use acl2ml::edit::applied;
use acl2ml::library::Wait;
use acl2ml::session::{Checked, Checker, Finding, Observer, Policy, Session, Setup, Submission};
use acl2ml::settings::Settings;
use acl2ml::syntax::{SourceFile, latin1};

use crate::{FALSE, LISTS, NEEDS_A_LEMMA};

fn session() -> Session {
    Session::start(&Setup { launch: Launch::new(None), attempt: None }, Path::new(".")).unwrap()
}

#[track_caller]
fn passes(session: &mut Session, text: &str) {
    assert_eq!(session.submit(text.as_bytes()).problem(), None);
}

#[test]
fn a_session_outlives_limits_errors_and_its_process() {
    let mut session = session();
    passes(&mut session, "(defun fib (n) (if (zp n) 1 (+ (fib (- n 1)) (fib (nfix (- n 2))))))");
    passes(&mut session, "(defpkg \"P\" nil) (in-package \"P\")");
    session.undo_to(1);
    assert!(matches!(session.submit(b"(defun f (x) x) (no-such)"), Submission::Refused(_)));
    passes(&mut session, "(defun f (x y) (cons x y))");

    session.limits.deadline = Some(Instant::now() + Duration::from_millis(200));
    assert!(matches!(session.submit(b"(fib 1000)"), Submission::Stopped(CallError::Timeout)));
    session.limits = Default::default();
    let cancel = session.limits.cancel.clone();
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_millis(200));
        cancel.cancel();
    });
    assert!(matches!(
        session.submit(b"(thm (equal (fib 1000) x))"),
        Submission::Stopped(CallError::Cancelled)
    ));
    session.limits = Default::default();

    let exit = b"(defttag t) (progn! (set-raw-mode t) (exit-lisp 3))";
    assert!(matches!(session.submit(exit), Submission::Died(_)));
    passes(&mut session, "(assert-event (equal (f (fib 3) 1) '(5 . 1)))");
    assert_eq!(session.depth(), 3);
}

/// How many commands were run.
#[derive(Default)]
struct Runs(usize);

impl Observer for Runs {
    fn running(&mut self, _: &Range<usize>) {
        self.0 += 1;
    }

    fn found(&mut self, _: &Finding) {}
}

fn check(checker: &mut Checker, text: &str) -> (Checked, usize) {
    let (source, mut runs) =
        (SourceFile::new("b.lisp".as_ref(), text.into()).unwrap(), Runs::default());
    (checker.check(&source, &mut runs).unwrap(), runs.0)
}

#[test]
fn a_second_check_starts_at_the_first_changed_command() {
    let mut settings = Settings::default();
    settings.search.budget = Duration::from_secs(60);
    let policy = Policy { keeps_going: true, ..Policy::default() };
    let mut checker = Checker::new(session(), settings, policy, Wait::No);
    let text = format!("{LISTS}{FALSE}{NEEDS_A_LEMMA}(defun f (x) y)\n");
    let (checked, runs) = check(&mut checker, &text);
    let ([refuted, repaired], [problem]) = (&checked.findings[..], &checked.problems[..]) else {
        panic!("{} findings, and {:?}", checked.findings.len(), checked.problems)
    };
    assert_eq!((runs, &text[problem.place.clone()]), (6, "(defun f (x) y)"));
    assert_eq!(&text[repaired.place.clone()], NEEDS_A_LEMMA.trim_end());
    assert!(refuted.fix.as_ref().unwrap().is_changed);

    let text = text.replace("(x) y)", "(x) x)");
    let (again, runs) = check(&mut checker, &text);
    assert_eq!((runs, again.findings.len(), again.problems.len()), (1, 2, 0));

    let fixes = [refuted, repaired].map(|finding| finding.fix.clone().unwrap().changes).concat();
    let (fixed, runs) = check(&mut checker, &latin1(&applied(text.as_bytes(), &fixes)));
    assert_eq!((runs, fixed.findings.len(), fixed.problems.len(), fixed.skipped), (4, 0, 0, 0));
}
