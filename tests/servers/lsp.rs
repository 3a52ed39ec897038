//! The language server.

use std::fs;

use serde_json::{Value as Json, json};

use crate::editor::{Editor, edited};
use crate::scratch::{ACL2ML, FALSE, LISTS, NEEDS_A_LEMMA, SPIN, Scratch, script};

const BOOK: &str = "book.lisp";

fn versioned() -> Json {
    json!({ "workspaceEdit": { "documentChanges": true } })
}

/// Each diagnostic's code and first line.
fn outline(diagnostics: &[Json]) -> Vec<(&str, u64)> {
    let line = |it: &Json| it["range"]["start"]["line"].as_u64().unwrap();
    diagnostics.iter().map(|it| (it["code"].as_str().unwrap(), line(it))).collect()
}

#[track_caller]
fn assert_says(text: &Json, part: &str) {
    assert!(text.as_str().unwrap().contains(part), "no {part:?} in {text}");
}

#[test]
fn eglot_takes_the_quick_fix_and_the_book_certifies() {
    let scratch = Scratch::new();
    let text = format!("{LISTS}#| naïve 𝒳 |#\t{NEEDS_A_LEMMA}").replace('\n', "\r\n");
    fs::write(scratch.path(BOOK), text).unwrap();
    assert!(!scratch.certifies("book"));
    let script = script("eglot-client.el");
    scratch.run("emacs", &["--batch".as_ref(), "--load".as_ref(), script.as_ref()]);
    let repaired = scratch.read(BOOK);
    assert_eq!(repaired.matches('\n').count(), repaired.matches("\r\n").count());
    assert!(scratch.certifies("book"), "{repaired}");
    scratch.wait_until_deserted(".");
}

#[test]
fn each_failure_is_marked_and_its_action_is_the_edit_that_repair_writes() {
    let scratch = Scratch::new();
    let text = format!("{LISTS}{FALSE}(defun bad (x) (missing x))\n#|é𝒳|#\t{NEEDS_A_LEMMA}");
    let text = text.replace('\n', "\r\n");
    let mut editor = Editor::start(&scratch, &[]).initialize(versioned());
    editor.open(BOOK, &text);
    editor.save(BOOK);
    let check = editor.checked();
    assert_eq!(outline(&check.diagnostics), [("false", 3), ("error", 4), ("repairable", 5)]);
    assert_eq!(check.summary, "1 with a repair, 1 false, 1 with another error");
    assert_says(&check.diagnostics[0]["message"], "x = ");
    assert_says(&check.diagnostics[1]["message"], "MISSING");
    assert_says(&check.diagnostics[2]["message"], "(len (join (flip (cdr x))");
    assert_eq!(check.diagnostics[2]["range"]["start"]["character"], 8);

    assert_eq!(editor.actions(BOOK, 3, json!(["quickfix"])), [Json::Null; 0]);
    let [change] = &editor.actions(BOOK, 3, Json::Null)[..] else { panic!("not one action") };
    assert_says(&change["title"], "CHANGE the theorem JOIN-NIL");
    assert!(
        edited(&text, &change["edit"]["documentChanges"][0]["edits"]).contains("(true-listp x)")
    );

    let [fix] = &editor.actions(BOOK, 6, json!(["quickfix"]))[..] else { panic!("not one fix") };
    let edit = &fix["edit"]["documentChanges"][0];
    assert_eq!(edit["textDocument"]["version"], 0);
    let args = ["repair", "--keep-going", "--write", "--budget", "200", BOOK];
    scratch.command(ACL2ML).args(args).output().unwrap();
    assert_ne!(scratch.read(BOOK), text);
    assert_eq!(edited(&text, &edit["edits"]), scratch.read(BOOK));
    let all = editor.actions(BOOK, 0, json!(["source"]));
    assert_eq!(all[0]["edit"], fix["edit"]);

    // The marks follow an edit, but no action outlives it.
    editor.change(BOOK, &format!("; New.\r\n{text}"));
    assert_eq!(editor.actions(BOOK, 7, Json::Null), [Json::Null; 0]);
    let moved = editor.heard.pop().unwrap();
    let moved = outline(moved["params"]["diagnostics"].as_array().unwrap());
    assert_eq!(moved, [("false", 4), ("error", 5), ("repairable", 6)]);

    editor.check(BOOK, &format!("{text}(defthm unfinished"));
    let check = editor.check(BOOK, &format!("{text}(defthm still-unfinished"));
    assert_eq!(
        outline(&check.diagnostics).split_last(),
        Some((&("syntax", 7), &[("false", 3), ("error", 4), ("repairable", 5)][..]))
    );
}

