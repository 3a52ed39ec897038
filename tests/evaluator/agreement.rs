//! Seeded comparisons with ACL2's own evaluator, on arguments of every kind.

use acl2ml::acl2::protocol::{Evaluate, Evaluated};
use acl2ml::eval::{Cases, Machine};
use acl2ml::logic::needed_functions;
use acl2ml::syntax::{Symbol, Term, Value, read};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::oracle::Oracle;
use crate::with_oracle;

/// Each kind of atom, and numbers on both sides of each change of representation.
const ATOMS: &str = r#"(0 1 -1 2 3 7 -6 65 255 256 1/2 -7/3 2/3 #c(1 2) #c(0 -1/2) #c(1 -2)
    576460752303423487 576460752303423488 -576460752303423488 -576460752303423489
    9223372036854775807 -9223372036854775808 -18446744073709551617 4294967296
    2147483647/2 2147483649/2 -2147483648/3 1/268435455 1/268435456
    #c(18446744073709551616 1) nil t a b list string car :a :list acl2-pc::a
    #\a #\A #\Space "" "a" "ab" "B" "NIL" "ACL2" "KEYWORD")"#;
const SMALL_ATOMS: &str = r#"(0 1 2 3 4 -1 -2 1/2 #c(1 1) nil nil t a plus minus #\a "ab")"#;

const DEFINED: [&str; 30] = [
    "FIB",
    "FACT-ONTO",
    "JOIN",
    "FLIP",
    "FLIP-ONTO",
    "INSERT",
    "SORTED",
    "RISINGP",
    "SAME-BAG",
    "LEAVES",
    "MIRROR",
    "SWAP-HALVES",
    "EVEN-LENGTH-P",
    "TWICE",
    "FORMULAP",
    "MEANING",
    "NATP",
    "IMPLIES",
    "IFF",
    "NFIX",
    "MAX",
    "REVERSE",
    "ASSOC-EQUAL",
    "UPDATE-NTH",
    "NTHCDR",
    "TRUNCATE",
    "CEILING",
    "BINARY-LOGXOR",
    "ACL2-COUNT",
    "LENGTH",
];

fn atoms(text: &str) -> Vec<Value> {
    read(text).unwrap().iter().cloned().collect()
}

fn value(rng: &mut SmallRng, atoms: &[Value], depth: usize) -> Value {
    match rng.random_range(0..if depth == 0 { 1 } else { 5 }) {
        0..3 => atoms.choose(rng).unwrap().clone(),
        3 => Value::cons(value(rng, atoms, depth - 1), value(rng, atoms, depth - 1)),
        _ => (0..rng.random_range(1..5)).map(|_| value(rng, atoms, depth - 1)).collect(),
    }
}

fn variables() -> [Symbol; 3] {
    ["X", "Y", "Z"].map(Symbol::acl2)
}

/// Asserts that both agree wherever the machine knows a value, and says how often it does.
fn compare(oracle: &mut Oracle, machine: &mut Machine, term: &Term, rows: &[Vec<Value>]) -> usize {
    let imported = rows.iter().map(|row| row.iter().map(|value| machine.import(value)).collect());
    let cases = Cases { vars: variables().into(), rows: imported.collect() };
    let results = machine.vector(term, &cases).into_iter().zip(rows);
    // What is too much for the machine can take ACL2 for ever, or kill it.
    let known = results.filter(|(val, _)| val.is_known()).map(|(val, row)| (val, row.clone()));
    let (vals, rows): (Vec<_>, Vec<_>) = known.unzip();
    oracle.set_cases(&cases.vars, &rows);
    let expected = oracle.call("ORACLE-VALUES", &[term.to_value()]);
    assert_eq!(expected.iter().count(), rows.len());
    for ((val, row), expected) in vals.iter().zip(&rows).zip(expected.iter()) {
        assert_eq!(machine.export(*val).as_ref(), Some(expected), "{term:?} on {row:?}");
        assert_eq!(*val, machine.import(expected), "two forms of {expected:?}, from {term:?}");
    }
    rows.len()
}

/// Outside its guard ACL2 runs a definition, and these count in unary.
fn is_slow_in_acl2(name: Symbol) -> bool {
    ["FLOOR", "MOD", "NONNEGATIVE-INTEGER-QUOTIENT", "EXPT", "ASH"]
        .map(Symbol::acl2)
        .contains(&name)
}

