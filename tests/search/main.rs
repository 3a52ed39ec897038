//! What the search finds, through `acl2ml repair` on real ACL2. Every repair is replayed in a plain
//! ACL2 as well.

mod analogy;
mod arithmetic;
mod chains;
mod developments;
mod ideas;
mod instances;
mod lemmas;
mod pausing;
mod precedents;
mod revisions;
mod rewriter;
mod rules;
mod soundness;
mod verdicts;

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value as Json;

/// Generous, since a test checks what is found and not how fast.
const BUDGET: &str = "60";
/// Characters, on one line.
const LONGEST_EVENT: usize = 800;

pub const APP: &str = "(defun app (x y) (if (endp x) y (cons (car x) (app (cdr x) y))))";
pub const REV: &str = "(defun rev (x) (if (endp x) nil (app (rev (cdr x)) (list (car x)))))";

pub const MEM: &str = "(defun mem (e x) (and (consp x) (or (equal e (car x)) (mem e (cdr x)))))";

pub struct Found(Json);

/// The record for `theorem`, which must fail in plain ACL2 after `prefix`.
pub fn search(prefix: &[&str], theorem: &str, flags: &[&str]) -> Found {
    search_hiding(".", prefix, theorem, flags)
}

/// With just these system books hidden, though with no index of the rest.
pub fn search_hiding(books: &str, prefix: &[&str], theorem: &str, flags: &[&str]) -> Found {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("settings.toml"), "version = 1\nindex = false\n").unwrap();
    let script = folder.path().join("problem.lisp");
    std::fs::write(&script, format!("{}\n{theorem}\n", prefix.join("\n"))).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_acl2ml"));
    command.arg("repair").arg(&script).arg("--json").args(flags).env("ACL2ML_HOME", folder.path());
    command.env("ACL2ML_SKIP_BOOKS", books);
    if !flags.contains(&"--budget") {
        command.args(["--budget", BUDGET]);
    }
    let output = command.output().unwrap();
    let records = String::from_utf8(output.stdout).unwrap();
    assert_eq!(records.lines().count(), 1, "{records}{}", String::from_utf8_lossy(&output.stderr));
    Found(serde_json::from_str(&records).unwrap())
}

pub fn repair(prefix: &[&str], theorem: &str, flags: &[&str]) -> Found {
    checked(search(prefix, theorem, flags), prefix, theorem)
}

pub fn by(engines: &str, prefix: &[&str], theorem: &str) -> Found {
    repair(prefix, theorem, &["--engines", engines])
}

pub fn checked(found: Found, prefix: &[&str], theorem: &str) -> Found {
    assert_eq!(found.text("verdict"), "proved", "{}", found.0);
    let events = found.events();
    assert!(
        plain_acl2_admits(&[prefix.join("\n"), events.join("\n"), theorem.to_string()]),
        "{events:#?}"
    );
    found
}

pub fn plain_acl2_admits(forms: &[String]) -> bool {
    let program = std::env::var_os("ACL2ML_ACL2").unwrap_or("acl2".into());
    let folder = tempfile::tempdir().unwrap();
    let script = format!("{}\n(acl2::cw \"~%ALL-~s0~%\" \"PASSED\")\n", forms.join("\n"));
    std::fs::write(folder.path().join("check.lisp"), script).unwrap();
    let mut command = Command::new(program);
    let mut acl2 =
        command.current_dir(&folder).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    acl2.stdin
        .take()
        .unwrap()
        .write_all(b"(ld \"check.lisp\" :ld-error-action :return!)\n")
        .unwrap();
    String::from_utf8_lossy(&acl2.wait_with_output().unwrap().stdout).contains("ALL-PASSED")
}

impl Found {
    pub fn text(&self, key: &str) -> &str {
        self.0[key].as_str().unwrap_or_default()
    }

    #[track_caller]
    pub fn remarks(&self, text: &str) -> &Found {
        assert!(self.0["remarks"].to_string().contains(text), "no {text} in {}", self.0);
        self
    }

    /// Each on one line.
    pub fn events(&self) -> Vec<String> {
        self.0["events"].as_array().unwrap().iter().map(one_line).collect()
    }

    #[track_caller]
    pub fn has(&self, text: &str) -> &Found {
        assert!(
            self.events().iter().any(|event| event.contains(text)),
            "no {text} in {:#?}",
            self.events()
        );
        self
    }

    /// Where many repairs would do: that it has no more events before the theorem, each of a size to read.
    #[track_caller]
    pub fn is_small(&self, most: usize) -> &Found {
        let events = self.events();
        let is_readable = events.iter().rev().skip(1).all(|event| event.len() <= LONGEST_EVENT);
        assert!(events.len() <= most + 1 && is_readable, "{events:#?}");
        self
    }

    #[track_caller]
    pub fn adds(&self, count: usize) -> &Found {
        assert_eq!(self.events().len(), count + 1, "{:#?}", self.events());
        self
    }
}

pub fn one_line(text: &Json) -> String {
    text.as_str().unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
}