#[test]
fn for_an_editor_without_versions_the_server_refuses_a_stale_edit() {
    let (scratch, text) = (Scratch::new(), format!("{LISTS}{FALSE}"));
    let mut editor = Editor::start(&scratch, &[]).initialize(json!({ "applyEdit": true }));
    editor.open(BOOK, "");
    editor.check(BOOK, &text);
    let action = editor.actions(BOOK, 3, Json::Null).remove(0);
    assert!(action["edit"].is_null());
    editor.change(BOOK, &format!("\n{text}"));
    let refusal = editor.request("workspace/executeCommand", action["command"].clone());
    assert_says(&refusal["error"]["message"], "has changed");
    editor.change(BOOK, &text);
    editor.request("workspace/executeCommand", action["command"].clone());
    let asked = editor.heard.iter().filter(|it| it["method"] == "workspace/applyEdit");
    let [asked] = asked.collect::<Vec<_>>()[..] else { panic!("not one edit") };
    let edits = &asked["params"]["edit"]["changes"][editor.document(BOOK)["uri"].as_str().unwrap()];
    assert_eq!(editor.check(BOOK, &edited(&text, edits)).summary, "passes");
}

#[test]
fn a_hover_says_why_a_rule_did_not_apply() {
    let scratch = Scratch::new();
    let lemma = "(defthmd len-of-join (equal (len (join x y)) (+ (len x) (len y))))\n";
    let text = format!("{LISTS}{lemma}{NEEDS_A_LEMMA}");
    let mut editor = Editor::start(&scratch, &[]).initialize(versioned());
    editor.open(BOOK, &text);
    editor.check(BOOK, &text);
    let hover = editor.hover(BOOK, 3, 12);
    assert!(
        hover.contains("matches (len (join (flip (cdr x))") && hover.contains("it is disabled"),
        "{hover}"
    );
}

#[test]
fn only_what_changed_is_run_and_a_save_cancels_the_check_under_way() {
    let scratch = Scratch::new();
    let lemma = "(defthm len-of-join (equal (len (join x y)) (+ (len x) (len y))))\n";
    let base = format!("{LISTS}{lemma}{NEEDS_A_LEMMA}{SPIN}");
    let last = format!("line {}", base.lines().count() + 1);
    let mut editor = Editor::start(&scratch, &[]).initialize(versioned());
    editor.open(BOOK, &format!("{base}(spin state)\n"));
    assert!(editor.hover(BOOK, 4, 10).starts_with("(defthm len-of-flip"));
    assert_eq!((editor.heard.len(), scratch.processes_in(".")), (0, 1), "opening starts nothing");

    editor.save(BOOK);
    scratch.wait_for_spin();
    assert!(editor.hover(BOOK, 1, 8).starts_with("(defun join"));
    assert_eq!(
        editor.check(BOOK, &format!("{base}(defthm one (equal 1 1) :rule-classes nil)")).summary,
        "cancelled"
    );
    let check = editor.checked();
    assert_eq!((&check.summary[..], check.steps), ("passes", vec![last.clone()]));
    let check = editor.check(BOOK, &format!("{base}(defun one (x) y)"));
    assert_eq!((check.diagnostics.len(), check.steps), (1, vec![last]));

    let hover = editor.hover(BOOK, 4, 10);
    assert!(hover.contains("Its proof used LEN-OF-JOIN") && hover.contains("cluster"), "{hover}");
    assert!(editor.hover(BOOK, 4, 28).starts_with("(defun len"));

    let uri = editor.document(BOOK)["uri"].clone();
    editor.request(
        "workspace/executeCommand",
        json!({ "command": "acl2ml.check", "arguments": [uri] }),
    );
    assert_eq!(editor.checked().steps[0], "line 1");

    // An editor that dies leaves nothing, even with ACL2 at work.
    editor.change(BOOK, &format!("{base}(spin state)\n"));
    editor.save(BOOK);
    scratch.wait_for_spin();
    drop(editor.server.stdin.take());
    scratch.wait_until_deserted(".");
}

#[test]
fn files_share_the_sessions_and_a_changed_include_is_read_again() {
    let scratch = Scratch::new();
    let mut editor = Editor::start(&scratch, &["--sessions", "1"]).initialize(versioned());
    let text = "(in-package \"ACL2\")\n(include-book \"base\")\n(defun g (x) (f x))\n";
    editor.open("a/book.lisp", "(defun f (x) x)");
    editor.open("b/book.lisp", text);
    editor.save("a/book.lisp");
    editor.save("b/book.lisp");
    assert_eq!(editor.checked().summary, "passes");
    assert_eq!(outline(&editor.checked().diagnostics), [("error", 1), ("error", 2)]);
    assert!(scratch.processes_in("a") == 0 && scratch.processes_in("b") > 0);

    fs::write(scratch.path("b/base.lisp"), "(in-package \"ACL2\")\n(defun f (x) x)").unwrap();
    assert_eq!(editor.check("b/book.lisp", text).summary, "1 included on trust");
    editor
        .notify("textDocument/didClose", json!({ "textDocument": editor.document("b/book.lisp") }));
    scratch.wait_until_deserted("b");
}

