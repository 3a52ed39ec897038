//! Whatever goes wrong, the session goes on or ends cleanly and nothing is left behind.

use std::io::{Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;
use std::time::{Duration, Instant};

use acl2ml::acl2::{Driver, Launch};
use rustix::process::Signal;

use crate::session::*;

/// A session in the middle of a search, and the ids of its ACL2, snapshot and one prover.
fn searching(place: &Place) -> (Session, [i32; 3]) {
    let mut session = Session::piped(place.wrapper());
    session.send(&format!("{LISTS}{ENDLESS}"));
    session.expect("FAILED");
    let mut found = None;
    eventually("a prover starts", || {
        let all = place.processes();
        let child = |of| all.iter().find(|it| it.parent == of && it.name != "sh").map(|it| it.id);
        let line: Vec<i32> = std::iter::successors(child(session.id()), |&id| child(id)).collect();
        found = line.try_into().ok();
        found.is_some()
    });
    (session, found.unwrap())
}

#[test]
fn killing_the_wrapper_or_acl2_ends_everything() {
    for (wrapper, signal) in [(true, Signal::KILL), (true, Signal::TERM), (false, Signal::KILL)] {
        let place = Place::new();
        let (mut session, [acl2, ..]) = searching(&place);
        kill(if wrapper { session.id() } else { acl2 }, signal);
        assert_eq!(session.wait().signal(), Some(signal.as_raw()));
        place.assert_clean();
    }
}

#[test]
fn killing_the_wrapper_while_it_starts_ends_everything() {
    let place = Place::new();
    for delay in [1, 10, 40, 100, 200] {
        let mut session = Session::piped(place.wrapper());
        session.send("(loop$ for i from 1 to 100000000000 sum i)\n");
        std::thread::sleep(Duration::from_millis(delay));
        drop(session);
    }
    place.assert_clean();
}

#[test]
fn the_session_outlives_its_snapshot_its_provers_and_an_interrupted_search() {
    let place = Place::new();
    let (mut session, [_, snapshot, prover]) = searching(&place);
    kill(prover, Signal::KILL);
    kill(snapshot, Signal::KILL);
    kill(session.id(), Signal::INT);
    session.expect("; acl2ml:");
    session.send(&format!(":ml-accept {NEEDS_LEMMA}"));
    assert!(!session.expect(REPAIRED).contains("ENDLESS goes through"));
    assert!(session.finish().1.success());
    place.assert_clean();
}

#[test]
#[cfg(debug_assertions)]
fn the_session_outlives_a_panic_in_the_search() {
    let place = Place::new();
    let mut wrapper = place.wrapper();
    wrapper.env("ACL2ML_TEST_PANIC", "1");
    let (output, code) = place.run(wrapper, &format!("{LISTS}{FALSE}(good-bye 4)\n"));
    assert!(output.contains("no result") && code == Some(4), "{output}");
}

#[test]
fn runaway_evaluation_and_looping_rules_end_with_the_budget() {
    let place = Place::new();
    let script = format!(
        "{LISTS} :ml-set budget 1
         (defun fact (n) (if (zp n) 1 (* n (fact (- n 1)))))
         (defun deep (n) (if (zp n) 0 (+ 1 (deep (- n 1)))))
         (defund slow (x) (if x (fib 1000) (fib 1001)))
         (defund huge (x) (if x (expt 2 (fact 20)) (expt 3 (fact 20))))
         (defund tall (x) (if x (deep 1000000000) (deep 1000000001)))
         (thm (< 0 (slow x))) (thm (< 0 (huge x))) (thm (< 0 (tall x)))
         (defthm loops (equal (app x y) (app x (car (list y)))))
         (thm (equal (len (app x nil)) (len x)))
         (good-bye 4)\n"
    );
    let (output, code) = place.run(place.wrapper(), &script);
    assert_eq!((output.matches("; acl2ml: ").count(), code), (5, Some(4)), "{output}");
    assert!(!output.contains("is false"), "{output}");
}

#[test]
fn an_interrupted_proof_starts_no_search_until_asked() {
    let place = Place::new();
    let mut session = Session::piped(place.wrapper());
    session.send(LISTS);
    session.send(
        "(defun stall (slow) (if slow (prog2$ (cw \"stalling~%\") (< (fib 1000) 0)) nil))
         (defthm qrv-nil (equal (qrv x nil) (rv x))
           :hints ((stall (and stable-under-simplificationp (access clause-id id :pool-lst)
                               (@ gag-mode)))))\n",
    );
    session.expect("stalling\n");
    kill(session.id(), Signal::INT);
    session.expect("next interrupt");
    kill(session.id(), Signal::INT);
    assert!(!session.expect(PROMPT).contains("acl2ml:"));
    session.send(":ml\n");
    session.expect(REPAIRED);

    session.expect(PROMPT);
    kill(session.id(), Signal::INT);
    // GCL acts on this only when more input comes, and discards that.
    std::thread::sleep(Duration::from_millis(200));
    session.send("1\n");
    session.expect("ABORTING");
    session.expect(PROMPT);
    session.send(":ml-accept :pe qrv-nil\n");
    session.expect("(DEFTHM QRV-NIL");
}

#[test]
fn the_end_of_input_always_ends_the_session() {
    let place = Place::new();
    let debugger = "(set-debugger-enable t) (foo::bar)\n";
    for input in ["(+ 1", "(cw \"open", "'|open", "#| open", "(verify (equal x y))\n", debugger] {
        assert!(place.run(place.wrapper(), input).1.is_some(), "{input}");
    }
}

#[test]
fn advice_survives_raw_lisp_errors_and_changed_printing() {
    let place = Place::new();
    let mut session = Session::piped(place.wrapper());
    session.send(&format!("{LISTS}(foo::bar)\n"));
    session.expect("ABORTING");
    session.expect(PROMPT);
    session.send("(defun down (n) (declare (xargs :mode :program)) (if (< n 0) 0 (+ 1 (down (+ 1 n))))) (down 1)\n");
    session.expect("ABORTING");
    session.expect(PROMPT);
    session.send(&format!(
        ":q\n(lp)\n(set-ld-prompt nil state) (set-print-case :downcase state)
         (set-print-base-radix 16 state) (set-inhibit-output-lst *valid-output-names*)
         (defthm |a~%<script>\\|| (equal (app x (list 255)) x)) {NEEDS_LEMMA} :ml-accept
         (if (formula 'qrv-nil nil (w state)) 'admitted 'missing)\n"
    ));
    session.expect("a~%<script>| is false");
    session.expect(REPAIRED);
    session.expect("admitted");
}

#[test]
fn a_slow_reader_gets_all_of_a_flood_and_a_closed_one_ends_the_session() {
    let place = Place::new();
    // GCL prints slowly, so a command of its own makes the flood.
    place.script("flood", "#!/bin/sh\nhead -c 100000000 /dev/zero 2>&-\n");
    let flood = "(defttag t) (sys-call \"./flood\" nil)\n";
    for closes in [false, true] {
        let mut child =
            place.wrapper().stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(flood.as_bytes()).unwrap();
        let mut stdout = child.stdout.take().unwrap();
        std::thread::sleep(Duration::from_millis(if closes { 0 } else { 1000 }));
        let mut output = Vec::new();
        stdout
            .by_ref()
            .take(if closes { 100_000 } else { u64::MAX })
            .read_to_end(&mut output)
            .unwrap();
        drop(stdout);
        let status = child.wait().unwrap();
        if closes {
            assert_eq!(status.signal(), Some(libc::SIGPIPE));
        } else {
            assert_eq!(output.iter().filter(|&&byte| byte == 0).count(), 100_000_000);
        }
        place.assert_clean();
    }
}

#[test]
fn nothing_needs_to_be_writable() {
    // A path under a file cannot be made, even by root, as on a full or read-only disk.
    let place = Place::new();
    let mut wrapper = place.wrapper();
    for variable in ["XDG_CACHE_HOME", "ACL2ML_HOME", "ACL2ML_REPORT_DIR", "TMPDIR"] {
        wrapper.env(variable, "/dev/full/folder");
    }
    let (output, _) = place.run(wrapper, &format!("{LISTS}{FALSE}"));
    assert_in_order(&output, &["cannot write a report in /dev/full/folder", "is false"]);
}

#[test]
fn eight_wrappers_share_a_new_private_cache() {
    let place = Place::new();
    let start = |_| {
        let mut wrapper = place.wrapper();
        wrapper.env("XDG_CACHE_HOME", place.path("cache \"x\""));
        let mut session = Session::piped(wrapper);
        session.send(&format!("{LISTS}{FALSE}"));
        session
    };
    for session in [(); 8].map(start) {
        assert_in_order(&session.finish().0, &["is false", "Bye."]);
    }
    place.assert_clean();
    let cache = place.path("cache \"x\"/acl2ml");
    assert_eq!(cache.metadata().unwrap().permissions().mode() & 0o777, 0o700);
    assert_eq!(cache.read_dir().unwrap().count(), 1);
}

#[test]
fn a_damaged_hook_is_compiled_again_whatever_the_folders_are_called() {
    let place = Place::new();
    let [cache, temporary] = ["cache[1]*?é", "tmp[1]\\*"].map(|name| place.path(name));
    std::fs::create_dir(&temporary).unwrap();
    let advised_by = || {
        let mut wrapper = place.wrapper();
        wrapper.env("XDG_CACHE_HOME", &cache).env("TMPDIR", &temporary);
        assert_in_order(&place.run(wrapper, &format!("{LISTS}{FALSE}")).0, &["is false"]);
        let files = walkdir::WalkDir::new(&cache).into_iter().flatten();
        let mut hooks = files.filter(|it| it.file_name().to_string_lossy().starts_with("hook."));
        let hook = hooks.next().unwrap();
        (hook.path().to_owned(), hook.metadata().unwrap())
    };
    let (hook, whole) = advised_by();
    std::fs::File::options().write(true).open(hook).unwrap().set_len(whole.len() / 2).unwrap();
    let (_, mended) = advised_by();
    assert!(mended.len() > whole.len() / 2);
    assert_eq!(advised_by().1.modified().unwrap(), mended.modified().unwrap());
}

#[test]
fn failures_leave_no_forks_behind_but_the_last_snapshot() {
    let place = Place::new();
    let mut session = Session::piped(place.wrapper());
    session.send(&format!("{LISTS}{}", FALSE.repeat(3)));
    session.expect_alive();
    let children = |id: i32| -> Vec<i32> {
        let threads = std::fs::read_dir(format!("/proc/{id}/task")).into_iter().flatten().flatten();
        let lists = threads.flat_map(|it| std::fs::read_to_string(it.path().join("children")));
        lists.collect::<String>().split_whitespace().flat_map(str::parse).collect()
    };
    let has_ended = |id: &i32| {
        std::fs::read_to_string(format!("/proc/{id}/stat")).map_or(true, |it| it.contains(") Z "))
    };
    eventually("only ACL2, one idle snapshot and the two shells that clean up are left", || {
        session.expect_alive();
        let own = children(session.id());
        let forks = Vec::from_iter(own.iter().flat_map(|&id| children(id)));
        own.len() == 3 && forks.len() == 1 && children(forks[0]).iter().all(has_ended)
    });
}

#[test]
fn every_fork_survives_its_first_collection() {
    // SBCL's finalizer thread, if it is still on its way out at the fork, hangs or ends the child.
    let collect = r#"(if (find-package "SB-EXT") (funcall (find-symbol "GC" "SB-EXT")))"#;
    let collect = [acl2ml::syntax::read(collect).unwrap()];
    let mut driver = Driver::start(&Launch::new(None), ".".as_ref()).unwrap();
    for _ in 0..30 {
        let deadline = Instant::now() + Duration::from_secs(60);
        driver
            .worker()
            .unwrap()
            .ask(&crate::apply::Apply("EVAL", &collect), deadline, &Default::default())
            .unwrap();
    }
}
