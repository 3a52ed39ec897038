//! Events that ACL2 refuses outright.

use super::{Folder, LISTS, Ran};

const STACKS: &str = "(in-package \"ACL2\")
(defund push-all (x stack) (if (consp x) (push-all (cdr x) (cons (car x) stack)) stack))
(defmacro pushes (x stack) `(push-all ,x ,stack))
(defthmd len-of-push-all (equal (len (push-all x stack)) (+ (len x) (len stack)))
  :hints ((\"Goal\" :in-theory (enable push-all))))
";

fn causes(ran: &Ran) -> Vec<String> {
    let of_record = |record: &serde_json::Value| {
        let causes = record["causes"].as_array().unwrap().iter();
        let causes = causes.map(|it| format!("{} {} {}", it["kind"], it["name"], it["successors"]));
        causes.collect::<Vec<_>>().join("; ").replace('"', "")
    };
    ran.records().iter().map(of_record).collect()
}

#[test]
fn each_kind_of_refused_hint_is_mended_in_place() {
    let text = |[a, b, c, d, e, f, g]: [&str; 7]| {
        format!(
            "{STACKS}
(encapsulate ()
  (defthmd b (equal (len (pushes x nil)) (len x)) :hints ((\"Goal\" :in-theory (enable {a}))))
  (defthmd c (equal (pushes nil y) y) :hints ((\"Goal\" :in-theory (enable {b})))))
(defthmd d (equal (len (push-all y y)) (* 2 (len y)))
  :hints ((\"Goal\" :use (:instance len-of-push-all (x y) ({c} y)){d})))
(defun e (x){e} (car x))
(defun f (x)
  (declare (xargs :measure (len x) :hints ((\"Goal\" :in-theory (enable {f})))))
  (if (consp x) (f (push-all (cdr x) nil)) nil))
(defthmd g (equal (len (push-all x '(1))) (+ 1 (len x)))
  :hints ((and stable-under-simplificationp '(:use (:instance {g} (stack '(1)))))))
"
        )
    };
    let broken = [
        "len-push-all",
        "pushes",
        "stk",
        " :expand (retired y)",
        " (declare (xargs :measure (len x)))",
        "gone len-of-push-al",
        "old-len-of-push-all",
    ];
    let rule = "len-of-push-all";
    let folder = Folder::with(&[("stacks.lisp", &text(broken))]);
    let ran = folder.run("repair stacks.lisp --json --write").exits(0);
    let expected = [
        "unknown-rule LEN-PUSH-ALL [LEN-OF-PUSH-ALL]",
        "macro-in-hint PUSHES [PUSH-ALL]",
        "stray-variable STK [STACK]; unknown-function RETIRED []",
        "needless-measure E []",
        "unknown-rule GONE []; unknown-rule LEN-OF-PUSH-AL [LEN-OF-PUSH-ALL]",
        "unknown-rule OLD-LEN-OF-PUSH-ALL [LEN-OF-PUSH-ALL]",
    ];
    assert_eq!(causes(&ran), expected);
    assert_eq!(folder.read("stacks.lisp"), text([rule, "push-all", "stack", "", "", rule, rule]));
    assert!(folder.certifies("stacks"));
}

#[test]
fn a_hint_loses_a_call_with_other_arguments_and_a_constant_that_is_gone() {
    let text = |hints: &str| {
        format!(
            "{STACKS}(defthmd a (equal (pushes nil y) y) :hints ((\"Goal\" {hints}:in-theory (enable push-all))))\n"
        )
    };
    let broken = ":expand (push-all nil) :cases ((equal y *limit*)) ";
    let folder = Folder::with(&[("stacks.lisp", &text(broken))]);
    let ran = folder.run("repair stacks.lisp --json --write").exits(0);
    assert_eq!(causes(&ran), ["wrong-arguments PUSH-ALL []; unknown-function *LIMIT* []"]);
    assert_eq!(folder.read("stacks.lisp"), text(""));
}

#[test]
fn the_search_goes_on_without_the_name_and_an_open_proof_is_left_alone() {
    let theorem = "(defthm len-of-flip (equal (len (flip x)) (len x))
  :hints ((\"Goal\" :in-theory (enable retired) :do-not '(generalize fertilize))))\n";
    let untrue = "(thm (equal (flip x) x) :hints ((\"Goal\" :use retired)))\n";
    let folder = Folder::with(&[("a.lisp", &format!("{LISTS}{theorem}{untrue}"))]);
    let records = folder.run("repair a.lisp --json --write").exits(1).records();
    assert_eq!([&records[0]["verdict"], &records[1]["verdict"]], ["proved", "false"]);
    assert!(records.iter().all(|record| record["causes"][0]["name"] == "RETIRED"));
    assert!(folder.read("a.lisp").ends_with(untrue));
    let events = records[0]["events"].as_array().unwrap().iter().map(|it| it.as_str().unwrap());
    folder.write("b.lisp", format!("{LISTS}{}", events.collect::<Vec<_>>().join("\n")));
    assert!(folder.certifies("b"));
}

#[test]
fn a_new_name_is_a_change_that_reaches_the_later_uses() {
    let book = "(in-package \"ACL2\")
(include-book \"stacks\")
(defun last (x) (if (consp (cdr x)) (last (cdr x)) (car x)))
(defthm len-of-push-all (equal (last (list (len (push-al x nil)))) (len (push-all x nil))))
(thm (equal (last '(1 2)) 2) :hints ((\"Goal\" :use len-of-push-all :in-theory (enable retired))))
(defthm unharmed (equal (last (list x)) x))
";
    let folder = Folder::with(&[
        ("stacks.lisp", STACKS),
        ("top.lisp", book),
        ("cert.acl2", "; cert-flags: ? nil"),
    ]);
    folder.run("certify top --write").exits(1).says("LAST is taken by ACL2 itself");
    assert_eq!(folder.read("top.lisp"), book);
    folder.run("certify top --write --accept-changed").exits(0).says("taken by stacks.lisp");
    let renamed = book.replace("last", "my-last").replace("len-of", "my-len-of");
    let expected = renamed.replace("al x", "all x").replace(" :in-theory (enable retired)", "");
    assert_eq!(folder.read("top.lisp"), expected);
}

#[test]
fn any_other_refusal_is_only_an_error() {
    let text = format!(
        "{STACKS}(defun push-all (x) x)\n(defun g (x) (nothing-like-it x))\n(push-al 1 2)
(thm (equal (push-al x y) y))\n(defun h (x) (later-on x))\n(defun later-one (x) x)"
    );
    let folder = Folder::with(&[("a.lisp", &text)]);
    let ran = folder.run("repair a.lisp -k --json --write --accept-changed").exits(2);
    assert!(ran.says("5 with another error").records().is_empty());
    assert_eq!(folder.read("a.lisp"), text);
}

#[test]
fn macros_are_mended_in_their_own_terms_and_a_body_is_never_taken_for_a_hint() {
    let text = |[guard, measure, enable, formal, call]: [&str; 5]| {
        format!(
            "(in-package \"ACL2\")
(include-book \"std/util/define\" :dir :system)
(include-book \"std/util/defrule\" :dir :system)
(define small-p (x) (and (natp x) (< x 9)))
(define bump ((x small-p)){measure}
  :guard-hints ((\"Goal\" :in-theory (enable {guard})))
  (+ x 1)
  ///
  (defrule bump-grows (< x (bump x)){enable}))
(defsection more
  (define same ((x {formal})) x)
  (defun step-it (op x) (case op (:use ({call} x)) (t x))))
"
        )
    };
    let broken = text(["smal-p", " :measure (nfix x)", " :enable (retired)", "smallp", "bumps"]);
    let folder = Folder::with(&[("a.lisp", &broken)]);
    folder.run("repair a.lisp --write").exits(1).says("SMALL-P in place of SMALLP it is a CHANGED");
    assert_eq!(folder.read("a.lisp"), text(["small-p", "", "", "smallp", "bumps"]));
    folder.write("a.lisp", text(["small-p", "", "", "small-p", "bumps"]));
    folder.run("repair a.lisp").exits(1).says("BUMP in place of BUMPS it is a CHANGED");
}
