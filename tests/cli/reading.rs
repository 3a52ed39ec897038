//! A file that this ACL2 takes is taken, and read as this ACL2 reads it.

use acl2ml::acl2::Launch;
use acl2ml::syntax::SourceFile;

use crate::{FALSE, Folder, LISTS, NEEDS_A_LEMMA};

/// Of the releases that are tested, only 8.5 has `hons`.
pub fn has_feature(name: &str) -> bool {
    let text = format!("#+{name} present").into();
    !SourceFile::new_in("".as_ref(), text, &Launch::new(None).features()).unwrap().forms.is_empty()
}

#[test]
fn a_repair_is_placed_under_the_features_of_this_acl2_and_before_the_marker() {
    let book = format!(
        "#|$ACL2s-Preamble$;
(defpkg \"DECK\" (union-eq *acl2-exports* *common-lisp-symbols-from-main-lisp-package*))
(begin-book t);$ACL2s-Preamble$|#
{}
#+(or (and gcl hons) sbcl)
{NEEDS_A_LEMMA}
#-(or gcl sbcl) {FALSE}
(i-am-here)
{FALSE} (not yet 1.5",
        LISTS.replace("ACL2", "DECK")
    );
    let folder = Folder::with(&[("deck.lisp", &book)]);
    folder.run("repair deck --write --budget 60").exits(0).says("wrote one repair");
    assert!(folder.read("deck.lisp").ends_with("(not yet 1.5"));
    folder.run("repair deck").exits(0).says("what follows (i-am-here) is not checked");
    folder.run("certify deck").exits(1).says("is not finished");
}

#[test]
fn acl2_decides_on_a_stray_parenthesis_and_a_float() {
    let folder = Folder::with(&[
        ("cert.acl2", "; cert-flags: ? nil\n"),
        ("stray.lisp", "(in-package \"ACL2\")\n(defun same (x) x))\n(defun other (x) x)\n"),
        ("float.lisp", "(in-package \"ACL2\")\n(defconst *half* #d0.5)\n"),
    ]);
    for (book, is_taken) in [("stray", has_feature("gcl")), ("float", !has_feature("hons"))] {
        assert_eq!(folder.certifies(book), is_taken);
        folder.run(&format!("certify {book}")).exits(i32::from(!is_taken));
    }
    folder.run("repair stray").exits(0).says("stray.lisp:2:19: this ) closes nothing");
    folder.run("repair float").exits(if has_feature("hons") { 2 } else { 0 });
}

#[test]
fn the_forms_before_a_blank_get_their_advice_and_then_it_is_reported() {
    let rest = "(defthm exercise-2 ...)\n(defthm exercise-3 ...)\n";
    let book = format!("{LISTS}{NEEDS_A_LEMMA}{rest}");
    let folder = Folder::with(&[("cert.acl2", "; cert-flags: ? nil\n"), ("work.lisp", &book)]);
    for (command, status) in [("certify", 1), ("repair --write", 2)] {
        let ran = folder.run(&format!("{command} work --budget 60")).exits(status);
        ran.says("(len (join ").says("work.lisp:11:20: ACL2 cannot read dots alone");
    }
    folder.write("done.lisp", folder.read("work.lisp").strip_suffix(rest).unwrap());
    assert!(folder.certifies("done"));
}

#[test]
fn a_form_is_read_exactly_when_this_acl2_reads_it() {
    let book = format!("{LISTS}#+acl2-loop-only\n{FALSE}#-acl2-loop-only\n{FALSE}");
    let folder = Folder::with(&[("b.lisp", &book)]);
    let line = if has_feature("hons") { 11 } else { 9 };
    assert_eq!(folder.run("repair b --json --budget 60").exits(1).records()[0]["line"], line);
}
