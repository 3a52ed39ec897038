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