#[test]
fn bad_messages_and_a_missing_acl2_get_errors_and_the_server_goes_on() {
    let scratch = Scratch::new();
    let code = |response: Json| response["error"]["code"].as_i64();
    let mut editor = Editor::start(&scratch, &["--acl2", "no-such-acl2"]);
    assert_eq!(code(editor.request("shutdown", Json::Null)), Some(-32002));
    let mut editor = editor.initialize(versioned());
    editor.send("{\"id\": ");
    assert_eq!(code(editor.wait_for(|_| true)), Some(-32700));
    assert_eq!(code(editor.request("no/such", Json::Null)), Some(-32601));
    assert_eq!(code(editor.request("textDocument/hover", json!([1]))), Some(-32602));
    editor.open(BOOK, "");
    assert_says(&editor.check(BOOK, LISTS).diagnostics[0]["message"], "`no-such-acl2`");
    assert_eq!(code(editor.request("shutdown", Json::Null)), None);
    editor.notify("exit", Json::Null);
    assert!(editor.server.wait().unwrap().success());
}

#[test]
fn a_file_with_a_blank_is_checked_up_to_it_under_the_name_that_the_editor_gave() {
    let (scratch, name) = (Scratch::new(), "a[1]^|#/100%.lisp");
    let mut editor = Editor::start(&scratch, &[]).initialize(versioned());
    editor.open(name, "");
    let check = editor.check(name, &format!("{LISTS}{FALSE}(defthm next ...)"));
    assert_eq!(outline(&check.diagnostics), [("false", 3), ("syntax", 4)]);
    let change = &editor.actions(name, 3, Json::Null)[0]["edit"]["documentChanges"][0];
    assert_eq!(change["textDocument"]["uri"], editor.document(name)["uri"]);
}

#[test]
fn a_change_at_any_depth_gives_what_opening_the_file_again_would() {
    let scratch = Scratch::new();
    let write = |name, text: &str| fs::write(scratch.path(name), text).unwrap();
    let low = |size| format!("(in-package \"ACL2\") (defun size () {size})");
    write("low.lisp", &low(8));
    // No reading of the text can tell which book this is.
    write("mid.lisp", r#"(in-package "ACL2") (make-event `(include-book ,(reverse "wol")))"#);
    write("outer.lsp", "(ld \"inner.lsp\")");
    write("inner.lsp", "(defconst *size* 8)");
    let text = "(include-book \"mid\")\n(ld \"outer.lsp\")\n(assert-event (equal (size) *size*))";
    let mut editor = Editor::start(&scratch, &[]).initialize(versioned());
    editor.open(BOOK, text);
    assert_eq!(editor.check(BOOK, text).summary, "2 included on trust");
    assert_eq!(editor.check(BOOK, text).steps, [""; 0]);
    write("low.lisp", &low(9));
    assert!(outline(&editor.check(BOOK, text).diagnostics).contains(&("error", 2)));
    write("inner.lsp", "(defconst *size* 9)");
    assert_eq!(editor.check(BOOK, text).summary, "2 included on trust");
}

#[test]
fn what_a_deleted_form_did_is_gone() {
    let scratch = Scratch::new();
    let mut editor = Editor::start(&scratch, &[]).initialize(versioned());
    let base = "(defstobj box (item :initially 0)) (assign kept 1)
        (defun put (state) (declare (xargs :stobjs state))
          (with-global-stobj box (box) (update-item 3 box)))\n";
    let probe = r#"(defpkg "P" nil)
        (assert-event (and (equal (@ kept) 1) (not (boundp-global 'new state)) (equal (item box) 0)
                           (equal (@ print-base) 10)))
        (make-event (er-let* ((v (getenv$ "WIDE" state))) (value `(assert-event ,(not v)))))"#;
    editor.open(BOOK, "");
    for (deleted, first_run) in [
        ("(assign kept 2) (assign new 1) (set-print-base 16 state)", "line 4"),
        ("(update-item 5 box)", "line 1"),
        ("(put state)", "line 1"),
        ("(value-triple (setenv$ \"WIDE\" \"1\"))", "line 1"),
        ("(defpkg \"P\" '(car))", "line 1"),
    ] {
        assert_eq!(editor.check(BOOK, &format!("{base}{deleted}")).summary, "passes");
        let check = editor.check(BOOK, &format!("{base}{probe}"));
        assert_eq!((&*check.summary, &*check.steps[0]), ("passes", first_run), "{deleted}");
    }
}
