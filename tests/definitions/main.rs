//! Failed termination and guard proofs, through `acl2ml repair` on real ACL2. One run takes many
//! definitions, and what it writes is loaded in a plain ACL2.

mod guards;
mod termination;

use std::fs::{self, File};
use std::process::Command;

use serde_json::Value as Json;
use tempfile::TempDir;

/// A script after `repair --keep-going --write`, with the records of that run.
pub struct Repaired {
    folder: TempDir,
    records: Vec<Json>,
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

impl Repaired {
    pub fn new(script: &str, flags: &[&str]) -> Repaired {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("script.lisp"), script).unwrap();
        // The budget is generous, since a test checks what is found and not how fast.
        let output = Command::new(env!("CARGO_BIN_EXE_acl2ml"))
            .args(["repair", "script.lisp", "--json", "--keep-going", "--write", "--budget", "90"])
            .args(flags)
            .current_dir(&folder)
            .env("ACL2ML_HOME", folder.path())
            .output()
            .unwrap();
        let records = String::from_utf8(output.stdout).unwrap();
        assert!(!records.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
        let records = records.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        Repaired { folder, records }
    }

    #[track_caller]
    pub fn record(&self, kind: &str, name: &str) -> &Json {
        let found = self.records.iter().find(|it| it["kind"] == kind && it["theorem"] == name);
        found.unwrap_or_else(|| panic!("no {kind} record for {name} in {:#?}", self.records))
    }

    #[track_caller]
    pub fn has(&self, text: &str) -> &Repaired {
        let script = one_line(&fs::read_to_string(self.folder.path().join("script.lisp")).unwrap());
        assert!(script.contains(text), "no {text} in {script}\n{:#?}", self.records);
        self
    }

    /// Checks that plain ACL2 loads the script, and then finds the term true.
    #[track_caller]
    pub fn loads_with(&self, term: &str) {
        let input = self.folder.path().join("input");
        let check = format!("(assert-event {term}) (cw \"~%ALL-~s0~%\" \"PASSED\")");
        let script = fs::read_to_string(self.folder.path().join("script.lisp")).unwrap();
        fs::write(self.folder.path().join("check.lisp"), format!("{script}\n{check}\n")).unwrap();
        fs::write(&input, "(ld \"check.lisp\" :ld-error-action :return!)\n").unwrap();
        let mut acl2 = Command::new(std::env::var_os("ACL2ML_ACL2").unwrap_or("acl2".into()));
        let output = acl2.current_dir(&self.folder).stdin(File::open(input).unwrap()).output();
        let loaded = String::from_utf8_lossy(&output.unwrap().stdout).contains("ALL-PASSED");
        assert!(loaded, "{script}\n{:#?}", self.records);
    }
}

/// A term that holds if the guards of all these functions are verified.
pub fn verified(names: &[&str]) -> String {
    let each = |name| format!("(eq (symbol-class '{name} (w state)) :common-lisp-compliant)");
    format!("(and {})", names.iter().map(each).collect::<Vec<_>>().join(" "))
}

/// Floating point came with ACL2 8.6; before, the script defines the same function without it.
#[test]
fn a_constrained_function_that_acl2_can_run_is_not_tested_by_its_witness() {
    let script = "(make-event (if (function-symbolp 'from-df (w state))
                                  '(defun twice (x) (from-df (df* (to-df x) (to-df 2))))
                                '(defun twice (x) (* x 2))))
                  (defthm same (implies (natp x) (equal (twice x) x)))";
    let repaired = Repaired::new(script, &[]);
    assert_eq!(repaired.record("theorem", "SAME")["counterexample"]["X"], "1");
}
