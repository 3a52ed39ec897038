//! `acl2ml certify`.

use std::fs::File;
use std::os::unix::fs::PermissionsExt;

use acl2ml::acl2::Launch;

use crate::reading::has_feature;
use crate::{FALSE, Folder, LISTS, NEEDS_A_LEMMA, Ran};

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

const IMPORTS: &str = "(union-eq *acl2-exports* *common-lisp-symbols-from-main-lisp-package*)";

#[test]
fn a_project_gets_the_certificates_that_cert_pl_would_make() {
    let user = "(in-package \"KIT\")
        (include-book \"folders\")
        (include-book \"kit\" :dir :tools)
        (defthm one-is (equal (one) 1))";
    let folder = Folder::with(&[
        ("acl2-customization.lsp", "(defun my-helper (x) x)"),
        ("cert.acl2", FLAGS),
        ("folders.acl2", &format!("(certify-book \"folders\" 7 t)\n{FLAGS}")),
        ("folders.lisp", "(in-package \"ACL2\") (add-include-book-dir! :tools \"tools\")"),
        ("tools/kit.acl2", &format!("(defpkg \"KIT\" {IMPORTS})\n{FLAGS}")),
        ("tools/kit.lisp", "(in-package \"KIT\") (defun one () 1)"),
        ("user.lisp", user),
    ]);
    folder.run("certify user").exits(0).says("3 of 3 certified");
    let ours = folder.read("user.cert");
    folder.write(
        "script",
        "(ld \"folders.port\") (ld \"tools/kit.port\") (certify-book \"user\" ? nil)\n",
    );
    std::fs::remove_file(folder.path("user.cert")).unwrap();
    let mut acl2 = folder.command(Launch::new(None).program);
    acl2.env("ACL2_CUSTOMIZATION", "NONE").stdin(File::open(folder.path("script")).unwrap());
    acl2.output().unwrap();
    assert!(folder.read("user.cert") == ours);

    // Installed books have only their certificates.
    std::fs::remove_file(folder.path("tools/kit.port")).unwrap();
    folder.run("certify user").exits(0).says("kit.lisp: up to date");
    assert!(folder.read("user.cert") == ours);
}

#[test]
fn a_package_may_come_from_a_community_book_or_an_acl2s_preamble() {
    let preamble = format!(
        "#|$ACL2s-Preamble$;\n(defpkg \"DECK\" {IMPORTS})\n(begin-book nil);$ACL2s-Preamble$|#
         (in-package \"DECK\")
         (include-book \"std/lists/list-fix\" :dir :system)
         (defun std::mine (x) x)"
    );
    Folder::with(&[("deck.lisp", &preamble)]).run("certify deck").exits(0).says("1 of 1 certified");
}

#[test]
fn books_of_other_projects_are_found() {
    let folder = Folder::with(&[
        ("conf/projects", "; ours\n:shelf \"../shelf/\"\n"),
        ("shelf/cert.acl2", FLAGS),
        ("shelf/lists.lisp", LISTS),
        ("work/cert.acl2", FLAGS),
        ("work/top.lisp", "(in-package \"ACL2\") (include-book \"lists\" :dir :shelf)"),
    ]);
    let mut command = folder.command(env!("CARGO_BIN_EXE_acl2ml"));
    command.args(["certify", "work/top"]).env("ACL2_PROJECTS", "conf/projects");
    let ran = Ran::from(command.output().unwrap()).says("shelf/lists.lisp: certified");
    // ACL2 itself knows projects from 8.6 on.
    ran.exits(i32::from(has_feature("hons")));
}

#[test]
fn keeping_going_reports_every_failure_and_certifies_nothing_assumed() {
    let folder = Folder::with(&[
        ("cert.acl2", FLAGS),
        ("base.lisp", &format!("{LISTS}{FALSE}{NEEDS_A_LEMMA}")),
        ("top.lisp", &including("base", "(defthm flip-is-id (equal (flip x) x))")),
    ]);
    let ran = folder.run("certify top --budget 60").exits(1).says("JOIN-NIL is false");
    assert!(!ran.stdout.contains("LEN-OF-FLIP") && !ran.stdout.contains("FLIP-IS-ID"));

    let ran = folder.run("certify top --keep-going --write --budget 60").exits(1);
    let ran = ran.says("JOIN-NIL is false").says("LEN-OF-FLIP goes through").says("top.lisp:3");
    ran.says("FLIP-IS-ID is false").says("ASSUMES all of base.lisp").says("0 of 2 certified");
    assert!(!folder.path("base.cert").exists() && !folder.path("top.cert").exists());

    folder.write("base.lisp", folder.read("base.lisp").replace(FALSE, ""));
    assert!(folder.certifies("base"));
}

#[test]
fn a_book_is_made_first_however_it_is_asked_for() {
    let top = r#"(in-package "ACL2")
        (include-book "build/ifdef" :dir :system)
        (include-book "linked")
        (ifndef "WITH_PART"
          (include-book "missing")
          :endif)
        ; (depends-on "extra.cert")
        (make-event (list 'include-book (concatenate 'string "ex" "tra")))"#;
    let linked = r#"(in-package "ACL2")
        (include-book "build/ifdef" :dir :system) (ifdef-define! "WITH_PART")"#;
    let folder = Folder::with(&[
        ("cert.acl2", FLAGS),
        ("top.lisp", top),
        ("extra.lisp", LISTS),
        ("shared/cert.acl2", FLAGS),
        ("shared/target.lisp", linked),
    ]);
    std::os::unix::fs::symlink("shared/target.lisp", folder.path("linked.lisp")).unwrap();
    folder.run("certify top").exits(0).says("extra.lisp: certified").says("3 of 3 certified");
    // ACL2 8.5 takes a link for a book of its own, and 8.7 for its target.
    let places = ["linked.cert", "shared/target.cert"].map(|name| folder.path(name).exists());
    assert_eq!(places, [has_feature("hons"), !has_feature("hons")]);
}

#[test]
fn a_certificate_that_this_acl2_would_not_take_is_made_again() {
    let top = including("part", "");
    let folder = Folder::with(&[("cert.acl2", FLAGS), ("part.lisp", LISTS), ("top.lisp", &top)]);
    folder.run("certify part").exits(0);
    let whole = folder.read("part.cert");
    for other in [&whole.replace("ACL2 Version 8.", "ACL2 Version 7."), &whole[..whole.len() / 9]] {
        folder.write("part.cert", acl2ml::syntax::to_latin1(other));
        folder.run("certify top").exits(0).says("part.lisp: certified");
    }
}

#[test]
fn flags_come_from_the_portcullis_and_the_program_from_the_image_file() {
    let skips = format!("; cert-flags: ? nil :skip-proofs-okp t\n{LISTS}(skip-proofs {FALSE})");
    let program = Launch::new(None).resolve().unwrap();
    let image = format!("#!/bin/sh\necho >> \"$0.ran\"\nexec {program:?} \"$@\"\n");
    let folder = Folder::with(&[
        ("skips.lisp", &skips),
        ("cert.image", "no-such-image\n"),
        ("own.lisp", LISTS),
        ("own.acl2", FLAGS),
        ("own.image", "bin/big\r\n"),
        ("bin/big", &image),
    ]);
    std::fs::set_permissions(folder.path("bin/big"), PermissionsExt::from_mode(0o755)).unwrap();
    folder.run("certify skips").exits(1).says("SKIP-PROOFS").says("cert.image is not used");
    for command in ["certify own", "repair own"] {
        folder.run(command).exits(0);
        std::fs::remove_file(folder.path("bin/big.ran")).unwrap();
    }
}

#[test]
fn a_book_may_ask_for_two_passes() {
    let book = "(in-package \"ACL2\") ; cert_param: (acl2x)
        (make-event (if (@ write-acl2x) (value '(defun pass () 1)) (er soft 'top \"One pass.\")))";
    let folder = Folder::with(&[("cert.acl2", FLAGS), ("two.lisp", book)]);
    folder.run("certify two").exits(0).says("1 of 1 certified");
}
