//! Nothing unproved may reach a verdict.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use acl2ml::acl2::protocol::{AdmitBook, Replay, Try};
use acl2ml::acl2::{Driver, Launch, Outcome};
use acl2ml::syntax::read;
use tokio_util::sync::CancellationToken;

use crate::{Found, plain_acl2_admits};

const COUNT_DOWN: &str = "(defun count-down (n) (if (zp n) 0 (count-down (- n 1))))
    (defund rare (x) (equal (* 3 (nfix x) (+ 1 (count-down x))) 370370367370370367))";
/// False for one number, on which `count-down` would never finish.
const NEVER_RARE: &str = "(defthm never-rare (not (rare x)))";

fn write_book(folder: &Path, name: &str, events: &str) {
    std::fs::write(
        folder.join(format!("{name}.lisp")),
        format!("(in-package \"ACL2\")\n{events}\n"),
    )
    .unwrap();
}

#[test]
fn a_learned_book_that_is_not_certified_proves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let run = |args: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_acl2ml"));
        command.args(args).current_dir(&folder).env("ACL2ML_HOME", folder.path()).output().unwrap()
    };
    let learned = format!("{COUNT_DOWN} (defthm rare-is-boolean (booleanp (rare x)))");
    write_book(folder.path(), "mine", &learned);
    assert!(run(&["learn", "mine.lisp"]).status.success());
    write_book(folder.path(), "mine", &format!("{learned} {NEVER_RARE}"));
    write_book(folder.path(), "user", &format!("{COUNT_DOWN} {NEVER_RARE}"));
    let output = run(&["repair", "user.lisp", "--json", "--engines", "analogy", "--budget", "3"]);
    assert_eq!(Found(serde_json::from_slice(&output.stdout).unwrap()).text("verdict"), "open");
}

#[test]
fn a_book_counts_only_if_it_is_certified_and_takes_nothing_more_on_trust() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().canonicalize().unwrap();
    let lemma = "(defthm len-of-append (equal (len (append x y)) (+ (len x) (len y))))";
    let books = [
        ("sound", lemma, true),
        ("own", lemma, false),
        ("above-own", "(local (include-book \"own\"))", false),
        ("skips", "(skip-proofs (defthm wrong (equal (len x) 7)))", false),
        ("above-skips", "(local (include-book \"skips\"))", false),
        ("axiom", "(defaxiom wrong (equal (len x) 7))", false),
        ("tag", "(defttag :tag)", false),
        ("edited", lemma, false),
        ("above-edited", "(include-book \"edited\")", false),
    ];
    let options = "? nil :skip-proofs-okp t :defaxioms-okp t :ttags :all";
    let certify = books.map(|(name, events, _)| {
        write_book(&path, name, events);
        format!("(certify-book \"{}/{name}\" {options}) (u)", path.display())
    });
    assert!(plain_acl2_admits(&certify));
    write_book(&path, "edited", "(defthm wrong (equal (len x) 7))");
    write_book(&path, "uncertified", lemma);

    let mut acl2 = Driver::start(&Launch::new(None), &path).unwrap();
    // A session that has skipped a proof itself must not hide a book's.
    assert!(matches!(acl2.submit(b"(skip-proofs (defthm mine (natp (len x))))"), Outcome::Passed));
    let snapshot = acl2.snapshot().unwrap();
    let (own, never) = (|| Some(path.join("own.lisp")), CancellationToken::new());
    let deadline = Instant::now() + Duration::from_secs(600);
    for (name, _, counts) in
        books.into_iter().chain([("uncertified", "", false), ("missing", "", false)])
    {
        let event = read(&format!("(include-book \"{name}\")")).unwrap();
        let replay = Replay { events: vec![event.clone()], own_book: own() };
        let admit = AdmitBook { event, own_book: own() };
        assert_eq!(snapshot.fork().unwrap().ask(&admit, deadline, &never), Ok(counts), "{name}");
        let replayed = snapshot.fork().unwrap().ask(&replay, deadline, &never);
        assert_eq!(replayed, Ok(counts), "{name}, replayed");
    }
}

#[test]
fn a_replay_takes_no_assumption_and_keeps_none_of_a_trials() {
    let mut acl2 = Driver::start(&Launch::new(None), Path::new(".")).unwrap();
    let mut prover = acl2.worker().unwrap();
    let (deadline, never) = (Instant::now() + Duration::from_secs(600), CancellationToken::new());
    let (wrong, goal) = ("(defthm wrong (equal (len x) 7))", "(defthm goal (< 0 (len x)))");
    let (assumed, event) = (vec![read(wrong).unwrap()], read(goal).unwrap());
    let trial = Try { assumed, event, steps: 1000, induction_depth: 1 };
    assert!(prover.ask(&trial, deadline, &never).unwrap().passed);
    let mut replays = |events: &str| {
        let events = read(&format!("({events})")).unwrap().iter().cloned().collect();
        prover.ask(&Replay { events, own_book: None }, deadline, &never).unwrap()
    };
    for events in [
        goal.to_string(),
        format!("(skip-proofs {wrong}) {goal}"),
        format!("(defaxiom wrong (equal (len x) 7)) {goal}"),
        format!("(encapsulate () (local (skip-proofs {wrong})) {goal})"),
    ] {
        assert!(!replays(&events), "{events}");
    }
    assert!(replays("(defthm right (<= 0 (len x)) :rule-classes nil)"));
}
