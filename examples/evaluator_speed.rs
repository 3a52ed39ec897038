//! The native evaluator against ACL2's own, on the same terms and cases.
//!
//! `cargo run --release --example evaluator_speed -- [--seconds S] [ACL2...]`

#[path = "../tests/evaluator/oracle.rs"]
mod oracle;

use std::hint::black_box;
use std::time::{Duration, Instant};

use acl2ml::eval::{Cases, STACK_BYTES, TestResult, Tester, Typing};
use acl2ml::syntax::{Symbol, Term, Value};
use acl2ml::theory::Statement;
use clap::Parser;
use oracle::Oracle;

const CASES: usize = 50;
const TERMS: [&str; 8] = [
    "(fib (+ 8 (mod n 5)))",
    "(equal (fact-onto n a) (* a (fact n)))",
    "(flip x)",
    "(equal (flip-onto x y) (join (flip x) y))",
    "(sorted (join x y))",
    "(same-bag (sorted x) x)",
    "(equal (leaves (mirror x)) (flip (leaves x)))",
    "(implies (formulap x) (meaning x env))",
];

#[derive(Parser)]
struct Options {
    /// How long to take over each figure.
    #[arg(long, default_value_t = 0.7)]
    seconds: f64,
    /// The ACL2 programs to compare with; the usual one if there are none.
    programs: Vec<String>,
}

/// How many items a second `batch` gets through. It is told how many rounds to do, and says how
/// many items that was.
fn rate(time: Duration, mut batch: impl FnMut(usize) -> usize) -> f64 {
    batch(1);
    let (start, mut items, mut rounds) = (Instant::now(), 0, 1);
    while start.elapsed() < time {
        items += batch(rounds);
        rounds += if start.elapsed() < time / 8 { rounds } else { 0 };
    }
    items as f64 / start.elapsed().as_secs_f64()
}

fn shared_cases(oracle: &mut Oracle, tester: &mut Tester, statement: &Statement) -> Cases {
    let cases = tester.cases(statement, Typing::Natural, CASES);
    let export = |row: &Vec<_>| row.iter().filter_map(|&val| tester.machine.export(val)).collect();
    oracle.set_cases(&cases.vars, &cases.rows.iter().map(export).collect::<Vec<_>>());
    cases
}

fn evaluation(oracle: &mut Oracle, time: Duration) {
    println!("| Term | Native, cases/s | ACL2, cases/s | Ratio |\n|---|--:|--:|--:|");
    let mut logarithms = 0.0;
    for text in TERMS {
        let statement = Statement::from_formula(&oracle.translate(text));
        let mut tester = Tester::new(oracle.theory(&statement.functions()), 1);
        let (cases, term) = (shared_cases(oracle, &mut tester, &statement), statement.formula());
        let values = tester.machine.vector(&term, &cases);
        let values: Value = values.iter().filter_map(|&val| tester.machine.export(val)).collect();
        assert_eq!(values, oracle.call("ORACLE-VALUES", &[term.to_value()]), "{text}");
        let native = rate(time, |rounds| {
            (0..rounds).map(|_| black_box(tester.machine.vector(&term, &cases)).len()).sum()
        });
        let acl2 = rate(time, |rounds| {
            oracle.call("ORACLE-REPEAT", &[term.to_value(), Value::Int(rounds as i64)]);
            rounds * cases.rows.len()
        });
        println!("| `{text}` | {native:.0} | {acl2:.0} | {:.1} |", native / acl2);
        logarithms += (native / acl2).ln();
    }
    println!("| Geometric mean | | | {:.1} |\n", (logarithms / TERMS.len() as f64).exp());
}

/// Every term of exactly this size over some list functions.
fn terms(size: usize, vars: &[Symbol]) -> Vec<Term> {
    if size == 1 {
        return vars.iter().copied().map(Term::Var).collect();
    }
    let mut all = Vec::new();
    for arg in terms(size - 1, vars) {
        all.extend(
            ["FLIP", "SORTED", "CDR"].map(|name| Term::app(Symbol::acl2(name), [arg.clone()])),
        );
    }
    for left_size in 1..size - 1 {
        for left in terms(left_size, vars) {
            for right in terms(size - 1 - left_size, vars) {
                all.push(Term::app(Symbol::acl2("JOIN"), [left.clone(), right]));
            }
        }
    }
    all
}

/// Each side gets one candidate at a time, and stops at its first failing case.
fn screening(oracle: &mut Oracle, time: Duration) {
    let left = oracle.translate("(flip-onto x y)");
    let mut tester = Tester::new(oracle.theory(&[]), 1);
    let cases = shared_cases(oracle, &mut tester, &Statement::new(vec![], left.clone()));
    let rights = (1..=6).flat_map(|size| terms(size, &cases.vars));
    let candidates: Vec<Term> = rights.map(|right| Term::equal(left.clone(), right)).collect();
    let screen = |survives: &mut dyn FnMut(&Term) -> bool| {
        let mut survivors = 0;
        let rate = rate(time, |rounds| {
            (0..rounds)
                .for_each(|_| survivors = candidates.iter().filter(|it| survives(it)).count());
            rounds * candidates.len()
        });
        (rate, survivors)
    };
    let acl2 = screen(&mut |term| !oracle.call("ORACLE-HOLDS", &[term.to_value()]).is_nil());
    let machine = &mut tester.machine;
    let compiled = screen(&mut |term| {
        let code = machine.compile(term, &cases.vars);
        cases.rows.iter().all(|row| machine.holds(&code, row) == Some(true))
    });
    let tested = screen(&mut |term| {
        matches!(
            tester.test(&Statement::new(vec![], term.clone()), CASES),
            TestResult::Passed { .. }
        )
    });
    println!("| Screening {} candidates | A second | Survivors | Ratio |", candidates.len());
    println!("|---|--:|--:|--:|");
    for (name, (rate, survivors)) in [
        ("Each sent to ACL2's evaluator", acl2),
        ("Native, on the same cases", compiled),
        ("Native, with cases made for each, ill-typed ones too", tested),
    ] {
        println!("| {name} | {rate:.0} | {survivors} | {:.1} |", rate / acl2.0);
    }
    println!();
}

fn main() {
    let Options { seconds, programs } = Options::parse();
    let compare = move || {
        let named = programs.iter().map(|program| Some(program.as_str()));
        for program in named.chain(programs.is_empty().then_some(None)) {
            println!("### {}\n", program.unwrap_or("ACL2"));
            let mut oracle = Oracle::start(program);
            evaluation(&mut oracle, Duration::from_secs_f64(seconds));
            screening(&mut oracle, Duration::from_secs_f64(seconds));
        }
    };
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(compare).unwrap().join().unwrap();
}
