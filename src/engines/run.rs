//! The goal for any state of a loop that meets an inductive invariant; or the invariant as a
//! function, with a theorem on one step that is lifted to runs.

use std::sync::Arc;

use crate::conjecture::invariants::{Loop, Reached, invariants};
use crate::conjecture::{Draft, Effort, Tests, lemma, polished, used_at};
use crate::engines::method::{Engine, Ideas, Method, Request, Turn};
use crate::logic::{
    Candidate, Definition, Focus, Hint, Impasse, Move, Proof, RuleClass, World, covers, implies,
    name_variables, naming,
};
use crate::syntax::{Term, distinct, to_latin1};
use crate::theory::{Origin, Statement};
use crate::tuning::engines::{CONFIRMING, invariants as tuning};

const STEP: &str = "found an invariant of the states that runs reach";

pub const ENGINE: Engine = Engine { name: "run", group: "generalize", methods: &[METHOD] };

const METHOD: Method = Method::conjecturing("invariants", jobs, propose);

fn jobs(impasse: &Impasse) -> Vec<(Turn, f32)> {
    vec![Turn::whole(Effort::Thorough, tuning::JOB[usize::from(!impasse.is_theorem)])]
}

fn propose(world: &World, tests: &mut Tests, request: &Request) -> Ideas {
    let goal = &request.impasse.goal;
    let found = tests.finally(("invariants", goal.clone()), |tests| {
        let opened = goal.map(|term| world.open_wrappers(term));
        let mut goals = [goal, &opened].into_iter();
        let run = goals.find_map(|it| Some((Loop::of(world, it)?, it)));
        run.map_or(Vec::new(), |(run, goal)| proofs(world, tests, &run, goal, request))
    });
    found.into()
}

fn proofs(
    world: &World,
    tests: &mut Tests,
    run: &Loop,
    goal: &Statement,
    request: &Request,
) -> Vec<Candidate> {
    let reached = Reached::by(tests, run, goal);
    let always = |it: &&Term| tests.values(it, &reached.states).iter().all(|it| it.is_true());
    let safety = run.property.as_ref().filter(|_| !run.inputs.is_empty()).filter(always);
    if safety.is_some() {
        tests.allow(tuning::SAFETY_WORK);
    }
    let mut found = Vec::new();
    for (rank, facts) in invariants(world, tests, run, goal, &reached, safety.unwrap_or(&run.claim))
        .into_iter()
        .enumerate()
    {
        let (cost, general) =
            (tuning::LEMMA.at(rank), Statement::new(facts.clone(), run.claim.clone()));
        let by_steps = safety.and_then(|_| lifted(world, tests, run, &facts, request));
        let is_neat = facts.len() <= tuning::FEW_FACTS && !implies(goal, &general);
        if is_neat || by_steps.is_none() && !implies(goal, &general) {
            found.extend(used_at(
                world,
                tests,
                Draft::new(general, STEP, cost),
                run.start.clone(),
                request.focus(),
            ));
        }
        found.extend(
            by_steps.map(|it| Candidate::new(Move::Proof(it, None), cost - tuning::LIFTED)),
        );
    }

    found
}

/// `None` unless each step is a call of the user's, which the theorem on runs can keep closed.
fn lifted(
    world: &World,
    tests: &mut Tests,
    run: &Loop,
    facts: &[Term],
    request: &Request,
) -> Option<Proof> {
    let state = Term::Var(run.state[0]);
    let is_own = |term: &Term| {
        term.head()
            .and_then(|it| world.theory.function(it))
            .is_some_and(|it| it.origin != Origin::BuiltIn)
    };
    let nexts = Vec::from_iter(
        run.steps.iter().map(|it| (&it.0, state.substitute(&it.1))).filter(|it| it.1 != state),
    );
    let is_run = |it: &&Term| {
        it.args().contains(&state)
            && run.inputs.iter().all(|&var| it.args().contains(&Term::Var(var)))
    };
    let (whole, body) = (run.claim.subterms().find(is_run)?, Term::conjoin(facts));
    (nexts.iter().all(|it| is_own(&it.1))
        && !body.vars().iter().any(|it| run.inputs.contains(it))
        && body.contains(&state))
    .then_some(())?;
    let mut invented = Vec::new();
    let invariant = match facts {
        [only] if is_own(only) && only.size() == only.vars().len() + 1 => only.clone(),
        _ => {
            let name = to_latin1(&format!("{}-INVARIANT", naming::word(whole.head()?)));
            let formals =
                Vec::from_iter(run.vars().into_iter().filter(|it| body.vars().contains(it)));
            let definition =
                Definition { name: world.package.intern(&name), formals: formals.clone(), body };
            invented.push(request.inventions.named(world, definition)?);
            Term::app(invented[0].name, formals.into_iter().map(Term::Var))
        }
    };
    let lifting = Lifting { run, nexts, whole, invariant };
    tests.inventing(&invented, |world, tests| by_steps(world, tests, lifting, request.focus()))
}

/// An invariant of one step, on its way to being one of whole runs.
struct Lifting<'a> {
    run: &'a Loop,
    /// The conditions of each step, and the state after it.
    nexts: Vec<(&'a Vec<Term>, Term)>,
    /// The call that runs them.
    whole: &'a Term,
    invariant: Term,
}

fn by_steps(world: &World, tests: &mut Tests, lifting: Lifting, focus: &Focus) -> Option<Proof> {
    let Lifting { run, nexts, whole, invariant } = lifting;
    let state = Term::Var(run.state[0]);
    let keeping =
        |next: &Term| Statement::new(vec![invariant.clone()], invariant.replace(&state, next));
    let mut support = Vec::new();
    for (conditions, next) in &nexts {
        let mut kept = keeping(next);
        if !tests.passes(&kept, CONFIRMING) {
            kept.hyps.extend(
                conditions.iter().filter(|it| covers(&kept.conclusion.vars(), it)).cloned(),
            );
        }
        let kept = polished(world, tests, kept);
        if !world.facts.iter().any(|(name, fact)| {
            implies(fact, &kept)
                && world
                    .theory
                    .theorem(*name)
                    .is_some_and(|it| it.enabled && !it.classes.is_empty())
        }) {
            let draft = Draft::new(
                name_variables(world, &kept),
                "stated that a step keeps the invariant",
                0.0,
            );
            support.push((Arc::new(lemma(world, tests, draft, RuleClass::Rewrite, focus)?), None));
        }
    }
    let draft = Draft::new(keeping(whole), "lifted an invariant from steps to runs", 0.0);
    let mut runs = lemma(world, tests, draft, RuleClass::None, focus)?;
    let closed = distinct(nexts.iter().map(|it| &it.1).chain([&invariant]).filter_map(Term::head));
    let opening =
        |names: Vec<_>| Some(world.disabled(names)).filter(|it| !it.is_empty()).map(Hint::Enable);
    runs.hints = opening(vec![whole.head()?]).into_iter().chain([Hint::Disable(closed)]).collect();
    runs.support = support;
    let mut instance = run.start.clone();
    instance.retain(|it| runs.statement.vars().contains(&it.0));
    let hints = Vec::from_iter(opening(vec![invariant.head()?]));
    Some(Proof { lemmas: vec![(Arc::new(runs), Some(instance))], hints })
}
