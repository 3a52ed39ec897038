//! From a proof in pieces to a repair: drop what is not needed, lay the rest out, and replay it.

use std::time::Instant;

use super::events::{TrialStyle, Writer};
use super::graph::{GoalId, Graph, Status, THEOREM};
use super::plan::{Plan, Reach};
use super::present::{self, UserStyle, helper};
use super::{Addition, Context, Repair, Source, merge};
use crate::conjecture::{Engine, Hint};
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
    for plan in graph.proof(goal)?.reductions() {
        if Instant::now() >= context.deadline || !graph.goals[goal].failed.insert(plan.clone()) {
            continue;
        }
        let trial = Writer { style: TrialStyle, graph, theory: &context.theory, theorem }.trial(
            goal,
            &plan,
            Reach::Usual,
        );
        if trial.is_some_and(|trial| {
            context.provers.attempt(&trial, context.cancel).is_ok_and(|attempt| attempt.passed)
        }) {
            return Some(plan);
        }
    }
    None
}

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
        if !refused.contains(&events) && context.provers.replays(&events) {
            let hints = merge::option(&event, sym!(:"HINTS")).filter(|_| event != *theorem);
            return Some(Repair {
                additions,
                theorem: event,
                hints,
                engines: engines(graph, &context.options.engines),
            });
        }
        context.trace.record("no-replay", || (Value::list(events.clone()), String::new()));
        refused.push(events);
    }
    None
}

fn engines(graph: &Graph, enabled: &[Engine]) -> Vec<Engine> {
    let goals = [graph.support(THEOREM), vec![THEOREM]].concat();
    let of_lemmas = goals.iter().filter_map(|&goal| Some(graph.goals[goal].lemma.as_ref()?.engine));
    let hints = goals.iter().filter_map(|&goal| graph.proof(goal)).flat_map(|plan| &plan.hints);
    let of_hints = hints.map(|hint| {
        if matches!(hint, Hint::Include(_, Some(_))) { Engine::Analogy } else { Engine::Hints }
    });
    let mut engines = distinct(of_lemmas.chain(of_hints).filter(|engine| enabled.contains(engine)));
    engines.sort();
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
    Some(helper(
        writer.scheme(goal, plan)?,
        Engine::Hints,
        "defined the induction that the proof needs",
    ))
}

fn inclusion(hint: &Hint) -> Option<Addition> {
    let Hint::Include(book, learned) = hint else { return None };
    let Some((lemma, name)) = learned else {
        return Some(helper(book.clone(), Engine::Hints, "included an arithmetic book"));
    };
    let mut addition = helper(book.clone(), Engine::Analogy, "found the lemma in a learned book");
    addition.provenance.source =
        Some(Source { theorem: None, lemma: *lemma, book: Some(name.clone()) });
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
