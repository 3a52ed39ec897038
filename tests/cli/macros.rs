//! Repairs in the syntax of `std/util` and of macros that we do not know.

use crate::Folder;
use crate::write::{only_adds, without_lemmas};

#[test]
fn a_book_of_defines_gets_back_its_measure_and_lemmas_in_one_run() {
    let whole = include_str!("ledger.lisp");
    let lines = without_lemmas(whole);
    let damaged: String =
        lines.split_inclusive('\n').filter(|it| !it.contains(":measure")).collect();
    let folder = Folder::with(&[("ledger.lisp", &damaged)]);

    let ran = folder.run("repair ledger.lisp --write --json --budget 60").exits(0);
    let failed = |record: &serde_json::Value| {
        format!("{} {}", record["kind"], record["theorem"]).replace('"', "")
    };
    let failed: Vec<String> = ran.records().iter().map(failed).collect();
    let expected = [
        "termination DAYS",
        "theorem BALANCE-OF-REWIND",
        "guard REWOUND-BALANCE",
        "theorem REWIND-ONTO-NIL",
    ];
    assert_eq!(failed, expected);
    let written = folder.read("ledger.lisp");
    assert!(only_adds(&damaged, &written) && folder.certifies("ledger"), "{written}");
}

#[test]
fn each_macro_is_edited_in_its_own_terms() {
    let (hinted, rest) =
        include_str!("macros.lisp").split_once("; The rest need more than hints.").unwrap();
    let folder = Folder::with(&[("macros.lisp", hinted)]);
    folder.run("repair macros.lisp --write --engines hints --budget 60").exits(0);
    folder.write("macros.lisp", folder.read("macros.lisp") + rest);
    let ran = folder.run("repair macros.lisp --write --accept-changed --budget 60").exits(0);
    assert!(!ran.stdout.contains("(defthm nat-listp-of-front"), "{}", ran.stdout);
    let written = folder.read("macros.lisp");
    let words = written.split_whitespace().collect::<Vec<_>>().join(" ");
    for edit in [
        ":rule-classes nil :enable twice)",
        ":returns (m natp :hyp :guard :hints ((\"Goal\" :in-theory (enable twice))))",
        ":hyp (natp n) :hints ((\"Goal\" :in-theory (enable twice))))",
        "(encapsulate () (local (in-theory (enable twice))) (defdouble double))",
        ":flag all-leaves) :hints ((\"Goal\" :in-theory (enable nothing))))",
        "(define walk-on (i n) :measure",
        "(verify-guards countdown",
        ":returns (ys nat-listp :hyp (",
    ] {
        assert!(words.contains(edit), "no {edit} in:\n{written}");
    }
    assert!(folder.certifies("macros"), "{written}");
}

#[test]
fn options_that_change_what_a_macro_proves_are_heeded() {
    let book = format!(
        "{}
(include-book \"std/util/defrule\" :dir :system)
(include-book \"std/util/defines\" :dir :system)
(defrule len-of-flip (equal (len (flip x)) (len x)) :local t :do-not '(generalize fertilize))
(defund tagged (x) (declare (xargs :guard t)) (list (if x 'some 'none)))
(defines copy
  :returns-no-induct t
  :ruler-extenders :all
  (define copy-one (x)
    :measure (+ 1 (* 2 (acl2-count x)))
    :returns (r symbol-listp)
    (tagged (if (atom x) x (copy-all x))))
  (define copy-all (x)
    :measure (* 2 (acl2-count x))
    :returns (r symbol-listp)
    (tagged (if (atom x) x (cons (copy-one (car x)) (copy-all (cdr x)))))))
",
        crate::LISTS
    );
    let folder = Folder::with(&[("book.lisp", &book)]);
    folder.run("repair book.lisp --write --budget 60").exits(0);
    let written = folder.read("book.lisp");
    let words = written.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(words.matches("(defthm ").count(), words.matches("(local (defthm ").count());
    assert!(
        words.contains("(local (defthm ") && words.contains("(r symbol-listp :hints"),
        "{written}"
    );
    assert!(folder.certifies("book"), "{written}");
}

#[test]
fn a_test_that_goes_around_a_body_leaves_its_comments() {
    let book = "(in-package \"ACL2\")
(include-book \"std/util/define\" :dir :system)
(define operand (ts)
  :verify-guards nil
  (if (atom ts)
      (mv nil ts)
    (mv-let (a ts) (operand (cdr ts))
      (mv-let (b ts) (operand ts) ; the second
        (mv (cons a b) ts)))))
";
    let folder = Folder::with(&[("book.lisp", book)]);
    folder.run("repair book.lisp --write --accept-changed --budget 60").exits(0);
    let written = folder.read("book.lisp");
    assert!(written.contains("(mbt ") && written.contains("; the second"), "{written}");
    assert!(!written.contains("__function__") && folder.certifies("book"), "{written}");
}
