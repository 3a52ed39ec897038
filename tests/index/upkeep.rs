//! The index is a cache: made once, renewed, and rebuilt.

use std::fs;
use std::process::Stdio;
use std::time::Duration;

use serde_json::Value as Json;

use crate::project::{Project, acl2};

#[test]
fn it_is_built_once_and_renewed_and_rebuilt() {
    let project = Project::new();
    let start = |_| {
        let mut command = project.command(env!("CARGO_BIN_EXE_acl2ml"));
        command.args(["index", "--json"]).stdout(Stdio::piped()).spawn().unwrap()
    };
    let runs = [0, 1, 2].map(start).map(|child| {
        let json: Json = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
        json["folders"][0].clone()
    });
    assert_eq!(runs.iter().map(|run| run["read"].as_u64().unwrap()).sum::<u64>(), 4);
    assert!(runs.iter().all(|run| run["books"] == 4 && run["theorems"] == 6), "{runs:?}");

    project.book("lists-too", "(defthm renewed (equal (len (append nil x)) (len x)))");
    fs::remove_file(project.path("books/top.lisp")).unwrap();
    assert_eq!(project.json(&["index"])["folders"][0]["read"], 1);
    let expected = ["renewed", "len-of-append", "len-of-append-twice"];
    assert_eq!(project.find("(len (append _ _))"), expected);

    let file = runs[0]["file"].as_str().unwrap();
    let whole = fs::read(file).unwrap();
    let flipped = |place: usize| {
        let mut bytes = whole.clone();
        bytes[place] ^= 1;
        bytes
    };
    let places = [0, 30, 60, whole.len() / 2, whole.len() - 1];
    for damaged in
        places.map(flipped).into_iter().chain([whole[..whole.len() / 2].to_vec(), Vec::new()])
    {
        fs::write(file, &damaged).unwrap();
        assert_eq!(project.find("(len (append _ _))"), expected);
        assert_ne!(fs::read(file).unwrap(), damaged);
    }
}

#[test]
fn nothing_is_built_when_it_is_off_or_all_is_hidden() {
    let mut project = Project::new();
    project.skip = "std:.".into();
    assert!(project.run(&["index"]).out.contains("ACL2ML_SKIP_BOOKS"));
    project.skip.clear();
    project.run(&["set", "index", "off"]);
    assert!(project.run(&["index"]).out.contains("switched off"));
    let refused = project.run(&["find", "(len _)"]);
    assert!(refused.status == 1 && refused.err.contains("no book is indexed"), "{}", refused.err);
    project.run(&["set", "index", "projects"]);
    assert_eq!(project.json(&["index"])["folders"][0]["read"], 4);
}

#[test]
fn a_failure_starts_it_in_the_background() {
    let project = Project::new();
    let file = project.json(&["index"])["folders"][0]["file"].as_str().unwrap().to_owned();
    fs::remove_file(&file).unwrap();
    let mut wrapper = project.command(env!("CARGO_BIN_EXE_acl2ml-wrap"));
    wrapper.arg(acl2());
    project.converse(wrapper, "(defthm wrong (equal (len x) 0))\n");
    let is_there = |_| {
        std::thread::sleep(Duration::from_millis(100));
        fs::exists(&file).unwrap()
    };
    assert!((0..1200).any(is_there));
    assert_eq!(project.json(&["index"])["folders"][0]["read"], 0);
}

#[test]
fn it_lists_the_forms_that_this_acl2_reads() {
    let project = Project::new();
    let theorem = |name| format!("(defthm {name} (equal (nthcdr 0 x) x))");
    let (looped, raw) = (theorem("looped"), theorem("raw"));
    project.book("either", &format!("#+acl2-loop-only {looped} #-acl2-loop-only {raw}"));
    let printed = project.converse(project.command(acl2()), "#+acl2-loop-only (+ 1200 34)\n");
    let expected = if printed.contains("1234") { "looped" } else { "raw" };
    assert_eq!(project.find("(nthcdr 0 _)"), [expected]);
}
