//! The measures that survive tests, each refutation being a new case for the next choice.

use super::measure::Measure;
use super::order;
use super::table::SizeTable;
use crate::eval::{Cases, TestResult};
use crate::syntax::{Term, sym};
use crate::theory::Statement;
use crate::tuning::obligations::{MEASURE_ROUNDS, MEASURE_TESTS, MEASURE_WORK, MOST_MEASURES};

/// Whether no test refutes the measure. The table gains the case that does.
pub fn passes(table: &mut SizeTable, measure: &Measure) -> bool {
    let steps = table.steps;
    let is_ordinal = [sym!("<"), sym!("O<")].contains(&measure.relation);
    for (member, components) in measure.components.iter().enumerate().filter(|_| is_ordinal) {
        for term in components {
            let claim = Statement::new(Vec::new(), Term::app(sym!("O-P"), [term.clone()]));
            if matches!(table.tester.test(&claim, MEASURE_TESTS / 4), TestResult::Failed(_)) {
                table.sizes[member].retain(|size| size.term != *term);
                return false;
            }
        }
    }
    for (index, step) in steps.steps.iter().enumerate() {
        let claim = steps.statement(step, measure.falls(steps, step));
        if let TestResult::Failed(bindings) = table.tester.test(&claim, MEASURE_TESTS) {
            let (vars, row) = bindings.into_iter().unzip();
            let case = Cases { vars, rows: vec![row] };
            let more = steps.transitions(&mut table.tester.machine, index, &case);
            table.extend(more);
            return false;
        }
    }
    true
}

/// Cheapest first. Once the work for tests is spent, the table's own cases have to do.
pub fn measures(table: &mut SizeTable) -> Vec<Measure> {
    let limit = table.tester.machine.work() + MEASURE_WORK;
    let (mut passed, mut refuted): (Vec<Measure>, Vec<Measure>) = Default::default();
    for _ in 0..MEASURE_ROUNDS {
        let (cases, known): (Vec<usize>, _) =
            ((0..table.transitions.len()).collect(), refuted.len());
        for measure in order::measures(table, &cases) {
            if passed.iter().chain(&refuted).any(|old| old.components == measure.components) {
                continue;
            }
            if table.tester.machine.work() >= limit || passes(table, &measure) {
                passed.push(measure);
            } else {
                refuted.push(measure);
            }
        }
        if refuted.len() == known || passed.len() >= MOST_MEASURES {
            break;
        }
    }
    passed.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    passed.truncate(MOST_MEASURES);
    passed
}
