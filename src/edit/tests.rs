use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::site::{Site, alike};
use super::{Change, Revision, Target, applied, edits};
use crate::advice::{Addition, Amendment, Kind, Provenance, Repair};
use crate::syntax::{Form, Package, SourceFile, Symbol, Value, latin1, read, sym, to_latin1};

const LEMMA: &str = "(defthm l (f x))";
const GOAL: &str = "(defthm goal (p x))";

/// A failed proof and its repair.
#[derive(Clone, Copy)]
struct Mend<'a> {
    kind: Kind,
    failed: &'a str,
    /// What the form enables for its proof.
    enabled: &'a str,
    additions: &'a [&'a str],
    sequel: &'a [&'a str],
    /// Each with its function, if any, its part and its value.
    amendments: &'a [&'a str],
    /// The condition gained, and the changed event.
    change: Option<[&'a str; 2]>,
}

const THEOREM: Mend = Mend {
    kind: Kind::Theorem,
    failed: GOAL,
    enabled: "()",
    additions: &[],
    sequel: &[],
    amendments: &[],
    change: None,
};

fn path_to(form: &Form, name: &Value) -> Option<Vec<usize>> {
    let mut inner = form.parts.iter().enumerate();
    let deeper = inner.find_map(|(at, part)| Some([vec![at], path_to(part, name)?].concat()));
    let is_event = form.operator().starts_with(b"DEF") || form.operator() == b"VERIFY-GUARDS";
    deeper.or((is_event && alike(form.value.nth(1), name)).then(Vec::new))
}

impl Mend<'_> {
    /// The texts that it may give, best first. The failed event is the innermost with its name in a
    /// form that is no clique, or else the last form.
    fn texts(&self, text: &str) -> Vec<String> {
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
        let amendment = |text: &&str| {
            let parts = read(&format!("({text})")).unwrap();
            let function = parts.head().filter(|name| !name.is_keyword());
            let rest = if function.is_some() { parts.cdr() } else { &parts };
            Amendment { function, part: rest.head().unwrap(), value: rest.nth(1).clone() }
        };
        let failed = read(self.failed).unwrap();
        let [hypothesis, event] = [0, 1].map(|at| self.change.map(|it| read(it[at]).unwrap()));
        let repair = Repair {
            additions: self.additions.iter().map(addition).collect(),
            event: event.unwrap_or(failed.clone()),
            sequel: self.sequel.iter().map(addition).collect(),
            amendments: self.amendments.iter().map(amendment).collect(),
            engines: Vec::new(),
            precedent: None,
        };
        let source = SourceFile::new("book.lisp".as_ref(), to_latin1(text)).unwrap();
        let is_clique = failed.head() == Some(sym!("MUTUAL-RECURSION"));
        let name = if is_clique { failed.nth(1).nth(1) } else { failed.nth(1) };
        let mut forms = source.forms.iter().enumerate().filter(|_| !is_clique);
        let found = forms.find_map(|(index, form)| Some((index, path_to(form, name)?)));
        let (index, path) = found.unwrap_or((source.forms.len() - 1, Vec::new()));
        let target = Target {
            source: &source,
            sites: Site::along(&source, index, &path),
            is_last: index + 1 == source.forms.len(),
            package: &Package::acl2(),
            kind: self.kind,
            name: name.as_symbol().filter(|&name| name != Symbol::NIL),
            failed: &failed,
            theory_shift: &[read(self.enabled).unwrap(), Value::NIL],
            repair: &repair,
            hypothesis: hypothesis.as_ref(),
            exposure: Default::default(),
        };
        edits(&target).iter().map(|edit| latin1(&applied(&source.text, &edit.changes))).collect()
    }

    /// `marked` is the best text, with what the repair adds in `[ ]` and what it removes in `{ }`.
    #[track_caller]
    fn gives(&self, marked: &str) {
        self.gives_at(0, marked);
    }

    #[track_caller]
    fn gives_at(&self, rank: usize, marked: &str) {
        let without = |left, right| {
            marked
                .split([left, right])
                .step_by(2)
                .collect::<String>()
                .replace(['[', ']', '{', '}'], "")
        };
        assert_eq!(self.texts(&without('[', ']'))[rank], without('{', '}'));
    }
}

fn hinted(text: &str, hints: &str) -> String {
    Mend { amendments: &[&format!(":hints {hints}")], ..THEOREM }.texts(text).remove(0)
}