#[test]
fn every_builtin_agrees() {
    with_oracle(|oracle| {
        let (mut rng, all) = (SmallRng::seed_from_u64(1), atoms(ATOMS));
        let mut machine = Machine::new(oracle.theory(&[]));
        let is_small = |value: &Value| format!("{value:?}").len() < 11 && value.as_int() < Some(99);
        let is_integer = |value: &Value| format!("{value:?}").parse::<i128>().is_ok();
        for (name, arity) in Machine::builtins() {
            let mut rows = Vec::new();
            for (place, a) in all.iter().enumerate() {
                let seconds = if arity == 2 { &all[..] } else { &all[place..=place] };
                rows.extend(seconds.iter().map(|b| vec![a.clone(), b.clone(), Value::T]));
            }
            rows.extend((0..300).map(|_| (0..3).map(|_| value(&mut rng, &all, 2)).collect()));
            if is_slow_in_acl2(name) {
                let is_guarded = |row: &[Value]| match name.name() {
                    b"FLOOR" | b"MOD" => {
                        is_integer(&row[0]) && is_integer(&row[1]) && row[1] != Value::Int(0)
                            // GCL overflows when it divides this by -1.
                            && row[0] != Value::Int(i64::MIN)
                    }
                    b"EXPT" | b"ASH" => {
                        is_integer(&row[0]) && is_integer(&row[1]) && is_small(&row[1])
                    }
                    _ => false,
                };
                let is_tame = |value: &Value| {
                    value.is_cons()
                        || is_small(value) && value.as_int() > Some(-9)
                        || !is_integer(value) && is_small(value)
                };
                rows.retain(|row| is_guarded(row) || row[..2].iter().all(is_tame));
            }
            if name == Symbol::acl2("NTH") {
                // Within the guard, SBCL counts the whole index down even past the end of the list.
                let is_list = |value: &Value| value.is_nil() || value.is_cons();
                rows.retain(|row| !is_integer(&row[0]) || is_small(&row[0]) || !is_list(&row[1]));
            }
            let mut args: Vec<Term> = variables().into_iter().take(arity).map(Term::Var).collect();
            if name == Symbol::acl2("RETURN-LAST") {
                args[0] = Term::Const(Symbol::acl2("PROGN").into());
            }
            let known = compare(oracle, &mut machine, &Term::app(name, args), &rows);
            assert!(known * 10 > rows.len() * 7, "{name} knew {known} of {}", rows.len());
        }
    });
}

fn term(rng: &mut SmallRng, functions: &[(Symbol, usize)], atoms: &[Value], depth: usize) -> Term {
    let choice = rng.random_range(0..if depth == 0 { 3 } else { 16 });
    let &(function, arity) = functions.choose(rng).unwrap();
    let mut terms = |count| (0..count).map(|_| term(rng, functions, atoms, depth - 1)).collect();
    let branch = |terms: Vec<Term>| Term::app(Symbol::acl2("IF"), terms);
    match choice {
        0 => Term::Const(value(rng, atoms, 1)),
        1 | 2 => Term::Var(*variables().choose(rng).unwrap()),
        3 => branch(terms(3)),
        4 => Term::conjoin(&terms(2)),
        5 => branch(
            [0, 0, 1]
                .map({
                    let parts: Vec<Term> = terms(2);
                    move |place| parts[place].clone()
                })
                .into(),
        ),
        6 => {
            let parts: Vec<Term> = terms(4);
            let lambda =
                acl2ml::syntax::Lambda { formals: variables().into(), body: parts[3].clone() };
            Term::Let(lambda.into(), parts[..3].into())
        }
        _ => Term::app(function, terms(arity)),
    }
}

#[test]
fn random_terms_agree() {
    with_oracle(|oracle| {
        let (mut rng, atoms) = (SmallRng::seed_from_u64(2), atoms(SMALL_ATOMS));
        let defined = DEFINED.map(Symbol::acl2);
        let theory = oracle.theory(&defined);
        let arity = |name| (name, theory.function(name).unwrap().formals.len());
        let is_plain = |&(name, _): &(Symbol, usize)| {
            !is_slow_in_acl2(name) && name != Symbol::acl2("RETURN-LAST")
        };
        let functions: Vec<_> =
            Machine::builtins().filter(is_plain).chain(defined.map(arity)).collect();
        let (mut machine, mut known) = (Machine::new(theory), 0);
        for _ in 0..1200 {
            let term = term(&mut rng, &functions, &atoms, 4);
            let mut row = || (0..3).map(|_| value(&mut rng, &atoms, 2)).collect();
            let rows: Vec<Vec<Value>> = (0..8).map(|_| row()).collect();
            known += compare(oracle, &mut machine, &term, &rows);
        }
        assert!(known > 1200 * 7, "only {known} values were known");
    });
}

#[test]
fn loops_and_what_acl2_must_open_agree() {
    let texts = [
        "(loop$ for e in x sum (len e))",
        "(loop$ for e in x as i from 1 to 3 when (consp e) collect (list i y (car e)))",
        "(loop$ for e on x until (equal (car e) y) append (loop$ for d in e collect (cons d z)))",
        "(loop$ with r = x with n = 0 do :measure (acl2-count r)
                (if (atom r) (return n) (progn (setq n (+ n (nfix (car r)))) (setq r (cdr r)))))",
        "(list (apply$ 'binary-append (list x y)) (apply$ 'nfix z) (always$ 'consp x))",
        "(list (hidden x) (er hard? 'top \"~x0\" y))",
        "(update-slotsi (+ 4 (len x)) y (update-total z (create-tally)))",
    ];
    with_oracle(|oracle| {
        let (mut rng, atoms) = (SmallRng::seed_from_u64(3), atoms(SMALL_ATOMS));
        for text in texts {
            let term = oracle.translate(text);
            let mut machine = Machine::without_models(oracle.theory(&needed_functions(&term)));
            let mut row = || (0..3).map(|_| value(&mut rng, &atoms, 2)).collect();
            let rows: Vec<Vec<Value>> = (0..20).map(|_| row()).collect();
            let code = machine.compile(&term, &variables());
            let variables = variables().into();
            let values = oracle.ask(&Evaluate { term, variables, rows: rows.clone() });
            for (row, Evaluated(expected)) in rows.iter().zip(values) {
                let imported: Vec<_> = row.iter().map(|value| machine.import(value)).collect();
                let val = machine.evaluate(&code, &imported);
                assert!(expected.is_some() && machine.export(val) == expected, "{text} on {row:?}");
            }
        }
    });
}
