//! Cases and verdicts for statements.

use acl2ml::eval::{TestResult, Tester, Typing, Val};
use acl2ml::syntax::{Term, distinct};
use acl2ml::theory::Statement;

use crate::for_each_statement;

const COUNT: usize = 200;

/// Theorems that need each of their hypotheses.
const THEOREMS: &[&str] = &[
    "(equal (flip-onto x done) (join (flip x) done))",
    "(implies (true-listp x) (equal (flip (flip x)) x))",
    "(implies (acl2-numberp a) (equal (fact-onto n a) (* a (fact n))))",
    "(equal (leaves (mirror x)) (flip (leaves x)))",
    "(implies (and (risingp x) (true-listp x)) (equal (sorted x) x))",
    "(implies (and (same-bag x y) (same-bag y z)) (same-bag x z))",
    "(implies (and (subsetp x y) (no-duplicatesp x)) (<= (len x) (len y)))",
    "(implies (and (equal (len x) (len y)) (true-listp y)) (equal (strip-cdrs (pairlis$ x y)) y))",
    "(implies (assoc k a) (member k (strip-cars a)))",
    "(implies (alistp a) (equal (assoc k (append a b)) (or (assoc k a) (assoc k b))))",
    "(implies (formulap x) (acl2-numberp (meaning x env)))",
    "(implies (and (natp i) (< i (len x))) (member (nth i x) x))",
    "(implies (and (equal (mod a 7) 0) (equal (mod b 7) 0)) (equal (mod (+ (ifix a) (ifix b)) 7) 0))",
    "(implies (and (integerp n) (< 1000 n)) (posp (- n 1000)))",
    "(implies (equal z (join x y)) (equal (len z) (+ (len x) (len y))))",
    "(implies (and (consp x) (equal (flip (cdr x)) (cdr x))) (equal (flip x) (join (cdr x) (list (car x)))))",
    "(equal (car (hidden x)) x)",
    "(implies (true-listp x) (equal (loop$ for e in x collect e) x))",
    "(implies (tallyp s) (integerp (slotsi 2 s)))",
    "(equal (unary-power m (unary-plus n 1)) (unary-times m (unary-power m (nfix n))))",
];

fn holds(tester: &mut Tester, term: &Term, statement: &Statement, row: &[Val]) -> Option<bool> {
    let code = tester.machine.compile(term, &statement.vars());
    tester.machine.holds(&code, row)
}

#[test]
fn theorems_pass_in_many_cases() {
    for_each_statement(THEOREMS, |tester, statement| {
        let outcome = tester.test(statement, COUNT);
        let is_healthy = matches!(outcome, TestResult::Passed { met } if met >= COUNT / 8);
        assert!(is_healthy, "{statement:?}: {outcome:?}");
    });
}

#[test]
fn a_missing_hypothesis_is_noticed() {
    for_each_statement(THEOREMS, |tester, statement| {
        for dropped in 0..statement.hyps.len() {
            let mut weakened = statement.clone();
            weakened.hyps.remove(dropped);
            let TestResult::Failed(example) = tester.test(&weakened, 2 * COUNT) else {
                panic!("{weakened:?} did not fail");
            };
            let row: Vec<Val> = example.iter().map(|(_, val)| *val).collect();
            assert_eq!(holds(tester, &weakened.formula(), &weakened, &row), Some(false));
        }
    });
}

#[test]
fn cases_are_distinct_and_meet_the_hypotheses() {
    for_each_statement(THEOREMS, |tester, statement| {
        for typing in [Typing::Natural, Typing::Any] {
            let cases = tester.cases(statement, typing, 20);
            assert_eq!(cases.vars, statement.vars());
            assert_eq!(distinct(&cases.rows).len(), 20, "{statement:?}");
            let met = tester.machine.vector(&Term::conjoin(&statement.hyps), &cases);
            assert!(met.iter().all(|val| val.is_true()), "{statement:?}");
        }
    });
}

/// Each is a term, what is true of all its natural cases, and what is true of at least an eighth.
#[test]
fn natural_cases_have_the_kind_that_the_definitions_expect() {
    let expectations = [
        "(list (fact-onto n a) (and (natp n) (natp a)) (< 2 n))",
        "(list (flip-onto x y) (and (nat-listp x) (nat-listp y)) (and (cddr x) y))",
        "(list (insert e x) (and (natp e) (nat-listp x)) (member e x))",
        "(list (mirror x) t (and (consp (car x)) (consp (cdr x))))",
        "(list (assoc k a) (alistp a) (assoc k a))",
        "(list (closing s i) (and (stringp s) (natp i)) (closing s i))",
        "(list (meaning x env) (alistp env) (member (car x) '(plus minus)))",
    ];
    for_each_statement(&expectations, |tester, expectation| {
        let lists = std::iter::successors(Some(&expectation.conclusion), |list| list.args().get(1));
        let parts: Vec<&Term> = lists.filter_map(|list| list.args().first()).collect();
        let cases = tester.cases(&Statement::new(vec![], parts[0].clone()), Typing::Natural, 40);
        let [always, often] = [parts[1], parts[2]].map(|property| {
            tester.machine.vector(property, &cases).iter().filter(|val| val.is_true()).count()
        });
        assert!(always == 40 && often >= 5, "{:?}: {always} and {often} of 40", parts[0]);
    });
}

