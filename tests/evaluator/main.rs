//! The native evaluator and the tester, on definitions read from a real ACL2.

mod agreement;
mod limits;
mod oracle;
mod refuting;
mod testing;

use std::sync::{LazyLock, Mutex, PoisonError};

use acl2ml::eval::{STACK_BYTES, Tester};
use acl2ml::theory::Statement;
use oracle::Oracle;

/// Runs the test with the one ACL2 that all share, on as much stack as the evaluator asks for.
fn with_oracle(test: impl FnOnce(&mut Oracle) + Send) {
    static ORACLE: LazyLock<Mutex<Oracle>> = LazyLock::new(|| Mutex::new(Oracle::start(None)));
    let mut guard = ORACLE.lock().unwrap_or_else(PoisonError::into_inner);
    let oracle = &mut *guard;
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        thread.spawn_scoped(scope, || test(oracle)).unwrap();
    });
}

/// Gives `check` each formula as a statement, with a tester for it.
fn for_each_statement(formulas: &[&str], mut check: impl FnMut(&mut Tester, &Statement) + Send) {
    with_oracle(|oracle| {
        let translate = |text: &&str| Statement::from_formula(&oracle.translate(text));
        let statements: Vec<Statement> = formulas.iter().map(translate).collect();
        let roots: Vec<_> = statements.iter().flat_map(Statement::functions).collect();
        let mut tester = Tester::new(oracle.theory(&roots), 1);
        statements.iter().for_each(|statement| check(&mut tester, statement));
    });
}
