//! Hints for what the rewriter itself shows: the rules that it passed over or could not apply, in
//! all of the world, and those that it spent its steps on.

use crate::advice::Cause;
use crate::conjecture::Effort;
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::logic::{Account, Candidate, Hint, Impasse, Occasion, Stop, World, Written};
use crate::syntax::{Symbol, distinct, list, sym};
use crate::theory::Origin;
use crate::tuning::engines::Ranked;
use crate::tuning::hints::steering::{LARGEST_EXPANDED, MANY_RULES};
use crate::tuning::hints::unblock as tuning;
use crate::tuning::search::SLOW_STEPS;

pub const METHOD: Method =
    Method::reading("account", jobs, propose).revisiting(|it| matches!(it, Occasion::Account(_)));

fn jobs(impasse: &Impasse) -> Vec<(Turn, f32)> {
    Vec::from_iter(impasse.account().map(|_| Turn::whole(Effort::Quick, 0.0)))
}

fn propose(world: &World, request: &Request) -> Ideas {
    let Some(account) = request.impasse.account() else { return Vec::new().into() };
    let mut stops: Vec<&Stop> = account.stops.iter().collect();
    stops.sort_by_key(|it| (std::cmp::Reverse(it.particularity()), it.hypotheses));

    let ranked = |hints: Vec<Hint>, cost: Ranked| {
        let hints = distinct(hints).into_iter().take(tuning::MOST_OF_A_KIND).enumerate();
        hints.map(move |(rank, hint)| Candidate::hint(hint, cost.at(rank)))
    };
    let of_stops = |hint: fn(&World, &Stop) -> Option<Hint>| {
        Vec::from_iter(stops.iter().filter_map(|stop| hint(world, stop)))
    };
    let rivals = account.inductions.iter().skip(1).cloned().map(Hint::Induct).collect();
    let rules = distinct(of_stops(enabling));
    let closed = stops.iter().filter(|it| it.cause == Cause::Disabled && it.is_definition);
    let closed = closed
        .filter(|it| world.rule_count(it.rule) < MANY_RULES)
        .map(|it| Hint::Enable(vec![it.rule]));
    let all =
        Hint::Together(rules.iter().take(tuning::MOST_OF_A_KIND).cloned().chain(closed).collect());
    let all = (!rules.is_empty()).then(|| Candidate::hint(all, tuning::ENABLE_ALL));
    let found = ranked(rules, tuning::ENABLE)
        .chain(all)
        .chain(ranked(of_stops(opening), tuning::OPEN))
        .chain(ranked(of_stops(instance), tuning::USE))
        .chain(ranked(of_stops(split), tuning::CASES))
        .chain(ranked(of_stops(expansion), tuning::EXPAND))
        .chain(ranked(rivals, tuning::RIVAL));
    Vec::from_iter(found.chain(restraints(account))).into()
}

/// A rule on any sum or equation is disabled for good reason.
fn enabling(world: &World, stop: &Stop) -> Option<Hint> {
    let is_apt = world.is_opaque_call(&stop.term) || stop.particularity() > 1;
    (stop.cause == Cause::Disabled && !stop.is_definition && is_apt)
        .then(|| Hint::Enable(vec![stop.rule]))
}

/// The closed functions in what a hypothesis came to, which no checkpoint need show.
fn opening(world: &World, stop: &Stop) -> Option<Hint> {
    let Cause::Hypothesis(_, residue) = &stop.cause else { return None };
    let closed = world.disabled(residue.head());
    (!closed.is_empty()).then_some(Hint::Enable(closed))
}

/// A rule that only its own steering held back, or whose hypothesis the whole prover might prove.
fn instance(world: &World, stop: &Stop) -> Option<Hint> {
    let theorem = world.theory.theorem(stop.rule)?;
    let is_possible = match &stop.cause {
        Cause::Disabled | Cause::Heuristic | Cause::FreeVariable(_) => false,
        Cause::Hypothesis(_, residue) => {
            residue.as_const().is_none() && theorem.origin == Origin::User
        }
        _ => theorem.origin == Origin::User || stop.particularity() > 1,
    };
    let own = theorem.formula.vars();
    let bindings = stop.bindings.iter().filter(|it| own.contains(&it.0)).cloned().collect();
    let hint = if stop.under_induction? { Hint::LateUse } else { Hint::Use };
    is_possible.then(|| hint(stop.rule, bindings))
}

fn split(world: &World, stop: &Stop) -> Option<Hint> {
    let Cause::Hypothesis(hyp, residue) = &stop.cause else { return None };
    let is_open = residue.as_const().is_none() && world.opaque_calls(&stop.term) > 0;
    (is_open && stop.under_induction == Some(false)).then(|| Hint::Cases(vec![hyp.clone()]))
}

fn expansion(world: &World, stop: &Stop) -> Option<Hint> {
    let is_closed =
        stop.cause == Cause::Heuristic && stop.is_definition && world.is_opaque_call(&stop.term);
    let is_nested =
        stop.term.args().iter().any(|arg| arg.as_const().is_some() || world.is_opaque_call(arg));
    (is_closed && is_nested && stop.term.size() <= LARGEST_EXPANDED)
        .then(|| Hint::Expand(vec![(Vec::new(), stop.term.clone())]))
}

/// Less of what ate the steps, or forced what is not so.
fn restraints(account: &Account) -> Vec<Candidate> {
    let disabling = |rule: Symbol, cost| Candidate::hint(Hint::Disable(vec![rule]), cost);
    let cost = tuning::GLUTTON[usize::from(account.cut_short)];
    let gluttons =
        account.gluttons().filter(|_| account.cut_short || account.steps as u64 > SLOW_STEPS);
    let unforced = Hint::Written(Written::Disable(list![sym!(:"E"), sym!("FORCE")]));
    let unforced = account.forced.first().map(|_| Candidate::hint(unforced, tuning::FORCED));
    gluttons.map(|rule| disabling(rule, cost)).chain(unforced).collect()
}
