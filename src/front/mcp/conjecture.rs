//! `check`: tests a conjecture, and proves nothing.

use std::sync::Arc;

use serde_json::{Map, Value as Json, json};

use crate::acl2::protocol::{Ask, Conjecture, CurrentPackage, Evaluate, ReadTheory};
use crate::eval::{self, Tester};
use crate::logic::needed_functions;
use crate::obligation::statement_of;
use crate::session::{Run, Session};
use crate::syntax::{Package, Symbol, Term, Value, print, read_in, unicode};
use crate::tuning::conjectures::on_request::{CASES, SLICE, SLICES};
use crate::tuning::search::REFUTER_SEED;

pub fn check(session: &mut Session, text: &str) -> Result<Json, String> {
    let goal = translated(session, text)?;
    let (roots, background) = (needed_functions(&goal), Vec::new());
    let theory = session.ask(&ReadTheory { roots, background, most_users: 0, most_others: 0 });
    let theory = theory.map_err(|error| error.to_string())?;
    let (mut tester, statement) =
        (Tester::new(Arc::new(theory), REFUTER_SEED), statement_of(&goal));
    let outcome = tester.test(&statement, CASES);
    for _ in 0..SLICES {
        if let Some(reason) = session.limits.reached() {
            return Err(reason.to_string());
        }
        if let Some(found) = tester.refute(&statement, SLICE) {
            let unconfirmed =
                || untested("ACL2 could not confirm a case in which it seems to fail");
            return Ok(refutation(session, &goal, &found).unwrap_or_else(unconfirmed));
        }
    }
    Ok(match outcome {
        eval::TestResult::Passed { met } => json!({ "verdict": "passed", "cases": met }),
        eval::TestResult::Failed(_) => {
            untested("it seems to fail, but in no case that ACL2 can evaluate")
        }
        eval::TestResult::Untested => {
            untested("too few cases met its hypotheses, or could be evaluated")
        }
    })
}

fn untested(reason: &str) -> Json {
    json!({ "verdict": "untested", "reason": reason })
}

/// ACL2 reads and translates it in a command, so that the call's limits hold for its macros.
fn translated(session: &mut Session, text: &str) -> Result<Term, String> {
    read_in(text.as_bytes(), &Package::acl2())
        .map_err(|error| format!("the conjecture is not one formula: {error}"))?;
    let command = format!(
        "(acl2::er-let* ((acl2::term (acl2::translate '{text}\n acl2::t acl2::t acl2::t 'acl2::check
                                                     (acl2::w acl2::state) acl2::state)))
           (acl2::assign acl2::acl2ml-conjecture acl2::term))"
    );
    let depth = session.depth();
    if let Some(problem) = session.run(command.as_bytes(), Run::trial(&[])).problem() {
        return Err(problem);
    }
    let term = session.ask(&Conjecture {});
    session.undo_to(depth);
    Term::from_value(&term.map_err(|error| error.to_string())?)
        .ok_or_else(|| "the conjecture is nested too deeply".into())
}

/// `None` unless ACL2 evaluates the goal to `nil` on these values.
fn refutation(session: &mut Session, goal: &Term, found: &[(Symbol, Value)]) -> Option<Json> {
    let value = |var: &Symbol| found.iter().find(|it| it.0 == *var).map(|it| it.1.clone());
    let vars = goal.vars();
    let row: Vec<Value> = vars.iter().map(|var| value(var).unwrap_or_default()).collect();
    let request = Evaluate { term: goal.clone(), variables: vars.clone(), rows: vec![row.clone()] };
    session.ask(&request).ok()?.pop()?.0.filter(Value::is_nil)?;
    let package = session.ask(&CurrentPackage {}).ok()?;
    let text = |value: &Value| unicode(&print(value, &package));
    // As in the record of a failure.
    let name = |&var: &Symbol| match text(&var.into()) {
        barred if barred.contains('|') => barred,
        plain => plain.to_ascii_uppercase(),
    };
    let bindings: Map<_, _> =
        vars.iter().zip(&row).map(|(var, it)| (name(var), text(it).into())).collect();
    Some(json!({ "verdict": "false", "counterexample": bindings }))
}