#[test]
fn solved_cases_are_not_all_trivial() {
    let statements = [
        "(implies (risingp x) (consp (cddr x)))",
        "(implies (same-bag x y) (and (consp (cdr x)) (not (equal x y))))",
        "(implies (formulap x) (or (consp (cadr x)) (consp (caddr x))))",
        "(implies (equal (mod a b) 0) (and (< 1 b) (< b a)))",
    ];
    for_each_statement(&statements, |tester, statement| {
        let cases = tester.cases(statement, Typing::Natural, 50);
        let values = tester.machine.vector(&statement.conclusion, &cases);
        let interesting = values.iter().filter(|val| val.is_true()).count();
        assert!(interesting >= 8, "{statement:?}: {interesting} of 50");
    });
}

#[test]
fn a_stobj_too_large_to_solve_for_comes_from_its_creator() {
    let statements = ["(implies (and (archivep s) (natp i) (< i 2000)) (integerp (pagesi i s)))"];
    for_each_statement(&statements, |tester, statement| {
        let outcome = tester.test(statement, COUNT);
        assert!(matches!(outcome, TestResult::Passed { .. }), "{outcome:?}");
    });
}

#[test]
fn hopeless_statements_are_untested_after_bounded_work() {
    let statements = [
        "(implies (and (risingp x) (< (cadr x) (car x)) (consp (cdr x))) nil)",
        "(implies (equal (flip x) (cons a x)) nil)",
        "(implies (equal (fib (+ 100 (nfix n))) 1) nil)",
        "(equal (fib (+ 100 (nfix n))) 1)",
    ];
    for_each_statement(&statements, |tester, statement| {
        let before = tester.machine.work();
        assert_eq!(tester.test(statement, COUNT), TestResult::Untested, "{statement:?}");
        assert!(tester.machine.work() - before < 2_000_000, "{statement:?}");
    });
}

#[test]
fn a_small_domain_is_tested_in_full() {
    let statements = ["(equal (fib 10) 55)", "(implies (booleanp p) (equal (not (not p)) p))"];
    for_each_statement(&statements, |tester, statement| {
        let met = 1 + statement.hyps.len();
        assert_eq!(tester.test(statement, COUNT), TestResult::Passed { met });
    });
}

#[test]
fn models_screen_statements_about_constrained_functions() {
    let true_ones = [
        "(implies (equal x (flip y)) (equal (mystery x) (mystery (flip-onto y nil))))",
        "(equal (combine (combine x y) z) (combine x (combine y z)))",
        "(iff (overlap x y) (overlap y x))",
        "(implies (and (divides d m) (divides d n)) (divides d (+ (* 9 m) (* 9 n))))",
    ];
    for_each_statement(&true_ones, |tester, statement| {
        assert!(tester.needs_model(statement));
        let outcome = tester.test(statement, COUNT);
        assert!(!matches!(outcome, TestResult::Failed(_)), "{statement:?}: {outcome:?}");
    });
    let false_ones = [
        "(equal (mystery (flip x)) (mystery x))",
        "(equal (combine x y) (combine y x))",
        "(implies (overlap x y) (subsetp x y))",
        "(implies (overlap x (join y z)) (overlap x y))",
    ];
    for_each_statement(&false_ones, |tester, statement| {
        assert!(matches!(tester.test(statement, COUNT), TestResult::Failed(_)), "{statement:?}");
    });
    for_each_statement(THEOREMS, |tester, statement| assert!(!tester.needs_model(statement)));
}

#[test]
fn a_model_meets_its_axioms_and_constraints_or_is_not_used() {
    let consequences = ["(< 0 (price (flip x)))", "(natp (rank x))", "(consp (wrapped x))"];
    for_each_statement(&consequences, |tester, statement| {
        let outcome = tester.test(statement, COUNT);
        assert!(matches!(outcome, TestResult::Passed { .. }), "{statement:?}: {outcome:?}");
    });
    for_each_statement(&["(equal (price x) (price y))"], |tester, statement| {
        assert!(matches!(tester.test(statement, COUNT), TestResult::Failed(_)));
    });
    for_each_statement(&["(stringp (label x))"], |tester, statement| {
        assert_eq!(tester.test(statement, COUNT), TestResult::Untested);
    });
}

#[test]
fn a_seed_gives_the_same_cases() {
    for_each_statement(THEOREMS, |tester, statement| {
        let [first, again, other] = [7, 7, 8].map(|seed| {
            let mut tester = Tester::new(tester.machine.theory().clone(), seed);
            let rows = tester.cases(statement, Typing::Any, 10).rows;
            rows.concat().into_iter().map(|val| tester.machine.export(val)).collect::<Vec<_>>()
        });
        assert!(first == again && first != other, "{statement:?}");
    });
}

#[test]
fn tables_within_tables_are_filled_by_their_own_writer() {
    let older = "(< (peek :age (peek i people)) (len (peek :pets (peek j people))))";
    for_each_statement(&[older], |tester, statement| {
        let cases = tester.cases(statement, Typing::Natural, 200);
        let truths = tester.machine.vector(&statement.conclusion, &cases);
        let [age, _] = statement.conclusion.args() else { panic!() };
        let ages = tester.machine.vector(age, &cases);
        assert!(ages.iter().filter(|age| age.as_int().is_some()).count() > 50);
        assert!(truths.iter().filter(|truth| truth.is_true()).count() > 15);
    });
}
