//! Counter-examples for the user.

use acl2ml::eval::{TestResult, Tester};
use acl2ml::syntax::{Symbol, Value, read};
use acl2ml::theory::Statement;

use crate::{for_each_statement, with_oracle};

/// The counter-example's values, once ACL2 has confirmed them. The search is cut into many slices.
fn refuted(text: &str) -> Value {
    let mut values = Value::NIL;
    with_oracle(|oracle| {
        let formula = oracle.translate(text);
        let statement = Statement::from_formula(&formula);
        let mut tester = Tester::new(oracle.theory(&statement.functions()), 1);
        let example = (0..1_000_000).find_map(|_| tester.refute(&statement, 1000));
        let (vars, row): (Vec<Symbol>, Vec<Value>) = example.expect(text).into_iter().unzip();
        values = row.iter().cloned().collect();
        oracle.set_cases(&vars, &[row]);
        assert!(oracle.call("ORACLE-HOLDS", &[formula.to_value()]).is_nil(), "{text}: {values:?}");
    });
    values
}

#[test]
fn counter_examples_are_shrunk_and_natural_where_they_can_be() {
    for (text, smallest) in [
        ("(< (fib n) (* 10 (+ 1 (nfix n))))", "((12))"),
        ("(equal (flip x) x)", "(((0 1)) ((1 0)))"),
        ("(equal (join x y) (join y x))", "(((0) (1)) ((1) (0)))"),
        ("(implies (equal x y) (< (len x) 3))", "(((0 0 0) (0 0 0)))"),
        ("(equal (flip (flip x)) x)", "((0) ((0 . 0)))"),
        ("(natp (ceiling n 360))", "((-360))"),
        ("(implies (rationalp x) (<= x (* x x)))", "((1/2))"),
        ("(equal (fib 10) 56)", "(())"),
    ] {
        let found = refuted(text);
        assert!(read(smallest).unwrap().iter().any(|it| *it == found), "{text}: {found:?}");
    }
}

#[test]
fn the_directed_search_finds_what_chance_would_not() {
    refuted("(not (colouringp colours (braid 9 9)))");
    refuted("(implies (and (risingp x) (equal (len x) 15)) (< (nth 7 x) 5))");
    refuted("(not (equal (flip x) '(a \"b\" (c . 1/7) #\\d 12345)))");
    refuted("(implies (formulap x) (not (and (consp x) (equal (meaning x nil) 91))))");
}

#[test]
fn what_only_a_long_list_refutes_is_refuted_with_little_work() {
    let statements = ["(< (len (flip x)) 50)", "(< (expt 256 (len x)) (expt 2 192))"];
    for_each_statement(&statements, |tester, statement| {
        assert!(tester.refute(statement, 200_000).is_some(), "{statement:?}");
        assert!(matches!(tester.test(statement, 60), TestResult::Failed(_)), "{statement:?}");
    });
}

#[test]
fn theorems_and_models_give_no_counter_example() {
    let statements = [
        "(equal (flip-onto x nil) (flip x))",
        "(implies (risingp x) (no-duplicatesp x))",
        "(equal (mystery x) (mystery y))",
        "(equal (combine x y) (combine y x))",
        "(overlap x y)",
        "(equal (hidden x) x)",
        "(er hard? 'top \"~x0\" x)",
        "(equal (fib (+ 100 (nfix n))) 1)",
    ];
    for_each_statement(&statements, |tester, statement| {
        assert_eq!(tester.refute(statement, 1_000_000), None, "{statement:?}");
    });
}