#[track_caller]
fn check(marked: &str, additions: &[&str], hints: Option<&str>) {
    let amendment = hints.map(|hints| format!(":hints {hints}"));
    Mend { additions, amendments: amendment.as_deref().as_slice(), ..THEOREM }.gives(marked);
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
    let dotted = hinted("(defthm goal (p x) :hints ((a . (b))))", "((a (b)))");
    assert_eq!(dotted, "(defthm goal (p x) :hints ((a (b))))");
    let old = "(defthm goal (p x) :hints ((\"Goal\" ; why\n :use a)))";
    assert_eq!(hinted(old, "((\"Goal\" :use (a b)))"), old.replace(" a)", " (a b))"));
}

#[test]
fn forms_under_sharp_bang_name_their_package() {
    let marked = "#!p (progn\n[#!\"ACL2\" (defthm l\n           (f x))\n\n](defthm goal (p x)))";
    check(marked, &[LEMMA], None);
}

#[test]
fn a_changed_statement_is_edited_in() {
    let changed = "(defthm goal (implies (and (q x) (r x)) (p x)))";
    let mend = Mend { change: Some(["(r x)", changed]), ..THEOREM };
    mend.gives("(defthmd goal (implies (and (Q X)[ (r x)]) (P X)))");
}

const DEFUN: &str = "(defun f (x) (g x))";
const MEASURED: Mend =
    Mend { kind: Kind::Termination, failed: DEFUN, amendments: &["f :measure (len x)"], ..THEOREM };
const DEFERRED: Mend = Mend {
    kind: Kind::Guard,
    failed: DEFUN,
    amendments: &["f :verify-guards nil"],
    sequel: &[LEMMA, "(verify-guards f)"],
    ..THEOREM
};
const ENABLING: Mend =
    Mend { amendments: &[":hints ((\"Goal\" :in-theory (enable g)))"], ..THEOREM };

#[test]
fn a_measure_goes_where_each_kind_of_definition_takes_it() {
    for marked in [
        "(defun f (x)\n  \"Doc\"[\n  (declare (xargs :measure (len x)))]\n  (g x))",
        "(defun f (x)[\n  (declare (xargs :measure (len x)))\n ] (g x))",
        "(defund f (x)\n  (declare (xargs :guard t[ :measure (len x)]))\n  (g x))",
        "(defun f (x)\n  (declare (xargs :measure {0}[(len x)] ; why\n                  :guard t))\n  (g x))",
        "(verify-termination f[ (declare (xargs :measure (len x)))])",
        "(verify-termination (f (declare (xargs :measure {0}[(len x)]))) (g))",
        "(progn (g x y z) (defun f (x)[ (declare (xargs :measure (len x)))] (g x)))",
        "(defun-nx f (x)[\n  (declare (xargs :measure (len x)))]\n  (g x))",
        "(define f ((x natp))\n  :returns y[\n  :measure (len x)]\n  (g x)\n  ///\n  (a))",
        "(define f (x)\n  (declare (xargs :measure {x}[(len x)]))\n  (g x))",
    ] {
        MEASURED.gives(marked);
    }
    let clique = Mend {
        failed: "(mutual-recursion (defun f (x) (g x)) (defun g (x) (f x)))",
        amendments: &["f :measure 1", "g :measure 0", "f :hints (h)"],
        ..MEASURED
    };
    clique.gives(
        "(defines fg[\n  :hints (h)]\n  (define f (x)[\n    :measure 1]\n    (g x))
  (define g (x)[\n    :measure 0]\n    (f x)))",
    );
    Mend { amendments: &["g :measure 0"], ..clique }.gives(
        "(mutual-recursion\n (defun f (x) (g x))\n (defun g (x)[\n   (declare (xargs :measure 0))]\n   (f x)))",
    );
}

#[test]
fn lemmas_about_a_function_come_between_it_and_its_guard_proof() {
    let sequel = "[\n\n(defthm l\n  (f x))\n\n(verify-guards f)]";
    DEFERRED.gives(&format!(
        "(defun f (x) (declare (xargs :guard t[ :verify-guards nil])) (g x)){sequel}"
    ));
    DEFERRED.gives(
        "(define f (x)[\n  :verify-guards nil]\n  (g x)[\n  ///\n\n  (local\n   (defthm l\n     (f x)))\n\n  (verify-guards f)])",
    );
    DEFERRED
        .gives("(define f (x)\n  :returns (y natp)[\n  :verify-guards :after-returns]\n  (g x))");
    let disabled = DEFERRED.texts("(defund f (x) (g x))").remove(0);
    assert!(disabled.contains("(encapsulate ()\n  (local (in-theory (enable f)))"), "{disabled}");
    assert!(
        DEFERRED.texts("(local (defun f (x) (g x)))")[0].ends_with("(local (verify-guards f))")
    );
}

