use super::matrix::Matrix;
use super::*;
use crate::syntax::{Symbol, Term, Value, read, read_all};
use crate::theory::{Function, Origin, Theorem, Theory};

/// A theory from `(defun name formals body)` and `(defthm name formula . used)` forms, whose terms
/// are translated but for the quotes on numbers and `nil`.
pub(crate) fn theory(text: &str) -> Theory {
    let symbols = |list: &Value| list.iter().filter_map(Value::as_symbol).collect::<Vec<_>>();
    let mut theory = Theory::default();
    for form in read_all(text).unwrap() {
        let (name, origin) = (form.nth(1).as_symbol().unwrap(), Origin::User);
        if form.head() == Some(Symbol::acl2("DEFUN")) {
            let (formals, body) = (symbols(form.nth(2)), quoted(form.nth(3)));
            let clique: Vec<_> = body.functions().into_iter().filter(|&f| f == name).collect();
            let measure = Term::app(Symbol::acl2("ACL2-COUNT"), [Term::Var(formals[0])]);
            let measure = (!clique.is_empty()).then_some(measure);
            let (body, model, guard, enabled) = (Some(body), None, Term::T, true);
            theory.add_function(Function {
                name,
                formals,
                body,
                model,
                guard,
                measure,
                clique,
                enabled,
                origin,
            });
        } else {
            let (formula, used) = (quoted(form.nth(2)), Some(symbols(form.cdr().cdr().cdr())));
            let (classes, hints) = (vec![Symbol::keyword("REWRITE")], Value::NIL);
            theory.add_theorem(Theorem {
                name,
                formula,
                classes,
                used,
                hints,
                enabled: true,
                in_world: true,
                origin,
            });
        }
    }
    theory
}

pub(crate) fn term(text: &str) -> Term {
    quoted(&read(text).unwrap())
}

fn quoted(value: &Value) -> Term {
    match value.head() {
        Some(head) if head != Symbol::acl2("QUOTE") => {
            Term::app(head, value.cdr().iter().map(quoted))
        }
        _ if value.is_number() || value.is_nil() => Term::Const(value.clone()),
        _ => Term::from_value(value).unwrap(),
    }
}

pub(crate) fn name(text: &str) -> Symbol {
    Symbol::acl2(text.to_ascii_uppercase())
}

pub(crate) const FACT: &str = "
    (defun fact (n) (if (zp n) 1 (binary-* n (fact (binary-+ -1 n)))))
    (defun fact-loop (n a) (if (zp n) a (fact-loop (binary-+ -1 n) (binary-* n a))))
    (defthm fact-lemma (implies (natp a) (equal (fact-loop n a) (binary-* a (fact n)))))
    (defthm fact-correct (implies (natp n) (equal (fact-loop n 1) (fact n))) fact-lemma)";

pub(crate) const FIB: &str = "
    (defun fib (n)
      (if (zp n) 0 (if (equal n 1) 1 (binary-+ (fib (binary-+ -1 n)) (fib (binary-+ -2 n))))))
    (defun fib-loop (n j k)
      (if (zp n) j (if (equal n 1) k (fib-loop (binary-+ -1 n) k (binary-+ j k)))))";

pub(crate) const FIB_CORRECT: &str = "(implies (natp n) (equal (fib-loop n 0 1) (fib n)))";

pub(crate) const LISTS: &str = "
    (defun app (x y) (if (consp x) (cons (car x) (app (cdr x) y)) y))
    (defun rev (x) (if (endp x) nil (app (rev (cdr x)) (cons (car x) nil))))
    (defun ins (a x) (if (endp x) (cons a nil) (if (< a (car x)) (cons a x) (cons (car x) (ins a (cdr x))))))
    (defun isort (x) (if (endp x) nil (ins (car x) (isort (cdr x)))))
    (defun both (x y) (if (endp x) nil (cons (car x) (both (cdr x) (cdr y)))))
    (defthm app-assoc (equal (app (app x y) z) (app x (app y z))))
    (defthm both-assoc (equal (both (both x y) z) (both x (both y z))))
    (defthm consp-of-ins (consp (ins a x)))
    (defthm consp-of-app (implies (consp x) (consp (app x y))))
    (defthm rev-rev (implies (true-listp x) (equal (rev (rev x)) x)))
    (defthm sort-sort (implies (true-listp x) (equal (isort (isort x)) (isort x))))";

