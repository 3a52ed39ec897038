//! A search that is stopped keeps what it has found, and goes on as if it had not been.

use acl2ml::settings::Search;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use acl2ml::acl2::{Driver, Launch, Outcome};
use acl2ml::advice::{Advice, StopReason, Verdict};
use acl2ml::inquiry::{Inquiry, Notebook, Options};
use tokio_util::sync::CancellationToken;

use crate::{APP, REV};

const AMPLE: Duration = Duration::from_secs(120);

/// Makes inquiries into the last of the events. They last as long as this does.
fn inquiries(events: &str) -> impl Fn() -> Inquiry + use<> {
    let inquiry = inquiries_with_notebook(events);
    move || inquiry(Notebook::default())
}

fn inquiries_with_notebook(events: &str) -> impl Fn(Notebook) -> Inquiry + use<> {
    let mut acl2 = Driver::start(&Launch::new(None), Path::new(".")).unwrap();
    let Outcome::TheoremFailed(failure, snapshot) = acl2.submit(events.as_bytes()) else {
        panic!("the theorem should fail");
    };
    let (failure, snapshot) = (Arc::new(*failure), Arc::new(snapshot));
    move |notebook| {
        let (_alive, options) = (
            &acl2,
            Options { search: Search { trace: true, ..Search::default() }, ..Options::default() },
        );
        Inquiry::new(failure.clone(), snapshot.clone(), Arc::default(), notebook, options)
    }
}

fn decisions(advice: &Advice) -> Vec<String> {
    advice.trace.iter().map(|it| format!("{} {}", it.1.stage, it.1.facts)).collect()
}

#[test]
fn many_short_sittings_take_the_steps_of_one_long_one() {
    let inquiry = inquiries(&format!(
        "{APP} {REV} (defun qrev (x a) (if (endp x) a (qrev (cdr x) (cons (car x) a))))
         (defthm twice (equal (len (qrev (qrev x nil) (rev y))) (+ (len x) (len y))))"
    ));
    let never = CancellationToken::new();
    let whole = inquiry().search(AMPLE, &never);
    assert!(matches!(whole.verdict, Verdict::Proved(_)));

    let (mut paused, mut steps) = (inquiry(), Vec::new());
    for sitting in 0.. {
        // Each is longer, so that even a slow trial gets to finish.
        let advice = paused.search(Duration::from_millis(sitting * sitting), &never);
        steps.extend(decisions(&advice));
        match advice.verdict {
            Verdict::Open(open) => assert_eq!(open.reason, StopReason::Budget),
            _ if sitting == 0 => panic!("it was never paused"),
            _ => break,
        }
    }
    // Past the first proof, the end of a sitting may cut the polishing short.
    let until_proved = |steps: Vec<String>| {
        steps.into_iter().take_while(|it| !it.starts_with("minimised")).collect::<Vec<_>>()
    };
    assert_eq!(until_proved(steps), until_proved(decisions(&whole)));
}

#[test]
fn an_interrupt_shows_the_lemmas_found_so_far() {
    // The lemma about `walk` passes every test and finishes the proof, but is an open problem.
    let inquiry = inquiries(
        "(defun walk (fuel n) (cond ((zp fuel) nil) ((equal n 1) t)
                                    ((evenp n) (walk (- fuel 1) (/ n 2)))
                                    (t (walk (- fuel 1) (+ 1 (* 3 n))))))
         (defund ends (n) (walk (+ 1000 (* n n)) (+ 1 (nfix n))))
         (defun all-end (ns) (or (endp ns) (and (ends (len ns)) (all-end (cdr ns)))))
         (defthm every-walk-ends (all-end ns))",
    );
    let (mut inquiry, never) = (inquiry(), CancellationToken::new());
    let mut leads = |budget, cancel| match inquiry.search(budget, cancel).verdict {
        Verdict::Open(open) => (open.reason, open.leads.len()),
        other => panic!("{other:?}"),
    };
    let found = (0..120).map(|_| leads(Duration::from_millis(500), &never).1).find(|&it| it > 0);
    let interrupted = CancellationToken::new();
    interrupted.cancel();
    let (reason, shown) = leads(AMPLE, &interrupted);
    assert!(reason == StopReason::Cancelled && found.is_some() && shown > 0);
}

#[test]
fn what_one_search_proved_is_the_first_idea_of_the_next() {
    let (notebook, never) = (Notebook::default(), CancellationToken::new());
    let advise = |theorem: &str, notebook: &Notebook| {
        let inquiry = inquiries_with_notebook(&format!("{APP} {REV} {theorem}"));
        let advice = inquiry(notebook.clone()).search(AMPLE, &never);
        assert!(matches!(advice.verdict, Verdict::Proved(_)));
        let jobs = advice.trace.into_iter().map(|it| it.1.facts);
        jobs.filter(|it| it["job"].as_str().is_some_and(|job| job.contains("recall")))
    };
    let ideas = |theorem, notebook| advise(theorem, notebook).any(|it| it["candidates"] != 0);
    assert!(!ideas(
        "(defthm once (equal (rev (app (rev x) (rev y))) (app (rev (rev y)) (rev (rev x)))))",
        &notebook
    ));
    assert!(ideas(
        "(defthm again (equal (rev (app (rev a) (rev a))) (app (rev (rev a)) (rev (rev a)))))",
        &notebook
    ));
}

#[test]
fn a_kept_lemma_is_not_believed_of_a_function_that_was_defined_anew() {
    let (notebook, never) = (Notebook::default(), CancellationToken::new());
    let verdict = |app: &str| {
        let theorem =
            "(defthm once (equal (rev (app (rev x) (rev y))) (app (rev (rev y)) (rev (rev x)))))";
        let inquiry = inquiries_with_notebook(&format!("{app} {REV} {theorem}"));
        inquiry(notebook.clone()).search(AMPLE, &never).verdict
    };
    assert!(matches!(verdict(APP), Verdict::Proved(_)) && !notebook.lemmas().is_empty());
    let lossy = "(defun app (x y) (if (endp x) (cons 'end y) (cons (car x) (app (cdr x) y))))";
    assert!(matches!(verdict(lossy), Verdict::False(_)));
}
