//! Hints that are taken out of a file, and those for a theorem that is written nowhere.

use crate::{Folder, LISTS};

#[test]
fn only_the_hint_in_the_way_is_taken_out_of_the_text() {
    let theorems = |[first, second, third]: [&str; 3]| {
        format!(
            "{LISTS}(include-book \"std/util/defrule\" :dir :system)
(defthmd one (equal (len (join x y)) (+ (len x) (len y))){first})
(defthmd two (equal (join (join x y) z) (join x (join y z)))
  :hints ((\"Goal\" ; as ever
           :in-theory (disable flip{second}))))
(defrule three (iff (consp (join x y)) (or (consp x) (consp y))){third})
"
        )
    };
    let bad = ["\n  :hints ((\"Goal\" :do-not-induct t))", " join", " :disable join"];
    let folder = Folder::with(&[("book.lisp", &theorems(bad))]);
    folder.run("repair book.lisp --write").exits(0).says("stood in the way");
    assert_eq!(folder.read("book.lisp"), theorems(["", "", ""]));
}

#[test]
fn an_instance_is_written_for_a_theorem_about_a_function_that_the_same_macro_defines() {
    let book = "(in-package \"ACL2\")
(encapsulate (((toll *) => *))
  (local (defun toll (x) (len x)))
  (defthm no-refunds (<= 0 (toll x)) :rule-classes nil))
(defmacro defroad (name)
  `(progn (defun ,name (x) (toll (cons x ',name)))
          (defthm ,(packn (list name '-pays)) (<= 0 (,name x)) :rule-classes nil)))
(defroad high-street)
(defthm last-of-all (equal (car (cons x y)) x))
";
    let folder = Folder::with(&[("book.lisp", book)]);
    folder.run("repair book.lisp --write").exits(0);
    assert!(folder.read("book.lisp").contains("(defroad high-street)") && folder.certifies("book"));
}

#[test]
fn a_rule_for_every_call_of_one_of_acl2s_own_functions_is_not_exported() {
    let book = "(in-package \"ACL2\")
(defthm both (implies (natp n) (equal (list (nth n x)) (list (mv-nth n x))))
  :hints ((\"Goal\" :do-not-induct t)) :rule-classes nil)
";
    let ideas = "(defthm nth-is-mv-nth (implies (natp n) (equal (nth n x) (mv-nth n x))))";
    let folder = Folder::with(&[("book.lisp", book), ("ideas.lsp", ideas)]);
    folder.run("repair book.lisp --write --candidates ideas.lsp --engines analogy").exits(0);
    assert!(folder.read("book.lisp").contains("(local"), "{}", folder.read("book.lisp"));
}
