//! The search for a counter-example to any of some statements.

use std::sync::Arc;

use super::interface::{Counterexample, Falsifier, Oracle};
use crate::eval::Tester;
use crate::syntax::Value;
use crate::theory::{Statement, Theory};
use crate::tuning::obligations::{
    CONJUNCT_WORK, FIRST_REFERRAL, MOST_CONJUNCTS, REFERRAL_PATIENCE,
};

struct Search {
    statement: Statement,
    /// Made in its first turn.
    tester: Option<Tester>,
    /// How many cases ACL2 has evaluated for it.
    referred: usize,
}

/// Gives the statements turns, in order. Cases that the native evaluator cannot decide go to ACL2's.
pub fn refuter(theory: &Arc<Theory>, statements: &[Statement], seed: u64) -> Falsifier {
    let theory = theory.clone();
    let search = |it: &Statement| Search { statement: it.clone(), tester: None, referred: 0 };
    let mut searches: Vec<Search> = statements.iter().take(MOST_CONJUNCTS).map(search).collect();
    let (mut turns, mut patience) = ((0..searches.len()).cycle(), REFERRAL_PATIENCE);
    Box::new(move |acl2, work| {
        let turn_work = if searches.len() == 1 { work.max(1) } else { CONJUNCT_WORK };
        let taken = Vec::from_iter(turns.by_ref().take(work.div_ceil(turn_work) as usize));
        let found = taken.iter().find_map(|&turn| {
            let Search { statement, tester, .. } = &mut searches[turn];
            let tester = tester.get_or_insert_with(|| Tester::new(theory.clone(), seed));
            tester.refute(statement, turn_work)
        });
        found.or_else(|| searches.iter_mut().find_map(|search| search.refer(acl2, &mut patience)))
    })
}

impl Search {
    /// Asks about few cases at first, and loses patience each time that ACL2 can evaluate none.
    fn refer(&mut self, acl2: &dyn Oracle, patience: &mut usize) -> Option<Counterexample> {
        let mut rows = self.tester.as_mut()?.take_undecided();
        rows.truncate(FIRST_REFERRAL + 2 * self.referred);
        if rows.is_empty() || *patience == 0 {
            return None;
        }
        let vars = self.statement.vars();
        let values = acl2.evaluate(&self.statement.formula(), &vars, &rows);
        let known = values.iter().flatten().count();
        self.referred += known;
        *patience -= usize::from(known == 0);
        let failing = values.iter().position(|value| *value == Some(Value::NIL))?;
        Some(vars.into_iter().zip(rows.swap_remove(failing)).collect())
    }
}
