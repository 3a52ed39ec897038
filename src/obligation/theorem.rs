//! A `defthm` or `thm` that failed.

use std::sync::Arc;

use super::hints::{self, HintChanges};
use super::interface::{
    Approach, Changed, Context, Counterexample, Falsifier, Obligation, statement_of,
};
use crate::acl2::Failure;
use crate::advice::{Addition, Amendment, Kind, Refutation, Repair};
use crate::conjecture::corrections;
use crate::eval::Tester;
use crate::logic::sides;
use crate::syntax::{Symbol, Term, Value, list, sym};
use crate::theory::{Statement, Theory};
use crate::tuning::search::REFUTER_SEED;

pub struct FailedTheorem {
    event: Value,
    goal: Term,
    statement: Statement,
    /// Whether the statement is a correction of the user's.
    is_changed: bool,
}

impl FailedTheorem {
    pub fn of(failure: &Failure) -> Option<FailedTheorem> {
        let (event, goal) = (failure.event.clone(), failure.goal.clone());
        (failure.kind == Kind::Theorem).then(|| FailedTheorem {
            event,
            statement: statement_of(&goal),
            goal,
            is_changed: false,
        })
    }

    fn statement_place(&self) -> usize {
        hints::header_length(&self.event) - 1
    }

    fn with_hypothesis(&self, hypothesis: &Value) -> Value {
        let conjuncts = |form: &Value| match form.head() == Some(sym!("AND")) {
            true => form.cdr().iter().cloned().collect(),
            false => vec![form.clone()],
        };
        let mut parts: Vec<Value> = self.event.iter().cloned().collect();
        if let Some(old) = parts.get_mut(self.statement_place()) {
            *old = if old.head() == Some(sym!("IMPLIES")) {
                let hyps = Value::list([conjuncts(old.nth(1)), conjuncts(hypothesis)].concat());
                list![sym!("IMPLIES"), Value::cons(sym!("AND").into(), hyps), old.nth(2)]
            } else {
                list![sym!("IMPLIES"), hypothesis, &*old]
            };
        }
        Value::list(parts)
    }
}

impl Obligation for FailedTheorem {
    fn roots(&self) -> Vec<Symbol> {
        self.goal.functions()
    }

    fn hints(&self) -> Value {
        hints::option(&self.event, sym!(:"HINTS")).unwrap_or_default()
    }

    fn approaches(&self, _: &Context) -> Vec<Approach> {
        let value = self.event.nth(self.statement_place()).clone();
        let restated = Amendment { function: None, part: sym!(:"STATEMENT"), value };
        vec![Approach {
            goal: self.goal.clone(),
            cost: 0.0,
            amendments: Vec::from_iter(self.is_changed.then_some(restated)),
            hints: Vec::new(),
            is_the_users: !self.is_changed,
        }]
    }

    fn trial(&self, _: &Approach, changes: &HintChanges) -> Option<Value> {
        let event = hints::with_changes(&self.event, changes)?;
        if event.head() != Some(sym!("THM")) {
            return Some(event);
        }
        // ACL2 keeps no summary of a `thm`.
        let header = [sym!("DEFTHM").into(), sym!("ACL2ML-GOAL").into()];
        let named = Value::dotted(header, event.cdr().clone());
        Some(hints::with_option(&named, sym!(:"RULE-CLASSES"), Value::NIL))
    }

    fn repairs(
        &self,
        approach: &Approach,
        changes: &HintChanges,
        additions: Vec<Addition>,
    ) -> Vec<Repair> {
        let Some(event) = hints::with_changes(&self.event, changes) else { return Vec::new() };
        let hinted = hints::option(&event, sym!(:"HINTS")).filter(|_| event != self.event);
        let hinted = hinted.map(|value| Amendment { function: None, part: sym!(:"HINTS"), value });
        let amendments = approach.amendments.iter().cloned().chain(hinted).collect();
        vec![Repair { additions, event, amendments, sequel: Vec::new(), engines: Vec::new() }]
    }

    fn refuter(&self, theory: &Arc<Theory>) -> Falsifier {
        let mut tester = Tester::new(theory.clone(), REFUTER_SEED);
        let statement = self.statement.clone();
        Box::new(move |work| tester.refute(&statement, work))
    }

    fn refutation(&self, context: &Context, found: &Counterexample) -> Option<Refutation> {
        let value = |var| found.iter().find(|it| it.0 == var).map(|it| it.1.clone());
        let vars = self.goal.vars();
        let row: Vec<Value> = vars.iter().map(|&var| value(var).unwrap_or_default()).collect();
        let evaluate =
            |term| context.acl2.evaluate(term, &vars, std::slice::from_ref(&row)).pop()?;
        evaluate(&self.goal).filter(Value::is_nil)?;
        let conclusion = &self.statement.conclusion;
        let comparison = conclusion.call(sym!("NOT")).map_or(conclusion, |[inner]| inner);
        let compared = sides(comparison).or_else(|| comparison.call(sym!("<")));
        let sides = (compared.into_iter().flatten().filter(|side| side.as_const().is_none()))
            .filter_map(|side| Some((context.acl2.untranslate(side, false), evaluate(side)?)))
            .collect();
        let bindings = vars.iter().copied().zip(row).collect();
        Some(Refutation { bindings, sides, ..Refutation::default() })
    }

    fn corrections(&self, context: &Context, found: &Counterexample) -> Vec<Changed> {
        let hypotheses = corrections(context.theory, context.package, &self.statement, found);
        let change = |(hypothesis, samples): (Term, Vec<Vec<Value>>)| {
            let hyps = [self.statement.hyps.clone(), hypothesis.conjuncts()].concat();
            let statement = Statement::new(hyps, self.statement.conclusion.clone());
            let goal = statement.formula();
            let values = context.acl2.evaluate(&goal, &statement.vars(), &samples);
            if values.contains(&Some(Value::NIL)) || values.iter().all(Option::is_none) {
                return None;
            }
            let hypothesis = context.acl2.untranslate(&hypothesis, true);
            let event = self.with_hypothesis(&hypothesis);
            let changed = FailedTheorem { event: event.clone(), goal, statement, is_changed: true };
            Some(Changed { hypothesis, event, obligation: Box::new(changed) })
        };
        hypotheses.into_iter().filter_map(change).collect()
    }
}
