//! The wrapper with piped input: what passes through, the advice, and the `:ml` commands.

use crate::session::*;

/// Without what differs between any two runs: times, and the collector's notes.
fn steady(output: &str) -> Vec<&str> {
    output.lines().filter(|line| !line.contains("seconds") && !line.contains("[GC")).collect()
}

#[test]
fn a_session_with_no_failure_is_plain_acl2s() {
    let place = Place::new();
    let script = format!(
        "{LISTS} (+ 1 2) (+ 3 4) :pe app \n (cw \"ACL2 !>\u{e9}~%\") :pbt 0 :u :oops
         (include-book \"std/testing/must-fail\" :dir :system)
         (must-fail (thm (equal x y)))
         (make-event '(:or (defthm a (consp x)) (defthm a (equal (app nil x) x))))
         (defthm b (no-such x)) :ml-no-such
         (encapsulate () (local (defun f (x) x)) (defthm c (equal (len (app nil x)) (len x))))
         :q\n(+ 5 6)\n(lp)\n(good-bye 7)\n"
    );
    let plain = place.run(place.command(acl2()), &script);
    let wrapped = place.run(place.wrapper(), &script);
    assert_eq!((steady(&wrapped.0), wrapped.1), (steady(&plain.0), Some(7)));
}

#[test]
fn accepting_advice_is_one_command_that_can_be_undone() {
    let place = Place::new();
    let script = format!(
        "{LISTS} :ml {NEEDS_LEMMA} :ml :ml-why :ml-accept-changed
         (defun other (x) x) :ml-accept :u :ml-accept
         (cw \"proved ~x0~%\" (and (formula 'qrv-nil nil (w state)) t)) :u
         (cw \"undone ~x0~%\" (len (global-val 'proof-supporters-alist (w state))))
         (cw \"then ~x0~%\" (formula 'qrv-nil nil (w state)))\n"
    );
    let (output, code) = place.run(place.wrapper(), &script);
    let expected = [
        "no theorem has failed yet",
        "******** FAILED ********\n; acl2ml: QRV-NIL goes through",
        ":ml-accept admits this and the theorem.\nACL2 !>",
        REPAIRED,
        "needs no change",
        "Paste this in the theorem's place:",
        "(defthm qrv-nil",
        "proved T",
        "then NIL",
    ];
    assert_in_order(&output, &expected);
    assert_eq!(code, Some(0));
}

#[test]
fn the_user_is_told_why_a_rule_did_not_apply() {
    let place = Place::new();
    let script = "(encapsulate (((f *) => *) ((p *) => *) ((q * *) => *))
          (local (defun f (x) x)) (local (defun p (x) x)) (local (defun q (x y) (cons x y)))
          (defthm needs-p (implies (p x) (equal (f x) x)))
          (defthm needs-some-y (implies (q x y) (equal (f x) x)))
          (defthm needs-a-constant (implies (syntaxp (quotep x)) (equal (f x) x)))
          (defthmd asleep (equal (f x) x))
          (defthm elsewhere (equal (f (cons x y)) (cons x y)))
          (defthm plain (equal (f x) x) :rule-classes nil))
        :ml-set budget 1
        (thm (equal (f (car z)) 7) :hints ((\"Goal\" :do-not '(eliminate-destructors) :in-theory (disable asleep))))
        :ml-why needs-p
        :ml-why needs-some-y :ml-why needs-a-constant :ml-why asleep :ml-why elsewhere
        :ml-why plain :ml-why nothing :ml-why
        (cw \"went ~s0~%\" \"on\")\n";
    let output = place.run(place.wrapper(), script).0.replace("\n;", "");
    let expected = [
        "NEEDS-P matches (f (car z)), but ACL2 could not prove its hypothesis (p (car z)).",
        "nothing binds the free variables of (q (car z) y).",
        "its test (syntaxp (quotep x)) fails.",
        "ASLEEP matches (f (car z)), but it is disabled.",
        "ELSEWHERE is for (f (cons x y)), which matches no term of the failed proof. The checkpoints have (f (car z)).",
        "PLAIN makes no rule",
        "NOTHING was no theorem or function",
        "went on",
    ];
    assert_in_order(&output, &expected);
}

#[test]
fn advice_is_accepted_inside_a_form_that_is_no_event() {
    let place = Place::new();
    let up = |name| {
        format!("(defun {name} (i n) (if (and (natp i) (natp n) (< i n)) ({name} (+ i 1) n) i))")
    };
    let script = format!(
        "(time$ {}) :ml-accept (er-progn (defun f (x) x) {}) :ml-accept
         (cw \"then ~x0~%\" (list (up 0 3) (on (f 0) 4)))\n",
        up("up"),
        up("on")
    );
    assert_in_order(&place.run(place.wrapper(), &script).0, &["then (3 4)"]);
}

#[test]
fn a_failure_goes_with_its_functions() {
    let place = Place::new();
    let script = format!(
        "{LISTS} {NEEDS_LEMMA} :u :ml :ubt! qrv :ml
         (defun qrv (x a) (list x a)) :ml-accept (cw \"then ~x0~%\" (formula 'qrv-nil nil (w state)))\n"
    );
    let (output, _) = place.run(place.wrapper(), &script);
    let gone = "the last failure is gone";
    assert_in_order(&output, &[REPAIRED, REPAIRED, gone, gone, "then NIL"]);
}

#[test]
fn failures_are_seen_wherever_they_happen() {
    let place = Place::new();
    std::fs::write(place.path("script.lsp"), NEEDS_LEMMA.replace("defthm", "defthmd")).unwrap();
    let script = format!(
        "{LISTS} (encapsulate () (local (defun r (x) (rv x))) (defthm a (equal (r x) x)))
         (progn (defun q (x) (qrv x nil)) (defthm b (equal (q x) (rv x)))) :ml-accept
         (cw \"accepted ~x0~%\" (and (formula 'b nil (w state)) t)) :u
         (defmacro claim (x) `(defthm claimed ,x)) (claim (equal (app x y) x))
         (with-prover-step-limit 20 {NEEDS_LEMMA})
         (ld \"script.lsp\") :ml-accept (cw \"disabled ~x0~%\" (disabledp 'qrv-nil))\n"
    );
    let expected = [
        "A is false",
        "B goes through",
        ":ml-accept runs the command again",
        "accepted T",
        "CLAIMED is false",
        "; acl2ml: QRV-NIL",
        REPAIRED,
        "disabled ((:REWRITE QRV-NIL))",
    ];
    assert_in_order(&place.run(place.wrapper(), &script).0, &expected);
}

#[test]
fn a_command_with_several_failures_is_accepted_whole() {
    let place = Place::new();
    let script = format!(
        "{LISTS} (encapsulate () (defund q (x) (qrv x nil)) (defthm a (equal (q x) (qrv x nil)))
                   (defun up (i n) (if (and (natp i) (natp n) (< i n)) (up (+ i 1) n) i))
                   {NEEDS_LEMMA})
         :ml-accept (cw \"proved ~x0~%\" (formula 'qrv-nil nil (w state))) :ml-find (qrv x nil)\n"
    );
    let expected = [
        "A goes through with a hint",
        "the termination of UP goes through with a measure",
        REPAIRED,
        "proved (EQUAL (QRV X 'NIL) (RV X))",
        "theorems have (qrv x nil)",
    ];
    assert_in_order(&place.run(place.wrapper(), &script).0, &expected);
}

#[test]
fn settings_change_for_the_session() {
    let place = Place::new();
    let script = format!(
        "{LISTS} :ml-set granularity 9 :ml-set engines (generalize hints) :ml-set budget 81/2
         :ml-set off t {FALSE} (cw \"quiet~%\") :ml :ml-similar qrv :ml-similar 3 :ml-help\n"
    );
    let (output, _) = place.run(place.wrapper(), &script);
    let expected = [
        "granularity is from 1 to 5",
        "engines = [\"generalize\", \"hints\"]",
        "budget = 40.5",
        "******** FAILED ********\nACL2 !>quiet",
        "is false",
        "QRV",
        "takes the name",
        ":ml-accept-changed",
    ];
    assert_in_order(&output, &expected);
}

#[test]
fn the_tutorial_runs() {
    let place = Place::new();
    let (output, _) = place.run(place.wrapper(), include_str!("../../acl2-books/tutorial.lsp"));
    let expected = [
        "FLIP-ONTO-NIL goes through",
        "(DEFTHM FLIP-ONTO-NIL",
        "TOTAL-LOOP",
        "PRODUCT-LOOP-CORRECT goes through",
        "JOIN-NIL is false",
        "(IMPLIES (TRUE-LISTP X)",
        "off = true",
        "is false",
    ];
    assert_in_order(&output, &expected);
    assert_eq!(output.matches("[Failure]").count(), 4, "{output}");
}

#[test]
fn without_forks_a_second_acl2_does_the_search() {
    let place = Place::new();
    let mut wrapper = place.wrapper();
    wrapper.arg("--no-fork");
    let (output, _) = place.run(
        wrapper,
        &format!("{LISTS} (progn (defun f (x) x) {NEEDS_LEMMA}) :ml-accept :pe qrv-nil\n"),
    );
    assert_in_order(&output, &[REPAIRED, "runs the command again", "(DEFTHM QRV-NIL"]);
}

#[test]
fn with_no_c_compiler_there_is_still_advice() {
    let place = Place::new();
    let removal = "(defttag t) (progn! (set-raw-mode t)
        (eval (read-from-string \"(progn #+gcl (setq compiler::*cc* \\\"/no/gcc -c\\\"))\")))";
    std::fs::write(place.path("no-gcc.lsp"), removal).unwrap();
    let mut wrapper = place.wrapper();
    wrapper.env("ACL2_CUSTOMIZATION", "no-gcc.lsp").env("XDG_CACHE_HOME", place.path("cache"));
    assert_in_order(&place.run(wrapper, &format!("{LISTS}{NEEDS_LEMMA}")).0, &[REPAIRED]);
}

#[test]
fn an_acl2_with_other_internals_runs_plain() {
    let place = Place::new();
    let changed =
        "(defttag t) (progn! (set-raw-mode t) (fmakunbound 'proof-builder)) (defttag nil)";
    std::fs::write(place.path("changed.lsp"), changed).unwrap();
    let mut wrapper = place.wrapper();
    wrapper.env("ACL2_CUSTOMIZATION", "changed.lsp");
    let (output, code) = place.run(wrapper, &format!("{LISTS} {FALSE} (good-bye 5)\n"));
    assert_in_order(&output, &["its PROOF-BUILDER is not as expected", "FAILED"]);
    // ACL2's banner may show a path that has our name in it.
    let ours = output.lines().filter(|line| line.contains("acl2ml") && !line.contains(":SYSTEM"));
    assert_eq!((ours.count(), code), (1, Some(5)), "{output}");
}

#[test]
fn the_wrapper_never_runs_itself() {
    let place = Place::new();
    let looping = place.script("loop", "#!/bin/sh\nexec \"$ACL2ML_WRAP\" \"$0\"\n");
    let cases =
        [(WRAP.into(), "leads back"), (looping, "leads back"), ("nope".into(), "cannot find")];
    for (program, message) in cases {
        let mut wrapper = place.wrapper();
        wrapper.env("ACL2ML_ACL2", program);
        let (output, code) = place.run(wrapper, "");
        assert!(output.contains(message) && code == Some(2), "{output}");
    }
    std::os::unix::fs::symlink(WRAP, place.path("prover")).unwrap();
    std::fs::create_dir(place.path("later")).unwrap();
    place.script("later/prover", "#!/bin/sh\necho \"real $1\"; exit 9\n");
    let mut wrapper = place.wrapper();
    wrapper.args(["prover", "--its-own"]).env("PATH", ".:later");
    assert_eq!(place.run(wrapper, ""), ("real --its-own\n".into(), Some(9)));
}

#[test]
fn a_program_that_ignores_the_hook_gets_the_input() {
    let place = Place::new();
    let mut wrapper = place.wrapper();
    wrapper.args(["sh", "-c", "grep -c hello"]);
    let (output, code) = place.run(wrapper, "hello\n");
    assert!(output.ends_with("running it with no advice\n1\n") && code == Some(0), "{output}");
}

#[test]
fn an_acl2_that_cannot_open_the_channel_runs_plain() {
    let place = Place::new();
    let mut wrapper = place.wrapper();
    wrapper.args(["sh", "-c", "sed -u s,/acl2ml,/elsewhere, | \"$0\""]).arg(acl2());
    let (output, code) = place.run(wrapper, "(+ 1000 234)\n");
    assert_in_order(&output, &["running it with no advice", "1234"]);
    assert_eq!(code, Some(0));
}

#[test]
fn the_proof_builders_goal_gets_advice() {
    let place = Place::new();
    let script = format!(
        "{LISTS} (verify (and (equal (app nil x) x) (equal (qrv x nil) (rv x))))
         split :ml prove :ml (:ml-find (qrv _ _)) :ml-accept exit
         :ml-accept (verify) prove :ml exit
         :ml-set off t (defthm plain (equal (app nil x) x) :instructions (:ml :prove))\n"
    );
    let expected = [
        "needs no advice",
        "goes through with one lemma",
        "has (qrv _ _)",
        "leave with EXIT",
        "no goal is left",
        "Undefined instruction, :ML",
    ];
    assert_in_order(&place.run(place.wrapper(), &script).0, &expected);
}

#[test]
fn accepting_advice_after_a_failed_ld_says_where_to_go_on() {
    let place = Place::new();
    let text = format!("{LISTS}\n{NEEDS_LEMMA}\n(defun later (x) x)\n");
    std::fs::write(place.path("my file.lisp"), &text).unwrap();
    let (output, _) = place.run(place.wrapper(), "(ld \"my file.lisp\") :ml-accept\n");
    let next = format!("Go on from line {}.", text.lines().count());
    assert_in_order(
        &output,
        &["the file is not changed", "repair --write '/", "my file.lisp'", &next],
    );
}
