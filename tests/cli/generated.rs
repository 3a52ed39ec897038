//! On generated books, what `--write` leaves means the same and certifies.

use std::fs::File;

use acl2ml::acl2::Launch;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::{Folder, LISTS, Ran};

/// Each defines `make-it`, which takes a name and the rest of an event, whose last part is `main`.
const MACROS: [&str; 6] = [
    "(name head main) `(EVENT ,name ,@head ,main)",
    "(name head &rest forms) `(EVENT ,name ,@head ,(car (last forms)))",
    "(name head &rest forms) `(EVENT ,name ,@head ,(car forms))",
    "(name head &rest forms) `(EVENT ,name ,@head ,@forms)",
    "(name head main &key hints measure) `(EVENT ,name ,@head ,(or (and hints t) measure main))",
    "(name head main &key hints measure)
       `(progn (EVENT ,name ,@head ,@(and measure `((declare (xargs :measure ,measure))))
                      ,main ,@(and hints `(:hints ,hints)))
               (defconst *options* ',(list hints measure)))",
];

#[derive(Clone, Debug)]
struct Target {
    event: &'static str,
    head: &'static str,
    main: &'static str,
    property: &'static str,
}

const TARGETS: [Target; 3] = [
    Target {
        event: "defun",
        head: "((i n))",
        main: "(if (and (natp i) (natp n) (< i n)) (cons i (target (+ i 1) n)) nil)",
        property: "unnormalized-body",
    },
    Target {
        event: "defthm",
        head: "()",
        main: "(equal (onto x nil) (flip x))",
        property: "theorem",
    },
    Target {
        event: "defthm",
        head: "()",
        main: "(equal (twice 0 x) (list x x))",
        property: "theorem",
    },
];

const AROUND: [&str; 4] = [
    "(encapsulate () (local (defun helper-DEPTH (x) x)) EVENT)",
    "(progn (defun other-DEPTH (x) x) EVENT)",
    "(encapsulate (((stub-DEPTH *) => *)) (local (defun stub-DEPTH (x) x)) EVENT)",
    "(with-output :off acl2::prove EVENT)",
];

const ONTO: &str = "(defun onto (x a) (if (consp x) (onto (cdr x) (cons (car x) a)) a))\n";

/// Its functions may serve as a measure, or be in a lemma.
const LOCAL: &str = "(local (defun gap (i n) (nfix (- n i)))) (local (defun size (x) (len x)))";

fn book(
    maker: &str,
    target: &Target,
    around: &[&str],
    (has_locals, is_local): (bool, bool),
) -> String {
    let mut event = format!("(make-it target {} {})", target.head, target.main);
    for (depth, form) in around.iter().enumerate() {
        event = form.replace("DEPTH", &depth.to_string()).replace("EVENT", &event);
    }
    let event = if is_local { format!("(local {event})") } else { event };
    let (maker, locals) =
        (maker.replace("EVENT", target.event), if has_locals { LOCAL } else { "" });
    format!(
        "{LISTS}{ONTO}(defund twice (n x) (if (zp n) (list x x) nil))\n{locals}\n(defmacro make-it {maker})\n{event}\n"
    )
}

/// Whether plain ACL2 certifies the book, and finds the target as it was written.
fn is_intact(folder: &Folder, package: &str, target: &Target) -> bool {
    let Target { main, property, .. } = target;
    let script = format!(
        "(ld \"b.acl2\") (certify-book \"b\" ? nil) :u (ld \"b.lisp\") (in-package {package:?})
         (acl2::er-let* ((term (acl2::translate '{main} t t t 'test (w state) state)))
           (value (and (equal term (getpropc 'target 'acl2::{property}))
                       (equal (cadr (getpropc '*options* 'acl2::const)) (and (getpropc '*options* 'acl2::const) '(nil nil)))
                       (null (getpropc 'stub-0 'acl2::constraint-lst))
                       (list 'is 'intact))))\n"
    );
    folder.write("script", script);
    let mut acl2 = folder.command(Launch::new(None).program);
    let ran = Ran::from(acl2.stdin(File::open(folder.path("script")).unwrap()).output().unwrap());
    folder.path("b.cert").exists() && ran.stdout.contains("(IS INTACT)")
}

proptest! {
    #![proptest_config(Config {
        cases: 16,
        rng_seed: RngSeed::Fixed(18),
        max_shrink_iters: 0,
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn what_is_written_means_the_same_and_certifies(
        maker in select(&MACROS[..]),
        target in select(&TARGETS[..]),
        around in prop::collection::vec(select(&AROUND[..]), 0..3),
        locality in any::<(bool, bool)>(),
        package in select(&["ACL2", "OURS"][..]),
    ) {
        let book = book(maker, &target, &around, locality).replace("\"ACL2\"", &format!("{package:?}"));
        let imports = "(union-eq *acl2-exports* *common-lisp-symbols-from-main-lisp-package*)";
        let portcullis = format!("(defpkg \"OURS\" {imports})");
        let folder = Folder::with(&[("b.lisp", &book), ("b.acl2", &portcullis)]);
        let ran = folder.run("repair b.lisp --write --json --budget 20");
        let written = folder.read("b.lisp");
        prop_assert!(ran.stdout.contains(r#""verdict":"proved""#), "{}{}", ran.stdout, ran.stderr);
        if ran.status == Some(0) {
            prop_assert!(is_intact(&folder, package, &target), "{written}");
        } else {
            // Only a measure has no place outside the macro's call.
            prop_assert_eq!((ran.status, target.event), (Some(1), "defun"), "{}", ran.stdout);
            prop_assert_eq!(written, book);
        }
    }
}
