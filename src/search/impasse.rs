//! What is worth showing of a search that found no proof.

use super::graph::{GoalId, Graph, THEOREM};
use super::plan::{Plan, Usage};
use super::prover::Provers;
use super::{Context, Lead, present};
use crate::logic::Lemma;
use crate::syntax::{Value, distinct};

const MOST_LEADS: usize = 3;

/// The cases on which ACL2's evaluator finds the lemma true; `None` if it finds it false on one.
pub fn check(provers: &Provers, lemma: &Lemma) -> Option<usize> {
    if lemma.samples.is_empty() {
        return Some(0);
    }
    let values =
        provers.evaluate(&lemma.statement.formula(), &lemma.statement.vars(), &lemma.samples);
    (!values.contains(&Some(Value::NIL))).then(|| values.iter().flatten().count())
}

/// Lemmas that would finish the proof, then proved ones, then the best of the rest.
pub fn leads(context: &Context, graph: &Graph) -> Vec<Lead> {
    let solutions = &graph.goals[THEOREM].solutions;
    let finishes =
        |lemma: GoalId| solutions.contains(&Plan::default().with_lemma(Usage::rule(lemma)));
    let helps =
        |lemma: GoalId| solutions.iter().any(|plan| plan.goals().any(|other| other == lemma));
    let own = (1..graph.goals.len()).filter(|&lemma| {
        graph.may_serve(lemma, THEOREM) && (graph.goals[lemma].parent == THEOREM || helps(lemma))
    });
    let mut ranked: Vec<GoalId> = own.collect();
    ranked.sort_by(|&a, &b| {
        let tier = |lemma| (!finishes(lemma), !helps(lemma), !graph.is_proved(lemma));
        tier(a).cmp(&tier(b)).then(graph.goals[a].cost.total_cmp(&graph.goals[b].cost))
    });
    let writer = present::writer(context, graph, &context.failure.event);
    let mut shown = Vec::new();
    let leads = ranked.into_iter().take(4 * MOST_LEADS).filter_map(|goal| {
        let lemma = graph.goals[goal].lemma.as_ref()?;
        let parts: Vec<_> = distinct(lemma.statement.terms().flat_map(|term| term.functions()));
        let key = (
            lemma.statement.size(),
            parts.len(),
            parts.into_iter().collect::<std::collections::BTreeSet<_>>(),
        );
        // It is shown as proved only if it is proved just as it is shown.
        let alone = graph.proof(goal).filter(|plan| {
            plan.lemmas.is_empty() && plan.book().is_none() && writer.scheme(goal, plan).is_none()
        });
        let proved = alone
            .and_then(|plan| writer.hinted(goal, plan))
            .filter(|event| context.provers.replays(std::slice::from_ref(event), None));
        let tests = check(context.provers, lemma).filter(|&tests| tests > 0 || proved.is_some())?;
        if shown.contains(&key) {
            return None;
        }
        shown.push(key);
        let mut addition =
            writer.addition(goal, proved.clone().unwrap_or_else(|| writer.bare(goal)));
        addition.provenance.acl2_tests = tests;
        Some(Lead { lemma: addition, proved: proved.is_some(), finishes: finishes(goal) })
    });
    leads.take(MOST_LEADS).collect()
}
