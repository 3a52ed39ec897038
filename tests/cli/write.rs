//! `--write` and `--diff`.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use acl2ml::syntax::latin1;

use crate::{FALSE, Folder, LISTS, NEEDS_A_LEMMA};

/// Whether `new` is `old` with bytes put in, and none changed or taken out.
pub fn only_adds(old: &str, new: &str) -> bool {
    let mut new = new.chars();
    old.chars().all(|kept| new.any(|character| character == kept))
}

/// The book without the forms whose first line is marked as a lemma.
pub fn without_lemmas(book: &str) -> String {
    let paragraphs = book.split_inclusive("\n\n");
    paragraphs.filter(|paragraph| !paragraph.contains("; Lemma")).collect()
}

#[test]
fn three_deleted_lemmas_are_put_back_and_the_book_certifies() {
    let whole = include_str!("tallies.lisp");
    let damaged = without_lemmas(whole);
    let folder = Folder::with(&[("whole.lisp", whole), ("tallies.lisp", &damaged)]);
    assert!(folder.certifies("whole") && !folder.certifies("tallies"));

    folder.run("repair tallies.lisp --write --budget 60").exits(0).says("wrote three repairs");
    assert!(only_adds(&damaged, &folder.read("tallies.lisp")));
    assert!(folder.certifies("tallies"), "{}", folder.read("tallies.lisp"));
}

#[test]
fn a_file_as_windows_saves_it_gets_the_same_repair_and_keeps_its_bytes() {
    let clean = format!("{LISTS}; caf\u{e9}\n{NEEDS_A_LEMMA}");
    let saved = clean.trim_end().to_ascii_uppercase().replace('\n', "\r\n").replace("  ", "\t");
    let saved = [b"\xef\xbb\xbf; \xe9\r\n", saved.as_bytes()].concat();
    let folder = Folder::with(&[("clean.lisp", &clean)]);
    folder.write("real.lisp", &saved);
    fs::set_permissions(folder.path("real.lisp"), fs::Permissions::from_mode(0o664)).unwrap();
    symlink("real.lisp", folder.path("link.lisp")).unwrap();

    let diff = folder.run("repair link.lisp --diff --write --engines explore").exits(0).stdout;
    let written = folder.read("real.lisp");
    assert!(only_adds(&latin1(&saved), &written) && written.ends_with("))))"));
    assert_eq!(written.matches('\n').count(), written.matches("\r\n").count());
    assert_eq!(folder.path("real.lisp").metadata().unwrap().permissions().mode() & 0o777, 0o664);

    let clean_diff = folder.run("repair clean.lisp --diff --engines explore").exits(0).stdout;
    let added = |diff: &str| -> Vec<String> {
        diff.lines().skip(2).filter(|line| line.starts_with('+')).map(Into::into).collect()
    };
    assert_eq!(added(&diff), added(&clean_diff));
    folder.write("fix.diff", acl2ml::syntax::to_latin1(&clean_diff));
    assert!(
        folder.command("patch").args(["-s", "-p0", "-i", "fix.diff"]).status().unwrap().success()
    );
    assert!(folder.certifies("clean"));
}

#[test]
fn nothing_is_written_where_no_edit_is_admitted() {
    let made = format!("(progn {} {NEEDS_A_LEMMA})", LISTS.split_once('\n').unwrap().1);
    let book = format!("(defmacro prove-it () '{made})\n(prove-it)\n(defun f (x) (flip x))");
    let folder = Folder::with(&[("b.lisp", &book)]);
    folder.run("repair b.lisp --write --budget 60").exits(1).says("(defthm ").says("unclear");
    assert_eq!(folder.read("b.lisp"), book);
    folder.run("repair b.lisp --budget 60").exits(0);
}

#[test]
fn a_repair_is_written_though_its_form_has_an_error_further_on() {
    let book = format!("{LISTS}(encapsulate ()\n{NEEDS_A_LEMMA}(defun f (x) y))");
    let folder = Folder::with(&[("b.lisp", &book)]);
    folder.run("repair b.lisp --write --budget 60").exits(2).says("wrote one repair").says("free");
    folder.write("b.lisp", folder.read("b.lisp").replace("(x) y)", "(x) x)"));
    assert!(folder.certifies("b"));
}

#[test]
fn a_false_theorem_is_changed_only_on_request() {
    let book = format!("{LISTS}{FALSE}");
    let folder = Folder::with(&[("b.lisp", &book)]);
    folder.run("repair b.lisp --write --budget 60").exits(1).says("JOIN-NIL is false");
    assert_eq!(folder.read("b.lisp"), book);
    folder.run("repair b.lisp --write --accept-changed --budget 60").exits(0);
    assert!(folder.read("b.lisp").contains("(implies (true-listp x)") && folder.certifies("b"));
}