fn theorems(theory: &Theory, params: Params) -> Space {
    let items = theory.theorems().iter().map(|theorem| Item::Formula(theory, &theorem.formula));
    Space::new(&items.collect::<Vec<_>>(), params, Thoroughness::THOROUGH)
}

fn everything() -> String {
    format!("{FACT} {FIB} (defthm fib-correct {FIB_CORRECT}) {LISTS}")
}

fn every_params() -> impl Iterator<Item = Params> {
    let algorithms = [Algorithm::KMeans, Algorithm::Em, Algorithm::FarthestFirst].into_iter();
    algorithms
        .flat_map(|algorithm| (1..=5).map(move |granularity| Params { algorithm, granularity }))
}

#[test]
fn the_matrix_of_a_definition_has_the_papers_cells_and_values() {
    let theory = theory(FACT);
    let items = [Item::Definition(&theory, name("fact"))];
    let cells = Space::new(&items, Params::default(), Thoroughness::QUICK).cells(0);
    assert_eq!((cells.len(), cells[0].len()), (7, 7));
    assert_eq!(cells[0][4], [5.15], "if");
    assert_eq!(cells[1][1], [4.31], "the constant 1");
    assert_eq!(cells[1][3], [4.1875], "binary-*");
    assert_eq!(cells[2][0], [1.0, 1.0], "n twice");
    assert_eq!(cells[2][2], [-4.1938], "the recursive call, measured by acl2-count");
    assert_eq!(cells.iter().flatten().flatten().count(), 10);
}

#[test]
fn a_defined_function_has_a_value_from_its_cluster() {
    let theory = theory(&everything());
    let goal = term("(cons (fact n) (cons (fact-loop n a) (fib-loop n j k)))");
    let cells =
        Space::new(&[Item::Formula(&theory, &goal)], Params::default(), Thoroughness::QUICK)
            .cells(0);
    let (fact, fact_loop, fib_loop) = (cells[2][2][0], cells[3][3][0], cells[3][4][0]);
    for value in [fact, fact_loop, fib_loop] {
        assert!(value > 7.0 && (value - 5.0) % 2.0 <= 1.0, "{value} is not 5 + 2j + p");
    }
    assert!((fact_loop - fib_loop).abs() < 1.0);
}

#[test]
fn every_algorithm_and_granularity_finds_the_families() {
    let theory = theory(&everything());
    let place = |theorem| theory.theorems().iter().position(|t| t.name == name(theorem)).unwrap();
    for params in every_params() {
        let clusters = theorems(&theory, params).clusters();
        let together = |a, b| clusters.iter().any(|c| c.contains(place(a)) && c.contains(place(b)));
        assert!(together("fact-correct", "fib-correct"), "{params:?}");
        assert!(together("app-assoc", "both-assoc"), "{params:?}");
        assert!(together("rev-rev", "sort-sort"), "{params:?} {clusters:?}");
        let coarse = params.granularity < 3;
        assert!(coarse || !together("fact-correct", "consp-of-ins"), "{params:?}");
        let mut all: Vec<usize> = clusters.iter().flat_map(Cluster::items).collect();
        all.sort();
        assert!(all.into_iter().eq(0..theory.theorems().len()));
        let mut proximities = clusters.iter().flat_map(|cluster| &cluster.members);
        assert!(proximities.all(|member| (0.0..=1.0).contains(&member.1)));
    }
}

#[test]
fn names_are_not_features_and_runs_repeat() {
    let renames =
        [("fact", "zq"), ("fib", "rev-a"), ("isort", "fact"), ("app", "w"), (" n", " x7")];
    let renamed = renames.iter().fold(everything(), |text, (old, new)| text.replace(old, new));
    let renamed = theory(&renamed.replace(" x7il", " nil"));
    let original = theory(&everything());
    for params in every_params() {
        assert_eq!(theorems(&original, params).clusters(), theorems(&renamed, params).clusters());
    }
}

#[test]
fn one_name_in_two_theories_is_two_functions() {
    let (one, two) = (theory(FACT), theory(&FACT.replace("binary-*", "binary-+")));
    let three = theory(&FACT.replace("fact", "other"));
    let goal = term("(natp (fact n))");
    let other = term("(natp (other n))");
    let items =
        [Item::Formula(&one, &goal), Item::Formula(&two, &goal), Item::Formula(&three, &other)];
    let space = Space::new(&items, Params::default(), Thoroughness::QUICK);
    assert!(space.similarity(0, 1) < 0.97);
    assert!(space.similarity(0, 2) > 0.999);
}

