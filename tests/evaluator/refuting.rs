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
    for_each_statement(&["(implies (true-listp x) (< (ones x) 256))"], |tester, statement| {
        for seed in 0..8 {
            let mut tester = Tester::new(tester.machine.theory().clone(), seed);
            assert!(tester.refute(statement, 600_000).is_some(), "seed {seed}");
        }
    });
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
        "(equal (fib (+ 100 (nfix n))) 1)",
    ];
    for_each_statement(&statements, |tester, statement| {
        assert_eq!(tester.refute(statement, 1_000_000), None, "{statement:?}");
    });
}

/// Each with its one smallest counter-example.
const AT_A_CONSTANT: &[(&str, &str)] = &[
    ("(< (add-up x) (ash 1 48))", "((281474976710656))"),
    ("(implies (natp a) (equal (low-bits a) a))", "(281474976710656)"),
    ("(implies (natp a) (unsigned-byte-p 64 a))", "(18446744073709551616)"),
    ("(implies (natp a) (not (equal (logxor a 3) 987654321)))", "(987654322)"),
    ("(implies (integerp a) (< (- (expt 2 40)) (* 2 (min a 0))))", "(-549755813888)"),
    ("(implies (characterp c) (not (equal (logxor 1 (char-code c)) 127)))", "(#\\~)"),
    ("(implies (symbolp s) (not (equal (string-downcase (symbol-name s)) \"halt\")))", "(|halt|)"),
    ("(not (lexorder (list 'secret 0) (list (if (lexorder k 'secret) k 0) 0)))", "(secret)"),
];

#[test]
fn what_is_false_only_at_a_constant_is_refuted_there() {
    for (text, smallest) in AT_A_CONSTANT {
        let expected = read(smallest).unwrap();
        assert_eq!(refuted(text), expected, "{text}");
    }
}

#[test]
fn the_hardest_test_reaches_every_length_that_a_constant_suggests() {
    let statements = [
        "(implies (true-listp x) (equal (keep 1000 x) x))",
        "(implies (true-listp x) (equal (keep (expt 2 16) x) x))",
        "(implies (true-listp x) (equal (keep 700 (flip x)) (flip x)))",
        "(implies (risingp x) (equal (len (keep 5000 x)) (len x)))",
        "(implies (no-duplicatesp (strip-cars x)) (equal (len (keep 900 x)) (len x)))",
        "(implies (equal (len x) (len y)) (equal (len (keep 2000 x)) (len y)))",
        "(implies (true-listp x) (< (ones x) 256))",
        "(implies (stringp s) (unsigned-byte-p 12 (length s)))",
        "(< (height x) 800)",
        "(implies (<= (len s) 300) (<= (length s) 300))",
        "(implies (bytesp x) (< (add-up x) 100000))",
        "(implies (and (bytesp x) (natp n) (< n 256) (< (add-up x) 100000)) (< (+ n (add-up x)) 100000))",
    ];
    for_each_statement(&statements, |tester, statement| {
        assert!(tester.hardest_test(statement, 100_000).is_some(), "{statement:?}");
    });
}

#[test]
fn a_bound_that_no_test_can_reach_is_tried_at_a_smaller_scale() {
    for (text, fails) in [
        ("(implies (true-listp x) (equal (keep 1000000 x) x))", true),
        ("(implies (true-listp x) (< (len (flip x)) (expt 2 32)))", true),
        ("(implies (< (len x) (expt 2 32)) (< (len (cons a x)) (+ 1 (expt 2 32))))", false),
        ("(implies (unsigned-byte-p 48 a) (equal (low-bits a) a))", false),
    ] {
        for_each_statement(&[text], |tester, statement| {
            assert_eq!(tester.fails_at_scale(statement), fails, "{text}");
        });
    }
}

#[test]
fn a_thorough_test_gives_variables_the_quoted_symbols() {
    let statements = ["(equal (tagged (list a b) c) (list a b))"];
    for_each_statement(&statements, |tester, statement| {
        assert!(matches!(tester.test(statement, 300), TestResult::Failed(_)), "{statement:?}");
    });
}

#[test]
fn the_constants_of_the_goal_are_tried_on_its_lemmas() {
    // Only ACL2's own definition has the symbol that makes the lemma false.
    let formulas = ["(equal k :header)", "(not (header 'a (list (list k) (cons k 1))))"];
    let mut goal = None;
    for_each_statement(&formulas, |tester, statement| match goal.replace(statement.formula()) {
        None => {}
        Some(goal) => {
            tester.goals.push(goal);
            let found = tester.hardest_test(statement, 0).expect("a counter-example");
            assert_eq!(found[0].1, read(":header").unwrap());
        }
    });
}
