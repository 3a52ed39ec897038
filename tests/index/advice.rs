//! What the analogy engine makes of the index.

use serde_json::Value as Json;

use crate::project::Project;

fn repair(project: &Project, script: &str, budget: &str) -> Json {
    project.write("problem.lisp", script);
    project.json(&["repair", "problem.lisp", "--engines", "analogy", "--budget", budget])
}

fn events(record: &Json) -> String {
    let events = record["events"].as_array().unwrap().iter().flat_map(Json::as_str);
    events.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

/// Its last theorem is hard to prove without the rest.
pub const TWICE: &str =
    "(local (defun flip (x) (if (endp x) nil (append (flip (cdr x)) (list (car x))))))
         (local (defthm associative (equal (append (append x y) z) (append x y z))))
         (local (defthm as-flip (equal (revappend x y) (append (flip x) y))))
         (local (defthm flip-of-append (equal (flip (append x y)) (append (flip y) (flip x)))))
         (defthm there-and-back (equal (revappend (revappend x nil) y) (append x y)))";

const PLAINLY: &str = ":hints ((\"Goal\" :do-not-induct t))";

#[test]
fn a_local_lemma_of_an_uncertified_book_is_stated() {
    let project = Project::new();
    let lemma =
        "(iff (member-equal a (remove-equal b x)) (and (member-equal a x) (not (equal a b))))";
    project.book("sets", &format!("(local (defthm still-there {lemma}))"));
    let goal = "(implies (member e (remove c (remove d l))) (member e (remove d l)))";
    let found = repair(&project, &format!("(defthm goal {goal} {PLAINLY})"), "60");
    assert_eq!(found["source_lemma"], "STILL-THERE", "{found}");
    assert!(found["source_book"].as_str().unwrap().ends_with("books/sets"));
    assert!(!events(&found).contains("include-book"), "{found}");
}

#[test]
fn a_book_is_included_for_a_lemma_that_needs_the_rest_of_it() {
    let project = Project::new();
    project.book("twice", TWICE);
    project.certify(&["twice"]);
    let theorem = format!(
        "(defthm goal (equal (last (revappend (revappend a nil) b)) (last (append a b))) {PLAINLY})"
    );
    let found = repair(&project, &theorem, "60");
    assert_eq!(found["source_lemma"], "THERE-AND-BACK", "{found}");
    assert!(events(&found).contains("twice\""), "{found}");
}

#[test]
fn functions_that_are_defined_alike_lend_their_lemmas() {
    let mut project = Project::new();
    // The arguments are the other way round, and no name is shared.
    let script = format!(
        "(defun onto (tail l) (if (consp l) (cons (car l) (onto tail (cdr l))) tail))
         (defun tally (l) (if (consp l) (+ 1 (tally (cdr l))) 0))
         (defthm goal (equal (tally (onto a b)) (tally (onto b a))) {PLAINLY})"
    );
    let found = repair(&project, &script, "60");
    assert_eq!(found["source_lemma"], "WEIGHT-OF-JOIN", "{found}");
    assert!(events(&found).contains("(equal (tally (onto tail l)) (+ "), "{found}");

    // The credit is true: without that book, the engine has nothing to go on.
    project.skip = project.path("books/lists/join").display().to_string();
    assert_eq!(repair(&project, &script, "3")["verdict"], "open");
}