#[test]
fn two_theorems_cluster_only_if_they_are_alike() {
    let sizes = |theorems_text: &str| -> Vec<usize> {
        let theory = theory(&format!("{FACT} {FIB}"));
        let goals: Vec<_> = read_all(theorems_text).unwrap().iter().map(quoted).collect();
        let items: Vec<_> = goals.iter().map(|goal| Item::Formula(&theory, goal)).collect();
        let clusters = Space::new(&items, Params::default(), Thoroughness::THOROUGH).clusters();
        clusters.iter().map(|cluster| cluster.members.len()).collect()
    };
    assert_eq!(sizes(&format!("{FIB_CORRECT} (equal (fact-loop n 1) (fact n))")), [2]);
    assert_eq!(sizes(&format!("{FIB_CORRECT} (consp (cons (car x) y))")), [1, 1]);
    assert_eq!(sizes(FIB_CORRECT), [1]);
    assert!(sizes("").is_empty());
}

#[test]
fn the_number_of_clusters_is_the_papers_but_never_too_small() {
    let count =
        |objects, granularity| Params { granularity, ..Params::default() }.cluster_count(objects);
    assert_eq!([1, 2, 3, 4, 5].map(|g| count(150, g)), [16, 18, 21, 25, 30]);
    assert_eq!([0, 2, 6, 20].map(|objects| count(objects, 3)), [1, 1, 2, 4]);
}

#[test]
fn counterparts_follow_the_shape_of_the_recursion() {
    let (source, target) = (theory(FACT), theory(&format!("{FIB} {LISTS}")));
    let to = ["app", "fib-loop", "isort", "fib"].map(name);
    let found =
        counterparts(&source, &["fact", "fact-loop"].map(name), &target, &to, Params::default());
    assert_eq!(found[0].1[0].0, name("fib"), "{found:?}");
    assert_eq!(found[1].1[0].0, name("fib-loop"), "{found:?}");
    assert!(found.iter().all(|(_, ranked)| ranked.len() == to.len()));
}

#[test]
fn a_lemmas_near_duplicate_comes_last() {
    let theory = theory(&format!(
        "{FACT} {LISTS}
         (defthm again (implies (posp a) (equal (fact-loop m a) (binary-* a (fact m)))))
         (defthm goal (equal (fact-loop n 1) (fact n)) app-assoc fact-lemma again car-cons)"
    ));
    let ranked = rank_lemmas(&theory, name("goal"), Params::default());
    assert_eq!(ranked, ["fact-lemma", "app-assoc", "again"].map(name));
}

#[test]
fn shared_features_are_put_in_words() {
    let theory = theory(&everything());
    let shared = theorems(&theory, Params::default()).shared(&[1, 2]);
    let has = |depth, in_hypothesis, words: &str| {
        let mut there =
            shared.iter().filter(|s| (s.depth, s.in_hypothesis) == (depth, in_hypothesis));
        there.any(|shared| shared.feature.contains(words))
    };
    assert!(has(1, false, "EQUAL") && has(1, true, "NATP"), "{shared:?}");
    assert!(has(2, false, "FACT-LOOP, FIB-LOOP"), "{shared:?}");
}

#[test]
fn a_long_chain_of_definitions_and_a_wide_term_are_safe() {
    let chain = (1..20_000).map(|n| format!("(defun f{n} (x) (cons x (f{} x)))", n - 1));
    let theory = theory(&chain.collect::<String>());
    let wide = term(&format!("(f19999 {})", "(car x) ".repeat(5000)));
    let matrix = Matrix::of(Item::Formula(&theory, &wide), &mut Signatures::default());
    assert!(matrix.nodes.len() <= 600 && matrix.nodes[0].column == 6);
}

#[test]
fn more_points_than_a_block_holds_are_all_clustered() {
    let theory = theory(LISTS);
    let goals = theory.theorems().iter().cycle().take(MAX_BLOCK + 300);
    let items: Vec<_> = goals.map(|theorem| Item::Formula(&theory, &theorem.formula)).collect();
    let clusters = Space::new(&items, Params::default(), Thoroughness::QUICK).clusters();
    let sizes: Vec<_> = clusters.iter().map(|cluster| cluster.members.len()).collect();
    assert_eq!(sizes, [300; 6]);
}
