//! An ACL2 whose internals are not those that the hook was written for.

use std::fs;

use crate::batch::install;
use crate::session::*;

/// As a release may, moves the fields of a record that the hook reads. Only code compiled later
/// notices, so ACL2's own proofs and the formals of its functions are as before.
const MOVED_FIELDS: &str = r#"
(defttag t)
(progn! (set-raw-mode t)
        (dolist (field '("TOP-STACK" "SUB-STACK"))
          (setf (macro-function (intern (format nil "Access GAG-STATE record field ~a" field) "ACL2"))
                (lambda (form environment) (declare (ignore environment)) (list 'cddr (cadr form))))))
(defttag nil)
"#;

#[test]
fn an_acl2_that_fails_the_self_check_gets_one_line_and_runs_plain() {
    let place = Place::new();
    install(&place);
    fs::write(place.path("moved.lsp"), MOVED_FIELDS).unwrap();
    fs::write(place.path("both.lsp"), "(ld \"moved.lsp\") (ld \"hook/customization.lsp\")")
        .unwrap();
    let mut second_process = place.wrapper();
    second_process.arg("--no-fork");
    let routes = [
        (place.wrapper(), "moved.lsp", ""),
        (second_process, "moved.lsp", ""),
        (place.command(acl2()), "both.lsp", ""),
        (place.command(acl2()), "moved.lsp", "(include-book \"hook/acl2ml\" :ttags (:acl2ml))"),
    ];
    for (mut command, customization, first) in routes {
        command.env("ACL2_CUSTOMIZATION", customization).env("XDG_CACHE_HOME", place.path("cache"));
        let script =
            format!("{first} {LISTS} {FALSE} (good-bye (if (getpropc 'app-assoc 'theorem) 5 6))\n");
        let (output, code) = place.run(command, &script);
        assert_in_order(&output, &["this ACL2 is not supported: the hook misreads", "FAILED"]);
        let lines = output.matches("no advice").count() + output.matches("is false").count();
        assert_eq!((lines, code), (1, Some(5)), "{output}");
    }
}
