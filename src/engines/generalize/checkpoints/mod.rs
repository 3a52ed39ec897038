//! The most general true statements that a checkpoint is an instance of.

mod outline;
mod readings;
mod starts;

use crate::conjecture::{
    Draft, Effort, Tests, candidates, complete, predicates, recognizers, variable_types,
};
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::logic::{Candidate, Focus, Impasse, World, canonical, leftovers, sides, subsumes};
use crate::syntax::{Term, distinct};
use crate::theory::Statement;
use crate::tuning::engines::generalize as tuning;
use outline::{Ground, Outline};
use readings::{REFOLDED, readings, refolded, sheds_function};
use starts::starts;

pub const METHOD: Method = Method::conjecturing("checkpoints", jobs, propose);

fn jobs(impasse: &Impasse) -> Vec<(Turn, f32)> {
    Turn::both_at_each_focus(impasse, [tuning::QUICK_JOB, tuning::THOROUGH_JOB])
}

fn propose(world: &World, tests: &mut Tests, request: &Request) -> Ideas {
    let (goal, focus, effort) = (&request.impasse.goal, request.focus(), request.job.effort);
    let key = ("generalization", focus.clone(), effort);
    tests.once(key, |tests| generalizations(world, tests, goal, focus, effort, &[])).into()
}

/// `notions` are further predicates for the hypotheses, as calls on placeholders.
pub fn generalizations(
    world: &World,
    tests: &mut Tests,
    goal: &Statement,
    focus: &Focus,
    effort: Effort,
    notions: &[Term],
) -> Vec<Candidate> {
    let (unary, binary): (Vec<Term>, Vec<Term>) =
        notions.iter().cloned().partition(|notion| notion.args().len() == 1);
    let checkpoint = focus.statement.map(|term| world.open_wrappers(term));
    let ground = Ground {
        cases: tests.cases_at(&checkpoint),
        recognizers: distinct(
            recognizers(world, [&checkpoint, goal])
                .into_iter()
                .chain(unary.iter().filter_map(Term::head)),
        ),
        relations: distinct(binary.into_iter().chain(predicates(world, [&checkpoint, goal]))),
    };
    let met = tests.natural_cases(&checkpoint);
    let types = variable_types(world, tests, &ground.recognizers, &met);
    let mut found = Vec::new();
    let mut starts = starts(world, &checkpoint, effort);
    let closed = tuning::REFOLDING
        .gate(|| refolded(world, tests, goal, &checkpoint.conclusion, &ground.cases));
    let is_goal_again = closed.as_ref().is_some_and(|closed| subsumes(&goal.conclusion, closed));
    if let Some(conclusion) = closed.filter(|it| sheds_function(goal, it)) {
        starts.insert(
            0,
            Outline::new(conclusion, checkpoint.hyps.clone(), REFOLDED, tuning::BEST_START),
        );
    }

    for start in &mut starts {
        start.pool = distinct(start.pool.iter().chain(&types).cloned());
    }
    // A notion relates variables, so what it speaks of must be one before the terms around it are.
    let orders: &[bool] =
        if notions.is_empty() { effort.pick([&[true], &[true, false]]) } else { &[false] };
    for start in readings(world, tests, goal, &checkpoint, &ground) {
        if start.holds(tests).is_some() {
            found.extend(general_forms(world, tests, &ground, &start, orders, effort));
        }
    }
    let mut decided = false;
    let is_blind = tests.is_blind_to(&checkpoint);
    if is_blind {
        found.extend(
            starts
                .iter()
                .take(tuning::MOST_BLIND_STARTS)
                .flat_map(|start| start.syntactic(world, tests, &ground, &checkpoint, false)),
        );
    }
    for start in &starts {
        if start.holds(tests).is_none() {
            continue;
        }
        if !std::mem::replace(&mut decided, true) && !is_blind {
            // These cost little, and the rest may use up the job's time.
            found.extend(starts[0].syntactic(world, tests, &ground, &checkpoint, true));
        }
        found.extend(general_forms(world, tests, &ground, start, orders, effort));
    }
    let most = if decided && effort == Effort::Quick { 1 } else { tuning::MOST_SHAPED_STARTS };
    found.extend(
        starts
            .iter()
            .take(most)
            .skip(if is_blind { tuning::MOST_BLIND_STARTS } else { usize::from(decided) })
            .flat_map(|start| start.syntactic(world, tests, &ground, &checkpoint, decided)),
    );
    // Of two ways to one statement, the likelier counts.
    found.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut seen = vec![canonical(goal)];
    let mut proposed = Vec::new();
    for (statement, cost, step) in found {
        let key = canonical(&statement);
        if !seen.contains(&key) && statement.conclusion.head().is_some() {
            seen.push(key);
            // With the induction hypothesis still in it, it is only the same step over again.
            let restates = statement.hyps.iter().filter(|hyp| world.opaque_calls(hyp) > 1).count();
            let is_definition = |hyp: &Term| {
                sides(hyp).is_some_and(|[a, b]| {
                    a.as_var().is_some() && b.head().is_some()
                        || b.as_var().is_some() && a.head().is_some()
                })
            };
            let is_special = leftovers(&statement) > 0 || statement.hyps.iter().any(is_definition);
            let cost = cost + if is_special { tuning::SPECIAL } else { 0.0 };
            let restates = restates + usize::from(is_goal_again);
            proposed.extend(candidates(
                world,
                tests,
                Draft::new(statement, step, cost + tuning::RESTATING * restates as f32),
                focus,
            ));
        }
    }
    proposed
}

/// The start with variables for its subterms, largest or smallest first, and with variables split.
fn general_forms(
    world: &World,
    tests: &mut Tests,
    ground: &Ground,
    start: &Outline,
    orders: &[bool],
    effort: Effort,
) -> Vec<(Statement, f32, &'static str)> {
    let mut found = Vec::new();
    for &largest_first in orders {
        let abstracted = start.abstracted(world, tests, ground, largest_first);
        let split = tuning::SPLITTING.gate(|| abstracted.split(world, tests, ground));
        let mut stages = vec![(&abstracted, if split.is_some() { tuning::UNSPLIT } else { 0.0 })];
        stages.extend(split.iter().map(|outline| (outline, 0.0)));
        stages.extend((effort == Effort::Thorough).then_some((start, tuning::UNGENERALISED)));
        for (outline, extra) in stages {
            let claim = Statement::new(Vec::new(), outline.conclusion.clone());
            if let Some(statement) = complete(tests, claim, &outline.sorted_pool()) {
                let blindness = if tests.is_blind_to(&statement) { tuning::BLIND } else { 0.0 };
                found.push((statement, outline.cost + extra + blindness, outline.step));
            }
        }
    }
    found
}
