//! From a proof in pieces to a repair: lay it out, and have ACL2 admit just that.

use std::time::Instant;

use tokio_util::sync::CancellationToken;

use super::portable;
use super::present::{self, UserWriter};
use super::problem::Problem;
use super::provers::Trouble;
use super::writer::Wording;
use crate::acl2::CallError;
use crate::advice::{Addition, EngineName, Provenance, Repair, Source};
use crate::logic::{Hint, RuleClass};
use crate::search::{GoalId, Plan, Search, Usage};
use crate::syntax::{Value, list, sym};

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    /// Each lemma after those that it needs, as an author would write them.
    Flat,
    /// The same, but each proof disables the earlier lemmas that it was found without.
    Isolated,
    /// Likewise, with the root's book after the lemmas, which were proved without it.
    BookLast,
}

impl Layout {
    /// The plan for a proof that comes after these lemmas.
    fn plan(self, writer: &UserWriter, proof: &Plan, earlier: &[GoalId]) -> Plan {
        let is_intruder = |&&lemma: &&GoalId| {
            self != Layout::Flat
                && !proof.lemmas.contains(&Usage::rule(lemma))
                && writer.graph[lemma].lemma.as_ref().is_some_and(|it| it.class != RuleClass::None)
        };
        let names: Vec<_> =
            earlier.iter().filter(is_intruder).map(|&it| writer.style.lemma_name(it)).collect();
        if names.is_empty() { proof.clone() } else { proof.clone().with_hint(Hint::Disable(names)) }
    }
}

/// The root's repair, if ACL2 admits it as written. An error means that ACL2 did not get to say.
pub fn replay(
    problem: &Problem,
    search: &Search,
    root: GoalId,
    deadline: Instant,
    cancel: &CancellationToken,
) -> Result<Option<Repair>, CallError> {
    let Some(plan) = search.graph().proof(root) else { return Ok(None) };
    let books = plan.books();
    let writer = present::writer(problem, search, &books);
    let layouts = [Layout::Flat, Layout::Isolated, Layout::BookLast].into_iter();
    let repairs = layouts.filter_map(|layout| {
        let additions = lay_out(&writer, search, root, layout)?;
        let plan = layout.plan(&writer, plan, &search.graph().support(root));
        Some(problem.obligation.repairs(
            &problem.approaches[root],
            &writer.changes(root, &plan),
            additions,
        ))
    });
    let mut refused = Vec::new();
    for repair in repairs.flatten() {
        let books = first_books(&repair);
        let repair = portable::repair(&problem.acl2, repair);
        let events = problem.obligation.replayed(&repair);
        if refused.contains(&events) || problem.options.declined.contains(&repair.events()) {
            continue;
        }
        match problem.acl2.replays(&books, &events, deadline, cancel) {
            Ok(true) => {
                let mut atoms = plan.hints.iter().flat_map(Hint::atoms);
                let precedent = atoms.find_map(|atom| search.credit_for(&atom)?.1.cloned());
                let engines = credits(problem, search, root);
                return Ok(Some(Repair { engines, precedent, ..repair }));
            }
            Err(Trouble::Call(error @ (CallError::Timeout | CallError::Cancelled))) => {
                return Err(error);
            }
            _ => refused.push(events),
        }
    }
    Ok(None)
}

/// A prover that has included just these can go on from there.
fn first_books(repair: &Repair) -> Vec<Value> {
    let events = repair.additions.iter().map(|addition| &addition.event);
    events.take_while(|event| event.head() == Some(sym!("INCLUDE-BOOK"))).cloned().collect()
}

fn credits(problem: &Problem, search: &Search, root: GoalId) -> Vec<EngineName> {
    let graph = search.graph();
    let goals = [graph.support(root), vec![root]].concat();
    let of_lemmas = goals.iter().filter_map(|&goal| Some(graph[goal].lemma.as_ref()?.engine));
    let hints = goals.iter().filter_map(|&goal| graph.proof(goal)).flat_map(|plan| &plan.hints);
    let used: Vec<EngineName> =
        of_lemmas.chain(hints.flat_map(Hint::atoms).map(|it| credit(search, &it))).collect();
    problem.options.search.engines.iter().copied().filter(|engine| used.contains(engine)).collect()
}

fn credit(search: &Search, hint: &Hint) -> EngineName {
    search.credit_for(hint).map_or("hints", |it| it.0)
}

fn lay_out(
    writer: &UserWriter,
    search: &Search,
    root: GoalId,
    layout: Layout,
) -> Option<Vec<Addition>> {
    let graph = writer.graph;
    let plan = graph.proof(root)?;
    let helpers = |goal, plan: &Plan, earlier: &[Addition]| -> Vec<Addition> {
        let is_new = |(event, _): &(Value, _)| earlier.iter().all(|it| it.event != *event);
        let helpers = writer.helpers(goal, plan).into_iter().filter(is_new);
        let step = "defined the induction that the proof needs";
        helpers.map(|(event, hint)| helper(event, credit(search, hint), step, None)).collect()
    };
    let shared_books = if layout == Layout::BookLast { Vec::new() } else { plan.books() };

    let definitions = writer.definitions(graph.support(root)).into_iter();
    let mut additions: Vec<Addition> = definitions
        .map(|(event, lemma)| {
            helper(event, lemma.engine, "defined a notion that the lemmas need", None)
        })
        .collect();
    let lemmas = graph.support(root);
    for (place, &lemma) in lemmas.iter().enumerate() {
        let proof = layout.plan(writer, graph.proof(lemma)?, &lemmas[..place]);
        if proof.books().iter().all(|book| shared_books.contains(book)) {
            additions.extend(helpers(lemma, &proof, &additions));
            additions.push(writer.addition(lemma, writer.hinted(lemma, &proof)?)?);
        } else {
            additions.push(writer.addition(lemma, enclosed(writer, lemma, &proof)?)?);
        }
    }
    additions.extend(helpers(root, plan, &additions));
    let books = plan.books().into_iter().zip(plan.inclusions()).map(|(book, hint)| {
        let source = writer.book_source(root, hint);
        let step =
            if source.is_some() { "found the lemma in a book" } else { "included a book of rules" };
        helper(book, credit(search, hint), step, source)
    });
    let place = if layout == Layout::BookLast { additions.len() } else { 0 };
    additions.splice(place..place, books);
    Some(additions)
}

/// An event that only serves a proof.
fn helper(
    event: Value,
    engine: EngineName,
    step: &'static str,
    source: Option<Source>,
) -> Addition {
    let provenance =
        Provenance { engine, step, checkpoint: None, source, native_tests: 0, acl2_tests: 0 };
    Addition { event, local: true, provenance }
}

/// The lemma with its books and its induction scheme hidden around it.
fn enclosed(writer: &UserWriter, goal: GoalId, plan: &Plan) -> Option<Value> {
    let hidden =
        plan.books().into_iter().chain(writer.helpers(goal, plan).into_iter().map(|it| it.0));
    let events =
        hidden.map(|event| list![sym!("LOCAL"), event]).chain([writer.hinted(goal, plan)?]);
    Some(Value::dotted([sym!("ENCAPSULATE").into(), Value::NIL], events.collect()))
}
