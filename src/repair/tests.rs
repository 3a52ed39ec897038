use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::patch::{Patch, patch};
use super::site::{alike, locate};
use crate::advice::{Addition, Provenance, Repair};
use crate::syntax::{Package, Source, latin1, read, to_latin1};

const LEMMA: &str = "(defthm l (f x))";

/// Repairs the theorem `goal` in the first form that mentions it.
fn patched(text: &str, additions: &[&str], hints: Option<&str>, restated: Option<&str>) -> Patch {
    let provenance = Provenance {
        engine: "explore",
        step: "",
        checkpoint: None,
        source: None,
        native_tests: 0,
        acl2_tests: 0,
    };
    let addition = |text: &&str| Addition {
        event: read(text).unwrap(),
        local: false,
        provenance: provenance.clone(),
    };
    let event = read("(defthm goal (p x))").unwrap();
    let mut repair = Repair {
        additions: additions.iter().map(addition).collect(),
        event: restated.map_or(event.clone(), |text| read(text).unwrap()),
        sequel: Vec::new(),
        amendments: hints
            .iter()
            .map(|text| crate::advice::Amendment {
                function: None,
                part: crate::syntax::sym!(:"HINTS"),
                value: read(text).unwrap(),
            })
            .collect(),
        engines: Vec::new(),
    };
    let source = Source::new("book.lisp".as_ref(), to_latin1(text)).unwrap();
    let index =
        source.forms.iter().position(|it| it.value.nodes().any(|it| alike(it, event.nth(1))));
    let (index, package) = (index.unwrap(), Package::acl2());
    let site = locate(&source, index, &event);
    patch(&source, index, site, &mut repair, &package, restated.is_some())
}

/// `marked` is the text after the repair, with what the repair adds between `[` and `]`.
#[track_caller]
fn check(marked: &str, additions: &[&str], hints: Option<&str>) {
    let before: String = marked.split(['[', ']']).step_by(2).collect();
    let patch = patched(&before, additions, hints, None);
    assert!(patch.is_clear);
    assert_eq!(latin1(&patch.text), marked.replace(['[', ']'], ""));
}

#[test]
fn a_lemma_goes_above_the_attached_comment() {
    for marked in [
        "(a) ; on a\n[(defthm l\n  (f x))\n\n]; on goal\n(defthm goal (p x))",
        "(a)\n\n;;; Part 2\n\n[(defthm l\n  (f x))\n\n]#| on\n\ngoal |#\n(defthm goal (p x))\n",
        "(a) [(defthm l\n      (f x))\n    ](defthm goal (p x))",
        "\u{feff}[(defthm l\r\n  (f x))\r\n\r\n]; caf\u{e9}\r\n#+acl2\r\n(DEFTHM GOAL (P X))",
    ] {
        check(&latin1(&to_latin1(marked)), &[LEMMA], None);
    }
}

#[test]
fn a_lemma_is_local_where_exporting_it_would_be_wrong() {
    let local = "(local\n (defthm l\n   (f x)))\n\n";
    for (before, after) in [
        ("", "(local (defthm goal (p x)))"),
        ("(encapsulate (((f *) => *))\n", "(with-output :off :all (defthm goal (p x))))"),
        ("(defsection s :parents (goal)\n", "(defrule goal (p x)))"),
        ("(define p (x) x ///\n", "(defthm goal (p x)))"),
        ("(local (progn\n", "(defthm goal (p x))))"),
        ("(local (include-book \"f\"))\n", "(defthm goal (p x))"),
    ] {
        check(&format!("{before}[{local}]{after}"), &[LEMMA], None);
    }
    let exported = "(local (g))\n(defun f (x) x)\n[(defthm l\n  (f x))\n\n](defthm goal (p x))";
    check(exported, &[LEMMA], None);
    check(
        &exported.replace("(local (g))\n(defun f (x) x)", "(encapsulate () (local (g)))"),
        &[LEMMA],
        None,
    );
}

#[test]
fn a_book_is_kept_from_later_proofs() {
    let book = ["(include-book \"b\")"];
    check("[(local (include-book \"b\"))\n\n](defthm goal (p x))", &book, None);
    let enclosed = "[(encapsulate ()\n(local (include-book \"b\"))\n](defthm goal (p x))[)]\n(a)";
    check(enclosed, &book, None);
}

