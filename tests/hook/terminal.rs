//! The wrapper on a terminal.

use std::io::Write;

use rustix::termios::{LocalModes, tcgetattr};

use crate::session::*;

const ENTER_EDITING: &str = "\x1b[?2004h";

/// Types at the editor's prompt, and returns the output up to the result.
fn enter(session: &mut Session, keys: &str, result: &str) -> String {
    session.expect(ENTER_EDITING);
    session.send(keys);
    session.expect(result)
}

fn paste(session: &mut Session, text: &str) {
    session.send(&format!("\x1b[200~{}\x1b[201~\r", text.trim()));
}

#[test]
fn lines_are_edited_completed_and_remembered() {
    let place = Place::new();
    let mut session = Session::on_terminal(place.wrapper(), "xterm");
    let mut enter = |keys: &str, result| enter(&mut session, keys, result);
    enter("(+ 1000\r 111)\r", "1111");
    enter("\x1b[A\x7f 1111)\r", "2222");
    enter("(+ 3000 333)\r(+ 5000 555)\r", "5555");
    enter("(never sent\x03", "\n");
    enter("(defun quadruple (x) (* 4 x))\r", "QUADRUPLE");
    enter("(quadr\t 1111)\r", "4444");
    enter(":ml-he\t\r", ":ml-similar NAME");
    enter("\x04", "Bye.");
    assert!(session.wait().success());
    let modes = tcgetattr(session.input.as_ref().unwrap()).unwrap().local_modes;
    assert!(modes.contains(LocalModes::ICANON | LocalModes::ECHO));
    assert!(
        std::fs::read_to_string(place.path("state/acl2ml/history")).unwrap().contains("quadruple")
    );
    place.assert_clean();
}

#[test]
fn many_lines_at_once_reach_acl2_whole_and_in_order() {
    let place = Place::new();
    let mut session = Session::on_terminal(place.wrapper(), "xterm");
    let mut enter = |keys: &str, result| enter(&mut session, keys, result);
    // More than a terminal holds, and each line needs the one before it.
    let steps = (1..200).map(|n| format!("(assign n (+ (* 0 {n:030})\r\t(@ n)\t1))\r"));
    let sum = format!("(assign n 0)\r{}(+ 7000 (@ n))\r", steps.collect::<String>());
    assert!(!enter(&sum, "7199").contains("Error"));
    enter("(verify (equal (car (cons x y)) x))\rprove\rexit\r(+ 1000 234)\r", "1234");
    enter(":q\r(+ 2000 345)\r(lp)\r", "2345");
    let monitored = "(defun f (x) (list x)) :brr t\r:monitor f t\r(thm (equal (car (f x)) x))\r";
    enter(&format!("{monitored}(+ 3000 456)\r:go\r(+ 4000 567)\r"), "4567");
    enter("(+ 5000 (length \"a\tb\"))\r", "5003");

    session.expect(ENTER_EDITING);
    let latin1 = b"(+ 6000 (char-code (char \"\xe9\" 0)))\r\x04";
    session.input.as_ref().unwrap().write_all(latin1).unwrap();
    session.expect("6233");
    session.expect("Bye.");
}

#[test]
fn keys_typed_during_a_search_reach_whatever_reads_next() {
    let place = Place::new();
    let mut session = Session::on_terminal(place.wrapper(), "xterm");
    session.expect(ENTER_EDITING);
    paste(&mut session, &format!("{LISTS}{ENDLESS}"));
    session.expect("; acl2ml: searching");
    session.send(&format!("{}(+ 1000 234)\r", "(list 'some 'padding)\r".repeat(100)));
    assert_eq!(session.expect("1234").matches("(SOME PADDING)").count(), 100);

    session.expect(ENTER_EDITING);
    paste(&mut session, ":ml (verify (equal (car (cons x y)) x))");
    session.expect("; acl2ml: searching");
    session.send("provx\x7fe\rexit\r(+ 2000 345)\r");
    assert!(session.expect("2345").contains("All goals have been proved"));
}

#[test]
fn the_prompt_comes_back_and_the_search_goes_on_behind_it() {
    let place = Place::new();
    let mut session = Session::on_terminal(place.wrapper(), "xterm");
    session.expect(ENTER_EDITING);
    paste(&mut session, &format!("{LISTS}{ENDLESS}"));
    session.expect("; acl2ml: searching");
    session.expect("the search goes on");
    session.expect(ENTER_EDITING);

    session.send(":ml\r");
    session.expect("; acl2ml: searching");
    session.send("(+ 1000");
    session.expect("the search goes on");
    session.expect(ENTER_EDITING);
    session.send(" 234)\r");
    session.expect("1234");
    session.expect(ENTER_EDITING);

    session.send(":ml\r");
    session.expect("; acl2ml: searching");
    session.send("\x03");
    assert!(!session.expect(ENTER_EDITING).contains("ABORTING"));
    paste(&mut session, &format!("{NEEDS_LEMMA} :ml"));
    assert!(session.expect(REPAIRED).contains("\x1b[32m"));
    drop(session);
    place.assert_clean();
}

#[test]
fn a_dumb_terminal_gets_no_escapes_and_late_advice_before_a_prompt() {
    let place = Place::new();
    let mut session = Session::on_terminal(place.wrapper(), "dumb");
    session.expect(PROMPT);
    session.send(&format!(":ml-set budget 2 {LISTS}{ENDLESS}"));
    let mut output = session.expect("the search goes on");
    eventually("the advice comes", || {
        output += &session.expect_alive();
        output.contains("; acl2ml: ENDLESS") || output.contains("for ENDLESS")
    });
    session.send("\x04");
    output += &session.expect("Bye.");
    assert_in_order(&output, &[":ml searches on.\r\n", PROMPT]);
    assert!(!output.contains('\x1b'));
}
