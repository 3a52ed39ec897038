//! A real ACL2 to compare the native evaluator with. The benchmark uses it too.

#[path = "../common/apply.rs"]
mod apply;

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use acl2ml::acl2::protocol::Request;
use acl2ml::acl2::{Driver, Launch, Outcome, Worker};
use acl2ml::syntax::{Symbol, Term, Value, read};
use acl2ml::theory::Theory;
use tokio_util::sync::CancellationToken;

/// ACL2 with `definitions.lisp` admitted and the functions of `oracle.lisp` ready to be called.
pub struct Oracle {
    worker: Worker,
    driver: Driver,
}

fn deadline() -> Instant {
    Instant::now() + Duration::from_secs(300)
}

impl Oracle {
    /// With no program named, the one that the product would choose.
    pub fn start(program: Option<&str>) -> Oracle {
        let launch = Launch::new(program.map(Into::into));
        let mut driver = Driver::start(&launch, Path::new(".")).unwrap();
        for text in [include_str!("definitions.lisp"), include_str!("oracle.lisp")] {
            match driver.submit(text.as_bytes()) {
                Outcome::Passed => {}
                Outcome::Failed(output) | Outcome::Died(output) => panic!("{output}"),
                _ => panic!("a theorem failed"),
            }
        }
        Oracle { worker: driver.worker().unwrap(), driver }
    }

    pub fn ask<R: Request>(&mut self, request: &R) -> R::Reply {
        let result = self.worker.ask(request, deadline(), &CancellationToken::new());
        result.unwrap_or_else(|error| panic!("{:?}: {error}", request.to_call()))
    }

    pub fn call(&mut self, function: &str, args: &[Value]) -> Value {
        self.ask(&apply::Apply(function, args))
    }

    pub fn translate(&mut self, text: &str) -> Term {
        let term = self.call("ORACLE-TRANSLATE", &[read(text).unwrap()]);
        assert!(!term.is_nil(), "{text} is no term");
        Term::from_value(&term).unwrap()
    }

    /// The definitions that were admitted, and those under `roots`.
    pub fn theory(&mut self, roots: &[Symbol]) -> Arc<Theory> {
        Arc::new(self.worker.theory(roots, &[], deadline(), &CancellationToken::new()).unwrap())
    }

    /// Sets the cases for the calls that follow.
    pub fn set_cases(&mut self, vars: &[Symbol], rows: &[Vec<Value>]) {
        // GCL collects little garbage, and a worker that grows too much is killed.
        if self.worker.is_bloated() {
            self.worker = self.driver.worker().unwrap();
        }
        let bind = |(&var, value): (&Symbol, &Value)| Value::cons(var.into(), value.clone());
        let alists = rows.iter().map(|row| vars.iter().zip(row).map(bind).collect::<Value>());
        self.call("ORACLE-SET-CASES", &[alists.collect()]);
    }
}