#[test]
fn hints_are_merged_into_the_users_text() {
    for (marked, hints) in [
        (
            "(defthm goal\n  (p x)\n  :otf-flg t[\n  :hints ((\"Goal\" :induct (f x)))])",
            r#"(("Goal" :induct (f x)))"#,
        ),
        (
            "(defthm goal (p x) :hints\n((\"Goal\" ; why\n  :IN-THEORY (ENABLE A[ b])[\n  :use l])))",
            r#"(("Goal" :in-theory (enable a b) :use l))"#,
        ),
        (
            "(defthm goal (p x) :hints\n([(\"Goal\" :use l)\n ](\"Subgoal 1\" :use #|m|# m)))",
            r#"(("Goal" :use l) ("Subgoal 1" :use m))"#,
        ),
    ] {
        check(marked, &[], Some(hints));
    }
    let dotted = patched("(defthm goal (p x) :hints ((a . (b))))", &[], Some("((a (b)))"), None);
    assert_eq!(dotted.theorem.unwrap(), "(defthm goal (p x) :hints ((a (b))))");
    let old = "(defthm goal (p x) :hints ((\"Goal\" ; why\n :use a)))";
    let patch = patched(old, &[], Some("((\"Goal\" :use (a b)))"), None);
    assert_eq!(patch.theorem.unwrap(), old.replace(" a)", " (a b))"));
}

#[test]
fn forms_under_sharp_bang_name_their_package() {
    let marked = "#!p (progn\n[#!\"ACL2\" (defthm l\n           (f x))\n\n](defthm goal (p x)))";
    check(marked, &[LEMMA], None);
}

#[test]
fn a_changed_statement_is_edited_in() {
    let changed = "(defthm goal (implies (and (q x) (r x)) (p x)))";
    let patch = patched("(defthmd goal (implies (and (Q X)) (P X)))", &[], None, Some(changed));
    assert_eq!(latin1(&patch.text), "(defthmd goal (implies (and (Q X) (r x)) (P X)))");
}

#[test]
fn a_macro_leaves_the_place_unclear() {
    assert!(!patched("(prove-it goal)", &[LEMMA], None, None).is_clear);
    assert!(!patched("(make-event '(defthm goal (p x)))", &[LEMMA], None, None).is_clear);
    assert!(!patched("(defrule goal (p x))", &[], Some("((\"Goal\" :use l))"), None).is_clear);
}

#[test]
fn a_diff_keeps_bytes_and_marks_a_missing_newline() {
    let diff = super::diff(b"a b", b"\xe9\r\nz", b"\xe9\r\ny\r\nz");
    let expected = "--- a b\t\n+++ a b\t\n@@ -1,2 +1,3 @@\n \u{e9}\r\n+y\r\n z\n\\ No newline at end of file\n";
    assert_eq!(latin1(&diff), expected);
}

#[test]
fn a_theorem_that_only_acl2_reads_is_not_taken_for_its_neighbour() {
    let text = "#+sbcl (defthm goal (p x))\n(defthm other (goal x))";
    assert!(!patched(text, &[LEMMA], None, None).is_clear);
}

/// Texts from few enough words that two of them often have much in common.
fn hint_texts() -> impl Strategy<Value = String> {
    let words =
        ["a", "B", ":use", "\"Goal\"", "()", "'a", "`(,a)", "(a . b)", "(a . (b))", "#+acl2 a"];
    prop::sample::select(words.to_vec()).prop_map(String::from).prop_recursive(3, 12, 4, |inner| {
        let gap = prop::sample::select(vec![" ", " ; c\n", " #-acl2 b "]);
        (prop::collection::vec(inner, 1..4), gap)
            .prop_map(|(items, gap)| format!("({})", items.join(gap)))
    })
}

proptest! {
    #![proptest_config(Config {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn merged_text_reads_as_the_new_hints([a, b, c] in [hint_texts(), hint_texts(), hint_texts()]) {
        let theorem = |hints: &str| format!("(defthm goal (p x) :hints {hints} :otf-flg t)");
        let old = theorem(&format!("((a {a}) {b})"));
        for new in [format!("({c} (a {a}) {b})"), format!("((a {c} {a}) {b} {c})"), format!("((a {c}) {b})")] {
            let merged = latin1(&patched(&old, &[], Some(&new), None).text);
            prop_assert_eq!(read(&merged)?, read(&theorem(&new))?, "{}", merged);
        }
    }
}
