//! From a proof in pieces to a repair: drop what is not needed, lay the rest out, and replay it.

use std::time::{Duration, Instant};

use super::events::{TrialStyle, Writer};
use super::graph::{Goal, GoalId, Graph, Status, THEOREM};
use super::plan::{Plan, Reach};
use super::present::{self, UserStyle, helper};
use super::{Addition, Context, Repair, merge};
use crate::logic::{Hint, leftovers};
use crate::syntax::{Value, distinct, list, sym};

/// Takes lemmas and hints out of each plan for as long as its goal is still proved.
pub fn minimise(context: &Context, graph: &mut Graph, theorem: &Value) {
    let mut pending = vec![THEOREM];
    let mut visited = Vec::new();
    while let Some(goal) = pending.pop() {
        while let Some(smaller) = smaller_proof(context, graph, theorem, goal) {
            graph.goals[goal].status = Status::Proved(smaller);
        }
        visited.push(goal);
        pending.extend(
            graph
                .proof(goal)
                .into_iter()
                .flat_map(Plan::goals)
                .filter(|lemma| !visited.contains(lemma)),
        );
    }
}

fn smaller_proof(
    context: &Context,
    graph: &mut Graph,
    theorem: &Value,
    goal: GoalId,
) -> Option<Plan> {
    let proof = graph.proof(goal)?;
    // A lemma that follows at once from its own lemmas may give way to them.
    let inlined = proof.goals().filter_map(|lemma| {
        let below = graph.proof(lemma).filter(|below| {
            !below.lemmas.is_empty() && below.lemmas.iter().all(|usage| usage.instance.is_none())
        })?;
        let mut plan = proof.clone();
        plan.lemmas.retain(|usage| usage.lemma != lemma);
        Some(below.lemmas.iter().cloned().fold(plan, Plan::with_lemma))
    });
    let reach = if graph.goals[goal].is_shallow && graph.goals[goal].slowness() > 1.0 {
        Reach::Shallow
    } else {
        Reach::Usual
    };
    // A slow proof must leave time for this trial, and for its replay.
    let proofs = graph.support(THEOREM).into_iter().chain([THEOREM, goal]);
    let reserve: Duration = proofs.map(|goal| graph.goals[goal].proof_time).sum();
    for plan in [proof.reductions(), inlined.collect()].concat() {
        if Instant::now() + reserve >= context.deadline
            || graph.goals[goal].has_failed(&plan, reach)
        {
            continue;
        }
        graph.goals[goal].note_failure(plan.clone(), reach);
        let trial = Writer { style: TrialStyle, graph, theory: &context.theory, theorem }
            .trial(goal, &plan, reach);
        if trial.is_some_and(|trial| {
            context.provers.attempt(&trial, context.cancel).is_ok_and(|attempt| attempt.passed)
        }) {
            return Some(plan);
        }
    }
    None
}

/// How much a reader would hold against the theorem's proof. Up to [`TIDY`], nothing.
pub fn clumsiness(graph: &Graph) -> usize {
    let lemmas = graph.support(THEOREM);
    let of_lemma = |&lemma: &GoalId| {
        let Goal { statement, cost, .. } = &graph.goals[lemma];
        10 + statement.size().saturating_sub(20)
            + 12 * leftovers(statement)
            + (15.0 * (cost - 1.2).clamp(0.0, 2.0)) as usize
    };
    let hints: usize = lemmas
        .iter()
        .chain([&THEOREM])
        .filter_map(|&goal| graph.proof(goal))
        .flat_map(|plan| &plan.hints)
        .map(|hint| if matches!(hint, Hint::Scheme(_)) { 8 } else { 2 })
        .sum();
    lemmas.iter().map(of_lemma).sum::<usize>() + hints
}

pub const TIDY: usize = 21;

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    /// Each lemma after those that it needs, as an author would write them.
    Flat,
    /// Each lemma in an `encapsulate` with its own lemmas, which then cannot disturb other proofs.
    Scoped,
    /// Likewise, with the theorem's book after the lemmas, which were proved without it.
    BookLast,
}

