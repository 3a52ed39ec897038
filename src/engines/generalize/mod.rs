//! The `generalize` engine: the most general true statements that a checkpoint is an instance of.

mod outline;

use rustc_hash::FxHashMap;

use crate::conjecture::{
    Draft, Effort, Testbed, candidates, complete, predicates, recognizers, variable_types,
};
use crate::engines::engine::{Engine, Ideas, Listing, Request, Turn};
use crate::logic::{Candidate, Focus, World, atom, canonical, leftovers, root_variable, sides};
use crate::syntax::{Bindings, Term, distinct, sym};
use crate::theory::Statement;
use crate::tuning::Switch;
use crate::tuning::engines::generalize as tuning;
use outline::{Ground, Outline};

pub const ENGINE: Listing = Listing {
    name: "generalize",
    switch: Switch("generalize"),
    jobs: |impasse| {
        let quick = Turn::each_focus(impasse, Effort::Quick, tuning::QUICK_JOB);
        quick.chain(Turn::each_focus(impasse, Effort::Thorough, tuning::THOROUGH_JOB)).collect()
    },
    start: || Box::new(Generalizer::default()),
    conjectures: true,
};

/// The same checkpoints come up again and again, so it remembers each finished job.
#[derive(Default)]
struct Generalizer(FxHashMap<(Focus, Effort), Vec<Candidate>>);

impl Engine for Generalizer {
    fn propose(&mut self, tests: &mut Testbed, request: &Request) -> Ideas {
        let key = (request.focus().clone(), request.job.effort);
        if let Some(known) = self.0.get(&key) {
            return known.clone().into();
        }
        let found = generalizations(tests, &request.impasse.goal, &key.0, key.1, &[]);
        if !tests.is_spent() {
            self.0.insert(key, found.clone());
        }
        found.into()
    }
}

