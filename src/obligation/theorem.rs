//! A `defthm` or `thm` that failed.

use std::sync::Arc;

use super::explanation::explained;
use super::hints::{self, HintChanges};
use super::interface::{
    Approach, Changed, Context, Counterexample, Falsifier, Obligation, Oracle, statement_of,
};
use super::refuter::refuter;
use crate::acl2::Failure;
use crate::acl2::protocol::Translate;
use crate::advice::fault::Fault;
use crate::advice::{Addition, Amendment, Kind, Refutation, Repair};
use crate::conjecture::corrections;
use crate::eval::Tester;
use crate::logic::{needed_functions, sides};
use crate::syntax::{Symbol, Term, Value, distinct, list, sym};
use crate::theory::{Statement, Theory};
use crate::tuning::search::{LEAD_TEST_CALLS, REFUTER_SEED};

pub struct FailedTheorem {
    event: Value,
    goal: Term,
    statement: Statement,
    /// What its rule classes claim besides, as written and translated.
    corollaries: Vec<(Value, Term)>,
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
            corollaries: Vec::new(),
            is_changed: false,
        })
    }

    fn corollary_statements(&self) -> impl Iterator<Item = Statement> {
        self.corollaries.iter().map(|(_, corollary)| statement_of(corollary))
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
    fn complete(&mut self, acl2: &dyn Oracle) {
        let classes = hints::option(&self.event, sym!(:"RULE-CLASSES")).unwrap_or_default();
        let written = classes.iter().filter_map(|class| class.cdr().get(sym!(:"COROLLARY")));
        let translated =
            |form: &Value| Some((form.clone(), acl2.ask(&Translate { form: form.clone() }).ok()??));
        self.corollaries = written.filter_map(translated).collect();
    }

    fn roots(&self) -> Vec<Symbol> {
        let corollaries = self.corollaries.iter().map(|(_, corollary)| corollary);
        distinct([&self.goal].into_iter().chain(corollaries).flat_map(needed_functions))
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
        let hinted = hints::option(&event, sym!(:"HINTS")).unwrap_or_default();
        let hinted = (event != self.event).then_some(hinted);
        let hinted = hinted.map(|value| Amendment { function: None, part: sym!(:"HINTS"), value });
        let amendments = approach.amendments.iter().cloned().chain(hinted).collect();
        vec![Repair {
            additions,
            event,
            amendments,
            sequel: Vec::new(),
            engines: Vec::new(),
            precedent: None,
        }]
    }

    fn refuter(&self, theory: &Arc<Theory>) -> Falsifier {
        let claims = [self.statement.clone()].into_iter().chain(self.corollary_statements());
        refuter(theory, &distinct(claims), REFUTER_SEED)
    }

    fn refutation(&self, context: &Context, found: &Counterexample) -> Option<Refutation> {
        let own = refutation_of(context, &self.goal, found);
        own.map(|it| explained(context, &self.statement, it)).or_else(|| {
            self.corollaries.iter().find_map(|(written, corollary)| {
                let fault = Fault::Corollary(written.clone());
                Some(Refutation { fault, ..refutation_of(context, corollary, found)? })
            })
        })
    }

    fn corrections(&self, context: &Context, found: &Counterexample) -> Vec<Changed> {
        // No hypothesis of the theorem mends a corollary.
        let mut tester = Tester::new(context.theory.clone(), REFUTER_SEED);
        let is_false = |it: Statement| tester.hardest_test(&it, LEAD_TEST_CALLS).is_some();
        if !self.corollaries.is_empty()
            && (refutation_of(context, &self.goal, found).is_none()
                || self.corollary_statements().any(is_false))
        {
            return Vec::new();
        }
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
            let changed = FailedTheorem {
                event: event.clone(),
                goal,
                statement,
                corollaries: Vec::new(),
                is_changed: true,
            };
            Some(Changed { hypothesis, event, obligation: Box::new(changed) })
        };
        hypotheses.into_iter().filter_map(change).collect()
    }
}

/// `None` unless ACL2 evaluates the formula to `nil` on these values.
fn refutation_of(context: &Context, formula: &Term, found: &Counterexample) -> Option<Refutation> {
    let value = |var| found.iter().find(|it| it.0 == var).map(|it| it.1.clone());
    let vars = formula.vars();
    let row: Vec<Value> = vars.iter().map(|&var| value(var).unwrap_or_default()).collect();
    let evaluate = |term| context.acl2.evaluate(term, &vars, std::slice::from_ref(&row)).pop()?;
    evaluate(formula).filter(Value::is_nil)?;
    let conclusion = &statement_of(formula).conclusion;
    let comparison = conclusion.call(sym!("NOT")).map_or(conclusion, |[inner]| inner);
    let compared = sides(comparison).or_else(|| comparison.call(sym!("<")));
    let sides = (compared.into_iter().flatten().filter(|side| side.as_const().is_none()))
        .filter_map(|side| Some((context.acl2.untranslate(side, false), evaluate(side)?)))
        .collect();
    let bindings = vars.iter().copied().zip(row).collect();
    Some(Refutation { bindings, sides, ..Refutation::default() })
}
