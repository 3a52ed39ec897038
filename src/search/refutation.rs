//! A false conjecture: ACL2's word on the counter-example, and the theorem that was perhaps meant.

use std::time::Instant;

use super::crew::Crew;
use super::prover::Provers;
use super::run::{Ending, Run, Target};
use super::{Context, Correction, Refutation, merge};
use crate::logic::sides;
use crate::syntax::{Symbol, Term, Value, list, sym};
use crate::theory::Statement;

pub type Counterexample = Vec<(Symbol, Value)>;

fn evaluate(provers: &Provers, term: &Term, bindings: &Counterexample) -> Option<Value> {
    let (vars, row): (Vec<_>, Vec<_>) = bindings.iter().cloned().unzip();
    provers.evaluate(term, &vars, &[row]).pop()?
}

/// Values for all the goal's variables, if ACL2 agrees that they refute it.
pub fn confirm(provers: &Provers, goal: &Term, found: &Counterexample) -> Option<Counterexample> {
    let value = |var| {
        found
            .iter()
            .find(|(name, _)| *name == var)
            .map(|(_, value)| value.clone())
            .unwrap_or_default()
    };
    let bindings = goal.vars().into_iter().map(|var| (var, value(var))).collect();
    evaluate(provers, goal, &bindings)?.is_nil().then_some(bindings)
}

pub fn explain(
    context: &Context,
    crew: &Crew,
    target: &Target,
    bindings: Counterexample,
) -> Refutation {
    let conclusion = &target.statement.conclusion;
    let comparison = conclusion.call(sym!("NOT")).map_or(conclusion, |[inner]| inner);
    let compared = sides(comparison).or_else(|| comparison.call(sym!("<")));
    let sides = compared.into_iter().flatten().filter(|side| side.as_const().is_none()).filter_map(
        |side| {
            Some((
                context.provers.untranslate(side, false),
                evaluate(context.provers, side, &bindings)?,
            ))
        },
    );
    Refutation {
        sides: sides.collect(),
        correction: correct(context, crew, target, &bindings),
        bindings,
    }
}

fn correct(
    context: &Context,
    crew: &Crew,
    target: &Target,
    bindings: &Counterexample,
) -> Option<Correction> {
    let statement = target.statement.clone();
    let (theory, package, bindings) =
        (context.theory.clone(), context.failure.package.clone(), bindings.clone());
    let (hypothesis, samples) = crew
        .ask(move |_| crate::conjecture::corrections(&theory, &package, &statement, &bindings))?
        .into_iter()
        .next()?;
    let changed = Statement::new(
        [target.statement.hyps.clone(), hypothesis.conjuncts()].concat(),
        target.statement.conclusion.clone(),
    );
    let written = context.provers.untranslate(&hypothesis, true);
    let theorem = with_hypothesis(&target.event, &written);
    let changed_target = Target::new(theorem.clone(), changed.formula());
    // The user has a verdict already, and should not wait long for this extra.
    let deadline = context.deadline.min(Instant::now() + context.options.budget / 5);
    let mut run = Run::new(context, crew, &changed_target, deadline);
    run.start_afresh();
    let repair = match run.finish() {
        Ending::Proved(repair) => {
            let mut repair = repair;
            let value = theorem.nth(merge::header_length(&theorem) - 1).clone();
            repair.amendments.push(crate::advice::Amendment {
                function: None,
                part: sym!(:"STATEMENT"),
                value,
            });
            Some(repair)
        }
        Ending::Refuted(_) => return None,
        Ending::Stopped(_) => {
            let values = context.provers.evaluate(&changed.formula(), &changed.vars(), &samples);
            if values.contains(&Some(Value::NIL)) || values.iter().all(Option::is_none) {
                return None;
            }
            None
        }
    };
    Some(Correction { hypothesis: written, event: theorem, repair })
}

fn with_hypothesis(event: &Value, hypothesis: &Value) -> Value {
    let conjuncts = |form: &Value| {
        if form.head() == Some(sym!("AND")) {
            form.cdr().iter().cloned().collect()
        } else {
            vec![form.clone()]
        }
    };
    let place = merge::header_length(event) - 1;
    let old = event.nth(place);
    let new = if old.head() == Some(sym!("IMPLIES")) {
        let hyps = Value::list([conjuncts(old.nth(1)), conjuncts(hypothesis)].concat());
        list![sym!("IMPLIES"), Value::cons(sym!("AND").into(), hyps), old.nth(2)]
    } else {
        list![sym!("IMPLIES"), hypothesis, old]
    };
    event
        .iter()
        .enumerate()
        .map(|(index, part)| if index == place { new.clone() } else { part.clone() })
        .collect()
}