/// `notions` are further predicates for the hypotheses, as calls on placeholders.
pub fn generalizations(
    tests: &mut Testbed,
    goal: &Statement,
    focus: &Focus,
    effort: Effort,
    notions: &[Term],
) -> Vec<Candidate> {
    let (unary, binary): (Vec<Term>, Vec<Term>) =
        notions.iter().cloned().partition(|notion| notion.args().len() == 1);
    let checkpoint = focus.statement.map(|term| tests.world.open_wrappers(term));
    let ground = Ground {
        cases: tests.natural_cases(&checkpoint),
        recognizers: distinct(
            recognizers(&tests.world, [&checkpoint, goal])
                .into_iter()
                .chain(unary.iter().filter_map(Term::head)),
        ),
        relations: distinct(
            binary.into_iter().chain(predicates(&tests.world, [&checkpoint, goal])),
        ),
    };
    let types = variable_types(tests, &ground.recognizers, &ground.cases);
    let mut found: Vec<(Statement, f32, &'static str)> = Vec::new();
    let mut starts = starts(&tests.world, &checkpoint, effort);
    for start in &mut starts {
        start.pool = distinct(start.pool.iter().chain(&types).cloned());
    }
    // A notion relates variables, so what it speaks of must be one before the terms around it are.
    let orders: &[bool] =
        if notions.is_empty() { effort.pick([&[true], &[true, false]]) } else { &[false] };
    let mut decided = false;
    let is_blind = tests.is_blind_to(&checkpoint);
    if is_blind {
        found.extend(
            starts
                .iter()
                .take(tuning::MOST_BLIND_STARTS)
                .flat_map(|start| start.syntactic(tests, &ground, &checkpoint, false)),
        );
    }
    for start in &starts {
        if start.holds(tests).is_none() {
            continue;
        }
        if !std::mem::replace(&mut decided, true) && !is_blind {
            // These cost little, and the rest may use up the job's time.
            found.extend(starts[0].syntactic(tests, &ground, &checkpoint, true));
        }
        for &largest_first in orders {
            let abstracted = start.abstracted(tests, &ground, largest_first);
            let split = tuning::SPLITTING.gate(|| abstracted.split(tests, &ground));
            let mut stages =
                vec![(&abstracted, if split.is_some() { tuning::UNSPLIT } else { 0.0 })];
            stages.extend(split.iter().map(|outline| (outline, 0.0)));
            stages.extend((effort == Effort::Thorough).then_some((start, tuning::UNGENERALISED)));
            for (outline, extra) in stages {
                let completed = complete(
                    tests,
                    Statement::new(Vec::new(), outline.conclusion.clone()),
                    &outline.sorted_pool(),
                );
                let blindness =
                    if completed.as_ref().is_some_and(|statement| tests.is_blind_to(statement)) {
                        tuning::BLIND
                    } else {
                        0.0
                    };
                found.extend(
                    completed.map(|statement| {
                        (statement, outline.cost + extra + blindness, outline.step)
                    }),
                );
            }
        }
    }

    let most = if decided && effort == Effort::Quick { 1 } else { tuning::MOST_SHAPED_STARTS };
    found.extend(
        starts
            .iter()
            .take(most)
            .skip(if is_blind { tuning::MOST_BLIND_STARTS } else { usize::from(decided) })
            .flat_map(|start| start.syntactic(tests, &ground, &checkpoint, decided)),
    );
    let mut seen = vec![canonical(goal)];
    let mut proposed = Vec::new();
    for (statement, cost, step) in found {
        let key = canonical(&statement);
        if !seen.contains(&key) && statement.conclusion.head().is_some() {
            seen.push(key);
            // With the induction hypothesis still in it, it is only the same step over again.
            let restates =
                statement.hyps.iter().filter(|hyp| tests.world.opaque_calls(hyp) > 1).count();
            let is_definition = |hyp: &Term| {
                sides(hyp).is_some_and(|[a, b]| {
                    a.as_var().is_some() && b.head().is_some()
                        || b.as_var().is_some() && a.head().is_some()
                })
            };
            let is_special = leftovers(&statement) > 0 || statement.hyps.iter().any(is_definition);
            let cost = cost + if is_special { tuning::SPECIAL } else { 0.0 };
            proposed.extend(candidates(
                tests,
                Draft::new(statement, step, cost + tuning::RESTATING * restates as f32),
                focus,
            ));
        }
    }
    proposed
}

/// The conclusions worth generalising: the checkpoint's own, rewritten by its equations and
/// stripped of what both sides share, and each large hypothesis denied.
fn starts(world: &World, checkpoint: &Statement, effort: Effort) -> Vec<Outline> {
    let outline = |conclusion: Term, pool: Vec<Term>, step, cost| Outline {
        conclusion,
        pool,
        relations: Vec::new(),
        meanings: Bindings::new(),
        step,
        cost,
    };
    let without = |hyp: &Term| {
        checkpoint.hyps.iter().filter(|other| *other != hyp).cloned().collect::<Vec<_>>()
    };
    let mut starts = Vec::new();
    for hyp in checkpoint.hyps.iter().filter(|hyp| world.opaque_calls(hyp) > 0) {
        for (old, new) in
            sides(hyp).into_iter().flat_map(|[left, right]| [(left, right), (right, left)])
        {
            for conclusion in fertilized(&checkpoint.conclusion, old, new) {
                starts.push(outline(
                    conclusion,
                    without(hyp),
                    "used the induction hypothesis, then generalised",
                    tuning::BEST_START,
                ));
            }
        }
    }
    let own_cost = if starts.is_empty() { tuning::BEST_START } else { tuning::OTHER_START };
    starts.push(outline(
        checkpoint.conclusion.clone(),
        checkpoint.hyps.clone(),
        "generalised the checkpoint",
        own_cost,
    ));
    let cancelled: Vec<Outline> = starts
        .iter()
        .flat_map(|start| {
            let parts = differences(&start.conclusion).into_iter();
            parts.map(|conclusion| Outline {
                conclusion,
                step: "dropped what both sides share, then generalised",
                ..start.clone()
            })
        })
        .collect();
    starts.splice(0..0, cancelled);
    let mut deniable: Vec<&Term> =
        checkpoint.hyps.iter().filter(|hyp| world.opaque_calls(hyp) > 0).collect();
    deniable.retain(|hyp| {
        atom(hyp) != *hyp
            || hyp.args().iter().any(|arg| arg.head().is_some() && root_variable(arg).is_none())
    });
    // A false hypothesis stands out by being negative, or by nesting calls.
    deniable.sort_by_key(|hyp| {
        std::cmp::Reverse(world.opaque_calls(hyp) + 2 * usize::from(atom(hyp) != *hyp))
    });
    for hyp in deniable.into_iter().take(effort.pick(tuning::MOST_DENIED)) {
        let pool = [without(hyp), vec![checkpoint.conclusion.negated()]].concat();
        starts.push(outline(
            hyp.negated(),
            pool,
            "denied a hypothesis of the checkpoint, then generalised",
            tuning::OTHER_START,
        ));
    }
    starts.retain(|start| {
        start.conclusion.head().is_some()
            && sides(&start.conclusion).is_none_or(|[left, right]| left != right)
    });
    starts.truncate(effort.pick(tuning::MOST_STARTS));
    starts
}

/// The conclusion with `old` replaced by `new`: in one side at a time, if it is an equation.
fn fertilized(conclusion: &Term, old: &Term, new: &Term) -> Vec<Term> {
    let mut found = match (conclusion.head(), sides(conclusion)) {
        (Some(relation), Some([left, right])) => vec![
            Term::app(relation, [left.replace(old, new), right.clone()]),
            Term::app(relation, [left.clone(), right.replace(old, new)]),
        ],
        _ => vec![conclusion.replace(old, new)],
    };
    found.retain(|changed| changed != conclusion && old.as_const().is_none());
    found
}

/// For `(equal (f a b) (f a c))`: `(equal b c)`, and so on inwards, innermost first.
fn differences(conclusion: &Term) -> Vec<Term> {
    let Some([left, right]) = conclusion.call(sym!("EQUAL")) else { return Vec::new() };
    let differing: Vec<_> = left.args().iter().zip(right.args()).filter(|(a, b)| a != b).collect();
    match differing[..] {
        [(a, b)] if left.head() == right.head() => {
            let inner = Term::equal(a.clone(), b.clone());
            [differences(&inner), vec![inner]].concat()
        }
        _ => Vec::new(),
    }
}
