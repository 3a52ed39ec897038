//! Books that define ACL2's own functions anew, and images that are saved under the hook.

use crate::session::*;

const CCG: &str = "
(include-book \"acl2s/ccg/ccg\" :dir :system :ttags ((:ccg)) :load-compiled-file nil)
(set-termination-method :ccg)";
/// It terminates, but some of what CCG asks about it is false.
const ROUNDS: &str = "
(defun mark (x) (if (endp x) nil (cons (list (car x) 0) (mark (cdr x)))))
(defun rounds (x) (if (consp x) (+ 1 (rounds (mark (cdr x)))) 0))";
/// Only CCG admits it as it is.
const WEAVE: &str = "(defun weave (x y) (if (endp x) y (cons (car x) (weave y (cdr x)))))";

/// One test, since the book takes long to include.
#[test]
fn ccg_works_and_is_watched_whether_it_comes_before_or_after_the_hook() {
    // ACL2 saves no image that runs under an awkward name.
    let (place, folder) = (Place::new(), tempfile::tempdir().unwrap());
    let image = folder.path().join("image");
    let mut first = place.wrapper();
    first.current_dir(&folder);
    let mut session = Session::piped(first);
    session.send(&format!("{CCG}{LISTS} (save-exec \"no-such-folder/image\" nil)\n"));
    session.expect("ABORTING");
    session.expect(PROMPT);
    session.send(&format!(":ml-set budget 1 {ROUNDS} :q\n(save-exec \"image\" nil)\n"));
    let output = session.finish().0;
    assert!(output.contains("the termination of ROUNDS") && !output.contains("ROUNDS is false"));

    let input = format!("{WEAVE} (weave '(a c) '(b d)) {FALSE}");
    let (output, _) = place.run(place.command(&image), &input);
    assert!(output.contains("(A B C D)") && !output.contains("; acl2ml:"), "{output}");

    let mut wrapper = place.wrapper();
    wrapper.arg(&image).env("XDG_CACHE_HOME", place.path("cache"));
    let unguarded = "(defun f (x) (declare (xargs :guard t)) (if x (f (cdr x)) x))";
    let input = format!("{input} {unguarded} {ROUNDS} :ubt! 1 {WEAVE}");
    let expected = [
        "(A B C D)",
        "the conjecture is false",
        "the guard conjecture of F is false",
        "the termination of ROUNDS goes through",
        ":termination-method :measure",
        "the termination of WEAVE goes through",
    ];
    assert_in_order(&place.run(wrapper, &input).0, &expected);
}

#[test]
fn what_a_macro_admits_only_to_test_it_is_neither_assumed_nor_part_of_its_meaning() {
    let place = Place::new();
    // As definec does, with a definition that is never the same twice.
    let script = format!(
        "{LISTS}
         (defmacro tested (event)
           `(make-event (mv-let (time state) (read-run-time state)
                          (er-progn (skip-proofs ,event)
                                    (progn-fn `((defun stamp () ,time)) state)
                                    (value ',event)))))
         (tested (defun flip (x) (if (consp x) (app (flip (cdr x)) (list (car x))) nil)))
         (tested (defthm flip-qrv (equal (qrv x nil) (flip x)))) :ml-accept :pe flip-qrv\n"
    );
    let (output, _) = place.run(place.wrapper(), &script);
    assert_in_order(&output, &["FLIP-QRV goes through", "(DEFTHM FLIP-QRV"]);
    assert!(!output.contains("ASSUMED") && !output.contains("by hand"), "{output}");
}

#[test]
fn a_function_that_is_traced_is_watched_once() {
    let place = Place::new();
    let script = format!(
        "{LISTS} (trace$ (ld-return-error :entry 'in :exit 'out)) {FALSE} (untrace$) {FALSE}"
    );
    let (output, _) = place.run(place.wrapper(), &script);
    assert_eq!((output.matches("is false").count(), output.matches("1> IN").count()), (2, 1));
}

#[test]
fn what_a_tool_does_at_each_event_is_left_out_of_trials() {
    let place = Place::new();
    // As cgen does, it starts its work from this attachment. In a trial that would never end.
    let tool = "
        (defun observe (context body state)
          (declare (xargs :stobjs state :guard t) (ignore context body))
          (if (and (boundp-global 'gag-mode state) (not (f-get-global 'gag-mode state)))
              (prog2$ (ec-call (fib 1000)) state)
            state))
        (defattach (initialize-event-user observe) :system-ok t)";
    let (output, _) = place.run(place.wrapper(), &format!("{LISTS}{tool}{NEEDS_LEMMA}"));
    assert_in_order(&output, &[":ATTACHMENTS-RECORDED", REPAIRED]);
}
