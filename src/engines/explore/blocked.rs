//! Rules that match a checkpoint but did not fire: the hypothesis that ACL2 could not relieve is
//! the missing lemma.

use super::nests::explore;
use crate::advice::Cause;
use crate::conjecture::{Draft, Effort, Tests, candidates};
use crate::engines::generalize::checkpoints::generalizations;
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::eval::TestResult;
use crate::logic::{
    Candidate, Focus, Impasse, Move, Occasion, Stop, World, atom, instance_of, trigger,
    with_free_variables,
};
use crate::syntax::{Term, distinct, sym};
use crate::theory::Statement;
use crate::tuning::engines::unblocking as tuning;
use crate::tuning::engines::{LARGEST_TERM, SCREENING};

const STEP: &str = "found the hypothesis that kept a rule from firing";

pub const METHOD: Method = Method::conjecturing("blocked", jobs, propose)
    .revisiting(|it| matches!(it, Occasion::IdleRule | Occasion::Account(_)));

fn jobs(impasse: &Impasse) -> Vec<(Turn, f32)> {
    match impasse.occasion {
        Occasion::IdleRule => vec![Turn::whole(Effort::Quick, tuning::KNOWN_JOB)],
        Occasion::Account(_) => vec![Turn::whole(Effort::Quick, tuning::JOB)],
        _ => Turn::each_focus(impasse, Effort::Quick, tuning::JOB).collect(),
    }
}

fn propose(world: &World, tests: &mut Tests, request: &Request) -> Ideas {
    let impasse = request.impasse;
    let foci = impasse
        .foci
        .iter()
        .skip(request.job.focus)
        .take(if impasse.occasion != Occasion::Checkpoints { tuning::MOST_FOCI } else { 1 });
    foci.flat_map(|focus| relieving(world, tests, impasse, focus)).collect::<Vec<_>>().into()
}

/// For each place where a rule matches, what it lacks: as ACL2 tells, or else as far as the text of
/// the world's rules and the assumed ones shows.
fn lacking(world: &World, impasse: &Impasse, checkpoint: &Statement) -> Vec<Vec<Term>> {
    if let Some(account) = impasse.account() {
        let own = account
            .stops
            .iter()
            .filter(|it| checkpoint.terms().any(|term| term.contains(&it.term)));
        let is_known = |stop: &Stop| world.theory.theorem(stop.rule).is_some();
        let residues = own.filter_map(|stop| match &stop.cause {
            Cause::Hypothesis(hyp, residue) if hyp != residue || !is_known(stop) => {
                residue.flattened(LARGEST_TERM)
            }
            _ => None,
        });
        return distinct(residues.map(|residue| residue.conjuncts()));
    }
    let is_rule = |name| {
        world
            .theory
            .theorem(name)
            .is_some_and(|it| impasse.has_enabled(name, it.enabled) && !it.classes.is_empty())
    };
    let known = world.facts.iter().rev().filter(|(name, _)| is_rule(*name)).map(|(_, rule)| rule);
    let most = if impasse.occasion == Occasion::IdleRule { 1 } else { usize::MAX };
    let rules =
        impasse.assumed.iter().rev().chain(known).take(most).filter(|rule| !rule.hyps.is_empty());
    distinct(rules.flat_map(|rule| unrelieved(world, rule, checkpoint)))
}

fn relieving(world: &World, tests: &mut Tests, impasse: &Impasse, focus: &Focus) -> Vec<Candidate> {
    let checkpoint = &focus.statement;
    let unrelieved = lacking(world, impasse, checkpoint);
    let mut wanted: Vec<Term> = Vec::new();
    for hyps in unrelieved.into_iter().take(tuning::MOST_MATCHES) {
        let is_true = |hyp: &Term| {
            !matches!(
                tests.test(&Statement::new(checkpoint.hyps.clone(), hyp.clone()), SCREENING),
                TestResult::Failed(_)
            )
        };
        if hyps.iter().all(is_true) {
            wanted.extend(hyps.into_iter().filter(|hyp| world.opaque_calls(hyp) > 0));
        }
        if tests.is_spent() || wanted.len() >= tuning::MOST_HYPOTHESES {
            break;
        }
    }
    let mut found = Vec::new();
    for hyp in distinct(wanted) {
        let subgoal =
            Focus { statement: Statement::new(checkpoint.hyps.clone(), hyp), top_level: false };
        let alone = Focus {
            statement: Statement::new(Vec::new(), subgoal.statement.conclusion.clone()),
            top_level: false,
        };
        if tests.passes(&alone.statement, SCREENING) {
            let draft = Draft::new(alone.statement.clone(), STEP, tuning::AS_IT_STANDS);
            found.extend(candidates(world, tests, draft, &subgoal));
        }
        found.extend(explore(world, tests, impasse, &alone, Effort::Quick, false).candidates);
        found.extend(generalizations(world, tests, &impasse.goal, &subgoal, Effort::Quick, &[]));
    }
    for candidate in &mut found {
        if let Move::Rule(lemma) = &mut candidate.change {
            let lemma = std::sync::Arc::make_mut(lemma);

            lemma.checkpoint = checkpoint.formula();
            lemma.step = STEP;
        }
    }
    found
}

/// For each place where the rule matches, its hypotheses that the checkpoint does not have.
fn unrelieved(world: &World, rule: &Statement, checkpoint: &Statement) -> Vec<Vec<Term>> {
    let triggers =
        rule.conclusion.conjuncts().into_iter().flat_map(|conclusion| match atom(&conclusion) {
            comparison if comparison.head() == Some(sym!("<")) => {
                comparison.args().iter().chain([comparison]).cloned().collect()
            }
            _ => vec![trigger(&conclusion).clone()],
        });
    let mut found = Vec::new();
    for trigger in triggers.filter(|trigger| world.opaque_calls(trigger) > 0) {
        for bindings in checkpoint
            .terms()
            .flat_map(Term::subterms)
            .filter_map(|term| instance_of(&trigger, term))
        {
            let Some(bindings) = with_free_variables(rule, checkpoint, bindings).into_iter().next()
            else {
                continue;
            };
            let instances = rule.hyps.iter().map(|hyp| hyp.substitute(&bindings));
            found.push(instances.filter(|hyp| !checkpoint.hyps.contains(hyp)).collect());
        }
    }
    found
}
