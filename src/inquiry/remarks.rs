//! What stood in the way of ACL2's own attempt, in the user's terms.

use tokio_util::sync::CancellationToken;

use super::problem::Problem;
use super::provers::Trouble;
use super::writer::{TrialStyle, Writer};
use crate::acl2::protocol::{ReadRules, Rule};
use crate::advice::{Cause, Remark, Verdict};
use crate::logic::{Account, Stop, Written};
use crate::obligation::{Oracle, hints, statement_of};
use crate::search::{Graph, Plan, Reach, Trial};
use crate::syntax::{Symbol, Term, distinct, sym};
use crate::theory::Origin;
use crate::tuning::search::{LEAST_STEPS, MOST_STEPS, STOPS_SHOWN};

fn stopped(problem: &Problem, stop: &Stop) -> Remark {
    let term = problem.acl2.untranslate(&stop.term, false);
    let cause = stop.cause.map(|it| problem.acl2.untranslate(it, true));
    let is_own = stop.is_definition && stop.term.head() == Some(stop.rule);
    Remark::Stopped { rule: term.head().filter(|_| is_own).unwrap_or(stop.rule), term, cause }
}

/// For the advice. `account` is of the user's own plan, if the search got as far as watching that.
pub fn remarks(problem: &Problem, account: Option<&Account>, verdict: &Verdict) -> Vec<Remark> {
    let (failure, shown) = (&problem.failure, |term| problem.acl2.untranslate(term, true));
    let mut found =
        Vec::from_iter(failure.setting.evaluation.iter().map(shown).map(Remark::Evaluating));
    if let Some(account) =
        account.filter(|it| it.cut_short && failure.cut_short && found.is_empty())
    {
        let share = account.costliest.first().map_or(0, |it| 100 * it.1 / account.steps.max(1));
        found.extend(account.gluttons().next().map(|rule| Remark::Glutton(rule, share)));
    }
    match (verdict, account) {
        (Verdict::Proved(repair), _) => {
            let amended = repair.amendments.iter().filter(|it| it.part.name().ends_with(b"HINTS"));
            let gone =
                amended.flat_map(|it| hints::dropped(&problem.obligation.hints(), &it.value));
            let gone = Vec::from_iter(gone.map(|part| Written::shown(&part)));
            found.extend((!gone.is_empty()).then_some(Remark::Dropped(gone)));
        }
        (Verdict::Open(_), Some(account)) => {
            let forced = distinct(&account.forced).into_iter();
            let forced =
                forced.map(|(rule, hyp)| Remark::Forced { rule: *rule, hypothesis: shown(hyp) });
            let nearest =
                nearest_stops(problem, account).into_iter().map(|it| stopped(problem, it));
            found.extend(forced.chain(nearest).take(STOPS_SHOWN));
            if let [chosen, rivals @ ..] = &account.inductions[..] {
                found.push(Remark::Induction(shown(chosen), rivals.iter().map(shown).collect()));
            }
        }
        _ => {}
    }
    found
}

/// One for each rule that the user may have counted on, the likeliest first.
fn nearest_stops<'a>(problem: &Problem, account: &'a Account) -> Vec<&'a Stop> {
    let is_users =
        |stop: &Stop| problem.theory.theorem(stop.rule).is_some_and(|it| it.origin == Origin::User);
    let is_telling = |stop: &&Stop| match stop.cause {
        Cause::Heuristic => false,
        Cause::Disabled | Cause::Syntaxp(_) | Cause::LoopStopper => is_users(stop),
        _ => is_users(stop) || stop.particularity() > 1,
    };
    let mut stops: Vec<&Stop> = account.stops.iter().filter(is_telling).collect();
    stops.sort_by_key(|it| (!is_users(it), std::cmp::Reverse(it.particularity())));
    let rules = distinct(stops.iter().map(|it| it.rule)).into_iter();
    rules.filter_map(|rule| stops.iter().copied().find(|it| it.rule == rule)).collect()
}

/// Runs the user's attempt again, and tells what became of this rule in it.
pub fn why_not(
    problem: &Problem,
    rule: Symbol,
    cancel: &CancellationToken,
) -> Result<Vec<Remark>, Trouble> {
    let Some(rules) = problem.acl2.ask(&ReadRules { name: rule })? else {
        return Ok(vec![Remark::Unknown(rule)]);
    };
    if rules.rules.is_empty() {
        return Ok(vec![Remark::NoRule(rule)]);
    }
    let graph = Graph::new(problem.approaches.iter().map(|it| statement_of(&it.goal)));
    let goal = problem.approaches.iter().position(|it| it.is_the_users).ok_or(Trouble::Refused)?;
    let steps = LEAST_STEPS + (2 * problem.failure.steps).min(MOST_STEPS);
    let trial = Trial {
        goal,
        plan: Plan::default(),
        reach: Reach::USERS,
        steps,
        probe: None,
        tests_first: false,
    };
    let script = Writer { style: TrialStyle, graph: &graph, problem }.script(&trial);
    let account = problem.acl2.watch(&script.ok_or(Trouble::Refused)?, Some(rule), cancel)?;
    let is_at_checkpoint = account.stops.iter().any(|it| it.under_induction.is_some());
    let stops = account.stops.iter().filter(|it| it.under_induction.is_some() || !is_at_checkpoint);
    let stops = stops.take(STOPS_SHOWN).map(|it| stopped(problem, it));
    let forced = distinct(&account.forced)
        .into_iter()
        .filter(|it| it.0 == rule)
        .map(|(_, hyp)| Remark::Forced { rule, hypothesis: problem.acl2.untranslate(hyp, true) });
    let mut found: Vec<Remark> = forced.chain(stops).collect();
    found.extend(account.applied.then_some(Remark::Applied(rule)));
    if found.is_empty() {
        let tried = rules.rules.iter().filter(|it| it.pattern.is_some()).take(STOPS_SHOWN);
        let tried: Vec<&Rule> = tried.collect();
        let rules = if tried.is_empty() { vec![&rules.rules[0]] } else { tried };
        found.extend(rules.into_iter().map(|it| idle(problem, rule, it)));
    }
    Ok(found)
}

fn idle(
    problem: &Problem,
    rule: Symbol,
    &Rule { class, is_enabled, ref pattern }: &Rule,
) -> Remark {
    let Some(pattern) = pattern else { return Remark::Unused { rule, class, is_enabled } };
    let literals = problem.failure.checkpoints.iter().rev().flat_map(|it| &it.clause);
    let is_near =
        |term: &&Term| term.head() == pattern.head() && term.head() != Some(sym!("EQUAL"));
    let near = distinct(literals.flat_map(Term::subterms).filter(is_near));
    let shown = |term| problem.acl2.untranslate(term, false);
    let near = near.into_iter().take(STOPS_SHOWN).map(shown).collect();
    Remark::Unmatched { rule, pattern: shown(pattern), near, is_enabled }
}
