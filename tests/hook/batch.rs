//! Certification, and the include hook.

use std::fs;
use std::process::Command;

use crate::session::*;

/// What cert.pl feeds to `$ACL2`.
const CERTIFY: &str = "(acl2::value :q)
(acl2::in-package \"ACL2\")
(profile-fn 'prove)
(profile-fn 'certify-book-fn)
(acl2::lp)
(acl2::in-package \"ACL2\")
(set-ld-error-action '(:exit 1) state)
(set-write-acl2x nil state)
(set-inhibit-output-lst '(proof-tree))
(er-progn (certify-book \"book\" ? nil) (value (prog2$ (exit 43) nil)))
";

fn write_book(place: &Place, rest: &str) {
    fs::write(place.path("book.lisp"), format!("(in-package \"ACL2\")\n{LISTS}{rest}")).unwrap();
}

pub fn install(place: &Place) {
    let mut command = place.command(env!("CARGO_BIN_EXE_acl2ml"));
    command.args(["books", "install", "hook"]);
    let (output, code) = place.run(command, "");
    assert!(code == Some(0) && place.path("hook/acl2ml.cert").exists(), "{output}");
}

fn customized(place: &Place) -> Command {
    let mut command = place.command(acl2());
    command.env("ACL2_CUSTOMIZATION", place.path("hook/customization.lsp"));
    command
}

#[test]
fn certificates_are_byte_identical() {
    let place = Place::new();
    install(&place);
    write_book(
        &place,
        "(make-event '(:or (defthm o1 (equal (rv x) x)) (defthm o2 (equal (app nil x) x))))
         (encapsulate (((f *) => *)) (local (defun f (x) (len x))) (defthm natp-f (natp (f x))))",
    );
    let certify = |command| {
        let (output, code) = place.run(command, CERTIFY);
        assert_eq!(code, Some(43), "{output}");
        assert!(!output.contains("; acl2ml"), "{output}");
        ["book.cert", "book.port"].map(|name| {
            let bytes = fs::read(place.path(name)).unwrap();
            fs::remove_file(place.path(name)).unwrap();
            bytes
        })
    };
    let plain = certify(place.command(acl2()));
    assert!(certify(place.command(WRAP)) == plain);
    assert!(certify(customized(&place)) == plain);
}

#[test]
fn a_failed_certification_gets_advice_and_a_record() {
    let place = Place::new();
    install(&place);
    write_book(&place, NEEDS_LEMMA);
    for (mut command, folder) in [(place.command(WRAP), "wrapped"), (customized(&place), "custom")]
    {
        command.env("ACL2ML_REPORT_DIR", place.path(folder));
        let (output, code) = place.run(command, CERTIFY);
        assert!(output.contains(REPAIRED) && code == Some(1), "{output}");
        assert!(!place.path("book.cert").exists());
        let files: Vec<_> = place.path(folder).read_dir().unwrap().flatten().collect();
        let [file] = &files[..] else { panic!("{files:?}") };
        let record: serde_json::Value =
            serde_json::from_slice(&fs::read(file.path()).unwrap()).unwrap();
        assert_eq!((&record["theorem"], &record["verdict"]), (&"QRV-NIL".into(), &"proved".into()));
        assert!(record["file"].as_str().unwrap().ends_with("book.lisp"));
    }
}

#[test]
fn including_the_book_starts_one_copilot() {
    let place = Place::new();
    install(&place);
    let include = "(include-book \"hook/acl2ml\" :ttags (:acl2ml))";
    let script =
        format!("{include} :u {include} {include} {LISTS}{NEEDS_LEMMA} :ml-accept :pe qrv-nil\n");
    for command in [place.command(acl2()), place.wrapper()] {
        let (output, _) = place.run(command, &script);
        assert_in_order(&output, &[REPAIRED, "(DEFTHM QRV-NIL"]);
        assert_eq!(output.matches(REPAIRED).count(), 1);
    }

    let (output, _) = place.run(customized(&place), ":oops :pbt 0 :ml\n");
    assert_in_order(&output, &["0:x(EXIT-BOOT-STRAP-MODE)\nACL2 !>", "no theorem has failed"]);

    let mut missing = place.command(acl2());
    missing.env("ACL2ML_WRAP", "no-such-program");
    let (output, _) = place.run(missing, &script);
    assert_eq!(output.matches("cannot run acl2ml-wrap").count(), 1, "{output}");
    assert_in_order(&output, &["FAILED", "Unrecognized keyword command"]);

    // Killed while ACL2 waits for it, and while ACL2 has yet to write to it.
    for (before, sign) in [(ENDLESS, "FAILED"), ("(list 'at 'rest)\n", "(AT REST)")] {
        let mut session = Session::piped(place.command(acl2()));
        session.send(&format!("{include} {LISTS}{before}"));
        session.expect(sign);
        let copilots = place.processes().into_iter().filter(|it| it.name == "acl2ml-wrap");
        copilots.for_each(|copilot| kill(copilot.id, rustix::process::Signal::KILL));
        session.send(FALSE);
        assert!(!session.expect_alive().contains("ABORTING"));
        assert!(session.finish().1.success());
        place.assert_clean();
    }
}

#[test]
fn a_refused_event_gets_advice_in_a_book_and_at_the_prompt_and_other_errors_get_none() {
    let place = Place::new();
    let refused = "(defthm app-nil (equal (app nil x) x) :hints ((\"Goal\" :use retired)))";
    write_book(&place, refused);
    let input = format!(
        "(certify-book \"book\" ? nil)\n{LISTS}{refused}
         (thm (nothing-like-it x)) (defun app (x) x) :ml-accept (defun last (x) x)
         :ml-accept-changed (list (my-last 6001) (formula 'app-nil nil (w state)))"
    );
    let (output, _) = place.run(place.wrapper(), &input);
    let mended = "APP-NIL goes through with a mended hint";
    let parts = [mended, "belongs there", mended, "MY-LAST", "(6001 (EQUAL (APP 'NIL X) X))"];
    assert_in_order(&output, &parts);
    assert_eq!(output.matches("; acl2ml:").count(), 3, "{output}");
}