#[test]
fn a_defrule_gets_its_own_options() {
    ENABLING.gives("(defrule goal\n  (p x)[\n  :enable g])");
    let failed = "(defthm goal (p x) :hints ((\"Goal\" :in-theory (e/d (a) nil) :use m)))";
    let amendments = &[":hints ((\"Goal\" :in-theory (enable a g) :use (m l) :induct (f x)))"];
    Mend { failed, amendments, ..THEOREM }.gives(
        "(defruled goal\n  (p x)\n  :enable {a}[(a g)]\n  :use {m}[(m l)][\n  :induct (f x)])",
    );
}

#[test]
fn lemmas_may_need_the_theory_that_a_macro_sets_up() {
    Mend { enabled: "(f)", additions: &[LEMMA], ..THEOREM }.gives_at(
        1,
        "[(encapsulate ()\n  (local (in-theory (enable f)))\n  (defthm l\n    (f x)))\n\n](defrule goal (p x) :enable f)",
    );
}

#[test]
fn a_return_specifier_gets_hints_or_a_hypothesis() {
    let failed = "(defthm natp-of-f.b (implies (q x) (natp (f x))) :hints (default))";
    let amendments = &[":hints ((\"Goal\" :use (l)) default)"];
    let define = |options| {
        format!(
            "(define f (x)\n  :returns (mv (a natp)\n               (b natp{options}))\n  (g x))"
        )
    };
    let mend = Mend { failed, amendments, ..THEOREM };
    mend.gives(&define("[ :hints ((\"Goal\" :use (l)))]"));
    assert!(mend.texts(&define(""))[1].contains("default"));
    let change = Some(["(r x)", "(defthm natp-of-f.b (implies (and (q x) (r x)) (natp (f x))))"]);
    Mend { failed, change, ..THEOREM }.gives(&define("[ :hyp (r x)]"));
    Mend { failed, change, ..THEOREM }.gives(&define(" :hyp {:guard}[(and (q x) (r x))]"));
}

#[test]
fn a_return_specifier_waits_for_a_lemma_about_its_function() {
    Mend { failed: "(defthm natp-of-f (natp (f x)))", additions: &[LEMMA], ..THEOREM }.gives(
        "(define f (x)\n  :returns (y{ natp})\n  (g x)\n  ///[\n\n  (local\n   (defthm l\n     (f x)))
\n  (more-returns (y natp :name natp-of-f))]\n  (a))",
    );
}

#[test]
fn an_unknown_macro_gets_a_theory_around_it_or_its_theorem_before_it() {
    ENABLING.gives("(deffoo goal[\n  :hints ((\"Goal\" :in-theory (enable g)))])");
    ENABLING.gives_at(1, "[(local (in-theory (enable g)))\n\n](deffoo goal)");
    ENABLING
        .gives_at(1, "[(encapsulate ()\n(local (in-theory (enable g)))\n](deffoo goal)[)]\n(a)");
    ENABLING.gives_at(2, "[(local\n (defthm goal\n   (p x)))\n\n](deffoo goal)");
}

#[test]
fn a_diff_keeps_bytes_and_marks_a_missing_newline() {
    let diff = super::diff(b"a b", b"\xe9\r\nz", b"\xe9\r\ny\r\nz");
    let expected = "--- a b\t\n+++ a b\t\n@@ -1,2 +1,3 @@\n \u{e9}\r\n+y\r\n z\n\\ No newline at end of file\n";
    assert_eq!(latin1(&diff), expected);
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
            let merged = hinted(&old, &new);
            prop_assert_eq!(read(&merged)?, read(&theorem(&new))?, "{}", merged);
        }
    }

    #[test]
    fn a_draft_is_its_edits_one_after_another(
        rounds in prop::collection::vec(prop::collection::vec((0..9usize, 0..4usize, "[a-z]{0,4}"), 0..4), 1..5)
    ) {
        let first = b"0123456789ABCDEFGHIJ";
        let (mut draft, mut text) = (Revision::default(), first.to_vec());
        for round in rounds {
            let mut end = 0;
            let changes = round.into_iter().map(|(gap, length, new)| {
                let start = text.len().min(end + gap);
                end = text.len().min(start + length);
                Change { range: start..end, text: new.into() }
            });
            let changes: Vec<Change> = changes.collect();
            draft.add(&text, &changes);
            text = applied(&text, &changes);
            prop_assert_eq!(latin1(&applied(first, draft.changes())), latin1(&text));
        }
    }
}
