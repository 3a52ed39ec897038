//! `find` and `similar`, in a shell and at the prompt.

use crate::project::{Project, acl2};

const PATTERN: &str = "(len (append _ _))";

#[test]
fn find_matches_subterms_and_leaves_out_hidden_books() {
    let mut project = Project::new();
    assert_eq!(project.find("(len (append a a))"), ["len-of-append-twice"]);
    assert_eq!(project.find("(+ _ _ _)"), ["len-of-three"]);
    assert_eq!(project.find("(join _ nil)"), ["weight-of-join-with-nil"]);
    assert_eq!(project.run(&["find", "(len (len _))"]).status, 1);
    assert_eq!(project.find("(_ (join _ nil))"), ["weight-of-join-with-nil"]);
    assert_eq!(project.find("weight").len(), 2);
    assert_eq!(project.find("len-of-snoc"), ["len-of-snoc"]);
    for (pattern, cause) in [("7", "a pattern is a name"), ("(len", "never closed")] {
        let refused = project.run(&["find", pattern]);
        assert!(refused.status == 2 && refused.err.contains(cause), "{}", refused.err);
    }
    let similar = project.run(&["similar", "weight-of-join"]).out;
    assert!(similar.contains("LEN-OF-APPEND in "), "{similar}");
    assert!(similar.contains("(equal (len (append x y)) (+ (len x) (len y)))"), "{similar}");

    assert_eq!(project.find(PATTERN).len(), 4);
    project.skip = project.path("books/lists/").display().to_string();
    assert_eq!(project.find(PATTERN), ["len-of-snoc", "len-of-three"]);
    project.skip = format!("std/lists:{}", project.path("books/lists/len").display());
    assert_eq!(project.find(PATTERN), ["len-of-snoc"]);
}

#[test]
fn a_pattern_needs_only_some_of_the_hypotheses() {
    let project = Project::new();
    project.book(
        "nth",
        "(defthm some (implies (and (natp n) (consp x) (< n (len x))) (member (nth n x) x)))",
    );
    let find = |hyps| project.find(&format!("(implies {hyps} (member (nth i l) l))"));
    for hyps in ["(natp i)", "(and (< i _) (natp i))", "_"] {
        assert_eq!(find(hyps), ["some"], "{hyps}");
    }
    assert_eq!([find("(natp l)"), find("(and (natp i) (natp i))")], [[""; 0]; 2]);
}

#[test]
fn the_theorem_that_has_just_failed_has_its_cluster() {
    let project = Project::new();
    let mut wrapper = project.command(env!("CARGO_BIN_EXE_acl2ml-wrap"));
    wrapper.arg(acl2());
    let input = "(defthm earlier (natp (len (revappend x y))))
                 (defthm wrong (posp (len (append x y))))\n:ml-similar wrong\n";
    let said = project.converse(wrapper, input);
    assert!(said.contains("WRONG is in a cluster"), "{said}");
}

#[test]
fn certificates_tell_which_books_can_be_included_and_what_they_rest_on() {
    let mut project = Project::new();
    project.book(
        "assumed",
        "(skip-proofs (defthm lemma (consp (list x)))) (defthm assumed (natp (len (append x y))))",
    );
    project.book("by-macro", "(defmacro use () '(include-book \"lists/len\")) (use) (defthm above (integerp (len (append x y))))");
    project.certify(&["lists/len", "top", "lists-too", "assumed", "by-macro"]);
    project.book("lists-too", "(defthm stale (equal (len (append nil x)) (len x)))");
    let found = project.json(&["find", PATTERN]);
    let theorems = found["theorems"].as_array().unwrap();
    let caveat = |name: &str| {
        theorems.iter().find(|it| it["name"] == name).unwrap()["caveat"]
            .as_str()
            .unwrap_or_default()
    };
    assert_eq!(["LEN-OF-APPEND", "ABOVE", "LEN-OF-APPEND-TWICE"].map(caveat), ["", "", "disabled"]);
    assert!(["STALE", "ASSUMED"].map(caveat).iter().all(|it| it.contains("uncertified")));

    let include =
        theorems.iter().find(|it| it["name"] == "LEN-OF-THREE").unwrap()["include"].as_str();
    let mut wrapper = project.command(env!("CARGO_BIN_EXE_acl2ml-wrap"));
    wrapper.arg(acl2());
    let input = format!(
        "{}\n(defthm own (rationalp (len (append a b))))\n:ml-find {PATTERN}\n:ml-similar append\n",
        include.unwrap()
    );
    let said = project.converse(wrapper, &input);
    let place = |name: &str| {
        let after = said.split_once(&format!("\n; {name}\n")).unwrap_or_else(|| panic!("{said}")).1;
        after
            .lines()
            .find(|line| line.contains("session") || line.contains("include-book"))
            .unwrap()
    };
    assert!(["OWN", "LEN-OF-THREE"].map(place).iter().all(|it| it.ends_with("in this session")));
    assert!(place("LEN-OF-APPEND").contains("lists/len\""), "{said}");
    assert!(said.contains("BINARY-APPEND is in") && said.contains("JOIN in "), "{said}");

    project.skip = project.path("books/lists/len.lisp").display().to_string();
    assert_eq!(project.find(PATTERN), ["assumed", "stale"]);
}
