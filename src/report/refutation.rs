//! The advice on what cannot be proved.

use anstyle::AnsiColor;

use super::causes::renaming;
use super::page::{Page, counted};
use super::words::{seconds, subject};
use crate::advice::fault::{BrokenCall, BrokenStep, Fault, Reach};
use crate::advice::{Advice, Correction, Kind, Refutation};
use crate::syntax::{Value, print, sym};

/// What is wrong, in a few words.
pub fn finding(advice: &Advice, refutation: &Refutation) -> String {
    let name = subject(advice);
    match (&refutation.fault, advice.kind) {
        (Fault::Cycle(_), _) => format!("{name} does not terminate"),
        (Fault::Corollary(_), _) => format!("a corollary of {name} is false"),
        (Fault::Step(step), _) => format!("{name} is false: {} is not inductive", step.invariant),
        (_, Kind::Guard) => format!("the guard conjecture of {name} is false"),
        _ => format!("{name} is false"),
    }
}

pub fn refuted(page: &mut Page, advice: &Advice, refutation: &Refutation) {
    let (finding, time) = (finding(advice, refutation), seconds(advice));
    page.headline(AnsiColor::Red, &format!("{finding} (checked by ACL2, {time})."));
    page.causes(advice);
    let shown = |value: &Value| refutation.shown(value).clone();
    let bindings =
        Vec::from_iter(refutation.bindings.iter().map(|it| (Value::Sym(it.0), shown(&it.1))));
    let sides = Vec::from_iter(refutation.sides.iter().map(|it| (it.0.clone(), shown(&it.1))));
    match &refutation.fault {
        Fault::Statement => {
            values(page, advice, "It fails for", &bindings);
            if !refutation.states.is_empty() {
                page.say("The run goes through these states:");
            }
            refutation.states.iter().for_each(|state| page.quote("", &shown(state)));
            values(page, advice, "The two sides are", &sides);
        }
        Fault::Step(step) => {
            values(page, advice, "It fails for", &bindings);
            values(page, advice, "The step gives", &[(step.step.clone(), shown(&step.next))]);
            broken_step(page, advice, step);
        }
        Fault::Corollary(corollary) => {
            page.quote("", corollary);
            values(page, advice, "fails for", &bindings);
            values(page, advice, "The two sides are", &refutation.sides);
        }
        Fault::Cycle(calls) => {
            values(page, advice, "These arguments come round again:", &bindings);
            page.say("Each of these calls makes the next:");
            calls.iter().for_each(|call| page.quote("", call));
        }
        Fault::BrokenCall(broken) => {
            values(page, advice, &format!("When {} is called with", broken.function), &bindings);
            broken_call(page, advice, broken, &refutation.sides);
        }
    }
    if let Some(correction) = &refutation.correction {
        corrected(page, advice, correction);
    }
}

fn values(page: &mut Page, advice: &Advice, heading: &str, terms: &[(Value, Value)]) {
    if !terms.is_empty() {
        page.say(heading);
    }
    for (term, value) in terms {
        let label = format!("{} = ", print(term, &advice.package));
        if label.len() < 45 || !term.is_cons() {
            page.quote(&label, value);
        } else {
            page.quote("", term);
            page.quote("  = ", value);
        }
    }
}

fn broken_step(page: &mut Page, advice: &Advice, broken: &BrokenStep) {
    let invariant = broken.invariant;
    page.say(&format!("and there this part of {invariant} is false:"));
    page.quote("", &broken.conjunct);
    let Some((first, reach)) = &broken.runs else {
        return page.say(&format!(
            "No theorem says that {invariant} holds of a first state, so no runs were tried."
        ));
    };
    let runs = format!("Runs from {}", print(first, &advice.package));
    match reach {
        Reach::Reached => page.say(&format!(
            "{runs} reach the state before that step, so {invariant} is no invariant."
        )),
        Reach::Broken(state) => {
            page.say(&format!(
                "{runs} did not reach that state, but {invariant} is false in one that they do:"
            ));
            page.quote("", state);
        }
        Reach::Missed(count) => {
            page.say(&format!("{runs} came to {}, and not to that one.", counted(*count, "state")))
        }
    }
    if !broken.strengthening.is_empty() {
        page.say(&format!(
            "{invariant} passes tests of being inductive if it is CHANGED to say also"
        ));
        broken.strengthening.iter().for_each(|conjunct| page.quote("", conjunct));
    }
}

fn broken_call(page: &mut Page, advice: &Advice, broken: &BrokenCall, sides: &[(Value, Value)]) {
    if broken.call == sym!("DECLARE").into() {
        page.say("a type declaration is broken, which needs");
    } else {
        page.say("the call");
        page.quote("", &broken.call);
        page.say("breaks its guard, which needs");
    }
    page.quote("", &broken.condition);
    values(page, advice, "There", sides);
    if let Some(condition) = &broken.stronger_guard {
        let function = broken.function;
        page.say(&format!("It passes tests if the guard of {function} is CHANGED to say also"));
        page.quote("", condition);
    }
}

/// What was perhaps meant.
pub fn corrected(page: &mut Page, advice: &Advice, correction: &Correction) {
    let condition = print(&correction.hypothesis, &advice.package);
    let (change, proved) = match advice.kind {
        _ if advice.is_refused() => {
            let noun = if advice.kind == Kind::Theorem { "theorem" } else { "event" };
            let renaming = renaming(advice).unwrap_or_default();
            (format!("{renaming} it is a CHANGED {noun}"), "which ACL2 admitted")
        }
        Kind::Theorem | Kind::Event => {
            (format!("the hypothesis {condition} it is a CHANGED theorem"), "which ACL2 proved")
        }
        Kind::Termination => (
            format!("the test {condition} it is a CHANGED definition"),
            "whose termination ACL2 proved",
        ),
        Kind::Guard => (
            format!("{condition} in its guard it is a CHANGED definition"),
            "whose guards ACL2 verified",
        ),
    };
    let standing = match (&correction.repair, advice.is_refused()) {
        (Some(_), _) => proved,
        (None, true) => "for which no proof was found",
        (None, false) => "which is only tested, not proved",
    };
    page.say(&format!("With {change}, {standing}:"));
    match &correction.repair {
        Some(repair) => page.repair(repair),
        None => page.changed(&correction.event),
    }
}
