//! Evaluation that would run away ends as unknown, and harms nothing.

use acl2ml::eval::{Cases, Machine, Val};
use acl2ml::syntax::{Symbol, Term, Value};

use crate::{for_each_statement, with_oracle};

fn value(machine: &mut Machine, term: &Term) -> Val {
    machine.vector(term, &Cases { vars: vec![], rows: vec![vec![]] })[0]
}

#[test]
fn runaway_evaluation_is_unknown() {
    let terms = [
        "(fib 1000)",
        "(expt 2 (fact 20))",
        "(expt 2/3 (- (fact 15)))",
        "(ash 1 (fact 15))",
        "(fact 100000)",
        "(unary-plus 100000000 0)",
        "(make-list 1000000000)",
        "(leaves (bush 200))",
        "(equal (bush 200) (bush 200))",
        "(mystery (bush 200))",
        "(lexorder (list (bush 200)) (list (bush 200)))",
    ];
    for_each_statement(&terms, |tester, statement| {
        let machine = &mut tester.machine;
        machine.set_fuel(2_000_000);
        assert_eq!(value(machine, &statement.conclusion), Val::UNKNOWN, "{statement:?}");
        let fib = machine.function(Symbol::acl2("FIB")).unwrap();
        assert_eq!(machine.apply(fib, &[Val::int(10)]), Val::int(55));
        assert_eq!(machine.apply(fib, &[Val::UNKNOWN]), Val::UNKNOWN);
        assert!(machine.bytes() < 1 << 20, "{statement:?} kept {} bytes", machine.bytes());
    });
}

#[test]
fn tail_calls_take_no_stack() {
    for_each_statement(&["(len (flip-onto (make-list 100000) nil))"], |tester, statement| {
        tester.machine.set_fuel(1_000_000);
        assert_eq!(value(&mut tester.machine, &statement.conclusion), Val::int(100_000));
    });
}

#[test]
fn shared_structure_is_kept_shared_and_not_exported() {
    for_each_statement(&["(bush 200)"], |tester, statement| {
        let bush = value(&mut tester.machine, &statement.conclusion);
        assert!(bush.is_known() && tester.machine.bytes() < 1 << 16);
        assert_eq!(tester.machine.export(bush), None);
    });
}

#[test]
fn a_vast_constant_costs_a_test_no_more_than_its_conses() {
    let statements =
        ["(not (equal (cons x (bush 60)) y))", "(implies (member x (bush 60)) (listp x))"];
    for_each_statement(&statements, |tester, statement| {
        tester.test(statement, 300);
        tester.hardest_test(statement, 100_000);
        assert!(tester.machine.bytes() < 1 << 22, "{statement:?}");
    });
}

#[test]
fn long_and_deep_values_pass_through() {
    with_oracle(|oracle| {
        let mut machine = Machine::new(oracle.theory(&[]));
        let long: Value = (0..1_000_000).map(Value::Int).collect();
        let deep = (0..1_000_000).fold(Value::NIL, |inner, _| Value::cons(inner, Value::T));
        for value in [long, deep] {
            let val = machine.import(&value);
            assert!(machine.export(val) == Some(value));
        }
    });
}

#[test]
fn wide_terms_and_unknown_functions_do_no_harm() {
    with_oracle(|oracle| {
        let mut machine = Machine::new(oracle.theory(&[]));
        let call = |name: &str, args: Vec<Term>| Term::app(Symbol::acl2(name), args);
        let fib = || call("FIB", vec![Term::int(3)]);
        let list = (0..900).fold(Term::NIL, |rest, _| call("CONS", vec![fib(), rest]));
        assert_eq!(value(&mut machine, &call("LEN", vec![list])), Val::int(900));
        let registers = (0..900).fold(Term::NIL, |rest, _| call("JOIN", vec![fib(), rest]));
        let free = Term::Var(Symbol::acl2("X"));
        for term in [registers, free, call("NO-SUCH", vec![]), call("FIB", vec![])] {
            assert_eq!(value(&mut machine, &term), Val::UNKNOWN);
        }
    });
}
