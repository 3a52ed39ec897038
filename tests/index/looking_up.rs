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
        let after = said.split_once(&format!("\n; {name} (")).unwrap_or_else(|| panic!("{said}")).1;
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

#[test]
fn a_match_shows_its_classes_and_whether_it_is_enabled() {
    let project = Project::new();
    let theorem = "(defthm acl2::in-sets (set::in a (last x)) :rule-classes :forward-chaining)";
    project.write("books/other.lisp", format!("(in-package \"OTHER\") {theorem}"));
    let found = &project.json(&["find", "in-sets"])["theorems"][0];
    assert_eq!([&found["package"], &found["text"]], ["ACL2", "(set::in a (last x))"]);
    assert!(found["classes"][0] == ":forward-chaining" && found["enabled"] == true, "{found}");

    let mut wrapper = project.command(env!("CARGO_BIN_EXE_acl2ml-wrap"));
    wrapper.arg(acl2());
    let input = "(defun f (x) (len x))
        (defthm off (<= 0 (f x)) :rule-classes (:rewrite :linear)) (in-theory (disable off))
        (defthm on (integerp (f x))) (defthm fact (natp (f x)) :rule-classes nil)\n:ml-find (f _)\n";
    let said = project.converse(wrapper, input);
    for line in
        ["; OFF (:rewrite :linear; disabled)\n", "; ON (:rewrite)\n", "; FACT (not a rule)\n"]
    {
        assert!(said.contains(line), "{said}");
    }
}

#[test]
fn a_lemma_that_tau_applied_counts_as_used() {
    let project = Project::new();
    project.write(
        "tau.lisp",
        "(defund small (x) (and (natp x) (< x 9))) (defund other (x) (consp x))
         (defthm small-is-nat (implies (small x) (natp x)) :rule-classes :tau-system
           :hints ((\"Goal\" :in-theory (enable small))))
         (defthm other-is-cons (implies (other x) (consp x)) :rule-classes :tau-system
           :hints ((\"Goal\" :in-theory (enable other))))
         (defthm goal (implies (small x) (rationalp x)) :rule-classes nil)",
    );
    let similar = project.json(&["similar", "goal", "tau.lisp"]);
    assert_eq!(similar["subject"]["used"], serde_json::json!(["SMALL-IS-NAT"]));
}

#[test]
fn similar_finds_a_shared_rare_function_among_many_of_a_like_shape() {
    let project = Project::new();
    let alike = |n| format!("(defthm alike-{n} (equal (f{n} (g{n} x {n})) (cons (f{n} x) x)))");
    let others: String = (1..100).map(alike).collect();
    let related = "(defthm subject (equal (frob (twist x 0)) (frob x)))
                   (defthm related (not (frob (cons y (twist y y)))))";
    project.book("ranked", &(others + related));
    let similar = project.json(&["similar", "subject"]);
    let mut others = similar["nearest_others"].as_array().unwrap().iter();
    assert!(others.any(|it| it["name"] == "RELATED"), "{}", similar["nearest_others"]);
}
