//! `acl2ml certify`.

use crate::{FALSE, Folder, LISTS, NEEDS_A_LEMMA};

/// Without compilation, which is slow on GCL.
const FLAGS: &str = "; cert-flags: ? nil\n";

fn including(book: &str, rest: &str) -> String {
    format!("(in-package \"ACL2\")\n(include-book \"{book}\")\n{rest}")
}

#[test]
fn books_are_certified_in_order_and_repaired_on_request() {
    let folder = Folder::with(&[
        ("cert.acl2", FLAGS),
        ("lib/lists.acl2", "(certify-book \"lists\" 0 nil)"),
        ("lib/lists.lisp", LISTS),
        ("middle.lisp", &including("lib/lists", NEEDS_A_LEMMA)),
        ("top.lisp", &including("middle", "")),
    ]);
    let ran = folder.run("certify top -j 2 --budget 60").exits(1).says("lib/lists.lisp: certified");
    ran.says("middle.lisp  FAILED     LEN-OF-FLIP goes through")
        .says("top.lisp     not tried  it includes middle.lisp")
        .says("1 of 3 certified");
    assert!(!folder.path("top.cert").exists() && !folder.path("middle.cert").exists());

    let ran = folder.run("certify top --write --budget 60").exits(0).says("lists.lisp: up to date");
    ran.says("middle.lisp: repaired").says("3 of 3 certified");
    let ours = folder.read("top.cert");
    std::fs::remove_file(folder.path("top.cert")).unwrap();
    assert!(folder.certifies("top"));
    assert_eq!(folder.read("top.cert"), ours);
}

#[test]
fn a_failure_never_passes() {
    let folder = Folder::with(&[
        ("cert.acl2", FLAGS),
        ("false.lisp", &format!("{LISTS}{FALSE}")),
        ("false.cert", "an old certificate"),
        ("skips.lisp", &format!("{LISTS}(skip-proofs {FALSE})")),
        ("loops.lisp", &including("loops", "")),
        ("lacks.lisp", &including("missing", "")),
    ]);
    let ran = folder.run("certify false skips loops lacks --write -j 2 --budget 60").exits(1);
    ran.says("JOIN-NIL is false").says("cannot read").says("0 of 5 certified");
    assert!(!folder.path("false.cert").exists());
    folder.run("certify nothing").exits(2);
}
