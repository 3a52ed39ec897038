//! The books around the file in hand, which nothing names.

use std::fs;

use acl2ml::tuning::index::KEPT_PROJECTS;
use serde_json::Value as Json;

use crate::project::{Project, acl2};

const TWIN: &str = "(in-package \"ACL2\")
    (defun sum (x) (if (endp x) 0 (+ (nfix (car x)) (sum (cdr x)))))
    (defun sum-loop (x a) (if (endp x) a (sum-loop (cdr x) (+ (nfix (car x)) a))))
    (defthmd sum-loop-adds (implies (natp a) (equal (sum-loop x a) (+ a (sum x)))))
    (defthm sum-loop-is-sum (equal (sum-loop x 0) (sum x))
      :hints ((\"Goal\" :in-theory (enable sum-loop-adds))))";

const DEFINITIONS: &str = "(in-package \"ACL2\")
    (defun size (l) (if (endp l) 0 (+ (len (car l)) (size (cdr l)))))
    (defun size-loop (l n) (if (endp l) n (size-loop (cdr l) (+ (len (car l)) n))))";
const GOAL: &str = "(defthm size-loop-is-size (equal (size-loop l 0) (size l)))";

/// A working copy in which `app/size.lisp` fails, and `lib/sum.lisp` has the twin of its theorem.
fn working_copy() -> Project {
    let project = Project::new();
    project.write("work/.git/HEAD", "");
    project.write("work/lib/sum.lisp", TWIN);
    project.write("work/app/size.lisp", format!("{DEFINITIONS}\n{GOAL}\n"));
    project
}

fn repair(project: &Project) -> Json {
    project.json(&["repair", "work/app/size.lisp", "--engines", "analogy", "--budget", "60"])
}

#[test]
fn a_twin_in_a_sibling_book_lends_its_proof() {
    let project = working_copy();
    let found = repair(&project);
    assert_eq!(found["verdict"], "proved", "{found}");
    assert_eq!(found["source_book"], "../lib/sum", "{found}");
    assert_eq!(found["source_lemma"], "SUM-LOOP-ADDS", "{found}");
}

#[test]
fn a_certified_sibling_is_included_by_a_relative_path() {
    let project = working_copy();
    project.write(
        "work/app/size.lisp",
        "(in-package \"ACL2\")
        (defthm goal (equal (last (revappend (revappend a nil) b)) (last (append a b)))
          :hints ((\"Goal\" :do-not-induct t)))",
    );
    project.write("work/lib/twice.lisp", format!("(in-package \"ACL2\") {}", crate::advice::TWICE));
    project.certify(&["../work/lib/twice"]);
    let found = repair(&project);
    assert!(found["events"].to_string().contains(r#"(include-book \"../lib/twice\")"#), "{found}");
}

#[test]
fn the_book_in_hand_and_what_rests_on_it_lend_nothing() {
    let project = working_copy();
    project.write("work/lib/sum.lisp", format!("{TWIN} (local (include-book \"../app/size\"))"));
    let found =
        project.json(&["repair", "work/app/size.lisp", "--engines", "analogy", "--budget", "2"]);
    assert!(found["source_book"].as_str().is_none_or(|it| it.starts_with('/')), "{found}");
}

#[test]
fn it_is_looked_up_from_any_of_its_folders_unless_it_is_hidden() {
    let mut project = working_copy();
    let includes = |project: &Project| {
        let mut command = project.command(env!("CARGO_BIN_EXE_acl2ml"));
        command.args(["find", "sum-loop-adds", "--json"]).current_dir(project.path("work/app"));
        let found: Json = serde_json::from_slice(&command.output().unwrap().stdout).unwrap();
        Vec::from_iter(found["theorems"].as_array().unwrap().iter().map(|it| it["include"].clone()))
    };
    assert_eq!(includes(&project), ["(include-book \"../lib/sum\")"]);
    project.skip = project.path("work/lib").display().to_string();
    assert!(includes(&project).is_empty());
    project.skip.clear();
    project.run(&["set", "index", "off"]);
    assert!(includes(&project).is_empty());
}

#[test]
fn at_a_prompt_the_book_that_is_being_typed_is_not_included() {
    let project = Project::new();
    let definitions = "(defun flip (x) (if (endp x) nil (append (flip (cdr x)) (list (car x)))))";
    let lemma = "(local (defthm with-last (equal (flip (append x (list a))) (cons a (flip x)))))
                 (defthm flip-flip (implies (true-listp x) (equal (flip (flip x)) x)))";
    project.write("work/flip.lisp", format!("(in-package \"ACL2\") {definitions} {lemma}"));
    project.write("work/sum.lisp", TWIN);
    let mut wrapper = project.command(env!("CARGO_BIN_EXE_acl2ml-wrap"));
    wrapper.args(["--engines", "analogy", "--budget", "3"]).arg(acl2());
    // The index is made first, so that nothing depends on how long that takes.
    let mut indexing = project.command(env!("CARGO_BIN_EXE_acl2ml"));
    assert!(
        indexing.arg("index").current_dir(project.path("work")).output().unwrap().status.success()
    );
    let input = format!(
        "(set-cbd \"work\") {definitions}
         (thm (equal (len (flip (append x (list a)))) (len (cons a (flip x))))
              :hints ((\"Goal\" :do-not-induct t)))\n"
    );
    let said = project.converse(wrapper, &input);
    assert!(said.contains("; acl2ml: ") && !said.contains("./flip"), "{said}");
}

#[test]
fn only_the_latest_projects_stay_in_the_cache() {
    let project = Project::new();
    for number in 0..KEPT_PROJECTS + 2 {
        project.write(&format!("scratch-{number}/sum.lisp"), TWIN);
        let mut command = project.command(env!("CARGO_BIN_EXE_acl2ml"));
        command.args(["find", "sum-loop-adds"]).env("XDG_CACHE_HOME", project.path("cache"));
        let ran = command.current_dir(project.path(&format!("scratch-{number}"))).output().unwrap();
        assert!(ran.status.success(), "{ran:?}");
    }
    let names =
        fs::read_dir(project.path("cache/acl2ml")).unwrap().map(|it| it.unwrap().file_name());
    let names: Vec<String> = names.map(|it| it.to_string_lossy().into()).collect();
    let kept = names.iter().filter(|it| it.starts_with("project-") && it.ends_with(".index"));
    assert_eq!(kept.count(), KEPT_PROJECTS, "{names:?}");
}
