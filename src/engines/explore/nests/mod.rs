//! For each stuck nest, a simpler right side, a condition that decides it,
//! or a bound on it.

mod bounds;
mod conditions;
mod exploration;
mod patterns;
mod seeds;
mod updates;

use crate::conjecture::{Draft, Effort, Tests, candidates};
use crate::engines::method::{Ideas, Method, Request, Turn};
use crate::logic::{Candidate, Focus, Impasse, World, instance_of, is_greater, sides};
use crate::syntax::Term;
use crate::theory::Statement;
use crate::tuning::engines::explore as tuning;
use exploration::{Discovery, Exploration, Topic};
pub use patterns::patterns;
use patterns::{Pattern, fails_at};

pub const METHOD: Method = Method::conjecturing("nests", jobs, propose);

fn jobs(impasse: &Impasse) -> Vec<(Turn, f32)> {
    Turn::both_at_each_focus(impasse, [tuning::QUICK_JOB, tuning::THOROUGH_JOB])
}

fn propose(world: &World, tests: &mut Tests, request: &Request) -> Ideas {
    let pauses = request.impasse.is_quick && request.job.effort == Effort::Quick;
    explore(world, tests, request.impasse, request.focus(), request.job.effort, pauses)
}

/// With `pauses`, it returns as soon as it has something promising.
pub fn explore(
    world: &World,
    tests: &mut Tests,
    impasse: &Impasse,
    focus: &Focus,
    effort: Effort,
    pauses: bool,
) -> Ideas {
    let patterns = patterns(world, &focus.statement);
    explore_patterns(world, tests, impasse, focus, patterns, effort, pauses)
}

/// Rules for just this term, which need not be stuck anywhere.
pub fn facts_about(
    world: &World,
    tests: &mut Tests,
    impasse: &Impasse,
    term: &Term,
) -> Vec<Candidate> {
    let is_test = world.is_boolean(term);
    let cut_out = term.vars().into_iter().map(|var| (var, Term::Var(var))).collect();
    let pattern = Pattern {
        term: term.clone(),
        cut_out,
        is_test,
        wanted: is_test.then_some(true),
        cost: 0.0,
    };
    let focus = Focus { statement: Statement::new(Vec::new(), term.clone()), top_level: false };
    explore_patterns(world, tests, impasse, &focus, vec![pattern], Effort::Quick, false).candidates
}

fn explore_patterns(
    world: &World,
    tests: &mut Tests,
    impasse: &Impasse,
    focus: &Focus,
    patterns: Vec<Pattern>,
    effort: Effort,
    pauses: bool,
) -> Ideas {
    let checkpoint = &focus.statement;
    let most = effort.pick(tuning::MOST_PATTERNS);
    let mut found = Vec::new();
    let mut solved: Vec<Term> = Vec::new();
    let (mut explored, mut is_unanswered) = (0, true);
    for pattern in patterns {
        if tests.is_spent() || explored == most {
            break;
        }
        // A rule for a more general pattern rewrites this one too.
        if solved.iter().any(|general| instance_of(general, &pattern.term).is_some()) {
            continue;
        }
        explored += usize::from(!pattern.is_bare());
        // ACL2 rewrites a hypothesis with the conclusion taken as false.
        let denied = Some(checkpoint.conclusion.negated()).filter(|_| pattern.is_test);
        let expressed =
            checkpoint.hyps.iter().chain(&denied).filter_map(|hyp| pattern.express(hyp));
        let context = expressed
            .filter(|hyp| !hyp.contains(&pattern.term) && !hyp.vars().is_empty())
            .collect();
        let question = Topic {
            term: pattern.term.clone(),
            is_test: pattern.is_test,
            wanted: pattern.wanted,
            context,
            effort,
        };
        // A right side that holds without any context answers every question about the pattern.
        let key = ("settled", pattern.term.clone(), pattern.is_test);
        let settled: Option<Vec<Discovery>> = tests.memory.get(&key);
        let (mut is_new, mut is_settled) = (false, settled.is_some());
        let findings = settled.unwrap_or_else(|| {
            tests.once(question.clone(), |tests| {
                is_new = true;
                let mut exploration =
                    Exploration::new(world, tests, impasse, checkpoint, &pattern, &question);
                is_settled = exploration.run(world, tests);
                if is_settled {
                    tests.memory.put(key.clone(), exploration.findings.clone());
                }
                exploration.findings
            })
        });
        let is_rewritten = |(found, ..): &Discovery| {
            sides(&found.conclusion).is_none_or(|[left, right]| is_greater(world, left, right))
        };
        // What makes a pattern unlikely no longer counts if it is the first that has a right side.
        let is_exact = |it: &Discovery| {
            sides(&it.0.conclusion).is_some() && it.0.hyps.is_empty() && is_rewritten(it)
        };
        let is_first = is_unanswered
            && checkpoint.conclusion.contains(&pattern.term.substitute(&pattern.cut_out));
        let share =
            |it: &Discovery| if is_first && is_exact(it) { tuning::FIRST_EXACT } else { 1.0 };
        let shares: Vec<f32> = findings.iter().map(share).collect();
        is_unanswered &= shares.iter().all(|&share| share == 1.0);
        if is_settled && findings.iter().any(is_rewritten) {
            solved.push(pattern.term.clone());
        }
        let earlier = found.len();
        for ((statement, cost, step), share) in findings.into_iter().zip(shares) {
            let cost = pattern.cost.min(share * pattern.cost)
                + cost
                + misfit(tests, &statement, &pattern, checkpoint);
            let draft = Draft::new(statement, step, cost).oriented();
            found.extend(candidates(world, tests, draft, focus));
        }
        if pauses
            && is_new
            && found[earlier..].iter().any(|candidate| candidate.cost < tuning::PROMISING)
        {
            return Ideas { paused: true, ..found.into() };
        }
    }
    found.into()
}

/// A lemma can fire in the checkpoint only if its hypotheses are true there.
fn misfit(tests: &mut Tests, lemma: &Statement, pattern: &Pattern, checkpoint: &Statement) -> f32 {
    // A pattern that is its own checkpoint has no context to fit.
    if checkpoint.hyps.is_empty() && checkpoint.conclusion == pattern.term {
        return 0.0;
    }
    let cases = tests.natural_cases(checkpoint);
    let denied = pattern.express(&checkpoint.conclusion.negated());
    let mut hyps = lemma.hyps.iter().filter(|hyp| Some(*hyp) != denied.as_ref());
    if hyps.any(|hyp| fails_at(tests, hyp, pattern, &cases)) { tuning::MISFIT } else { 0.0 }
}
