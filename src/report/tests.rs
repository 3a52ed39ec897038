use std::time::Duration;

use serde_json::json;

use super::*;
use crate::advice::*;
use crate::syntax::{Package, Symbol, Value, latin1, read, read_all};

const LEMMA: &str = "(defthm len-of-app (equal (len (app x y)) (+ (len x) (len y))))";

fn form(text: &str) -> Value {
    read(text).unwrap()
}

fn lemma(local: bool) -> Addition {
    let source = Source {
        theorem: Some(Symbol::acl2("SUM-OF-REV")),
        lemma: Symbol::acl2("SUM-OF-APP"),
        book: Some("sums".into()),
    };
    let provenance = Provenance {
        engine: "analogy",
        step: "mapped its functions",
        checkpoint: Some(form("(equal (len (app x y)) n)")),
        source: Some(source),
        native_tests: 200,
        acl2_tests: 20,
    };
    Addition { event: form(LEMMA), local, provenance }
}

fn with(verdict: Verdict) -> Advice {
    Advice {
        kind: crate::advice::Kind::Theorem,
        remarks: Vec::new(),
        looping: Vec::new(),
        name: Some(Symbol::acl2("GOAL")),
        package: Package::acl2(),
        verdict,
        causes: Vec::new(),
        similar: Vec::new(),
        elapsed: Duration::from_millis(240),
        trace: Vec::new(),
    }
}

fn proved() -> Advice {
    with(Verdict::Proved(Repair {
        additions: vec![lemma(true)],
        event: form("(defthm goal (p x))"),
        amendments: Vec::new(),
        sequel: Vec::new(),
        engines: vec!["analogy"],
        precedent: None,
    }))
}

fn refuted(value: Value) -> Advice {
    with(Verdict::False(Refutation {
        bindings: vec![(Symbol::acl2("X"), value.clone())],
        sides: vec![(form("(rev (rev x))"), Value::NIL), (form("x"), value)],
        correction: Some(Correction {
            hypothesis: form("(true-listp x)"),
            event: form("(thm (implies (true-listp x) (p x)))"),
            repair: None,
        }),
        ..Refutation::default()
    }))
}

fn text(shown: &Advice) -> String {
    latin1(&advice(shown, BlockStyle::default()))
}

fn record(advice: &Advice) -> serde_json::Value {
    serde_json::from_str(&Record::new(advice).to_line()).unwrap()
}

#[test]
fn a_repair_names_its_source() {
    let block =
        advice(&proved(), BlockStyle { colour: false, closing: Some(":ml-accept admits it.") });
    let expected = "\
; acl2ml: GOAL goes through with one lemma (checked by ACL2, 0.2 s).
; It is like SUM-OF-REV in the book sums, which used SUM-OF-APP.
(local
 (defthm len-of-app
   (equal (len (app x y))
          (+ (len x) (len y)))))
; :ml-accept admits it.
";
    assert_eq!(latin1(&block), expected);
    let record = record(&proved());
    assert_eq!(record["events"][1], "(defthm goal\n  (p x))");
    assert_eq!(record["found_by"], json!(["analogy"]));
    assert_eq!(record["source_lemma"], "SUM-OF-APP");
}

#[test]
fn a_false_theorem_shows_both_sides_and_the_change() {
    let expected = "\
; acl2ml: GOAL is false (checked by ACL2, 0.2 s).
; It fails for
;   x = 0
; The two sides are
;   (rev (rev x)) = nil
;   x = 0
; With the hypothesis (true-listp x) it is a CHANGED theorem, which is only
; tested, not proved:
(thm (implies (true-listp x) (p x)))
";
    assert_eq!(text(&refuted(Value::Int(0))), expected);
}

#[test]
fn odd_names_and_values_stay_inside_comments() {
    let mut odd = refuted(Value::string(b"\n(exit)\xe9\x85"));
    odd.name = Some(Symbol::acl2("a\n(exit)\x1b[2J"));
    assert_eq!(read_all(&text(&odd)).unwrap().len(), 1);
    assert!(!text(&odd).contains('\x1b'));
    assert_eq!(record(&odd)["counterexample"], json!({"X": "\"\n(exit)\u{e9}\u{85}\""}));
}

#[test]
fn an_open_theorem_marks_what_is_only_tested() {
    let lead = |proved| Lead { lemma: lemma(false), proved, finishes: !proved };
    let leads = vec![lead(false), lead(true)];
    let open =
        with(Verdict::Open(Unsettled { correction: None, reason: StopReason::Budget, leads }));
    let block = text(&open);
    assert!(block.contains("Only tested, not proved; if you prove it, it finishes the proof"));
    assert!(block.contains("Proved, but not enough") && block.contains("budget ran out"));
    assert_eq!(record(&open)["candidates"][0]["status"], "tested");
}

#[test]
fn why_gives_checkpoint_step_and_tests() {
    let text = latin1(&why(&proved(), false));
    for part in ["analogy engine: mapped", "(len (app x y)) n)", "200 tests", "20 in ACL2's"] {
        assert!(text.contains(part), "{part} in {text}");
    }
    assert_eq!(read_all(&text).unwrap(), []);
}