/// The repair, if ACL2 admits it as written.
pub fn replay(context: &Context, graph: &Graph, theorem: &Value) -> Option<Repair> {
    let writer = present::writer(context, graph, theorem);
    let plan = graph.proof(THEOREM)?;
    let event = writer.hinted(THEOREM, plan)?;
    let mut refused: Vec<Vec<Value>> = Vec::new();
    for layout in [Layout::Flat, Layout::Scoped, Layout::BookLast] {
        let additions = lay_out(&writer, plan, layout)?;
        let written = additions.iter().map(|addition| {
            if addition.local { local(&addition.event) } else { addition.event.clone() }
        });
        let events: Vec<Value> = written.chain([event.clone()]).collect();
        if !refused.contains(&events) && context.provers.replays(&events, plan.book()) {
            let hints = merge::option(&event, sym!(:"HINTS")).filter(|_| event != *theorem);
            return Some(Repair {
                additions,
                event,
                sequel: Vec::new(),
                amendments: hints
                    .into_iter()
                    .map(|value| crate::advice::Amendment {
                        function: None,
                        part: sym!(:"HINTS"),
                        value,
                    })
                    .collect(),
                engines: engines(graph, &context.options.engines),
            });
        }
        context.trace.record("no-replay", || (Value::list(events.clone()), String::new()));
        refused.push(events);
    }
    None
}

fn engines(graph: &Graph, enabled: &[&'static str]) -> Vec<&'static str> {
    let goals = [graph.support(THEOREM), vec![THEOREM]].concat();
    let of_lemmas = goals.iter().filter_map(|&goal| Some(graph.goals[goal].lemma.as_ref()?.engine));
    let hints = goals.iter().filter_map(|&goal| graph.proof(goal)).flat_map(|plan| &plan.hints);
    let of_hints = hints
        .map(|hint| if matches!(hint, Hint::Include(_, Some(_))) { "analogy" } else { "hints" });
    let mut engines = distinct(of_lemmas.chain(of_hints).filter(|engine| enabled.contains(engine)));
    engines.sort_by_key(|engine| crate::engines::names().iter().position(|name| name == engine));
    engines
}

fn lay_out(writer: &Writer<UserStyle>, plan: &Plan, layout: Layout) -> Option<Vec<Addition>> {
    let graph = writer.graph;
    let shared_book = plan.book().filter(|_| layout != Layout::BookLast);
    let lemmas =
        if layout == Layout::Flat { graph.support(THEOREM) } else { distinct(plan.goals()) };
    let mut additions = Vec::new();
    for lemma in lemmas {
        let proof = graph.proof(lemma)?;
        if layout == Layout::Flat && proof.book().is_none_or(|book| Some(book) == shared_book) {
            additions.extend(scheme(writer, lemma, proof));
            additions.push(writer.addition(lemma, writer.hinted(lemma, proof)?));
        } else {
            additions
                .push(writer.addition(lemma, enclosed(writer, lemma, layout != Layout::Flat)?));
        }
    }
    additions.extend(scheme(writer, THEOREM, plan));
    let place = if layout == Layout::BookLast { additions.len() } else { 0 };
    additions.splice(place..place, plan.hints.iter().find_map(inclusion));
    Some(additions)
}

fn scheme(writer: &Writer<UserStyle>, goal: GoalId, plan: &Plan) -> Option<Addition> {
    Some(helper(writer.scheme(goal, plan)?, "hints", "defined the induction that the proof needs"))
}

fn inclusion(hint: &Hint) -> Option<Addition> {
    let Hint::Include(book, learned) = hint else { return None };
    let Some(source) = learned else {
        return Some(helper(book.clone(), "hints", "included an arithmetic book"));
    };
    let mut addition = helper(book.clone(), "analogy", "found the lemma in a learned book");
    addition.provenance.source = Some(source.clone());
    Some(addition)
}

/// The lemma with its book, its induction scheme and perhaps its own lemmas hidden around it.
fn enclosed(writer: &Writer<UserStyle>, goal: GoalId, with_lemmas: bool) -> Option<Value> {
    let plan = writer.graph.proof(goal)?;
    let mut hidden: Vec<Value> =
        plan.book().cloned().into_iter().chain(writer.scheme(goal, plan)).collect();
    for lemma in distinct(plan.goals()).into_iter().filter(|_| with_lemmas) {
        hidden.push(enclosed(writer, lemma, true)?);
    }
    let event = writer.hinted(goal, plan)?;
    if hidden.is_empty() {
        return Some(event);
    }
    Some(Value::list(
        [sym!("ENCAPSULATE").into(), Value::NIL]
            .into_iter()
            .chain(hidden.iter().map(local))
            .chain([event]),
    ))
}

fn local(event: &Value) -> Value {
    list![sym!("LOCAL"), event]
}
