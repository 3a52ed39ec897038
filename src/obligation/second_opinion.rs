//! ACL2's evaluator on what the native one has tested.

use super::interface::Context;
use crate::eval::{Tester, Typing};
use crate::syntax::Value;
use crate::theory::Statement;

/// Each is a call to a process, and is there only to catch a difference between the evaluators.
const CASES: usize = 8;

/// Whether the statement holds in ACL2 on a few cases that meet its hypotheses, if there are any.
pub fn acl2_agrees(context: &Context, tester: &mut Tester, statement: &Statement) -> bool {
    let cases = tester.cases(statement, Typing::Natural, CASES);
    let exported = cases
        .rows
        .iter()
        .filter_map(|row| row.iter().map(|&val| tester.machine.export(val)).collect());
    let rows: Vec<Vec<Value>> = exported.collect();
    let values = context.acl2.evaluate(&statement.formula(), &cases.vars, &rows);
    !values.contains(&Some(Value::NIL)) && (rows.is_empty() || values.iter().any(Option::is_some))
}
